"""What the panels have in common: they cost nothing until they are shown."""

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QDockWidget, QWidget

from explorer.model.session import Change
from explorer.ui.stage import Stage
from explorer.ui.widgets import having

_PLAYING_REFRESH_MS = 120


class _Body(QWidget):
    def sizeHint(self) -> QSize:
        return QSize(380, 215)


class Panel(QDockWidget):
    def __init__(self, title: str, stage: Stage, changes: Change) -> None:
        super().__init__(title)
        having(self, objectName=title)
        self.stage, self.session, self.focus = stage, stage.session, stage.focus
        self._built = False
        self._throttle = QTimer(self, singleShot=True, interval=_PLAYING_REFRESH_MS)
        self._throttle.timeout.connect(self._refresh_if_shown)
        self.setFeatures(
            QDockWidget.DockWidgetFeature.DockWidgetClosable | QDockWidget.DockWidgetFeature.DockWidgetMovable
        )
        self._body = _Body()
        self.setWidget(self._body)
        self.visibilityChanged.connect(self._visibility_changed)
        self.session.listen(changes & ~Change.TIME, self._refresh_if_shown)
        self.session.listen(changes & Change.TIME, self._time_passed)
        stage.theme_changed.connect(self._refresh_if_shown)

    @property
    def on_screen(self) -> bool:
        """Not so while another panel's tab covers it."""
        return bool(self.property("on_screen"))

    def _visibility_changed(self, shown: bool) -> None:
        self.setProperty("on_screen", shown)
        self._body.setEnabled(shown)  # behind another tab it is out of date, but the keyboard could reach it
        if shown and not self._built:
            self._built = True
            self.build(self._body)
        self._refresh_if_shown()

    def _time_passed(self) -> None:
        if not self.session.playback.playing:
            self._refresh_if_shown()
        elif not self._throttle.isActive():
            self._throttle.start()

    def _refresh_if_shown(self) -> None:
        if self.on_screen:
            self.refresh()

    def build(self, body: QWidget) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError
