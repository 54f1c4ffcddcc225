"""Loading the charts on demand, since pyqtgraph would slow every start.

It touches every Qt class, and PySide6 sets a class up on first use in a way that is not safe beside
another thread: importing it in a worker can crash. So it loads in the window's thread, with that
part, half of its time, done beforehand in slices.
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from types import ModuleType

from PySide6.QtCore import QObject, QTimer

_QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg")
_SLICE_SECONDS = 0.01


def _qt_classes() -> Iterator[object]:
    for name in _QT_MODULES if "pyqtgraph" not in sys.modules else ():
        module = import_module(f"PySide6.{name}")
        yield from (getattr(module, member) for member in dir(module))


def with_charts(owner: QObject, module: str, use: Callable[[ModuleType], None]) -> None:
    """Calls `use` with one of our modules that imports pyqtgraph, unless the owner is gone by then."""
    classes = _qt_classes()

    def work() -> None:
        deadline = time.monotonic() + _SLICE_SECONDS
        if any(time.monotonic() > deadline for _ in classes):
            QTimer.singleShot(1, owner, work)
        else:
            QTimer.singleShot(1, owner, partial(use, import_module(module)))

    work()
