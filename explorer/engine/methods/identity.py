"""The `dijkstra` baseline: the road graph as it is, with every ban and turn cost ignored (thesis 5.2)."""

from typing import NamedTuple

import numpy as np

from explorer.engine.metric import metric_of
from explorer.engine.search.terminals import plain_starts
from explorer.engine.search.working import Adapter, Working, widest
from explorer.graph.arrays import group_by
from explorer.graph.graph import Graph
from explorer.support.hints import prefetch
from explorer.support.jit import with_methods
from explorer.support.progress import Progress, silent


@with_methods
class Identity(NamedTuple):
    first_out: np.ndarray
    head: np.ndarray
    cost: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.first_out[state], self.first_out[state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.head[arc], self.cost[arc], arc

    def expect(self, state: int) -> None:
        arc = self.first_out[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)


@with_methods
class ReverseIdentity(NamedTuple):
    first_in: np.ndarray
    in_edge: np.ndarray
    tail: np.ndarray
    cost: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.first_in[state], self.first_in[state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        edge = self.in_edge[arc]
        return self.tail[edge], self.cost[edge], edge

    def expect(self, state: int) -> None:
        prefetch(self.in_edge, self.first_in[state])


def build(graph: Graph, progress: Progress = silent) -> Working:
    network, nodes = graph.network, graph.node_count
    cost = metric_of(graph).edge_cost

    def reverse() -> tuple[Adapter, int]:
        first_in, in_edge = group_by(network.head, nodes)
        return ReverseIdentity(first_in, in_edge, network.tail, cost), widest(first_in)

    adapter = Identity(network.first_out, network.head, cost)
    state_node = np.arange(nodes, dtype=np.int32)
    return Working(adapter, state_node, plain_starts(nodes), widest(network.first_out), reverse)
