"""A search made ready to be drawn. All of this runs in a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.result import Result
from explorer.engine.router import Engine
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Insight
from explorer.engine.search.trace import NEVER, Trace
from explorer.engine.trip import Trip
from explorer.graph.arrays import offsets
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of
from explorer.model.search.unpacking import Unpacking, unpacking
from explorer.support.jit import kernel

SIDES = ("forward", "backward")  # also the names of their colours
_MOST_COUNTED = 255
_WARM_SHARE, _HOT_SHARE = 0.35, 0.06  # of the settled nodes, at most


@dataclass(eq=False)
class PaneSearch:
    """One pane's search. Arrays of positions hold NEVER for what does not happen."""

    engine: Engine
    atlas: Atlas  # of the engine's graph
    result: Result
    trace: Trace
    route: np.ndarray  # its line
    stop_distances: np.ndarray  # along that line
    unpacking: Unpacking | None  # if the route was found by shortcuts
    reached: np.ndarray  # (sides, roads): when the search drove each road
    node_settled: np.ndarray  # when each node was first settled
    repeats: np.ndarray  # at `n`, how many nodes were settled more than `n` times
    shortcuts: np.ndarray  # the labels that were reached by a shortcut, in order
    distances: np.ndarray  # at each step, the highest cost settled so far
    insight: Insight | None
    alternative: int = (
        0  # from 1 on, the result and its line are that alternative's, and not the search's own
    )

    @property
    def options(self) -> Options:
        return self.engine.options

    @property
    def graph(self) -> Graph:
        return self.engine.graph

    @property
    def is_two_sided(self) -> bool:
        return len(self.reached) > 1

    def side_of(self, label: int) -> str:
        return SIDES[int(self.trace.backward[label])]

    def shortcut_ends(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns where the shortcut to each label starts and ends, in the direction of driving."""
        trace = self.trace
        near, far = trace.node[trace.parent[labels]], trace.node[labels]
        starts, ends = np.where(trace.backward[labels], (far, near), (near, far))
        return self.atlas.position[starts], self.atlas.position[ends]

    def settled_again(self, times: int) -> np.ndarray:
        """Returns when each node was settled for the second, third… time."""
        when = np.full(len(self.node_settled), NEVER, np.int32)
        _nth_times(self.trace.taken, self.trace.node, times, np.zeros(len(when), np.uint8), when)
        return when


def ready_to_draw(engine: Engine, result: Result, trace: Trace, atlas: Atlas, trip: Trip) -> PaneSearch:
    reached = np.full((1 + bool(trace.backward.any()), len(atlas.road_edge)), NEVER, np.int32)
    _road_times(trace.taken, trace.edge, trace.backward, atlas.edge_road, reached)
    node_settled = np.full(len(atlas.position), NEVER, np.int32)
    counts = np.zeros(len(node_settled), np.uint8)
    _nth_times(trace.taken, trace.node, 1, counts, node_settled)
    repeats = np.zeros(_MOST_COUNTED + 1, np.int64)
    _count_repeats(counts, repeats)
    _ = (trace.queue_sizes, trace.queue_at(0), result.legal)  # here, so that the window's thread need not
    route, edge_first = _route_line(atlas, result)
    return PaneSearch(
        engine,
        atlas,
        result,
        trace,
        route,
        _stop_distances(atlas, result) if trip.stops else np.zeros(0),
        unpacking(result, trace, engine.halves, atlas, route, edge_first),
        reached,
        node_settled,
        repeats,
        np.flatnonzero((trace.edge < NONE) & (trace.parent != NONE)).astype(np.int32),
        np.maximum.accumulate(trace.cost[trace.taken]),
        engine.insight(trip),
    )


def with_alternative(search: PaneSearch, result: Result, number: int) -> PaneSearch:
    """Returns the same search with another route."""
    _ = result.legal  # here, so that the window's thread need not
    route = _route_line(search.atlas, result)[0]
    return replace(search, result=result, route=route, unpacking=None, alternative=number)


def _route_line(atlas: Atlas, result: Result) -> tuple[np.ndarray, np.ndarray]:
    """Returns the route's points, and where among them each edge begins. Some edges are driven in part."""
    edges, spans = result.edge_numbers, result.spans
    roads = atlas.edge_road[edges]
    segments = atlas.lines.first[roads + 1] - atlas.lines.first[roads] - 1
    pieces, done = [], 0
    for at in np.flatnonzero(spans[:, 1] - spans[:, 0] < 1).tolist():
        pieces += [atlas.line_of(edges[done:at]), atlas.line_of(edges[at : at + 1], *spans[at])]
        segments[at], done = len(pieces[-1]) - 1, at + 1
    pieces.append(atlas.line_of(edges[done:]))
    first_point = np.concatenate([piece[:1] for piece in pieces])[:1]
    return np.concatenate([first_point, *(piece[1:] for piece in pieces)]), offsets(segments)


def _stop_distances(atlas: Atlas, result: Result) -> np.ndarray:
    lines = (
        atlas.line_of(result.edge_numbers[leg.begin : leg.end], leg.first_fraction, leg.last_fraction)
        for leg in result.legs[:-1]
    )
    return np.cumsum([length_of(line) for line in lines])


def heat_levels(searches: Sequence[PaneSearch]) -> tuple[int, int]:
    """Returns how often a node must be settled to count as warm, and as hot. One scale serves all panes.

    Most junctions of a city are settled several times, so fixed levels would mark nearly all.
    """
    shares = np.max([search.repeats / max(search.repeats[0], 1) for search in searches], axis=0)
    if searches[0].atlas.is_diagram:
        return 2, 3
    warm = int(np.argmax(shares <= _WARM_SHARE)) + 1
    if not shares[warm - 1]:  # no node is settled that often
        warm -= 1
    warm = max(warm, 2)
    return warm, max(int(np.argmax(shares <= _HOT_SHARE)) + 1, warm + 1)


@kernel
def _road_times(
    taken: np.ndarray, edge: np.ndarray, backward: np.ndarray, edge_road: np.ndarray, reached: np.ndarray
) -> None:
    for step, label in enumerate(taken):
        if edge[label] >= 0:
            side = int(backward[label])
            road = edge_road[edge[label]]
            reached[side, road] = min(reached[side, road], step + 1)


@kernel
def _nth_times(taken: np.ndarray, node: np.ndarray, times: int, counts: np.ndarray, when: np.ndarray) -> None:
    for step, label in enumerate(taken):
        if counts[node[label]] < _MOST_COUNTED:
            counts[node[label]] += 1
            if counts[node[label]] == times:
                when[node[label]] = step + 1


@kernel
def _count_repeats(counts: np.ndarray, repeats: np.ndarray) -> None:
    for count in counts:
        for times in range(count):
            repeats[times] += 1
