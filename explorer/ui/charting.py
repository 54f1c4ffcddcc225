"""Loading the charts on demand, since pyqtgraph would slow every start.

It touches every Qt class, and PySide6 sets a class up on first use in a way that is not safe beside
another thread: importing it in a worker can crash. So it loads in the window's thread, in slices.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from threading import Lock
from types import ModuleType
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, QTimer
from shiboken6 import isValid

_QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg")
_SLICE_SECONDS = 0.01
_loading = Lock()  # an event between two slices may ask for another chart


def with_charts(owner: QObject, module: str, use: Callable[[ModuleType], None]) -> None:
    """Calls `use` with one of our modules that imports pyqtgraph, unless the owner is gone by then."""

    def load() -> None:
        if _loading.locked():
            QTimer.singleShot(20, owner, load)
            return
        if "pyqtgraph" not in sys.modules:
            with _loading:
                _import_pyqtgraph()
        if isValid(owner):
            QTimer.singleShot(1, owner, partial(use, import_module(module)))

    QTimer.singleShot(1, owner, load)


def _import_pyqtgraph() -> None:
    deadline = 0.0

    def serve_events() -> None:
        nonlocal deadline
        if time.monotonic() > deadline:
            QCoreApplication.processEvents()
            deadline = time.monotonic() + _SLICE_SECONDS

    # pyqtgraph would set these up in one go, which is half of its time.
    for qt_module in (import_module(f"PySide6.{name}") for name in _QT_MODULES):
        for member in dir(qt_module):
            getattr(qt_module, member)
            serve_events()
    with _before_each_module_of("pyqtgraph", serve_events):
        import_module("pyqtgraph")


@contextmanager
def _before_each_module_of(package: str, act: Callable[[], None]) -> Iterator[None]:
    """The loader calls `act`: a finder holds the import lock, which would stop the workers' imports."""

    class Loader(SourceFileLoader):
        def exec_module(self, module: ModuleType) -> None:
            act()
            super().exec_module(module)

    class Finder:
        def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
            spec = PathFinder.find_spec(name, path) if name.startswith(f"{package}.") else None
            if spec and isinstance(spec.loader, SourceFileLoader):
                spec.loader = Loader(name, spec.loader.path)
            return spec

    # New lists, since a worker may be going through the old one.
    sys.meta_path = [finder := Finder(), *sys.meta_path]
    try:
        yield
    finally:
        sys.meta_path = [other for other in sys.meta_path if other is not finder]
