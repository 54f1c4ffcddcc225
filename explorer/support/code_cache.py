"""Compiled kernels on disk: a checksummed file for each kernel and signature, named by its fingerprint."""

import hashlib
import os
import pickle
import shutil
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, compiler, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from explorer.support.atomic import atomic_write
from explorer.support.errors import InputError
from explorer.support.fingerprint import fingerprint
from explorer.support.folders import cache_folder

_KEEP_UNUSED_SECONDS = 30 * 24 * 3600
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CodeCache(caching.NullCache):
    """Takes the place of numba's cache, which would run a damaged file. Any failure means compiling again."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._names: dict[tuple, str] = {}

    def contains(self, signature: tuple) -> bool:
        return os.path.isfile(self._path(signature))

    def load_overload(self, signature: tuple, context: Any) -> Any:
        path = self._path(signature)
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if checksum == _checksum(path, code):
            prepare_to_load()
            with suppress(OSError):
                os.utime(path)
            with suppress(Exception):
                return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        with suppress(OSError):
            path.unlink()
        return None

    def save_overload(self, signature: tuple, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # it holds addresses of this process
            return
        path = self._path(signature)
        code = serialize.dumps(compiled._reduce())
        with suppress(OSError, InputError):
            path.parent.mkdir(parents=True, exist_ok=True)
            _drop_unused(path.parent)
            with atomic_write(path, durable=False) as stream:
                stream.write(_checksum(path, code) + code)

    def _path(self, signature: tuple) -> Path:
        signature = tuple(getattr(signature, "args", signature))
        if signature not in self._names:
            function = self._kernel.py_func
            settings = (self._kernel.targetoptions, self._kernel.targetctx.codegen().magic_tuple())
            self._names[signature] = f"{function.__name__}-{fingerprint(function, signature, settings)}.code"
        return code_folder() / self._names[signature]


def code_folder() -> Path:
    return cache_folder() / "kernels"


@cache
def prepare_to_load() -> None:
    """Start numba's runtime, which is all that our stored code links to; no kernel hashes a text.

    numba's own cache imports every implementation that it could compile, SciPy with them: half a second.
    """
    with global_compiler_lock:
        rtsys.initialize(cpu_target.target_context)


def _checksum(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()


@cache
def _drop_unused(folder: Path) -> None:
    for path in [*folder.iterdir(), *folder.parent.glob("compiled/*")]:  # the latter are version 1.0's
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _KEEP_UNUSED_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
