"""The open edges near a point, the nearest first."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.sharing import shared_by
from explorer.graph.graph import CLOSED, Graph, Network
from explorer.graph.space.geometry import EARTH_RADIUS
from explorer.support.jit import inline, kernel

# Edges are sorted along a space-filling curve, so a box around each run of them is a spatial index.
_EDGES_A_BOX = 64


class NearEdge(NamedTuple):
    edge: int
    fraction: float  # of its length, up to its nearest point
    distance: float  # in metres on the globe, where only a short one is true; else in the plane's units


def edges_near(graph: Graph, x: float, y: float, skipped: np.ndarray | None = None) -> Iterator[NearEdge]:
    """Yields the edges that `skipped` does not mark, and marks them. The caller may mark more meanwhile."""
    network = graph.network
    lines = (network.head, network.shape_points)
    boxes = shared_by(network.position, "edge boxes", lambda: _edge_boxes(network), *lines)
    view = _View(x, y, math.cos(math.radians(y)) if graph.lonlat else 1.0, graph.lonlat)
    unit = math.radians(EARTH_RADIUS) if graph.lonlat else 1.0
    if skipped is None:
        skipped = np.zeros(0, bool)  # most callers want one edge, and a country's marks take long to clear
    while True:
        edge, fraction, squared_distance = _nearest_point(network, boxes, view, skipped)
        if edge == NONE:
            return
        yield NearEdge(edge, fraction, unit * math.sqrt(squared_distance))
        if not len(skipped):
            skipped = np.zeros(graph.edge_count, bool)
        skipped[edge] = True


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
def _nearest_point(
    network: Network, boxes: np.ndarray, view: _View, skipped: np.ndarray
) -> tuple[int, float, float]:
    """The edge, or NONE; the fraction of it; and the squared distance."""
    (edge, nearest_step, share), squared = _nearest_step(network, boxes, view, skipped)
    if edge == NONE:
        return NONE, 0.0, squared
    before = whole = 0.0
    for step in range(network.shape_first[edge + 1] - network.shape_first[edge] + 1):
        length = _step_length(network, edge, step, view.wraps)
        if step == nearest_step:
            before = whole + share * length
        whole += length
    return edge, before / whole if whole else 0.0, squared


@inline
def _nearest_step(
    network: Network, boxes: np.ndarray, view: _View, skipped: np.ndarray
) -> tuple[tuple[int, int, float], float]:
    """The edge, the step of its line and the share of that step; and the squared distance."""
    first_box, least = 0, np.inf
    for box in range(len(boxes)):
        distance = _squared_distance_to_box(view, boxes, box, least)
        if distance < least:
            first_box, least = box, distance
    found, least = (NONE, 0, 0.0), np.inf
    for turn in range(len(boxes)):  # the nearest box first, so that nearly all others are left out
        box = first_box + turn
        if box >= len(boxes):
            box -= len(boxes)
        if _squared_distance_to_box(view, boxes, box, least) >= least:
            continue
        for edge in range(box * _EDGES_A_BOX, min((box + 1) * _EDGES_A_BOX, len(network.head))):
            if network.access[edge] == CLOSED or (len(skipped) and skipped[edge]):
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
    return found, least
