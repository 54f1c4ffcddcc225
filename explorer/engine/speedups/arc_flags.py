"""Arc flags (Lauther, 2004; Schütz, 2005): a bit for each region that an arc is a shortest way into."""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import Guide
from explorer.engine.search.labels import NONE, Labels
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working, plain_starts
from explorer.engine.speedups.partition import nested_cells
from explorer.engine.speedups.site import Site
from explorer.engine.speedups.trees import TreeGrower, backward_by_arc, highest_by_edge
from explorer.graph.arrays import owners, select_lists
from explorer.support.hints import natural
from explorer.support.jit import kernel, with_methods
from explorer.support.progress import in_parallel
from explorer.support.store import Arrays

_DEPTH = 6  # 64 regions: one machine word an arc


@with_methods
class Flagged(NamedTuple):
    flags: np.ndarray
    wanted: int

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        return 0.0 if arc == NONE or self.flags[natural(arc)] & self.wanted else np.inf


@kernel
def _flag_tree(labels: Labels, tree: np.ndarray, flag: int, flags: np.ndarray) -> None:
    for label in tree:
        if labels.edge[natural(label)] != NONE:
            flags[natural(labels.edge[natural(label)])] |= flag


def _flag_of(region: np.ndarray) -> np.ndarray:
    return np.int64(1) << region.astype(np.int64)


def _prepare(working: Working, site: Site) -> Arrays:
    """A route enters its target's region for the last time somewhere: grow a tree into each such state."""
    graph = working.stored
    depth = min(_DEPTH, working.states.bit_length() // 2)
    region = (nested_cells(graph, site.position, depth, site.progress) - (1 << depth)).astype(np.uint8)
    inside = region[owners(graph.first_out)] == region[graph.head]
    entrances, backward, each_state = (
        np.unique(graph.head[~inside]),
        backward_by_arc(graph),
        plain_starts(working.states),
    )

    def start() -> tuple[TreeGrower, np.ndarray]:
        return TreeGrower(backward, each_state), np.where(inside, _flag_of(region[graph.head]), 0)

    def add_entrance(state: tuple[TreeGrower, np.ndarray], task: int) -> None:
        _flag_tree(*state[0].grow(entrances[task]), int(_flag_of(region[entrances[task]])), state[1])

    states = in_parallel("Flagging arcs", len(entrances), start, add_entrance, site.progress)
    return {"region": region, "flags": np.bitwise_or.reduce([flags for _, flags in states])}


class ArcFlagSearcher(DijkstraSearcher):
    working: Working

    def __init__(self, working: Working, site: Site) -> None:
        super().__init__(working)
        prepared = site.prepared("arc-flags", lambda: _prepare(working, site))
        self._region, self._flags, self._goals = prepared["region"], prepared["flags"], working.goals
        self._edges = site.graph.edge_count
        self.prepared_bytes = self._flags.nbytes + self._region.nbytes

    def _wanted(self, targets: np.ndarray) -> int:
        states = self._goals.state[select_lists(self._goals.first, targets)[1]]
        return int(np.bitwise_or.reduce(_flag_of(self._region[states])))

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return Flagged(self._flags, self._wanted(targets))

    def insight(self, targets: np.ndarray) -> Insight:
        graph = self.working.stored
        flagged = (self._flags & self._wanted(targets) != 0).astype(np.float32)
        return Insight(
            "Colours: regions. Strong: flagged for the target",
            edge_region=highest_by_edge(graph, self._region[graph.head].astype(np.int32), self._edges),
            edge_weight=highest_by_edge(graph, flagged, self._edges),
        )


def build(working: Working, site: Site) -> Searcher:
    return ArcFlagSearcher(working, site)
