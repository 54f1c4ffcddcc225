"""How sharply a move turns."""

from collections.abc import Sequence

import numpy as np

from explorer.engine.locating import edge_line
from explorer.graph.graph import Graph
from explorer.graph.space.geometry import degrees_turned, metres_around

# A heading is taken over this many metres, since the last few points before a junction often wobble.
_REACH = 15.0


def move_lines(graph: Graph, edge_ids: Sequence[int]) -> list[np.ndarray] | None:
    """Returns each edge's longitudes and latitudes, even if it is closed; None if an edge is unknown."""
    line_of = _line_in_extract if graph.mapped else _line
    lines = [line_of(graph, edge_id) for edge_id in edge_ids]
    return None if any(line is None for line in lines) else lines  # type: ignore[return-value]


def _line(graph: Graph, edge_id: int) -> np.ndarray | None:
    edge = graph.find_edge(edge_id)
    return None if edge is None else edge_line(graph, edge)


def _line_in_extract(graph: Graph, edge_id: int) -> np.ndarray | None:
    assert graph.mapped is not None
    way, ends = graph.mapped.way_of(edge_id), graph.mapped.ends_of(edge_id)
    if way is None or ends is None:
        return None
    step = 1 if edge_id % 2 else -1
    nodes, points = way.node_ids[::step], way.points[::step]
    # A way that passes a node twice has several stretches between the two, and the edge is the shortest.
    stretches = [
        (nodes.index(ends[1], start + 1) - start, start)
        for start, node in enumerate(nodes)
        if node == ends[0] and ends[1] in nodes[start + 1 :]
    ]
    if not stretches:
        return None
    steps, start = min(stretches)
    return points[start : start + steps + 1]


def turning(lines: Sequence[np.ndarray], reach: float = _REACH) -> float:
    """Returns the degrees turned to the left, from the end of the first line into the last."""
    return degrees_turned([metres_around(lines[0][-1], line) for line in lines], reach)
