"""A graph as lines in the plane, ready to be drawn and pointed at. Edits to bans do not change it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import group_by, offsets, owners
from explorer.graph.automaton import retraces
from explorer.graph.components import strong_components
from explorer.graph.geometry import flat_positions, projection_of
from explorer.graph.graph import Graph, Network
from explorer.model.curves import diagram_lines, lengths_along
from explorer.model.importance import edge_weights
from explorer.support.jit import inline, kernel
from explorer.support.progress import Progress

BLOCK = 32
_DIAGRAM_EDGES = 300


class Lines(NamedTuple):
    """A *road* is an edge together with the one that retraces it.

    Roads follow the nodes' order along a space-filling curve, so a box around each block of
    consecutive roads is all the spatial index that is needed.
    """

    first: np.ndarray
    points: np.ndarray
    weight: np.ndarray
    boxes: np.ndarray  # left, bottom, right, top


class Hit(NamedTuple):
    road: int
    distance: float
    along: float  # the share of the road's length before the nearest point


class Atlas:
    def __init__(self, graph: Graph, progress: Progress) -> None:
        progress("Drawing the map", None)
        self.network = network = graph.network
        self._has_coordinates = graph.has_coordinates
        self._lonlat = graph.lonlat
        self.projection, self.position = projection_of(graph), np.ascontiguousarray(flat_positions(graph))
        self.is_diagram = (
            max(graph.edge_count, graph.node_count) <= _DIAGRAM_EDGES and not network.road_class.any()
        )
        sample = slice(None, None, graph.edge_count // 5000 + 1)
        spans = np.hypot(*(self.position[network.tail[sample]] - self.position[network.head[sample]]).T)
        self.typical_length = max(float(np.quantile(spans[spans > 0], 0.7)), 1e-100) if spans.any() else 1.0

        twin = np.full(graph.edge_count, -1, np.int32)
        if not self.is_diagram:
            _pair_up(network, twin)
        is_road = (twin < 0) | (twin > np.arange(len(twin), dtype=np.int32))
        self.road_edge = np.flatnonzero(is_road).astype(np.int32)
        self.road_reverse = twin[self.road_edge]
        self.edge_road = np.cumsum(is_road, dtype=np.int32) - 1
        self.edge_road[~is_road] = self.edge_road[twin[~is_road]]
        self._first_in, self._in_edge = group_by(network.head, graph.node_count)

        progress("Finding the main network", None)
        component = strong_components(network.first_out, network.head)
        self.in_main = component == np.bincount(component).argmax()
        self._on_main = (
            self.in_main[network.tail[self.road_edge]] | self.in_main[network.head[self.road_edge]]
        )
        weight = self.by_road(edge_weights(graph, np.flatnonzero(self.in_main), progress))
        first, points = self._diagram_points(graph) if self.is_diagram else self._map_points()
        boxes = np.empty(((len(weight) + BLOCK - 1) // BLOCK, 4))
        self.lines = Lines(first, points, weight, boxes)
        _box_blocks(self.lines)
        corners = np.vstack(
            [
                boxes.reshape(-1, 2),
                [[extreme(axis) for axis in self.position.T] for extreme in (np.min, np.max)],
            ]
        )
        self.bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
        self.nearest_road(self.position[0])  # compiles here, not in the window's thread

    def _map_points(self) -> tuple[np.ndarray, np.ndarray]:
        first = offsets(np.diff(self.network.shape_first)[self.road_edge] + 2)
        points, bends = np.empty((first[-1], 2)), self.projection.project(self.network.shape_points)
        _copy_points(self.network, self.road_edge, self.position, np.ascontiguousarray(bends), points)
        return first, points

    def _diagram_points(self, graph: Graph) -> tuple[np.ndarray, np.ndarray]:
        first, points = self._map_points()
        bent = diagram_lines(graph, self.position, self.typical_length)
        lines = [bent.get(edge, points[first[edge] : first[edge + 1]]) for edge in range(graph.edge_count)]
        return offsets(np.array([len(line) for line in lines], int)), np.concatenate(
            [np.zeros((0, 2)), *lines]
        )

    def by_road(self, edge_values: np.ndarray) -> np.ndarray:
        """The higher of each road's two directions."""
        back = np.where(self.road_reverse < 0, self.road_edge, self.road_reverse)
        return np.maximum(edge_values[self.road_edge], edge_values[back])

    def approaches(self, node: int) -> list[int]:
        return self._in_edge[self._first_in[node] : self._first_in[node + 1]].tolist()

    def directions(self, road: int) -> list[int]:
        return [int(edge) for edge in (self.road_edge[road], self.road_reverse[road]) if edge >= 0]

    def line_of(self, edges: np.ndarray | Sequence[int]) -> np.ndarray:
        """The points of consecutive edges, in driving order."""
        edges = np.asarray(edges, np.int32)
        if not len(edges):
            return np.zeros((0, 2))
        roads, first = self.edge_road[edges], self.lines.first
        reverse = self.road_edge[roads] != edges
        start, step = np.where(reverse, first[roads + 1] - 1, first[roads]), np.where(reverse, -1, 1)
        segments = offsets(first[roads + 1] - first[roads] - 1)
        edge = owners(segments)
        ends = start[edge] + step[edge] * (np.arange(1, len(edge) + 1) - segments[edge])
        return self.lines.points[np.concatenate([start[:1], ends])]

    def nearest_road(self, point: np.ndarray, main_only: bool = False) -> Hit | None:
        road, distance, segment, share = _nearest(
            self.lines, self._on_main, main_only, float(point[0]), float(point[1])
        )
        if road < 0:
            return None
        first = self.lines.first
        along = lengths_along(self.lines.points[first[road] : first[road + 1]])
        at = segment - first[road]
        return Hit(road, distance, (along[at] + share * (along[at + 1] - along[at])) / (along[-1] or 1.0))

    def nearest_node(self, point: np.ndarray, main_within: float = 0.0) -> int:
        """The nearer end of the nearest road. The main network wins if at most `main_within` farther."""
        hit = self.nearest_road(point)
        if self.is_diagram or hit is None:
            return int(np.hypot(*(self.position - point).T).argmin())
        main = self.nearest_road(point, main_only=True) if main_within else None
        on_main = main is not None and main.distance <= hit.distance + main_within
        road, _, along = main if main and on_main else hit
        ends = [int(end[self.road_edge[road]]) for end in (self.network.tail, self.network.head)]
        nearer, farther = ends if along < 0.5 else ends[::-1]
        return farther if on_main and not self.in_main[nearer] else nearer

    def coordinates_text(self, point: np.ndarray) -> str:
        """A point of the plane as the graph's file would give it."""
        if not self._has_coordinates:
            return ""
        x, y = self.projection.unproject(point.reshape(1, 2))[0]
        if self._lonlat:
            return f"{abs(y):.5f}° {'NS'[int(y < 0)]}, {abs(x):.5f}° {'EW'[int(x < 0)]}"
        decimals = min(max(2 - math.floor(math.log10(self.typical_length)), 0), 12)
        return f"{x:.{decimals}f}, {y:.{decimals}f}"

    def blocks_within(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        left, bottom, right, top = self.lines.boxes.T
        return np.flatnonzero((left <= high[0]) & (right >= low[0]) & (bottom <= high[1]) & (top >= low[1]))

    def roads_near(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Those in the rectangle, and some others."""
        roads = (self.blocks_within(low, high)[:, None] * BLOCK + np.arange(BLOCK)).ravel()
        return roads[roads < len(self.road_edge)]


@kernel
def _pair_up(network: Network, twin: np.ndarray) -> None:
    for edge, node in enumerate(network.head):
        for back in range(network.first_out[node], network.first_out[node + 1]):
            if twin[edge] < 0 and twin[back] < 0 and retraces(network, edge, back):
                twin[edge], twin[back] = back, edge


@kernel
def _copy_points(
    network: Network, edges: np.ndarray, position: np.ndarray, bends: np.ndarray, points: np.ndarray
) -> None:
    at = 0
    for edge in edges:
        begin, count = network.shape_first[edge], network.shape_first[edge + 1] - network.shape_first[edge]
        for axis in range(2):
            points[at, axis] = position[network.tail[edge], axis]
            for bend in range(count):
                points[at + 1 + bend, axis] = bends[begin + bend, axis]
            points[at + 1 + count, axis] = position[network.head[edge], axis]
        at += count + 2


@kernel
def _box_blocks(lines: Lines) -> None:
    for block in range(len(lines.boxes)):
        for axis in range(2):
            low, high = np.inf, -np.inf
            for at in range(
                lines.first[block * BLOCK], lines.first[min((block + 1) * BLOCK, len(lines.weight))]
            ):
                low, high = min(low, lines.points[at, axis]), max(high, lines.points[at, axis])
            lines.boxes[block, axis], lines.boxes[block, 2 + axis] = low, high


@inline
def _gap_squared(box: np.ndarray, x: float, y: float) -> float:
    return max(box[0] - x, x - box[2], 0.0) ** 2 + max(box[1] - y, y - box[3], 0.0) ** 2


@kernel
def _nearest(
    lines: Lines, on_main: np.ndarray, main_only: bool, x: float, y: float
) -> tuple[int, float, int, float]:
    blocks, start, least = len(lines.boxes), 0, np.inf
    for block in range(blocks):
        gap = _gap_squared(lines.boxes[block], x, y)
        if gap < least:
            start, least = block, gap
    found, best, segment, share = -1, np.inf, 0, 0.0
    for step in range(blocks):  # from the most promising block on, so that nearly all others are skipped
        block = start + step if start + step < blocks else start + step - blocks
        if _gap_squared(lines.boxes[block], x, y) >= best:
            continue
        for road in range(block * BLOCK, min((block + 1) * BLOCK, len(lines.weight))):
            if main_only and not on_main[road]:
                continue
            for at in range(lines.first[road], lines.first[road + 1] - 1):
                across, up = (
                    lines.points[at + 1, 0] - lines.points[at, 0],
                    lines.points[at + 1, 1] - lines.points[at, 1],
                )
                to_x, to_y = x - lines.points[at, 0], y - lines.points[at, 1]
                part = min(
                    max((to_x * across + to_y * up) / max(across * across + up * up, 1e-300), 0.0), 1.0
                )
                gap = (to_x - part * across) ** 2 + (to_y - part * up) ** 2
                if gap < best:
                    found, best, segment, share = road, gap, at, part
    return found, np.sqrt(best), segment, share
