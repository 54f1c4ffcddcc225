"""Where the session's threads meet Qt's event loop."""

import gc
from contextlib import ExitStack

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from explorer.model.messages import Change
from explorer.model.workspace.session import Session
from explorer.support.jit import watch_compiling
from explorer.ui.raster.warm_up import warm_up

_SWEEP_AFTER_MS = 1500


class Workers(QObject):
    _woken = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.session = Session(self._woken.emit, warm_up)
        self._compiling = False
        self._watching = ExitStack()
        self._watching.enter_context(watch_compiling(self._note_compiling))
        self._woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Full sweeps are rare otherwise, and a closed graph that is caught in a cycle may hold gigabytes.
        self._sweep = QTimer(self, singleShot=True, interval=_SWEEP_AFTER_MS)
        self._sweep.timeout.connect(gc.collect)
        self._has_had_graph = False
        self.session.listen(Change.DOCUMENT, self._sweep_soon)

    def _sweep_soon(self) -> None:
        if self._has_had_graph:
            self._sweep.start()
        self._has_had_graph = True

    def _note_compiling(self, compiling: bool) -> None:
        self._compiling = compiling

    def _deliver(self) -> None:
        self.session.jobs.deliver()

    def activity(self) -> str:
        shown = self.session.jobs.shown()
        if shown and self._compiling:
            return "Compiling for this machine, which happens only once…"
        return shown[0].status if shown else ""

    def close(self) -> None:
        self.session.jobs.close()
        self._watching.close()
