"""Is a route connected and legal, and what does it cost? Independent of every search."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.graph import CLOSED, Graph
from explorer.graph.rules import POLICY, Breach, breaches, turn_costs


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


def check_route(
    graph: Graph, edges: Sequence[int] | np.ndarray, turned: Mapping[int, bool] | None = None
) -> Verdict:
    """`turned` has the position of each way back from a stop, and whether that stop is at a node."""
    network, driven = graph.network, np.asarray(edges, np.int32)
    joined = np.all(network.head[driven[:-1]] == network.tail[driven[1:]])
    connected = bool(joined and not np.any(network.access[driven] == CLOSED))
    found = breaches(graph, driven, graph.uturns) if joined else []
    return Verdict(connected, [breach for breach in found if not _is_waived(breach, turned or {})])


def _is_waived(breach: Breach, turned: Mapping[int, bool]) -> bool:
    """At a node only the U-turn policy gives way. A route that turns on the road never gets to the node."""
    inside = range(breach.start + 1, breach.start + len(breach.edges))
    return any(at in turned and (breach.ban == POLICY or not turned[at]) for at in inside)
