"""Is a route connected and legal, and what does it cost? Independent of every search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.graph import CLOSED, Graph
from explorer.graph.rules import Breach, breaches, turn_costs


class Verdict(NamedTuple):
    connected: bool  # by open roads
    breaches: list[Breach]

    @property
    def legal(self) -> bool:
        return self.connected and not self.breaches


def shares_driven(count: int, first_fraction: float, last_fraction: float) -> np.ndarray:
    """The share driven of each of `count` edges, on a route that starts and ends at these fractions."""
    shares = np.ones(count)
    shares[-1:] = last_fraction
    shares[:1] -= first_fraction
    return shares


def route_cost(graph: Graph, edges: np.ndarray, first_fraction: float, last_fraction: float) -> float:
    if not len(edges):
        return 0.0
    costs = graph.network.cost[edges] * shares_driven(len(edges), first_fraction, last_fraction)
    if graph.prices.size:
        costs += turn_costs(graph, np.asarray(edges, np.int32))
    return float(np.cumsum(costs)[-1])  # in driving order


def check_route(graph: Graph, edges: Sequence[int] | np.ndarray) -> Verdict:
    network, driven = graph.network, np.asarray(edges, np.int32)
    joined = np.all(network.head[driven[:-1]] == network.tail[driven[1:]])
    connected = bool(joined and not np.any(network.access[driven] == CLOSED))
    return Verdict(connected, breaches(graph, driven, graph.uturns) if joined else [])
