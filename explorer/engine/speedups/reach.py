"""Reach-based pruning (Gutman, 2004).

A state's reach is how far it can be from the nearer end of a shortest route through it. One that
is farther than that from both source and target lies on no shortest route between them.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Guide, Potential
from explorer.engine.search.labels import MADE, NONE, Labels
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.astar import crow_flight, towards
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.speedups.trees import TreeGrower, emphasis, highest_by_edge
from explorer.graph.arrays import owners
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, with_methods
from explorer.support.progress import in_parallel

_ROUNDING_MARGIN = 1 + 1e-9


class Reaches(NamedTuple):
    reach: np.ndarray  # float64, for each state


@with_methods
class WithinReach(NamedTuple):
    reach: np.ndarray
    bound: Potential
    head_start: float  # the most that a start has cost before its search

    def admits(self, arc: int, head: int, cost: float) -> bool:
        reach = self.reach[natural(head)]
        return cost <= (reach + self.head_start) * _ROUNDING_MARGIN or self.bound.estimate(head) <= reach


def within_reach(reaches: Reaches, bound: Potential, starts: np.ndarray) -> WithinReach:
    costs = starts["cost"]
    return WithinReach(reaches.reach, bound, float(costs.max(initial=0.0, where=costs < np.inf)))


@allocating_kernel
def _raise_reaches(labels: Labels, tree: np.ndarray, reach: np.ndarray) -> None:
    farthest = labels.cost[: labels.counts[MADE]].copy()
    for settled in tree[::-1]:
        label = natural(settled)
        state, cost, parent = labels.slot[label], labels.cost[label], labels.parent[label]
        nearer_end = min(cost, farthest[label] * _ROUNDING_MARGIN - cost)
        reach[state] = max(reach[state], nearer_end * _ROUNDING_MARGIN)
        if parent != NONE:
            farthest[natural(parent)] = max(farthest[natural(parent)], farthest[label])


def _prepare(working: Working, preparation: Preparation) -> Reaches:
    """A tree from each state, not just each node: a stop or a place on a road may start inside a ban."""

    def start() -> tuple[TreeGrower, np.ndarray]:
        return TreeGrower(working.stored), np.zeros(working.states)

    def add_source(worker: tuple[TreeGrower, np.ndarray], state: int) -> None:
        grower, reach = worker
        _raise_reaches(*grower.grow(state), reach)

    workers = in_parallel("Measuring reaches", working.states, start, add_source, preparation.progress)
    return Reaches(np.maximum.reduce([reach for _, reach in workers]))


class ReachSearcher(DijkstraSearcher):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        self._reaches = preparation.cached(Reaches, lambda: _prepare(working, preparation))
        self._crow_flight = crow_flight(working, preparation)
        self._edges = preparation.graph.edge_count
        self.prepared_bytes = self._reaches.reach.nbytes

    def _guide_for(self, starts: np.ndarray, goal_states: np.ndarray) -> Guide:
        return Guide(pruning=within_reach(self._reaches, towards(self._crow_flight, goal_states), starts))

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        graph, reach = self.working.stored, self._reaches.reach
        arc_reach = np.minimum(reach[owners(graph.first_out)], reach[graph.head])
        return emphasis(highest_by_edge(graph, arc_reach, self._edges))

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Stronger roads have more reach", edge_weight=self._edge_weight)


def build(working: Working, preparation: Preparation) -> Searcher:
    return ReachSearcher(working, preparation)
