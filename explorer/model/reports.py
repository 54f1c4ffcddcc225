"""Answers and working graphs in the forms that leave the program."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.export import as_plain_graph
from explorer.engine.result import Result
from explorer.engine.router import Engine
from explorer.formats.files import file_type, write_pieces
from explorer.formats.graphml.writer import write_graphml
from explorer.formats.routes import Track
from explorer.graph.geometry import route_points
from explorer.graph.graph import Graph
from explorer.support.errors import InputError
from explorer.support.progress import Progress


def record_of(
    engine: Engine, result: Result, sources: Sequence[int], targets: Sequence[int]
) -> dict[str, Any]:
    """The fields of `route --json`. An end is a node's name, or a list if several were asked for."""
    source, target = ([engine.graph.node_name(node) for node in nodes] for nodes in (sources, targets))
    return {
        "source": source[0] if len(source) == 1 else source,
        "target": target[0] if len(target) == 1 else target,
        "method": engine.options.method,
        "speedup": engine.options.speedup,
        "baseline": bool(METHODS[engine.options.method].flaw),
        "found": result.found,
        "cost": result.cost if result.found else None,
        "nodes": result.nodes,
        "edges": result.edges,
        "legal": result.legal,
        "broken_bans": result.broken_bans,
        "settled": result.settled,
        "relaxed": result.relaxed,
        "seconds": result.seconds,
    }


def track_of(engine: Engine, result: Result, sources: Sequence[int], targets: Sequence[int]) -> Track:
    drawn = result.found and engine.graph.has_coordinates
    points = (
        route_points(engine.graph, result._node_numbers[0], result._edge_numbers)
        if drawn
        else np.zeros((0, 2))
    )
    return Track(engine.options.label, points, record_of(engine, result, sources, targets))


def write_working_graph(graph: Graph, options: Options, path: str, progress: Progress) -> None:
    if file_type(path) != ".graphml":
        raise InputError(
            f"{path}: a working graph is written as .graphml, which can say what each state stands for"
        )
    plain, node_columns, edge_columns = as_plain_graph(graph, options)
    write_pieces(path, write_graphml(plain, progress, node_columns, edge_columns))
