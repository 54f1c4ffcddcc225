"""A part of the window that follows signals, and costs nothing while it is hidden."""

import time

from psygnal import SignalGroup, SignalInstance
from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from explorer.ui.widgets.guard import guarded

_BETWEEN_FRAMES_MS = 120


@guarded
class Section(QWidget):
    """`refresh` runs once the event at hand is over, when every owner of state has had its say."""

    def __init__(self, *signals: SignalInstance | SignalGroup) -> None:
        super().__init__()
        self._due = QTimer(self, singleShot=True)
        self._due.timeout.connect(self._refresh_if_visible)
        self._refreshed_at = 0.0
        for signal in signals:
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        if self.isVisible():
            self._due.start(0)

    def refresh_now_and_then(self) -> None:
        """For a signal that may come with every frame of a replay."""
        if self.isVisible() and not self._due.isActive():
            waited = 1000 * (time.monotonic() - self._refreshed_at)
            self._due.start(round(max(_BETWEEN_FRAMES_MS - waited, 0)))

    def _refresh_if_visible(self) -> None:
        if self.isVisible():
            self._refreshed_at = time.monotonic()
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
