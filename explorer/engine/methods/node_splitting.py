"""Node splitting (Knotensplitting, thesis 4.5): a node gets a copy for each approach that starts a ban.

The copies are the states of the ban automaton, which carries the method over to long bans on-line.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import Adapter, Working, plain_starts, widest
from explorer.graph.arrays import group_by
from explorer.graph.automaton import Automaton, build_automaton, minimised
from explorer.graph.graph import Graph, Network
from explorer.support.hints import natural, prefetch
from explorer.support.jit import with_methods


@with_methods
class Splitting(NamedTuple):
    first_out: np.ndarray
    cost: np.ndarray
    next_state: np.ndarray
    split_node: np.ndarray
    shift: np.ndarray
    nodes: int

    def arcs(self, state: int) -> tuple[int, int, int]:
        node, shift = natural(state), 0
        if state >= self.nodes:
            split = natural(state - self.nodes)
            node, shift = natural(self.split_node[split]), self.shift[split]
        return self.first_out[node], self.first_out[node + 1], shift

    def follow(self, shift: int, arc: int) -> tuple[int, float, int]:
        return self.next_state[natural(arc + shift)], self.cost[arc], arc

    def expect(self, state: int) -> None:
        arc, _, shift = self.arcs(state)
        prefetch(self.next_state, arc + shift)
        prefetch(self.cost, arc)

    def node(self, state: int) -> int:
        return state if state < self.nodes else self.split_node[natural(state - self.nodes)]


@with_methods
class ReverseSplitting(NamedTuple):
    """The arcs into a state (4.5.5): of each edge into its node, try each copy of that edge's tail."""

    forward: Splitting
    first_in: np.ndarray
    in_edge: np.ndarray
    tail: np.ndarray
    first_split: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int, int]]:
        node = self.forward.node(state)
        begin, end, copies = self.first_in[node], self.first_in[node + 1], 1
        for at in range(begin, end):
            tail = self.tail[self.in_edge[at]]
            copies = max(copies, 1 + self.first_split[tail + 1] - self.first_split[tail])
        return 0, (end - begin) * copies, (state, begin, copies)

    def follow(self, context: tuple[int, int, int], arc: int) -> tuple[int, float, int]:
        state, begin, copies = context
        approach, copy = divmod(arc, copies)
        edge = self.in_edge[begin + approach]
        before, shift = self.tail[edge], 0
        if copy:
            split = self.first_split[before] + copy - 1
            if split >= self.first_split[before + 1]:
                return NONE, 0.0, edge
            before, shift = self.forward.nodes + split, self.forward.shift[split]
        return (
            before if self.forward.next_state[edge + shift] == state else NONE,
            self.forward.cost[edge],
            edge,
        )

    def expect(self, state: int) -> None:
        prefetch(self.in_edge, self.first_in[self.forward.node(state)])
        self.forward.expect(state)

    def node(self, state: int) -> int:
        return self.forward.node(state)


def splitting_of(network: Network, automaton: Automaton) -> Splitting:
    return Splitting(network.first_out, network.cost, *automaton, len(network.node_ids))


def build(graph: Graph, minimise: bool = False) -> Working:
    network, nodes = graph.network, graph.node_count
    automaton = build_automaton(network, graph.bans, graph.uturns)
    if minimise:
        automaton = minimised(network, automaton)
    adapter = splitting_of(network, automaton)

    def reverse() -> tuple[Adapter, int]:
        first_in, in_edge = group_by(network.head, nodes)
        first_split = group_by(automaton.split_node, nodes)[0]
        candidates = np.bincount(network.head, 1 + np.diff(first_split)[network.tail], 1)
        return ReverseSplitting(adapter, first_in, in_edge, network.tail, first_split), int(candidates.max())

    return Working(
        adapter, nodes + len(automaton.shift), plain_starts(nodes), widest(network.first_out), reverse
    )
