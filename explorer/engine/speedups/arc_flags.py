"""Arc flags (Lauther, 2004; Schütz, 2005): a bit for each region that an arc is a shortest way into."""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Guide
from explorer.engine.search.labels import NONE, Labels
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.partition import nested_cells
from explorer.engine.speedups.preparation import Preparation, size_of
from explorer.engine.speedups.trees import TreeGrower, backward_by_arc, highest_by_edge
from explorer.graph.arrays import owners
from explorer.support.hints import natural
from explorer.support.jit import kernel, with_methods
from explorer.support.progress import in_parallel

_DEPTH = 6  # 64 regions: one machine word an arc


class ArcFlags(NamedTuple):
    region: np.ndarray  # uint8, for each state
    flags: np.ndarray  # int64, for each arc


@with_methods
class Flagged(NamedTuple):
    flags: np.ndarray
    wanted: int

    def admits(self, arc: int, head: int, cost: float) -> bool:
        return arc == NONE or self.flags[natural(arc)] & self.wanted != 0


@kernel
def _flag_tree(labels: Labels, tree: np.ndarray, flag: int, flags: np.ndarray) -> None:
    for label in tree:
        if labels.edge[natural(label)] != NONE:
            flags[natural(labels.edge[natural(label)])] |= flag


def _flag_of(region: np.ndarray) -> np.ndarray:
    return np.int64(1) << region.astype(np.int64)


def _prepare(working: Working, preparation: Preparation) -> ArcFlags:
    """A route enters its target's region for the last time somewhere: grow a tree into each such state."""
    graph = working.stored
    depth = min(_DEPTH, working.states.bit_length() // 2)
    region = (nested_cells(graph, preparation.position, depth, preparation.progress) - (1 << depth)).astype(
        np.uint8
    )
    inside = region[owners(graph.first_out)] == region[graph.head]
    entrances = np.unique(graph.head[~inside])
    backward = backward_by_arc(graph)

    def start() -> tuple[TreeGrower, np.ndarray]:
        return TreeGrower(backward), np.where(inside, _flag_of(region[graph.head]), 0)

    def add_entrance(worker: tuple[TreeGrower, np.ndarray], task: int) -> None:
        grower, flags = worker
        _flag_tree(*grower.grow(entrances[task]), int(_flag_of(region[entrances[task]])), flags)

    workers = in_parallel("Flagging arcs", len(entrances), start, add_entrance, preparation.progress)
    return ArcFlags(region, np.bitwise_or.reduce([flags for _, flags in workers]))


class ArcFlagSearcher(DijkstraSearcher):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        prepared = preparation.cached(ArcFlags, lambda: _prepare(working, preparation))
        self._region, self._flags = prepared
        self._edges = preparation.graph.edge_count
        self.prepared_bytes = size_of(prepared)

    def _wanted(self, goal_states: np.ndarray) -> int:
        return int(np.bitwise_or.reduce(_flag_of(self._region[goal_states])))

    def _guide_for(self, starts: np.ndarray, goal_states: np.ndarray) -> Guide:
        return Guide(pruning=Flagged(self._flags, self._wanted(goal_states)))

    def insight(self, goal_states: np.ndarray) -> Insight:
        graph = self.working.stored
        flagged = (self._flags & self._wanted(goal_states) != 0).astype(np.float32)
        return Insight(
            "Colours: regions. Strong: flagged for the target",
            edge_region=highest_by_edge(graph, self._region[graph.head].astype(np.int32), self._edges),
            edge_weight=highest_by_edge(graph, flagged, self._edges),
        )


def build(working: Working, preparation: Preparation) -> Searcher:
    return ArcFlagSearcher(working, preparation)
