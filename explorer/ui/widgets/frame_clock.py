"""The clock of an animation."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer

_FRAME_MILLISECONDS = 16


class FrameClock(QTimer):
    """While it runs, it calls `advance` for each frame, with the seconds since the one before."""

    def __init__(self, parent: QObject, advance: Callable[[float], None]) -> None:
        super().__init__(parent, interval=_FRAME_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._advance = advance
        self._last_tick = 0.0
        self.timeout.connect(self._tick)

    def run(self) -> None:
        """Starts it, unless it runs already."""
        if not self.isActive():
            self._last_tick = time.monotonic()
            self.start()

    def _tick(self) -> None:
        now = time.monotonic()
        passed = now - self._last_tick
        self._last_tick = now
        self._advance(passed)
