"""Presentation mode: the whole screen, large type, and nothing but the panes. Every key still works."""

from collections.abc import Sequence

from psygnal import Signal
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from explorer.model.workspace.display import Display

_TYPE_SCALE = 1.6


class Presentation:
    changed = Signal()

    def __init__(self, window: QWidget, display: Display, chrome: Sequence[QWidget]) -> None:
        """`chrome` is hidden meanwhile."""
        self._window = window
        self._display = display
        self._chrome = chrome
        self._hidden: list[QWidget] = []
        self._state_before = Qt.WindowState.WindowNoState
        self.is_on = False

    def toggle(self) -> None:
        if self.is_on:
            self.end()
            return
        self._state_before = self._window.windowState()
        self._hidden = [part for part in self._chrome if not part.isHidden()]
        self._switch(True)
        self._window.showFullScreen()

    def end(self) -> None:
        if self.is_on:
            self._switch(False)
            self._window.setWindowState(self._state_before)

    def style_sheet(self) -> str:
        """Returns the rules that follow the theme's."""
        size = self._window.font().pointSizeF() * _TYPE_SCALE
        return (
            f"#pane-header *, #pane-footer *, #caption *, #message * {{ font-size: {size:.1f}pt; }}"
            * self.is_on
        )

    def _switch(self, is_on: bool) -> None:
        self.is_on = is_on
        for part in self._hidden:
            part.setVisible(not is_on)
        self._display.type_scale = _TYPE_SCALE if is_on else 1.0
        self.changed.emit()
