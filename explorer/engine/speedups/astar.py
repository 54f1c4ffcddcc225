"""Goal-directed search (Hart, Nilsson and Raphael, 1968) by straight-line distance.

The distance is priced at the lowest cost per length of any edge. So it never overestimates, even
where costs have nothing to do with coordinates; it only helps less.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import Guide
from explorer.engine.search.searcher import DijkstraSearcher, Searcher
from explorer.engine.search.working import Adapter, Working
from explorer.engine.speedups.site import Site
from explorer.support.hints import natural
from explorer.support.jit import with_methods

_ROUNDING_MARGIN = 1 - 1e-9


@with_methods
class CrowFlight(NamedTuple):
    graph: Adapter
    position: np.ndarray
    cost_per_length: float
    targets: np.ndarray

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        node, nearest = natural(self.graph.node(head)), np.inf
        for target in self.targets:
            across = self.position[node, 0] - self.position[target, 0]
            up = self.position[node, 1] - self.position[target, 1]
            nearest = min(nearest, across * across + up * up)
        return self.cost_per_length * math.sqrt(nearest)


def crow_flight(working: Working, site: Site) -> CrowFlight:
    network, position = site.graph.network, np.ascontiguousarray(site.position)
    length = np.hypot(*(axis[network.tail] - axis[network.head] for axis in position.T))
    with np.errstate(over="ignore"):
        price = float((network.cost[length > 0] / length[length > 0]).min(initial=np.inf))
    price = price * _ROUNDING_MARGIN if price < 1e200 else 0.0
    return CrowFlight(working.adapter, position, price, np.zeros(0, np.int32))


class AStarSearcher(DijkstraSearcher):
    def __init__(self, working: Working, site: Site) -> None:
        super().__init__(working)
        self._crow_flight = crow_flight(working, site)

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return self._crow_flight._replace(targets=targets)


def build(working: Working, site: Site) -> Searcher:
    return AStarSearcher(working, site)
