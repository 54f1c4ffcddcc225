"""Compiling with numba: cached on disk, without the GIL, and with methods on named tuples."""

import hashlib
import inspect
import re
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.typing.templates import infer_getattr, make_overload_method_template
from numba.extending import overload

from explorer.support.folders import PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Counting array references doubles the time of a search, and only allocating code needs it.
LEAN = {"_nrt": False, "error_model": "numpy"}
_KEEP_OLD_CODE_SECONDS = 30 * 24 * 3600
_DEFINES_KERNELS = re.compile(rb"^@(kernel|allocating_kernel|inline|with_methods)", re.MULTILINE)
_IMPORT = re.compile(rb"^from explorer\.([\w.]+) import", re.MULTILINE)
_exposed: set[str] = set()
_decorating = threading.Lock()


@cache
def _code_folder(layer: str) -> str:
    """numba misses edits to a callee or a constant in another file, so the folder is named after them all."""
    sources = {path: path.read_bytes() for path in (PACKAGE / layer).rglob("*.py")}
    kernels = {path for path, source in sources.items() if _DEFINES_KERNELS.search(source)}
    imported = {name.decode() for path in kernels for name in _IMPORT.findall(sources[path])}
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(kernels | {PACKAGE / f"{name.replace('.', '/')}.py" for name in imported}):
        digest.update(path.read_bytes() if path.is_file() else b"")
    folder = cache_folder() / "compiled" / f"{layer}-{digest.hexdigest()[:16]}"
    with suppress(OSError):
        if not folder.exists():
            for old in folder.parent.glob(f"{layer}-*"):
                if time.time() - old.stat().st_mtime > _KEEP_OLD_CODE_SECONDS:
                    shutil.rmtree(old, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        return str(folder)
    return ""


def _compile_on_demand(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, **options)(function)
    folder = _code_folder(function.__module__.split(".")[1])
    if folder and not numba.config.DISABLE_JIT:
        with _decorating, suppress(RuntimeError):  # no writable folder: compile on every start
            previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
            try:
                compiled.enable_caching()
                compiled._cache = _ForgivingCache(compiled._cache)
            finally:
                numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


class _ForgivingCache:
    """numba's cache raises on a damaged file or a full disk. Both only mean compiling again."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            loaded = self._inner.load_overload(signature, context)
            # Two processes that compile at once can file code under each other's signature.
            return loaded if loaded and loaded.signature.args == tuple(signature) else None
        except Exception:
            with suppress(OSError):
                self._inner.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError):
            self._inner.save_overload(*arguments)


def kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays."""
    return _compile_on_demand(function, **LEAN)


def allocating_kernel(function: Function) -> Function:
    return _compile_on_demand(function, error_model="numpy", _nrt=True)


def entry_point(compiled: Function, *arguments: Any) -> Function:
    """A kernel for arguments of just these types, which it then no longer checks."""
    if numba.config.DISABLE_JIT:
        return compiled
    return cast(Any, compiled).compile(tuple(map(numba.typeof, arguments)))


def inline(function: Function) -> Function:
    """Compile a helper into the kernels that call it."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **LEAN)(function))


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
