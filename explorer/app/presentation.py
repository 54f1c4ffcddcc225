"""Presentation mode: the whole screen, large type, and nothing but the panes. Every key still works."""

from collections.abc import Sequence

from psygnal import Signal
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QWidget

from explorer.model.workspace.display import Display
from explorer.ui.host.sidebar import Sidebar

_TYPE_SCALE = 1.6
_SIDEBAR_SCALE = 1.45  # at which the pseudocode and the queue fit a screen of 720 lines


class Presentation:
    changed = Signal()

    def __init__(
        self, window: QMainWindow, display: Display, sidebar: Sidebar, chrome: Sequence[QWidget]
    ) -> None:
        """The sidebar and `chrome` are hidden meanwhile."""
        self._window = window
        self._display = display
        self._sidebar = sidebar
        self._sidebar_width = 0
        self._chrome = (*chrome, sidebar)
        self._hidden: list[QWidget] = []
        self._state_before = Qt.WindowState.WindowNoState
        self.is_on = False

    def toggle(self) -> None:
        if self.is_on:
            self.end()
            return
        self._state_before = self._window.windowState()
        self._hidden = [part for part in self._chrome if not part.isHidden()]
        self._sidebar_width = self._sidebar.width()
        self._switch(True)
        self._window.showFullScreen()

    def end(self) -> None:
        if self.is_on:
            self._switch(False)
            self._window.setWindowState(self._state_before)
            self._window.resizeDocks([self._sidebar], [self._sidebar_width], Qt.Orientation.Horizontal)

    def style_sheet(self) -> str:
        """Returns the rules that follow the theme's."""
        size = self._window.font().pointSizeF()
        scales = {
            "#pane-header *, #pane-footer *, #caption *": _TYPE_SCALE,
            "#sidebar *, #message *": _SIDEBAR_SCALE,
        }
        rules = (f"{parts} {{ font-size: {size * scale:.1f}pt; }}" for parts, scale in scales.items())
        return "".join(rules) if self.is_on else ""

    def _switch(self, is_on: bool) -> None:
        self.is_on = is_on
        for part in self._hidden:
            part.setVisible(not is_on)
        self._sidebar.present(_SIDEBAR_SCALE if is_on else 1)
        self._display.type_scale = _TYPE_SCALE if is_on else 1.0
        self.changed.emit()
