"""The answer to one query."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from explorer.engine.search.checker import Verdict, check_route
from explorer.engine.search.searcher import Outcome
from explorer.graph.graph import Graph


class Result:
    """`found`, `cost`, `nodes`, `edges`, `legal`, `broken_bans`, `settled`, `relaxed` and `seconds`.

    The route is unpacked, named and checked when it is first asked for.
    """

    def __init__(
        self,
        graph: Graph,
        outcome: Outcome,
        seconds: float,
        unpack: Callable[[np.ndarray], np.ndarray],
        resting_node: int,
    ) -> None:
        self.cost, self._legs, self.settled, self.relaxed = outcome
        self.seconds = seconds
        self._graph, self._unpack, self._resting_node = graph, unpack, resting_node

    def __repr__(self) -> str:
        return f"<Result cost={self.cost} settled={self.settled}>"

    @property
    def found(self) -> bool:
        return self.cost < math.inf

    @cached_property
    def _edge_numbers(self) -> np.ndarray:
        return self._unpack(self._legs)

    @cached_property
    def _node_numbers(self) -> np.ndarray:
        edges, network = self._edge_numbers, self._graph.network
        if not len(edges):
            return np.array([self._resting_node] if self.found else [], np.int32)
        return np.concatenate([network.tail[edges[:1]], network.head[edges]])

    @cached_property
    def _verdict(self) -> Verdict:
        return check_route(self._graph, self._edge_numbers)

    @cached_property
    def nodes(self) -> list[str]:
        return [f"n{node}" for node in self._graph.network.node_ids[self._node_numbers].tolist()]

    @cached_property
    def edges(self) -> list[str]:
        return [f"e{edge}" for edge in self._graph.network.edge_ids[self._edge_numbers].tolist()]

    @property
    def legal(self) -> bool:
        """Whether the checker finds no fault. Where there is no route, nothing is broken."""
        return self._verdict.legal

    @property
    def broken_bans(self) -> list[list[str]]:
        return [[self._graph.edge_name(edge) for edge in breach.edges] for breach in self._verdict.breaches]
