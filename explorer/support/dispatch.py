"""Decides for each call of a kernel whether it is worth waiting for the compiler."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core.registry import CPUDispatcher

from explorer.support import uncompiled
from explorer.support.code_cache import CodeCache

# Plain Python gets through arrays of this size in about the time that compiling takes.
_SMALL_BYTES = 3 << 20
# A kernel that has cost this much uncompiled is busy enough to repay compiling.
_PATIENCE_SECONDS = 2.5

# Told of each kernel and signature that ran uncompiled.
Deferred = Callable[["Kernel", tuple], None]
_deferring: list[Deferred] = []


_must_compile = ContextVar("must_compile", default=False)


def is_small(size_in_bytes: int) -> bool:
    """Whether a kernel on arrays of this size may run uncompiled."""
    return size_in_bytes <= _SMALL_BYTES


@contextmanager
def compiled_only() -> Iterator[None]:
    """In this block, this thread and its helpers always compile, as for a small trial of a large job."""
    before = _must_compile.set(True)
    try:
        yield
    finally:
        _must_compile.reset(before)


def quick_start_allowed() -> bool:
    return os.environ.get("GPR_EXPLORER_QUICK_START") != "0" and not numba.config.DISABLE_JIT


@contextmanager
def quick_start(deferred: Deferred = lambda kernel, signature: None) -> Iterator[None]:
    """In this block, in every thread, small jobs run uncompiled where their code is not cached yet."""
    if not quick_start_allowed():
        yield
        return
    _deferring.append(deferred)
    try:
        yield
    finally:
        _deferring.remove(deferred)


@cache
def start_quickly_from_now_on() -> None:
    """As `quick_start`, for the rest of the process."""
    if quick_start_allowed():
        _deferring.append(lambda kernel, signature: None)


class Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, {}, options)
        self._cache = CodeCache(self)
        self._uncompiled_seconds = 0.0

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if uncompiled.this_thread.inside:
            return self.py_func(*arguments, **named)
        return CPUDispatcher.__call__(self, *arguments, **named)

    def entry_point(self, arguments: tuple) -> Callable[..., Any]:
        return self if self._defer(arguments) else self.compile(tuple(map(numba.typeof, arguments)))

    def _compile_for_args(self, *arguments: Any) -> Any:
        """numba asks this for something to call whenever it has no code for the arguments' types."""
        return self._run_uncompiled if self._defer(arguments) else super()._compile_for_args(*arguments)

    def _defer(self, arguments: tuple) -> bool:
        if not _deferring or _must_compile.get():
            return False
        if self._uncompiled_seconds > _PATIENCE_SECONDS or not is_small(_size(arguments)):
            return False
        if any(isinstance(argument, numba.core.dispatcher.OmittedArg) for argument in arguments):
            return False
        signature = tuple(map(numba.typeof, arguments))
        if signature in self.overloads or self._cache.contains(signature):
            return False
        for deferred in _deferring:
            deferred(self, signature)
        return True

    def _run_uncompiled(self, *arguments: Any) -> Any:
        began = time.thread_time()
        try:
            return uncompiled.run(self.py_func, *arguments)
        finally:
            self._uncompiled_seconds += time.thread_time() - began


def _size(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(_size, value))
    return value.nbytes if isinstance(value, np.ndarray) else 0
