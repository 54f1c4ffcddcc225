"""A* with landmarks (Goldberg and Harrelson, 2005).

With the costs to and from a few far-off nodes, the triangle inequality bounds the cost to any target.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import Guide
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working, transposed
from explorer.engine.speedups.site import Site
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.arrays import select_lists
from explorer.graph.components import strong_components
from explorer.support.hints import natural
from explorer.support.jit import with_methods
from explorer.support.progress import in_parallel
from explorer.support.store import Arrays

_LANDMARKS = 16
_TARGET_GROUPS = 8  # more targets than this share their bounds
_ROUNDING_MARGIN = 1 - 1e-12


@with_methods
class LandmarkBound(NamedTuple):
    """Column `2i` holds the cost to landmark `i`, and the next the cost from it."""

    costs: np.ndarray  # a row for each state
    goals: np.ndarray  # a row for each group of targets: its dearest way to, and cheapest way from

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        row, nearest = natural(head), np.inf
        for group in range(len(self.goals)):
            bound = 0.0
            for column in range(0, self.costs.shape[1], 2):
                # Infinity minus infinity is not a number, and fails both comparisons.
                beyond = self.costs[row, column] * _ROUNDING_MARGIN - self.goals[group, column]
                behind = self.goals[group, column + 1] * _ROUNDING_MARGIN - self.costs[row, column + 1]
                bound = beyond if beyond > bound else bound
                bound = behind if behind > bound else bound
            nearest = min(nearest, bound)
        return nearest


def _choose(working: Working, site: Site) -> np.ndarray:
    """In each sector around the middle of the main network, the node that is dearest to reach."""
    graph = working.stored
    if not working.states:
        return np.zeros(0, np.int32)
    component = strong_components(graph.first_out, graph.head)
    states = np.flatnonzero(component == np.bincount(component).argmax())
    offset = site.position[graph.state_node[states]]
    offset = offset - np.median(offset, axis=0)
    middle = graph.state_node[states[np.hypot(*offset.T).argmin()]]
    cost = TreeGrower(graph, working.starts).grow(middle)[0].best
    sectors = np.array_split(states[np.argsort(np.arctan2(*offset.T))], min(_LANDMARKS, len(states)))
    return np.unique([graph.state_node[sector[cost[sector].argmax()]] for sector in sectors])


def _measure(working: Working, site: Site) -> Arrays:
    site.progress("Choosing landmarks", None)
    nodes, graph = _choose(working, site), working.stored
    costs = np.empty((working.states, 2 * len(nodes)))
    directions = ((transposed(graph)[0], working.goals), (graph, working.starts))

    def fill(_: None, column: int) -> None:
        costs[:, column] = TreeGrower(*directions[column % 2]).grow(nodes[column // 2])[0].best

    in_parallel("Measuring to landmarks", costs.shape[1], lambda: None, fill, site.progress)
    return {"nodes": nodes, "costs": costs}


class Landmarks:
    def __init__(self, working: Working, site: Site) -> None:
        prepared = site.prepared("landmarks", lambda: _measure(working, site))
        self.nodes, self.costs, self._goals = prepared["nodes"], prepared["costs"], working.goals

    def bound_for(self, targets: np.ndarray) -> LandmarkBound:
        groups = min(len(targets), _TARGET_GROUPS)
        goals = np.empty((groups, self.costs.shape[1]))
        for group, row in enumerate(goals):
            costs = self.costs[self._goals.state[select_lists(self._goals.first, targets[group::groups])[1]]]
            row[::2], row[1::2] = (
                costs[:, ::2].max(axis=0, initial=0),
                costs[:, 1::2].min(axis=0, initial=np.inf),
            )
        return LandmarkBound(self.costs, goals)


class LandmarkSearcher(DijkstraSearcher):
    def __init__(self, working: Working, site: Site) -> None:
        super().__init__(working)
        self._landmarks = Landmarks(working, site)
        self.prepared_bytes = self._landmarks.costs.nbytes

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return self._landmarks.bound_for(targets)

    def insight(self, targets: np.ndarray) -> Insight:
        return Insight("Diamonds: landmarks", marked_nodes=self._landmarks.nodes)


def build(working: Working, site: Site) -> Searcher:
    return LandmarkSearcher(working, site)
