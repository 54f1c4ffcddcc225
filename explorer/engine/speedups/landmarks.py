"""A* with landmarks (Goldberg and Harrelson, 2005).

With the costs to and from a few far-off nodes, the triangle inequality bounds the cost to any target.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.steering import FORWARD, Insight
from explorer.engine.search.terminals import Ends
from explorer.engine.search.working import StoredGraph, Working, transposed
from explorer.engine.speedups.combining import Combination, Part
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.components import strong_components
from explorer.support.hints import natural
from explorer.support.jit import with_methods
from explorer.support.progress import in_parallel

_LANDMARKS = 16
_TARGET_GROUPS = 8  # more targets than this share their bounds
_DEAREST_IN_MEDIANS = 2**20  # a dearer arc is measured as this, so that the grid stays fine


class Landmarks(NamedTuple):
    nodes: np.ndarray  # int32
    costs: np.ndarray  # float64 (states, 2 * landmarks)


@with_methods
class LandmarkBound(NamedTuple):
    """The ALT potential. Column `2i` holds the cost to landmark `i`, and the next the cost from it."""

    costs: np.ndarray  # a row for each state
    goals: np.ndarray  # a row for each group of targets: its dearest way to, and cheapest way from
    to: int  # 0, or 1 for a backward search, to which the two columns mean the opposite

    def estimate(self, state: int) -> float:
        row = natural(state)
        nearest = np.inf
        for group in range(len(self.goals)):
            bound = 0.0
            for pair in range(0, self.costs.shape[1], 2):
                to, away = natural(pair + self.to), natural(pair + 1 - self.to)
                # Infinity minus infinity is not a number, and fails both comparisons.
                beyond = self.costs[row, to] - self.goals[group, to]
                behind = self.goals[group, away] - self.costs[row, away]
                bound = beyond if beyond > bound else bound
                bound = behind if behind > bound else bound
            nearest = min(nearest, bound)
        return nearest


def _on_a_grid(working: Working) -> tuple[StoredGraph, Ends]:
    """The graph and its starts, with costs rounded down to a grid on which every route adds up exactly.

    A bound is the difference of two such sums. Beside a very dear road, their rounding would swamp it.
    """
    stored, starts = working.stored, working.starts.terminals.copy()
    positive = stored.cost[stored.cost > 0]
    dearest = _DEAREST_IN_MEDIANS * np.median(positive) if len(positive) else 0.0
    costs = stored.cost.clip(max=dearest)
    step = math.ulp(2 * (costs.sum() + dearest))
    is_open = starts["cost"] < np.inf
    starts["cost"][is_open] = np.floor(starts["cost"][is_open].clip(max=dearest) / step) * step
    return stored._replace(cost=np.floor(costs / step) * step), Ends(working.starts.first, starts)


def _choose(graph: StoredGraph, starts: Ends, preparation: Preparation) -> np.ndarray:
    """In each sector around the middle of the main network, the node that is dearest to reach."""
    if not len(graph.state_node):
        return np.zeros(0, np.int32)
    component = strong_components(graph.first_out, graph.head)
    states = np.flatnonzero(component == np.bincount(component).argmax())
    offset = preparation.position[graph.state_node[states]]
    offset = offset - np.median(offset, axis=0)
    middle = graph.state_node[states[np.hypot(*offset.T).argmin()]]
    cost = TreeGrower(graph, starts).grow(middle)[0].best
    sectors = np.array_split(states[np.argsort(np.arctan2(*offset.T))], min(_LANDMARKS, len(states)))
    return np.unique([graph.state_node[sector[cost[sector].argmax()]] for sector in sectors])


def _measure(working: Working, preparation: Preparation) -> Landmarks:
    preparation.progress("Choosing landmarks", None)
    graph, starts = _on_a_grid(working)
    nodes = _choose(graph, starts, preparation)
    costs = np.empty((working.states, 2 * len(nodes)))
    directions = ((transposed(graph)[0], working.goals), (graph, starts))

    def fill(_: None, column: int) -> None:
        costs[:, column] = TreeGrower(*directions[column % 2]).grow(nodes[column // 2])[0].best

    in_parallel("Measuring to landmarks", costs.shape[1], lambda: None, fill, preparation.progress)
    return Landmarks(nodes, costs)


class LandmarkPart(Part):
    def __init__(self, combination: Combination) -> None:
        working, preparation = combination.working, combination.preparation
        self._landmarks = preparation.cached(Landmarks, lambda: _measure(working, preparation))
        self._state_node = working.state_node
        self.prepared_bytes = self._landmarks.costs.nbytes

    def potential(self, direction: int, far: np.ndarray) -> LandmarkBound:
        to = 0 if direction == FORWARD else 1
        targets, target_of = np.unique(self._state_node[far], return_inverse=True)
        goals = np.empty((min(len(targets), _TARGET_GROUPS), self._landmarks.costs.shape[1]))
        for group, row in enumerate(goals):
            costs = self._landmarks.costs[far[target_of % _TARGET_GROUPS == group]]
            row[to::2] = costs[:, to::2].max(axis=0)
            row[1 - to :: 2] = costs[:, 1 - to :: 2].min(axis=0)
        return LandmarkBound(self._landmarks.costs, goals, to)

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Diamonds: landmarks", marked_nodes=self._landmarks.nodes)


add_to = LandmarkPart
