"""A graph as named arrays, for the disk cache."""

import json

import numpy as np

from explorer.graph.bans import Bans
from explorer.graph.graph import Graph, Network
from explorer.graph.report import Report, Skipped
from explorer.support.store import Arrays

_PLAIN_FIELDS = ("name", "unit", "attribution", "lonlat", "uturns")


def pack(graph: Graph) -> Arrays:
    about = [{name: getattr(graph, name) for name in _PLAIN_FIELDS}, graph.street_names, *graph.report]
    return {
        **graph.network._asdict(),
        **{f"ban_{name}": column for name, column in graph.bans._asdict().items()},
        "about": np.frombuffer(json.dumps(about).encode(), np.uint8),
        "source_text": np.frombuffer(graph.source_text, np.uint8),
    }


def unpack(arrays: Arrays) -> Graph:
    plain, street_names, skipped, warnings = json.loads(arrays["about"].tobytes())
    entries = tuple(Skipped(what, reason, tuple(place) if place else None) for what, reason, place in skipped)
    return Graph(
        Network(*(arrays[name] for name in Network._fields)),
        Bans(*(arrays[f"ban_{name}"] for name in Bans._fields)),
        street_names=tuple(street_names),
        report=Report(entries, tuple(warnings)),
        source_text=arrays["source_text"].tobytes(),
        **plain,
    )
