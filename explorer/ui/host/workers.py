"""Where the jobs' threads meet Qt's event loop."""

import gc
from contextlib import ExitStack

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from explorer.model.document.open_document import OpenDocument
from explorer.support.jit import watch_compiling
from explorer.support.jobs import Jobs

_SWEEP_AFTER_MS = 1500


class Workers(QObject):
    woken = Signal()  # a worker has finished a job; it may be emitted from any thread

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_compiling = False
        self._watching = ExitStack()
        self._watching.enter_context(watch_compiling(self._note_compiling))
        self._sweep = QTimer(self, singleShot=True, interval=_SWEEP_AFTER_MS)
        self._sweep.timeout.connect(gc.collect)

    def serve(self, jobs: Jobs, document: OpenDocument) -> None:
        self._jobs = jobs
        self._document = document
        self.woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        jobs.closed.connect(self._watching.close)
        document.closing.connect(self._sweep_soon)

    def _sweep_soon(self) -> None:
        """Full sweeps are rare otherwise, and a closed graph that is caught in a cycle may hold gigabytes."""
        if self._document.is_open:
            self._sweep.start()

    def _note_compiling(self, is_compiling: bool) -> None:
        self.is_compiling = is_compiling

    def _deliver(self) -> None:
        self._jobs.deliver()
