"""A search made ready to be drawn. All of this runs in a worker."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.result import Result
from explorer.engine.router import Engine
from explorer.engine.search.searcher import Insight
from explorer.engine.search.trace import NEVER, Trace
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.curves import bow, lengths_along
from explorer.support.jit import kernel

HEAT_LEVELS = 3


@dataclass(eq=False)
class Run:
    """One pane's search. Arrays of positions hold NEVER for what does not happen."""

    engine: Engine
    atlas: Atlas  # of the engine's graph
    result: Result
    trace: Trace
    route: np.ndarray  # its line
    folded_route: np.ndarray  # the same points, with each shortcut as an arc
    reached: np.ndarray  # (sides, roads): when the search drove each road
    node_visits: np.ndarray  # (HEAT_LEVELS, nodes): when each node was settled for the first, second… time
    shortcuts: np.ndarray  # the settled labels that are shortcuts, in order
    distances: np.ndarray  # at each step, the highest cost settled so far
    insight: Insight | None

    @property
    def options(self) -> Options:
        return self.engine.options

    @property
    def graph(self) -> Graph:
        return self.engine.graph


def drawn_run(engine: Engine, result: Result, trace: Trace, atlas: Atlas, targets: Sequence[int]) -> Run:
    reached = np.full((1 + bool(trace.backward.any()), len(atlas.road_edge)), NEVER, np.int32)
    visits = np.full((HEAT_LEVELS, len(atlas.position)), NEVER, np.int32)
    _first_times(trace.taken, trace.edge, trace.node, trace.backward, atlas.edge_road, reached, visits)
    _ = (
        trace.queue_sizes,
        trace.queue_at(0),
        result.legal,
    )  # computed here, so that the window's thread need not
    insight = engine.searcher.insight(np.array(targets, np.int32))
    route = atlas.line_of(result._edge_numbers)
    return Run(
        engine,
        atlas,
        result,
        trace,
        route,
        _folded(engine, result, atlas) if result._legs.min(initial=0) < 0 else route,
        reached,
        visits,
        trace.taken[trace.edge[trace.taken] < -1],
        np.maximum.accumulate(trace.cost[trace.taken]),
        insight,
    )


def _folded(engine: Engine, result: Result, atlas: Atlas) -> np.ndarray:
    pieces: list[np.ndarray] = []
    for leg in result._legs.reshape(-1, 1):
        line = atlas.line_of(engine.searcher.unpack(leg))
        if leg[0] < 0:
            along = lengths_along(line)[:, None]
            line = bow(line[0], line[-1], 0.15, along / (along[-1] or 1.0))
        pieces.append(line[1:] if pieces else line)
    return np.concatenate(pieces)


@kernel
def _first_times(
    taken: np.ndarray,
    edge: np.ndarray,
    node: np.ndarray,
    backward: np.ndarray,
    edge_road: np.ndarray,
    reached: np.ndarray,
    visits: np.ndarray,
) -> None:
    for step, label in enumerate(taken):
        if edge[label] >= 0:
            side, road = int(backward[label]), edge_road[edge[label]]
            reached[side, road] = min(reached[side, road], step + 1)
        for level in range(len(visits)):
            if visits[level, node[label]] == NEVER:
                visits[level, node[label]] = step + 1
                break
