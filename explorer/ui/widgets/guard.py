"""Errors in what Qt calls."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def reported() -> Iterator[None]:
    """pyqtgraph's scene would swallow the error, and PySide6 can crash on one that leaves an override."""
    try:
        yield
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
