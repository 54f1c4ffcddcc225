"""A graph as lines in the plane, ready to be drawn and pointed at. Edits to bans do not change it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.pins import prepare_pins
from explorer.engine.pockets import approach_lists
from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph, Network
from explorer.graph.space.geometry import Projection, flat_positions, projection_of
from explorer.graph.turns import retraces
from explorer.model.geometry.curves import (
    beginning,
    diagram_lines,
    length_of,
    lengths_along,
    meets_box,
)
from explorer.model.geometry.road_weights import FERRY, edge_weights
from explorer.support.jit import inline, kernel
from explorer.support.progress import Progress

BLOCK = 32
_DIAGRAM_EDGES = 300
_TRIMMED_FROM = 2000  # roads
_BLANK_SHEET = ((0.0, 0.0), (5.0, 3.0))  # the bounds of a graph without nodes


class RoadLines(NamedTuple):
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
    def __init__(self, graph: Graph, progress: Progress, like: "Atlas | None" = None) -> None:
        """`like` is the atlas of another version of this graph, whose plane and symbol sizes are kept."""
        progress("Drawing the map", None)
        self.network = graph.network
        self._has_coordinates = graph.has_coordinates
        self._lonlat = graph.lonlat
        self.projection: Projection = like.projection if like else projection_of(graph)
        position = self.projection.project(graph.network.position) if graph.lonlat else flat_positions(graph)
        self.position = np.ascontiguousarray(position)
        self.is_diagram = (
            max(graph.edge_count, graph.node_count) <= _DIAGRAM_EDGES and not graph.network.road_class.any()
        )
        self.typical_length: float = like.typical_length if like else self._measure_roads()
        self._pair_edges()
        self._first_in, self._in_edge = approach_lists(graph.network)
        progress("Finding the main network", None)
        self._find_main_network()
        weight = self.by_road(edge_weights(graph, np.flatnonzero(self.in_main), progress))
        first, points = self._diagram_points(graph) if self.is_diagram else self._map_points()
        self.lines = boxed_lines(first, points, weight)
        self.closed, self.closed_index = self._closed_lines(graph)  # the index is into `graph.closed_roads`
        self.bounds = self._measure_bounds()
        self.core_bounds = self._measure_core()
        self.nearest_road(self.bounds[0])  # compiles here, not in the window's thread
        prepare_pins(graph)

    def _measure_roads(self) -> float:
        network = self.network
        sample = slice(None, None, len(network.head) // 5000 + 1)
        spans = np.hypot(*(self.position[network.tail[sample]] - self.position[network.head[sample]]).T)
        if spans.any():
            return max(float(np.quantile(spans[spans > 0], 0.7)), 1e-100)
        spread = float(np.ptp(self.position, axis=0).max()) if len(self.position) else 0.0
        return spread / math.sqrt(len(self.position)) if spread > 1e-100 else 1.0

    def _pair_edges(self) -> None:
        twin = np.full(len(self.network.head), -1, np.int32)
        if not self.is_diagram:
            _pair_up(self.network, twin)
        roads = len(twin) - int(np.count_nonzero(twin >= 0)) // 2
        self.road_edge = np.empty(roads, np.int32)
        self.road_reverse = np.empty(roads, np.int32)
        self.edge_road = np.empty(len(twin), np.int32)
        _number_roads(twin, self.road_edge, self.road_reverse, self.edge_road)

    def _find_main_network(self) -> None:
        network = self.network
        component = strong_components(network.first_out, network.head)
        self.in_main = component == np.bincount(component, minlength=1).argmax()

    def _measure_bounds(self) -> np.ndarray:
        if not len(self.position):
            return np.array(_BLANK_SHEET)
        nodes = [[extreme(axis) for axis in self.position.T] for extreme in (np.min, np.max)]
        corners = np.vstack([self.lines.boxes.reshape(-1, 2), nodes])
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def _measure_core(self) -> np.ndarray:
        """Returns the bounds without stray long roads and ferries' far ends, which would dwarf the rest."""
        on_land = self.road_edge[self.lines.weight != FERRY]
        has_ferries = 0 < len(on_land) < len(self.road_edge)
        if not has_ferries and not (self._lonlat and len(on_land) > _TRIMMED_FROM):
            return self.bounds
        sample = on_land[:: len(on_land) // 20_000 + 1]
        ends = self.position[np.append(self.network.tail[sample], self.network.head[sample])]
        most = np.quantile(ends, (0.005, 0.995), axis=0)
        return (most + np.outer((-0.06, 0.06), np.ptp(most, axis=0))).clip(ends.min(axis=0), ends.max(axis=0))

    def _closed_lines(self, graph: Graph) -> tuple[RoadLines, np.ndarray]:
        """Returns the roads that this vehicle may not use, apart from one-ways, and their indices."""
        closed = graph.closed_roads
        is_one_way = np.array([closure.kind == "one-way" for closure in closed.closures], np.bool_)
        index = np.flatnonzero(~is_one_way[closed.closure])
        first, points = select_lists(closed.first, index)
        flat = self.projection.project(closed.points[points])
        return boxed_lines(first.astype(self.lines.first.dtype), flat), index

    def _map_points(self) -> tuple[np.ndarray, np.ndarray]:
        first = offsets(np.diff(self.network.shape_first)[self.road_edge] + 2)
        points, bends = np.empty((first[-1], 2)), self.projection.project(self.network.shape_points)
        _copy_points(self.network, self.road_edge, self.position, np.ascontiguousarray(bends), points)
        return first, points

    def _diagram_points(self, graph: Graph) -> tuple[np.ndarray, np.ndarray]:
        first, points = self._map_points()
        bent = diagram_lines(graph, self.position, self.typical_length)
        lines = [bent.get(edge, points[first[edge] : first[edge + 1]]) for edge in range(graph.edge_count)]
        sizes = np.array([len(line) for line in lines], int)
        return offsets(sizes), np.concatenate([np.zeros((0, 2)), *lines])

    def by_road(self, edge_values: np.ndarray) -> np.ndarray:
        """Returns the higher value of each road's two directions."""
        back = np.where(self.road_reverse < 0, self.road_edge, self.road_reverse)
        return np.maximum(edge_values[self.road_edge], edge_values[back])

    def approaches(self, node: int) -> list[int]:
        return self._in_edge[self._first_in[node] : self._first_in[node + 1]].tolist()

    def directions(self, road: int) -> list[int]:
        return [int(edge) for edge in (self.road_edge[road], self.road_reverse[road]) if edge >= 0]

    def line_of(self, edges: np.ndarray | Sequence[int], start: float = 0.0, end: float = 1.0) -> np.ndarray:
        """Returns the points of consecutive edges, from a share of the first to a share of the last."""
        edges = np.asarray(edges, np.int32)
        if not len(edges):
            return np.zeros((0, 2))
        line = self._whole_line(edges)
        for edge, unused in ((edges[-1:], 1 - end), (edges[:1], start)):
            if unused > 0:
                cut = unused * length_of(self._whole_line(edge))
                line = beginning(line, max(length_of(line) - cut, 0.0))
            line = line[::-1]
        return np.ascontiguousarray(line)

    def _whole_line(self, edges: np.ndarray) -> np.ndarray:
        roads = self.edge_road[edges]
        return self.line_along(roads, self.road_edge[roads] != edges)

    def line_along(self, roads: np.ndarray, reverse: np.ndarray) -> np.ndarray:
        """Returns the points of consecutive roads. `reverse` marks those that are walked backwards."""
        first = self.lines.first
        start, step = np.where(reverse, first[roads + 1] - 1, first[roads]), np.where(reverse, -1, 1)
        segments = offsets(first[roads + 1] - first[roads] - 1)
        edge = owners(segments)
        ends = start[edge] + step[edge] * (np.arange(1, len(edge) + 1) - segments[edge])
        return self.lines.points[np.concatenate([start[:1], ends])]

    def nearest_road(self, point: np.ndarray) -> Hit | None:
        return nearest_line(self.lines, point)

    def nearest_node(self, point: np.ndarray) -> int:
        """Returns the nearer end of the nearest road."""
        if self.is_diagram or (hit := self.nearest_road(point)) is None:
            return int(np.hypot(*(self.position - point).T).argmin())
        end = self.network.tail if hit.along < 0.5 else self.network.head
        return int(end[self.road_edge[hit.road]])

    def coordinates_text(self, point: np.ndarray) -> str:
        """Returns a point of the plane as the graph's file would give it."""
        if not self._has_coordinates:
            return ""
        x, y = self.projection.unproject(point.reshape(1, 2))[0]
        if self._lonlat:
            return f"{abs(y):.5f}° {'NS'[int(y < 0)]}, {abs(x):.5f}° {'EW'[int(x < 0)]}"
        decimals = min(max(2 - math.floor(math.log10(self.typical_length)), 0), 12)
        return f"{x:.{decimals}f}, {y:.{decimals}f}"

    def roads_near(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return lines_near(self.lines, low, high)


def blocks_within(lines: RoadLines, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return np.flatnonzero(meets_box(lines.boxes.T, low, high))


def lines_near(lines: RoadLines, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Returns the lines in the rectangle, and some others near it."""
    near = (blocks_within(lines, low, high)[:, None] * BLOCK + np.arange(BLOCK)).ravel()
    return near[near < len(lines.weight)]


def boxed_lines(first: np.ndarray, points: np.ndarray, weight: np.ndarray | None = None) -> RoadLines:
    weight = np.zeros(len(first) - 1, np.uint8) if weight is None else weight
    lines = RoadLines(first, points, weight, np.empty(((len(weight) + BLOCK - 1) // BLOCK, 4)))
    _box_blocks(lines)
    return lines


def nearest_line(lines: RoadLines, point: np.ndarray, wanted: np.ndarray | None = None) -> Hit | None:
    """Returns the line nearest to the point, among those that `wanted` marks."""
    choice = np.zeros(0, np.bool_) if wanted is None else wanted
    road, distance, segment, share = _nearest(
        lines, choice, wanted is not None, float(point[0]), float(point[1])
    )
    if road < 0:
        return None
    along = lengths_along(lines.points[lines.first[road] : lines.first[road + 1]])
    at = segment - lines.first[road]
    passed = along[at] + share * (along[at + 1] - along[at])
    return Hit(int(road), float(distance), float(passed / (along[-1] or 1.0)))


@kernel
def _pair_up(network: Network, twin: np.ndarray) -> None:
    for edge, node in enumerate(network.head):
        for back in range(network.first_out[node], network.first_out[node + 1]):
            if back != edge and twin[edge] < 0 and twin[back] < 0 and retraces(network, edge, back):
                twin[edge], twin[back] = back, edge


@kernel
def _number_roads(
    twin: np.ndarray, road_edge: np.ndarray, road_reverse: np.ndarray, edge_road: np.ndarray
) -> None:
    """NumPy would hold the GIL for this."""
    road = 0
    for edge, back in enumerate(twin):
        if 0 <= back < edge:
            edge_road[edge] = edge_road[back]
        else:
            road_edge[road] = edge
            road_reverse[road] = back
            edge_road[edge] = road
            road += 1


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
def _box_blocks(lines: RoadLines) -> None:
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
    lines: RoadLines, wanted: np.ndarray, is_choosy: bool, x: float, y: float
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
            if is_choosy and not wanted[road]:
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
