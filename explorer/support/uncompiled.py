"""Running a kernel as plain Python, with the arithmetic that it has when compiled.

Compiled code widens whatever it reads from an array to 64 bits. NumPy does not: a byte times ten is
still a byte. So a kernel is handed views of its arrays that widen what they give out.
"""

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_read = np.ndarray.__getitem__
_write = np.ndarray.__setitem__


class _Thread(threading.local):
    inside = False
    calls = 0


this_thread = _Thread()


class _Integers(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        value = _read(self, index)
        return int(value) if isinstance(value, np.integer) else value

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            _write(self, index, value)
        except OverflowError:  # compiled code keeps the low bits
            _write(self, index, np.uint64(int(value) % 2**64).astype(self.dtype))

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))


class _Singles(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        value = _read(self, index)
        return np.float64(value) if isinstance(value, np.floating) else value

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))


def run(function: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
    if this_thread.inside:
        return function(*arguments, **named)
    this_thread.inside = True
    this_thread.calls += 1
    try:
        with np.errstate(all="ignore"):
            widened = {name: _widening(value) for name, value in named.items()}
            return _plain(function(*map(_widening, arguments), **widened))
    finally:
        this_thread.inside = False


def calls() -> int:
    """How many kernels this thread has run uncompiled. A timing is marked if this grew meanwhile."""
    return this_thread.calls


def _widening(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "iu":
            return value.view(_Integers)
        if value.dtype.names:
            return value.view((np.record, value.dtype))  # fields as attributes
        return value.view(_Singles) if value.dtype == np.float32 else value
    if isinstance(value, tuple):
        return _rebuilt(value, _widening)
    if isinstance(value, np.integer):
        return int(value)
    return np.float64(value) if isinstance(value, float | np.floating) else value  # may be divided by 0


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.view(np.ndarray)
    if isinstance(value, tuple):
        return _rebuilt(value, _plain)
    return value.item() if isinstance(value, np.number | np.bool_) else value


def _rebuilt(values: tuple, change: Callable[[Any], Any]) -> tuple:
    return tuple.__new__(type(values), map(change, values))
