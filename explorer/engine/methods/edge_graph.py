"""The edge graph (Kantenaufnahme, thesis 4.2): edges become states, and allowed turns become arcs.

A state means that its edge has been driven. So the goals are the edges into the target, which
exist even where the target has no exit.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods.turn_graph import TurnGraph, build_turn_graph
from explorer.engine.search.labels import NONE
from explorer.engine.search.working import Adapter, Ends, Working, widest
from explorer.graph.arrays import group_by, owners
from explorer.graph.automaton import check_working_size
from explorer.graph.graph import Graph
from explorer.support.hints import natural, prefetch
from explorer.support.jit import with_methods


@with_methods
class EdgeGraph(NamedTuple):
    turns: TurnGraph

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int]]:
        node = natural(self.turns.head[state])
        begin = self.turns.first_out[node]
        return begin, self.turns.first_out[node + 1], (begin, self.turns.forbidden_at[state])

    def follow(self, context: tuple[int, int], arc: int) -> tuple[int, float, int]:
        begin, vector = context
        return (
            NONE if self.turns.forbids(vector, arc - begin) else arc,
            self.turns.cost[arc],
            self.turns.edge[arc],
        )

    def expect(self, state: int) -> None:
        self.turns.expect(natural(self.turns.head[state]))

    def node(self, state: int) -> int:
        return self.turns.road_node[natural(self.turns.head[state])]


@with_methods
class ReverseEdgeGraph(NamedTuple):
    forward: EdgeGraph
    first_in: np.ndarray
    in_arc: np.ndarray
    tail: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int]]:
        node = self.tail[state]
        return (
            self.first_in[node],
            self.first_in[node + 1],
            (state, state - self.forward.turns.first_out[node]),
        )

    def follow(self, context: tuple[int, int], arc: int) -> tuple[int, float, int]:
        state, exit_number = context
        turns, before = self.forward.turns, self.in_arc[arc]
        banned = turns.forbids(turns.forbidden_at[before], exit_number)
        return NONE if banned else before, turns.cost[state], turns.edge[state]

    def expect(self, state: int) -> None:
        prefetch(self.in_arc, self.first_in[self.tail[state]])

    def node(self, state: int) -> int:
        return self.forward.node(state)


def build(graph: Graph) -> Working:
    turns = build_turn_graph(graph)
    check_working_size(int(np.diff(turns.first_out)[turns.head].sum(dtype=np.int64)))
    adapter, states = EdgeGraph(turns), len(turns.head)

    def reverse() -> tuple[Adapter, int]:
        first_in, in_arc = group_by(turns.head, len(turns.road_node))
        return ReverseEdgeGraph(adapter, first_in, in_arc, owners(turns.first_out)), widest(first_in)

    starts = Ends(
        turns.first_out[: graph.node_count + 1], np.arange(states, dtype=np.int32), turns.cost, turns.edge
    )
    return Working(adapter, states, starts, widest(turns.first_out), reverse)
