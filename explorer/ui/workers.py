"""Where the session's threads meet Qt's event loop."""

from contextlib import ExitStack

from PySide6.QtCore import QObject, Qt, Signal

from explorer.model.session import Session
from explorer.support.jit import watch_compiling
from explorer.ui.map.warm_up import warm_up


class Workers(QObject):
    _woken = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.session = Session(self._woken.emit, warm_up)
        self._compiling = False
        self._watching = ExitStack()
        self._watching.enter_context(watch_compiling(self._note_compiling))
        self._woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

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
