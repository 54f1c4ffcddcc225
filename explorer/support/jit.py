"""Compiling with numba: cached on disk, without the GIL, and with methods on named tuples.

With NUMBA_DISABLE_JIT=1 every kernel runs as plain Python, where a debugger can follow it.
"""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.typing.templates import infer_getattr, make_overload_method_template
from numba.extending import overload

from explorer.support import uncompiled
from explorer.support.dispatch import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Counting array references doubles the time of a search, and only allocating code needs it.
LEAN = {"_nrt": False, "error_model": "numpy"}
_exposed: set[str] = set()


def _compile_on_demand(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, functools.wraps(function)(functools.partial(uncompiled.run, function)))
    return cast(Function, Kernel(function, {"nopython": True, "nogil": True, "boundscheck": None, **options}))


def kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays."""
    return _compile_on_demand(function, **LEAN)


def allocating_kernel(function: Function) -> Function:
    return _compile_on_demand(function, error_model="numpy", _nrt=True)


def entry_point(compiled: Function, *arguments: Any) -> Function:
    """A kernel for arguments of just these types, which it then no longer checks."""
    return cast(Function, compiled.entry_point(arguments)) if isinstance(compiled, Kernel) else compiled


def inline(function: Function) -> Function:
    """Compile a helper into the kernels that call it. To Python it stays the function that it was."""
    if not numba.config.DISABLE_JIT:
        options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        compiled = numba.njit(**options, **LEAN)(function)
        vars(function).update(_compiled=compiled, _numba_type_=compiled._numba_type_)
    return function


def with_methods(cls: Class) -> Class:
    """Let kernels call the public methods of a NamedTuple. Each call is resolved when compiling."""
    for name, member in vars(cls).items():
        if callable(member) and not name.startswith("_") and name not in _exposed:
            _exposed.add(name)
            _expose(name, inspect.signature(member))
    return cls


def _expose(name: str, signature: inspect.Signature) -> None:
    def choose(self: Any, *arguments: Any) -> Any:
        return getattr(self.instance_class, name, None)

    choose.__signature__ = signature  # type: ignore[attr-defined]
    options = {"forceinline": True, **LEAN}
    overload(choose, jit_options=options, strict=False)(choose)
    template = make_overload_method_template(numba.types.BaseNamedTuple, name, choose, inline="never")

    @infer_getattr
    class OnlyWhereDefined(template):  # type: ignore[valid-type,misc]
        """numba's own `overload_method` would hide a field of this name in everybody's named tuples."""

        def _resolve(self, kind: Any, attribute: str) -> Any:
            return None if attribute in kind.fields else super()._resolve(kind, attribute)


class _CompileListener(event.Listener):
    def __init__(self, notify: Callable[[bool], None]) -> None:
        self._notify = notify
        self._depth = 0

    def on_start(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._notify(True)

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._notify(False)


@contextmanager
def watch_compiling(notify: Callable[[bool], None]) -> Iterator[None]:
    """Call `notify` as real compiling, not loading from the cache, starts and ends."""
    with event.install_listener("numba:compile", _CompileListener(notify)):
        yield
