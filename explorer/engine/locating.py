"""Finding places in one graph, by its own numbers of nodes and edges."""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.sharing import shared_by
from explorer.engine.trip import Place
from explorer.graph.geometry import edge_line, step_lengths
from explorer.graph.graph import CLOSED, Graph, Network
from explorer.support.errors import InputError, printable
from explorer.support.jit import inline, kernel

# Edges are sorted along a space-filling curve, so a box around each run of them is a spatial index.
_EDGES_A_BOX = 64
# Beyond this many look-ups of an edge's id, sorting the ids once is quicker than scanning them each time.
_SCANS_A_SORT = 20


class Spot(NamedTuple):
    """A node, or a position on one directed edge."""

    node: int  # for an edge, its tail
    edge: int = NONE
    fraction: float = 0.0


Location = tuple[Spot, ...]  # the spots that count as one place


def spot_on(graph: Graph, edge: int, fraction: float) -> Spot:
    return Spot(graph.network.tail.item(edge), int(edge), float(fraction))


def locate(graph: Graph, place: Place) -> Location:
    """The spots that a place stands for. Raises InputError if the graph lacks the place."""
    if place.node is not None:
        if (node := graph.find_node(place.node)) is not None:
            return (Spot(node),)
        if bends := graph.find_bends(place.node):
            return tuple(spot_on(graph, edge, _fractions(graph, edge)[bend + 1]) for edge, bend in bends)
    elif place.edge is not None and (edge := _find_edge(graph, place.edge)) is not None:
        if place.either_way:
            return _in_either_direction(graph, edge, place.fraction)
        return (spot_on(graph, edge, place.fraction),)
    if place.point is not None:
        return nearest(graph, *place.point)
    missing = f"node 'n{place.node}'" if place.node is not None else f"edge 'e{place.edge}'"
    raise InputError(f"unknown {missing} in {printable(graph.name) or 'the graph'}")


class _EdgeFinder:
    def __init__(self) -> None:
        self.scans = 0
        self.by_id: np.ndarray | None = None


def _find_edge(graph: Graph, edge_id: int) -> int | None:
    ids = graph.network.edge_ids
    finder = shared_by(ids, "edge finder", _EdgeFinder)
    if finder.by_id is None:
        finder.scans += 1
        if finder.scans <= _SCANS_A_SORT:
            return graph.find_edge(edge_id)
        finder.by_id = np.argsort(ids)
    rank = ids.searchsorted(edge_id, sorter=finder.by_id)
    return finder.by_id.item(rank) if rank < len(ids) and ids[finder.by_id[rank]] == edge_id else None


def _in_either_direction(graph: Graph, edge: int, fraction: float) -> Location:
    """The same position on every edge that runs along this edge's line, either way."""
    network, shape = graph.network, graph.shape(edge)
    tail, head = network.tail.item(edge), network.head.item(edge)
    spots = [spot_on(graph, edge, fraction)]
    for start, end, line, share in ((tail, head, shape, fraction), (head, tail, shape[::-1], 1 - fraction)):
        for other in graph.exits(start):
            if other != edge and network.head.item(other) == end and np.array_equal(graph.shape(other), line):
                spots.append(spot_on(graph, other, share))
    return tuple(dict.fromkeys(spots))


def _fractions(graph: Graph, edge: int) -> np.ndarray:
    """How far along the edge each point of its line is. Cost is spread evenly over the length."""
    along = np.cumulative_sum(step_lengths(graph, edge_line(graph, edge)), include_initial=True)
    return along / along[-1] if along[-1] else np.linspace(0, 1, len(along))


def edge_part(graph: Graph, edge: int, start: float, end: float) -> np.ndarray:
    """The line of an edge between two fractions."""
    line, fractions = edge_line(graph, edge), _fractions(graph, edge)
    if graph.lonlat:
        line[:, 0] = np.unwrap(line[:, 0], period=360)
    ends = np.column_stack([np.interp([start, end], fractions, axis) for axis in line.T])
    part = np.concatenate([ends[:1], line[(start < fractions) & (fractions < end)], ends[1:]])
    if graph.lonlat:
        part[:, 0] -= 360 * np.sign(part[:, 0]) * (np.abs(part[:, 0]) > 180)
    return part


def nearest(graph: Graph, x: float, y: float) -> Location:
    """The nearest point of the nearest open road, in either direction; a node if that is where it lies."""
    network, name = graph.network, f"@{x:.12g},{y:.12g}"
    if not graph.has_coordinates:
        raise InputError(f"{name}: {printable(graph.name) or 'the graph'} has no coordinates")
    if graph.lonlat and (abs(x) > 180 or abs(y) > 90):
        raise InputError(f"{name}: the longitude (first) must be within ±180, and the latitude within ±90")
    lines = (network.head, network.shape_points)
    boxes = shared_by(network.position, "edge boxes", lambda: _edge_boxes(network), *lines)
    view = _View(x, y, math.cos(math.radians(y)) if graph.lonlat else 1.0, graph.lonlat)
    edge, fraction = _nearest_point(network, boxes, view)
    if edge == NONE:
        raise InputError(f"{name}: there is no road near this point")
    if fraction <= 0 or fraction >= 1:
        return (Spot((network.tail if fraction <= 0 else network.head).item(edge)),)
    return _in_either_direction(graph, edge, fraction)


class _View(NamedTuple):
    """The plane around a point, in which distances near it are true."""

    x: float
    y: float
    x_scale: float
    wraps: bool


def _edge_boxes(network: Network) -> np.ndarray:
    """Left, bottom, right and top of each run of edges."""
    boxes = np.tile([np.inf, np.inf, -np.inf, -np.inf], (math.ceil(len(network.head) / _EDGES_A_BOX), 1))
    _grow_boxes(network, boxes)
    return boxes


@inline
def _point_of(network: Network, edge: int, index: int) -> tuple[float, float]:
    bend = network.shape_first[edge] + index - 1
    if index > 0 and bend < network.shape_first[edge + 1]:
        return network.shape_points[bend, 0], network.shape_points[bend, 1]
    node = network.head[edge] if index > 0 else network.tail[edge]
    return network.position[node, 0], network.position[node, 1]


@kernel
def _grow_boxes(network: Network, boxes: np.ndarray) -> None:
    for edge in range(len(network.head)):
        box = edge // _EDGES_A_BOX
        for index in range(network.shape_first[edge + 1] - network.shape_first[edge] + 2):
            x, y = _point_of(network, edge, index)
            boxes[box, 0] = min(boxes[box, 0], x)
            boxes[box, 1] = min(boxes[box, 1], y)
            boxes[box, 2] = max(boxes[box, 2], x)
            boxes[box, 3] = max(boxes[box, 3], y)


@inline
def _across(view: _View, difference: float) -> float:
    if view.wraps and abs(difference) > 180:
        difference -= math.copysign(360.0, difference)
    return difference * view.x_scale


@inline
def _squared_distance_to_box(view: _View, boxes: np.ndarray, box: int, limit: float) -> float:
    """Or any figure from the limit on, if it is that far."""
    up = max(boxes[box, 1] - view.y, view.y - boxes[box, 3], 0.0)
    if up * up >= limit:
        return limit
    left, right = boxes[box, 0], boxes[box, 2]
    across = min(abs(_across(view, left - view.x)), abs(_across(view, right - view.x)))
    if left <= view.x <= right or (view.wraps and right - left > 180):
        across = 0.0
    return across * across + up * up


@inline
def _step_length(network: Network, edge: int, step: int, on_globe: bool) -> float:
    """In proportion to `step_lengths`."""
    x, y = _point_of(network, edge, step)
    next_x, next_y = _point_of(network, edge, step + 1)
    if not on_globe:
        return math.hypot(next_x - x, next_y - y)
    narrowing = math.cos(math.radians(y)) * math.cos(math.radians(next_y))
    across, up = math.sin(math.radians(next_x - x) / 2), math.sin(math.radians(next_y - y) / 2)
    return math.asin(math.sqrt(min(up * up + narrowing * across * across, 1.0)))


@kernel
def _nearest_point(network: Network, boxes: np.ndarray, view: _View) -> tuple[int, float]:
    """The edge, or NONE, and the fraction of it."""
    edge, nearest_step, share = _nearest_step(network, boxes, view)
    if edge == NONE:
        return NONE, 0.0
    before = whole = 0.0
    for step in range(network.shape_first[edge + 1] - network.shape_first[edge] + 1):
        length = _step_length(network, edge, step, view.wraps)
        if step == nearest_step:
            before = whole + share * length
        whole += length
    return edge, before / whole if whole else 0.0


@inline
def _nearest_step(network: Network, boxes: np.ndarray, view: _View) -> tuple[int, int, float]:
    """The edge, the step of its line, and the share of that step. The nearest box is searched first."""
    first_box, least = 0, np.inf
    for box in range(len(boxes)):
        distance = _squared_distance_to_box(view, boxes, box, least)
        if distance < least:
            first_box, least = box, distance
    found, least = (NONE, 0, 0.0), np.inf
    for turn in range(len(boxes)):
        box = first_box + turn
        if box >= len(boxes):
            box -= len(boxes)
        if _squared_distance_to_box(view, boxes, box, least) >= least:
            continue
        for edge in range(box * _EDGES_A_BOX, min((box + 1) * _EDGES_A_BOX, len(network.head))):
            if network.access[edge] == CLOSED:
                continue
            for step in range(network.shape_first[edge + 1] - network.shape_first[edge] + 1):
                start_x, start_y = _point_of(network, edge, step)
                end_x, end_y = _point_of(network, edge, step + 1)
                x, y = _across(view, view.x - start_x), view.y - start_y
                dx, dy = _across(view, end_x - start_x), end_y - start_y
                squared_length = dx * dx + dy * dy
                share = min(max((x * dx + y * dy) / squared_length, 0.0), 1.0) if squared_length else 0.0
                distance = (x - share * dx) ** 2 + (y - share * dy) ** 2
                if distance < least:
                    found, least = (edge, step, share), distance
    return found
