"""Goal-directed search (Hart, Nilsson and Raphael, 1968) by straight-line distance.

The distance is priced at the lowest cost per length of any edge. So it never overestimates, even
where costs have nothing to do with coordinates; it only helps less.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Guide
from explorer.engine.search.searcher import DijkstraSearcher, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.preparation import Preparation
from explorer.support.hints import natural
from explorer.support.jit import with_methods

_ROUNDING_MARGIN = 1 - 1e-9


@with_methods
class CrowFlight(NamedTuple):
    state_node: np.ndarray
    position: np.ndarray
    cost_per_length: float
    targets: np.ndarray  # nodes

    def estimate(self, state: int) -> float:
        node = natural(self.state_node[natural(state)])
        nearest = np.inf
        for target in self.targets:
            across = self.position[node, 0] - self.position[target, 0]
            up = self.position[node, 1] - self.position[target, 1]
            nearest = min(nearest, across * across + up * up)
        return self.cost_per_length * math.sqrt(nearest) if len(self.targets) else np.inf


def towards(crow: CrowFlight, goal_states: np.ndarray) -> CrowFlight:
    return crow._replace(targets=np.unique(crow.state_node[goal_states]))


def crow_flight(working: Working, preparation: Preparation) -> CrowFlight:
    network, position = preparation.graph.network, np.ascontiguousarray(preparation.position)
    length = np.hypot(*(axis[network.tail] - axis[network.head] for axis in position.T))
    with np.errstate(over="ignore"):
        price = float((network.cost[length > 0] / length[length > 0]).min(initial=np.inf))
    price = price * _ROUNDING_MARGIN if price < 1e200 else 0.0
    return CrowFlight(working.state_node, position, price, np.zeros(0, np.int32))


class AStarSearcher(DijkstraSearcher):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        self._crow_flight = crow_flight(working, preparation)

    def _guide_for(self, starts: np.ndarray, goal_states: np.ndarray) -> Guide:
        return Guide(potential=towards(self._crow_flight, goal_states))


def build(working: Working, preparation: Preparation) -> Searcher:
    return AStarSearcher(working, preparation)
