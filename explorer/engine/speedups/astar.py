"""Goal-directed search (Hart, Nilsson and Raphael, 1968) by straight-line distance.

The distance is priced at the lowest cost per length of any edge. So it never overestimates, even
where costs have nothing to do with coordinates; it only helps less.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.speedups.combining import Combination, Part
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


class CrowFlightPart(Part):
    def __init__(self, combination: Combination) -> None:
        network = combination.preparation.graph.network
        self._state_node = combination.working.state_node
        self._position = np.ascontiguousarray(combination.preparation.position)
        length = np.hypot(*(axis[network.tail] - axis[network.head] for axis in self._position.T))
        with np.errstate(over="ignore"):
            price = float((network.cost[length > 0] / length[length > 0]).min(initial=np.inf))
        self._price = price * _ROUNDING_MARGIN if price < 1e200 else 0.0

    def potential(self, direction: int, far: np.ndarray) -> CrowFlight:
        return CrowFlight(self._state_node, self._position, self._price, np.unique(self._state_node[far]))


add_to = CrowFlightPart
