"""Reach-based pruning (Gutman, 2004).

A state's reach is how far it can be from the nearer end of a shortest route through it. One that
is farther than that from both source and target lies on no shortest route between them.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import Guide
from explorer.engine.search.labels import MADE, NONE, Labels
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.astar import crow_flight
from explorer.engine.speedups.site import Site
from explorer.engine.speedups.trees import TreeGrower, emphasis, highest_by_edge
from explorer.graph.arrays import owners
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, with_methods
from explorer.support.progress import in_parallel
from explorer.support.store import Arrays

_ROUNDING_MARGIN = 1 + 1e-9


@with_methods
class WithinReach(NamedTuple):
    reach: np.ndarray
    bound: Guide  # a lower bound on the cost still to come
    steers: bool  # whether the bound also orders the queue

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        ahead = self.bound.estimate(state, arc, head, cost)
        if self.reach[natural(head)] < min(cost, ahead):
            return np.inf
        return ahead if self.steers else 0.0


@allocating_kernel
def _raise_reaches(
    labels: Labels, tree: np.ndarray, state_node: np.ndarray, nodes: int, reach: np.ndarray
) -> None:
    """Only the first state settled on a node ends a shortest route; the others count as ways to one."""
    farthest, arrived = np.full(labels.counts[MADE], -np.inf), np.zeros(nodes, np.bool_)
    for settled in tree:
        label = natural(settled)
        node = natural(state_node[labels.slot[label]])
        farthest[label] = -np.inf if arrived[node] else labels.cost[label]
        arrived[node] = True
    for settled in tree[::-1]:
        label = natural(settled)
        state, cost, parent = labels.slot[label], labels.cost[label], labels.parent[label]
        reach[state] = max(
            reach[state], min(cost, farthest[label] * _ROUNDING_MARGIN - cost) * _ROUNDING_MARGIN
        )
        if parent != NONE:
            farthest[natural(parent)] = max(farthest[natural(parent)], farthest[label])


def _prepare(working: Working, site: Site) -> Arrays:
    graph = working.stored

    def start() -> tuple[TreeGrower, np.ndarray]:
        return TreeGrower(graph, working.starts), np.zeros(working.states)

    def add_source(state: tuple[TreeGrower, np.ndarray], node: int) -> None:
        _raise_reaches(*state[0].grow(node), graph.state_node, working.nodes, state[1])

    states = in_parallel("Measuring reaches", working.nodes, start, add_source, site.progress)
    return {"reach": np.maximum.reduce([reach for _, reach in states])}


class ReachSearcher(DijkstraSearcher):
    working: Working

    def __init__(self, working: Working, site: Site) -> None:
        super().__init__(working)
        self._reach = site.prepared("reach", lambda: _prepare(working, site))["reach"]
        self._crow_flight, self._edges = crow_flight(working, site), site.graph.edge_count
        self.prepared_bytes = self._reach.nbytes

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return WithinReach(self._reach, self._crow_flight._replace(targets=targets), False)

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        graph = self.working.stored
        arc_reach = np.minimum(self._reach[owners(graph.first_out)], self._reach[graph.head])
        return emphasis(highest_by_edge(graph, arc_reach, self._edges))

    def insight(self, targets: np.ndarray) -> Insight:
        return Insight("Stronger roads have more reach", edge_weight=self._edge_weight)


def build(working: Working, site: Site) -> Searcher:
    return ReachSearcher(working, site)
