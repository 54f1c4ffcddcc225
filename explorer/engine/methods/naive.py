"""The `naive` baseline (thesis 4.3.1): Dijkstra with one label a node, skipping that label's banned exits.

Its routes are legal, but it misses those that need a dearer way into some node.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods import identity
from explorer.engine.methods.node_splitting import Splitting, splitting_of
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import DijkstraSearcher, Searcher
from explorer.graph.automaton import BANNED, build_automaton
from explorer.graph.graph import Graph
from explorer.support.hints import prefetch
from explorer.support.jit import with_methods


@with_methods
class NaiveView(NamedTuple):
    """Both graph and guide: a node's exits depend on how its one label arrived."""

    bans: Splitting
    head: np.ndarray
    arrival: np.ndarray  # for each node, the automaton's state after its label's route

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.bans.arcs(self.arrival[state])

    def follow(self, shift: int, arc: int) -> tuple[int, float, int]:
        after, cost, edge = self.bans.follow(shift, arc)
        return NONE if after == BANNED else self.head[arc], cost, edge

    def expect(self, state: int) -> None:
        self.bans.expect(state)
        prefetch(self.head, self.bans.first_out[state])

    def node(self, state: int) -> int:
        return state

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        self.arrival[head] = head if arc == NONE else self.bans.follow(self.arcs(state)[2], arc)[0]
        return 0.0


class NaiveSearcher(DijkstraSearcher):
    def __init__(self, graph: Graph) -> None:
        super().__init__(identity.build(graph))
        network = graph.network
        bans = splitting_of(network, build_automaton(network, graph.bans, graph.uturns))
        self._graph = self._guide = NaiveView(bans, network.head, np.empty(graph.node_count, np.int32))


def build(graph: Graph) -> Searcher:
    return NaiveSearcher(graph)
