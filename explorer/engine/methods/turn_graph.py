"""A graph with turn bans only, for the methods that know no others.

This is the hybrid of thesis 4.5.8: nodes are split beforehand for the long bans. Without long bans
its nodes and arcs are the road graph's own. `forbidden(e)` is a bit vector over the exits (4.3.5).
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods.node_splitting import splitting_of
from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph, store
from explorer.graph.automaton import BANNED, Automaton, build_automaton
from explorer.graph.graph import Graph
from explorer.support.hints import prefetch
from explorer.support.jit import kernel, with_methods

WORD = 64


@with_methods
class TurnGraph(NamedTuple):
    first_out: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    edge: np.ndarray  # the road graph's edge for each arc
    road_node: np.ndarray
    forbidden_at: np.ndarray  # for each arc: where its bit vector starts, or NONE if it forbids nothing
    forbidden: np.ndarray

    def expect(self, state: int) -> None:
        arc = self.first_out[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)
        prefetch(self.edge, arc)
        prefetch(self.forbidden_at, arc)
        prefetch(self.road_node, state)

    def forbids(self, vector: int, exit_number: int) -> bool:
        return vector != NONE and (self.forbidden[vector + (exit_number >> 6)] >> (exit_number & 63)) & 1 != 0


def build_turn_graph(graph: Graph) -> TurnGraph:
    network, nodes, bans = graph.network, graph.node_count, graph.bans
    long = bans.lengths > 2
    if long.any():
        automaton = build_automaton(network, bans.select(np.flatnonzero(long)), "anywhere")
        split = store(splitting_of(network, automaton), nodes + len(automaton.shift))
    else:
        edges, plain = np.arange(graph.edge_count, dtype=np.int32), np.arange(nodes, dtype=np.int32)
        split = StoredGraph(network.first_out, network.head, network.cost, edges, plain)
    turns = build_automaton(network, bans.select(np.flatnonzero(~long)), graph.uturns)
    restricted = turns.next_state[split.edge] >= nodes
    words = (np.diff(split.first_out)[split.head[restricted]] + WORD - 1) // WORD
    forbidden = np.zeros(words.sum(dtype=np.int64), np.int64)
    result = TurnGraph(*split, np.full(len(split.head), NONE, np.int32), forbidden)
    _fill_forbidden(result, turns, nodes)
    return result


@kernel
def _fill_forbidden(graph: TurnGraph, turns: Automaton, nodes: int) -> None:
    used = 0
    for arc, node in enumerate(graph.head):
        state = turns.next_state[graph.edge[arc]]
        if state < nodes:
            continue
        begin, end = graph.first_out[node], graph.first_out[node + 1]
        for number in range(end - begin):
            if turns.next_state[graph.edge[begin + number] + turns.shift[state - nodes]] == BANNED:
                graph.forbidden[used + number // WORD] |= 1 << (number % WORD)
                graph.forbidden_at[arc] = used
        used += (end - begin + WORD - 1) // WORD
