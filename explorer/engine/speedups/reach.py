"""Reach-based pruning (Gutman, 2004; Goldberg, Kaplan and Werneck, 2006).

A state's reach is how far it can be from the nearer end of a shortest route through it. One that
is farther than that from both source and target lies on no shortest route between them.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Potential, Pruning
from explorer.engine.search.steering import Insight
from explorer.engine.search.working import StoredGraph, Working, stored_working
from explorer.engine.speedups.astar import CrowFlightPart
from explorer.engine.speedups.combining import Combination, Part, SearchedGraph
from explorer.engine.speedups.preparation import size_of
from explorer.engine.speedups.reach_bounds import Reaches, bound_reaches
from explorer.engine.speedups.shortcuts import pushed_down
from explorer.engine.speedups.trees import emphasis
from explorer.graph.arrays import owners
from explorer.support.hints import natural
from explorer.support.jit import with_methods

_ROUNDING = 1e-9


@with_methods
class WithinReach(NamedTuple):
    reach: np.ndarray
    bound: Potential
    head_start: float  # the most that a start has cost before its search

    def admits(self, arc: int, head: int, cost: float) -> bool:
        reach = self.reach[natural(head)] + cost * _ROUNDING
        return cost - self.head_start <= reach or self.bound.estimate(head) <= reach


class _WithShortcuts(SearchedGraph):
    name = "reach"

    def __init__(self, working: Working, reaches: Reaches) -> None:
        stored = StoredGraph(reaches.first_out, reaches.head, reaches.cost, reaches.link, working.state_node)
        super().__init__(stored_working(stored, working.starts))
        self.halves = reaches.halves


class ReachPart(Part):
    def __init__(self, combination: Combination) -> None:
        working, preparation = combination.working, combination.preparation
        # Another part's shortcuts end at states that ours may bypass, so with those we make none.
        others = combination.searched.name
        self._reaches = preparation.cached(
            Reaches,
            lambda: bound_reaches(working.stored, not others, preparation.progress),
            others,
        )
        if not others:
            combination.searched = _WithShortcuts(working, self._reaches)
        self._crow_flight = CrowFlightPart(combination)
        self._edges = preparation.graph.edge_count
        self.prepared_bytes = size_of(self._reaches) - size_of(working.stored[:4])

    def pruning(self, direction: int, near: np.ndarray, far: np.ndarray, bound: Potential | None) -> Pruning:
        costs = [cost for cost in near["cost"].tolist() if cost < np.inf]
        return WithinReach(
            self._reaches.reach,
            bound or self._crow_flight.potential(direction, far),
            float(max(costs, default=0.0)),
        )

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        reaches = self._reaches
        arc_reach = np.minimum(reaches.reach[owners(reaches.first_out)], reaches.reach[reaches.head])
        arc_reach = arc_reach.clip(max=np.finfo(np.float32).max).astype(np.float32)
        return emphasis(pushed_down(reaches.halves, reaches.link, arc_reach, self._edges))

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Stronger roads have more reach", edge_weight=self._edge_weight)


add_to = ReachPart
