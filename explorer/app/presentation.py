"""Presentation mode: the whole screen, large type, and nothing but the panes. Every key still works."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt

if TYPE_CHECKING:
    from explorer.app.window import Window

_TYPE_SCALE = 1.6


class Presentation:
    def __init__(self, window: "Window") -> None:
        self._window = window
        self.is_on = False
        self._layout_before = QByteArray()
        self._state_before = Qt.WindowState.WindowNoState

    def toggle(self) -> None:
        if self.is_on:
            self.end()
        else:
            self._begin()

    def style_sheet(self) -> str:
        """To follow the theme's."""
        if not self.is_on:
            return ""
        size = self._window.font().pointSizeF() * _TYPE_SCALE
        return (
            f"#strip *, #lesson *, #banner *, QDockWidget QLabel {{ font-size: {size:.1f}pt; }}"
            "#strip QPushButton::menu-indicator { image: none; }"
            "#strip QToolButton, #lesson QToolButton { max-width: 0; padding: 0; border: none; }"
        )

    def _begin(self) -> None:
        window = self._window
        self._layout_before = window.saveState()
        self._state_before = window.windowState()
        for dock in window.docks.values():
            dock.hide()
        self._switch(True)
        window.showFullScreen()
        if (document := window.session.document) and document.atlas.is_diagram:
            window.stage.camera.fit()

    def end(self) -> None:
        if self.is_on:
            self._switch(False)
            self._window.setWindowState(self._state_before)
            self._window.restoreState(self._layout_before)

    def _switch(self, on: bool) -> None:
        window = self._window
        self.is_on = on
        for bar in (window.menuBar(), window.toolbar, window.transport, window.status):
            bar.setVisible(not on)
        window.panes.use_strips(on)
        window.stage.focus.set(type_scale=_TYPE_SCALE if on else 1.0)
        window.stage.theme_changed.emit()
        window.stage.map_wanted.emit()
