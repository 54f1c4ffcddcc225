"""The disk cache of parsed graphs and prepared speed-ups: checksummed arrays, never pickles."""

import hashlib
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from explorer.support.atomic import atomic_write
from explorer.support.errors import InputError
from explorer.support.folders import PACKAGE, cache_folder

Arrays = dict[str, np.ndarray]

SIZE_LIMIT = 6 << 30
_ABANDONED_SECONDS = 3600


def content_key(*parts: str | bytes | np.ndarray) -> str:
    digest = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        view = memoryview(np.ascontiguousarray(data).ravel().data if isinstance(data, np.ndarray) else data)
        digest.update(view.nbytes.to_bytes(8, "little"))
        digest.update(view)
    return digest.hexdigest()[:40]


@cache
def code_key(*layers: str) -> str:
    """A hash of these packages' source. It is part of every key, so that changed code misses the cache."""
    files = (path for layer in layers for path in sorted((PACKAGE / layer).rglob("*.py")))
    return content_key(*(path.read_bytes() for path in files))


def _path(key: str) -> Path:
    return cache_folder() / "arrays" / f"{key}.npz"


def contains(key: str) -> bool:
    return os.path.isfile(_path(key))


def fetch(key: str) -> Arrays | None:
    path = _path(key)
    try:
        with open(path, "rb") as stream, np.load(stream, allow_pickle=False) as archive:
            arrays = {name: archive[name] for name in archive.files}  # zipfile checks each CRC
        if arrays.pop("_seal").item() != content_key(key, *sorted(arrays)):
            return None
    except MemoryError:
        return None
    except Exception:  # damage takes many forms, and the answer to each is to rebuild
        with suppress(OSError):
            path.unlink()
        return None
    with suppress(OSError):
        os.utime(path)
    return arrays


def keep(key: str, arrays: Mapping[str, np.ndarray]) -> None:
    """Store the arrays if that is possible, dropping the entries that were used longest ago."""
    size = sum(array.nbytes for array in arrays.values())
    if size > SIZE_LIMIT:
        return
    path = _path(key)
    sealed: dict = {**arrays, "_seal": np.array(content_key(key, *sorted(arrays)))}
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        _make_room(path.parent, SIZE_LIMIT - size)
        with atomic_write(path) as stream:
            np.savez(stream, **sealed)


def _make_room(folder: Path, allowed: int) -> None:
    for partial in folder.glob(".*.part"):
        if time.time() - partial.stat().st_mtime > _ABANDONED_SECONDS:
            partial.unlink()
    for path in sorted(folder.glob("*.npz"), key=lambda entry: -entry.stat().st_mtime):
        allowed -= path.stat().st_size
        if allowed < 0:
            path.unlink()
