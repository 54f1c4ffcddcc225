"""Is a route connected and legal, and what does it cost? Independent of every search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.rules import Breach, breaches


class Verdict(NamedTuple):
    connected: bool
    cost: float
    breaches: list[Breach]

    @property
    def legal(self) -> bool:
        return self.connected and not self.breaches


def check_route(graph: Graph, edges: Sequence[int] | np.ndarray, uturns: str | None = None) -> Verdict:
    network, driven = graph.network, np.asarray(edges, np.int32)
    connected = bool(np.all(network.head[driven[:-1]] == network.tail[driven[1:]]))
    cost = float(np.cumsum(network.cost[driven])[-1]) if len(driven) else 0.0  # in driving order
    return Verdict(connected, cost, breaches(graph, driven, uturns or graph.uturns) if connected else [])
