"""Loading and saving. What a file holds decides how it is read; its name decides how it is written."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from explorer.formats import packing
from explorer.formats.dimacs import coordinate_file, read_dimacs
from explorer.formats.gpr.patcher import patched_text, text_worth_keeping
from explorer.formats.gpr.reader import read_gpr
from explorer.formats.gpr.writer import write_gpr
from explorer.formats.graphml.reader import read_graphml
from explorer.formats.graphml.writer import write_graphml
from explorer.formats.samples import PREFIX, sample_path
from explorer.formats.source import Source, one_line
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.support import limits, store
from explorer.support.atomic import atomic_write
from explorer.support.errors import InputError, LineError
from explorer.support.progress import Progress, silent

Location = str | os.PathLike[str]

_CACHED_FROM_BYTES = 500_000
_PACKERS: dict[str, Callable[[BinaryIO], Any]] = {
    ".gz": lambda stream: gzip.GzipFile("", "wb", 4, stream, mtime=0),
    ".bz2": lambda stream: bz2.open(stream, "wb"),  # noqa: SIM115
    ".xz": lambda stream: lzma.open(stream, "wb"),  # noqa: SIM115
}
_READ_ONLY = (".osm", ".pbf", ".gr", ".co")
_ENDINGS = re.compile(r"(\.(gpr|osm|pbf|xml|graphml|gr|gz|bz2|xz))+$", re.IGNORECASE)


def load(path: Location, *, cost: str | None = None) -> Graph:
    """Read a graph in any supported format. `cost` is "time" or "length", for OSM and GraphML."""
    graph = read_graph(path, cost, silent)
    for warning in graph.report.warnings:
        warnings.warn(f"{os.fspath(path)}: {warning}", stacklevel=2)
    return graph


def save(graph: Graph, path: Location) -> None:
    """Write GPR, or GraphML if the name says so. The old file stays whole until the new one is."""
    write_graph(graph, path, silent)


def stem(location: Location) -> str:
    return one_line(_ENDINGS.sub("", Path(os.fspath(location).removeprefix(PREFIX)).name))


def file_type(path: Location) -> str:
    """The ending before any compression's, in lower case."""
    name = Path(os.fspath(path).lower())
    return (name.with_suffix("") if name.suffix in _PACKERS else name).suffix


def read_graph(
    location: Location, profile: Profile | str | None, progress: Progress, use_cache: bool = True
) -> Graph:
    """A cost alone will do for a profile."""
    cost = (profile if isinstance(profile, Profile) else Profile.of(profile)).cost
    progress("Reading", None)
    source, coordinates = _open(os.fspath(location))
    key = None
    if use_cache and len(source.data) >= _CACHED_FROM_BYTES:
        code = store.code_key("formats", "graph")
        key = store.content_key(code, str(cost), source.data, coordinates.data if coordinates else b"")
    if key and (arrays := store.fetch(key)):
        graph = packing.unpack(arrays)
    else:
        graph = _parse(source, coordinates, cost, progress)
        if key:
            store.keep(key, packing.pack(graph))
    # A text that is kept for saving must load the same under any file name.
    return graph if graph.name or graph.source_text else replace(graph, name=stem(location))


def _open(location: str) -> tuple[Source, Source | None]:
    if location == "-":
        return _read("<stdin>", sys.stdin.buffer), None
    try:
        path = sample_path(location) if location.startswith(PREFIX) else Path(location)
        with open(path, "rb") as stream:
            source = _read(location, stream)
        if (beside := coordinate_file(path)) is None:
            return source, None
        with open(beside, "rb") as stream:
            return source, _read(str(beside), stream)
    except OSError as error:
        raise InputError(f"{error.filename or location}: cannot read: {error.strerror}") from None
    except ValueError as error:
        raise (
            error if isinstance(error, InputError) else InputError(f"{location!r} is not a file name")
        ) from None


def _read(name: str, stream: BinaryIO) -> Source:
    too_large = InputError(
        f"{name}:1: the file is larger than {limits.UNPACKED_BYTES >> 30} GB, which is the limit"
    )
    if os.path.isfile(name) and os.path.getsize(name) > limits.UNPACKED_BYTES:
        raise too_large
    contents = io.BytesIO()
    while chunk := stream.read(1 << 24):
        if contents.write(chunk) and contents.tell() > limits.UNPACKED_BYTES:
            raise too_large
    return Source(name, contents.getvalue())


def _parse(source: Source, coordinates: Source | None, cost: str | None, progress: Progress) -> Graph:
    with source.locating_faults():
        source.unpack(progress)
        if b"OSMHeader" not in source.data[4:20] or not source.data.startswith(b"\0\0"):
            source.decode()
        draft, text = _draft(source, coordinates, cost, progress)
        draft.warnings += source.warnings
        progress("Building the graph", None)
        return replace(build_graph(draft), source_text=text)


def _draft(
    source: Source, coordinates: Source | None, cost: str | None, progress: Progress
) -> tuple[Draft, bytes]:
    opening = source.data[: 1 << 16].lstrip()
    root = re.search(rb"<(?:\w+:)?(osm|graphml)[\s>/]", opening) if opening.startswith(b"<") else None
    if not source.is_text or (root and root[1] == b"osm"):
        from explorer.formats.osm.importer import read_osm  # osmium is slow to load

        return read_osm(source, cost, progress), b""
    if root or (opening.startswith(b"<") and file_type(source.name) == ".graphml"):
        return read_graphml(source, cost, progress), b""
    if opening.startswith(b"<"):
        raise LineError(1, "this XML is neither OpenStreetMap data nor GraphML")
    if cost:
        raise InputError(f"{source.name}: its costs are fixed; only OSM and GraphML offer time or length")
    if re.match(rb"(?i)[cpa](\s|\xc2\xa0)", opening) or file_type(source.name) == ".gr":
        return read_dimacs(source, coordinates, progress), b""
    return read_gpr(source, progress), text_worth_keeping(source)


def write_graph(graph: Graph, path: Location, progress: Progress) -> None:
    if file_type(path) == ".graphml":
        write_pieces(path, write_graphml(graph, progress))
    else:
        write_pieces(
            path, [patched_text(graph, progress)] if graph.source_text else write_gpr(graph, progress)
        )


def write_pieces(path: Location, pieces: Iterable[str | bytes]) -> None:
    """Compressed if the name says so; `-` is standard output."""
    if file_type(path) in _READ_ONLY:
        raise InputError(f"{os.fspath(path)}: this format is only read; save as .gpr or .graphml")
    packer = _PACKERS.get(Path(path).suffix.lower(), nullcontext)
    with (
        nullcontext(sys.stdout.buffer) if path == "-" else atomic_write(path) as file,
        packer(file) as stream,
    ):
        for piece in pieces:
            stream.write(piece.encode() if isinstance(piece, str) else piece)
