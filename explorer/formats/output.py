"""Writing text to a file, compressed if its name says so."""

import bz2
import gzip
import lzma
import os
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import Any, BinaryIO

from explorer.formats.source import unpacked_size_allowed
from explorer.support import limits
from explorer.support.atomic import Location, atomic_write
from explorer.support.errors import InputError

_PACKERS: dict[str, Callable[[BinaryIO], Any]] = {
    ".gz": lambda stream: gzip.GzipFile("", "wb", 4, stream, mtime=0),
    ".bz2": lambda stream: bz2.open(stream, "wb"),  # noqa: SIM115
    ".xz": lambda stream: lzma.open(stream, "wb"),  # noqa: SIM115
}
_READ_ONLY = (".osm", ".osh", ".pbf", ".o5m", ".opl", ".gr", ".co", ".gpkg", ".shp")


def file_type(path: Location) -> str:
    """The ending before any compression's, in lower case."""
    name = Path(os.fspath(path).lower())
    return (name.with_suffix("") if name.suffix in _PACKERS else name).suffix


def write_pieces(path: Location, pieces: Iterable[str | bytes], must_load: bool = False) -> None:
    """Write the pieces to a file, or to standard output for `-`.

    With `must_load`, it fails and keeps the old file if our limits would refuse to load the new.
    """
    name = os.fspath(path)
    if file_type(path) in _READ_ONLY:
        raise InputError(f"{name}: this format is only read; save as .gpr, .graphml, .csv or .geojson")
    packer = _PACKERS.get(Path(path).suffix.lower())
    size = 0
    with atomic_write(path) as file:
        with (packer or nullcontext)(file) as stream:
            for piece in pieces:
                data = piece.encode() if isinstance(piece, str) else piece
                size += len(data)
                if must_load and size > limits.UNPACKED_BYTES:
                    limit = limits.UNPACKED_BYTES >> 30
                    raise InputError(f"{name}: not written: at over {limit} GB it would not open again")
                stream.write(data)
        if must_load and packer and file.seekable() and size > unpacked_size_allowed(file.tell()):
            raise InputError(
                f"{name}: not written: it packs so well that it would not open again; save it uncompressed"
            )
