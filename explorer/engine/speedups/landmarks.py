"""A* with landmarks (Goldberg and Harrelson, 2005).

With the costs to and from a few far-off nodes, the triangle inequality bounds the cost to any target.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Guide
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working, transposed
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.components import strong_components
from explorer.support.hints import natural
from explorer.support.jit import with_methods
from explorer.support.progress import in_parallel

_LANDMARKS = 16
_TARGET_GROUPS = 8  # more targets than this share their bounds
_ROUNDING_MARGIN = 1 - 1e-12


class Landmarks(NamedTuple):
    nodes: np.ndarray  # int32
    costs: np.ndarray  # float64 (states, 2 * landmarks)


@with_methods
class LandmarkBound(NamedTuple):
    """Column `2i` holds the cost to landmark `i`, and the next the cost from it."""

    costs: np.ndarray  # a row for each state
    goals: np.ndarray  # a row for each group of targets: its dearest way to, and cheapest way from

    def estimate(self, state: int) -> float:
        row = natural(state)
        nearest = np.inf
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


def _choose(working: Working, preparation: Preparation) -> np.ndarray:
    """In each sector around the middle of the main network, the node that is dearest to reach."""
    graph = working.stored
    if not working.states:
        return np.zeros(0, np.int32)
    component = strong_components(graph.first_out, graph.head)
    states = np.flatnonzero(component == np.bincount(component).argmax())
    offset = preparation.position[graph.state_node[states]]
    offset = offset - np.median(offset, axis=0)
    middle = graph.state_node[states[np.hypot(*offset.T).argmin()]]
    cost = TreeGrower(graph, working.starts).grow(middle)[0].best
    sectors = np.array_split(states[np.argsort(np.arctan2(*offset.T))], min(_LANDMARKS, len(states)))
    return np.unique([graph.state_node[sector[cost[sector].argmax()]] for sector in sectors])


def _measure(working: Working, preparation: Preparation) -> Landmarks:
    preparation.progress("Choosing landmarks", None)
    nodes, graph = _choose(working, preparation), working.stored
    costs = np.empty((working.states, 2 * len(nodes)))
    directions = ((transposed(graph)[0], working.goals), (graph, working.starts))

    def fill(_: None, column: int) -> None:
        costs[:, column] = TreeGrower(*directions[column % 2]).grow(nodes[column // 2])[0].best

    in_parallel("Measuring to landmarks", costs.shape[1], lambda: None, fill, preparation.progress)
    return Landmarks(nodes, costs)


def landmarks_for(working: Working, preparation: Preparation) -> Landmarks:
    return preparation.cached(Landmarks, lambda: _measure(working, preparation))


def bound_for(landmarks: Landmarks, working: Working, goal_states: np.ndarray) -> LandmarkBound:
    targets, target_of = np.unique(working.state_node[goal_states], return_inverse=True)
    goals = np.empty((min(len(targets), _TARGET_GROUPS), landmarks.costs.shape[1]))
    for group, row in enumerate(goals):
        costs = landmarks.costs[goal_states[target_of % _TARGET_GROUPS == group]]
        row[::2] = costs[:, ::2].max(axis=0)
        row[1::2] = costs[:, 1::2].min(axis=0)
    return LandmarkBound(landmarks.costs, goals)


class LandmarkSearcher(DijkstraSearcher):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        self._landmarks = landmarks_for(working, preparation)
        self.prepared_bytes = self._landmarks.costs.nbytes

    def _guide_for(self, starts: np.ndarray, goal_states: np.ndarray) -> Guide:
        return Guide(potential=bound_for(self._landmarks, self.working, goal_states))

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Diamonds: landmarks", marked_nodes=self._landmarks.nodes)


def build(working: Working, preparation: Preparation) -> Searcher:
    return LandmarkSearcher(working, preparation)
