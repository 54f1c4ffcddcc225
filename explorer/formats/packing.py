"""A graph as named arrays, for the disk cache."""

import io
import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from explorer.graph.bans import Bans
from explorer.graph.graph import Graph, Network
from explorer.graph.report import Report, Skipped
from explorer.support.store import Arrays

_PLAIN_FIELDS = ("name", "unit", "attribution", "lonlat", "uturns")
_ITEMS_A_LINE = 5000


def pack(graph: Graph) -> Arrays:
    about = [{name: getattr(graph, name) for name in _PLAIN_FIELDS}, graph.report.warnings]
    return {
        **graph.network._asdict(),
        **{f"ban_{name}": column for name, column in graph.bans._asdict().items()},
        "about": _json_lines(about),
        "street_names": _json_lines(graph.street_names),
        "skipped": _json_lines(graph.report.skipped),
        "source_text": np.frombuffer(graph.source_text, np.uint8),
    }


def unpack(arrays: Arrays) -> Graph:
    plain, warnings = _items(arrays["about"])
    skipped = _items(arrays["skipped"])
    entries = tuple(Skipped(what, reason, tuple(place) if place else None) for what, reason, place in skipped)
    return Graph(
        Network(*(arrays[name] for name in Network._fields)),
        Bans(*(arrays[f"ban_{name}"] for name in Bans._fields)),
        street_names=tuple(_items(arrays["street_names"])),
        report=Report(entries, tuple(warnings)),
        source_text=arrays["source_text"].tobytes(),
        **plain,
    )


def _json_lines(items: Sequence[Any]) -> np.ndarray:
    """In many short lines, because json holds the GIL."""
    lines = (json.dumps(items[at : at + _ITEMS_A_LINE]) for at in range(0, len(items), _ITEMS_A_LINE))
    return np.frombuffer("\n".join(lines).encode(), np.uint8)


def _items(json_lines: np.ndarray) -> Iterator[Any]:
    for line in io.BytesIO(json_lines.tobytes()):
        yield from json.loads(line)
