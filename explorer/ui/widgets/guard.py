"""Keeps exceptions out of Qt. PySide6 crashes when one leaves a Python override that C++ has called."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from types import FunctionType
from typing import Any, TypeVar

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainterPath

Guarded = TypeVar("Guarded", bound=type)

# What an override gives Qt after a failure, by its annotated type; any other gives None.
_HARMLESS_TYPES = (bool, int, QSize, QRectF, QPainterPath)


@contextmanager
def reported() -> Iterator[None]:
    """Hands an exception to `sys.excepthook`, which shows it to the user, and goes on."""
    try:
        yield
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)


def guarded(widget_class: Guarded) -> Guarded:
    """Makes each of the class's overrides report its exceptions, and return a harmless value instead."""
    for name in overrides(widget_class):
        method = getattr(widget_class, name)
        if not hasattr(method, "is_guarded"):
            setattr(widget_class, name, _guard(method))
    return widget_class


def overrides(widget_class: type) -> set[str]:
    """Returns the Python methods that Qt may call: the class's own, and pyqtgraph's event handlers."""
    qt_bases = [base for base in widget_class.__mro__ if base.__module__.startswith("PySide6")]
    return {
        name
        for base in widget_class.__mro__
        for name, method in vars(base).items()
        if isinstance(method, FunctionType)
        and not name.startswith("_")
        and (base is widget_class or name.endswith("Event"))
        and any(hasattr(qt_base, name) for qt_base in qt_bases)
    }


def _guard(method: Callable[..., Any]) -> Callable[..., Any]:
    returned: Any = method.__annotations__.get("return")

    @wraps(method)
    def guarded_method(*arguments: Any, **keywords: Any) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return returned() if returned in _HARMLESS_TYPES else None

    vars(guarded_method)["is_guarded"] = True
    return guarded_method
