"""Former name, until its users import their charts directly."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from PySide6.QtCore import QObject, QTimer


def with_charts(owner: QObject, module: str, use: Callable[[ModuleType], None]) -> None:
    QTimer.singleShot(1, owner, lambda: use(import_module(module)))
