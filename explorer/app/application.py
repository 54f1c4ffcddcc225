"""Starting the window."""

import gc
import signal
import sys
import threading
from functools import partial
from types import TracebackType

from psygnal import EmitLoopError
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from explorer.app.resume import FIRST_SAMPLE, resume
from explorer.app.window import Window
from explorer.engine.catalogue import Options
from explorer.graph.source.profile import Profile
from explorer.model.document.setup import Contestant, Setup, Workspace
from explorer.model.workspace.lessons import lesson_of
from explorer.support import log
from explorer.support.errors import explain
from explorer.ui.widgets.theme import set_up_application


def open_window(
    location: str | None,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    panes: list[Options],
    profile: Profile | None,
    stops: tuple[str, ...] = (),
) -> Window:
    """Asked for nothing in particular, it goes on where the last window left off."""
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    set_up_application(application)
    # Workers run Python too; the window should not wait 5 ms for each turn, nor for a sweep of all modules.
    sys.setswitchinterval(0.0005)
    gc.freeze()  # only here, before any graph exists: what is frozen is never collected
    gc.set_threshold(50_000)
    gc.enable()
    window = Window()
    contestants = tuple(map(Contestant, panes))
    workspace = Workspace.COMPARE if len(panes) > 1 else Workspace.ROUTE
    if sources or targets or stops or panes != [Options()] or profile not in (None, Profile()):
        setup = Setup(sources, targets, stops, contestants, workspace=workspace)
        window.host.storage.open(location or FIRST_SAMPLE, setup, profile)
    elif location:
        window.host.storage.open(location, lesson_of(location))
    else:
        resume(window.host)
    window.show()
    return window


def run_window(window: Window) -> int:
    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        while isinstance(error, EmitLoopError) and error.__cause__:
            error = error.__cause__
        # Later, since the failure may have come in the middle of painting.
        QTimer.singleShot(0, window, partial(window.host.messages.complain, explain(error)))

    log.record_crashes()
    sys.excepthook = report
    sys.unraisablehook = lambda failure: log.record("Ignored by Python", failure.exc_value)
    threading.excepthook = lambda failure: log.record("A thread failed", failure.exc_value)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    try:
        return QApplication.exec()
    finally:
        window.host.jobs.close()
