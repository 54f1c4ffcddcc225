"""The edge graph (Kantenaufnahme, thesis 4.2): edges become states, and allowed turns become arcs.

A state means that its edge has been driven. So the goals are the edges into the target, which
exist even where the target has no exit.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods.turn_graph import HybridHistories, TurnGraph, build_turn_graph
from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import Ends, terminals
from explorer.engine.search.working import Adapter, Working, widest
from explorer.graph.arrays import group_by, owners
from explorer.graph.automaton import check_working_size
from explorer.graph.graph import Graph
from explorer.support.hints import natural, prefetch
from explorer.support.jit import with_methods
from explorer.support.progress import Progress, silent


@with_methods
class EdgeGraph(NamedTuple):
    roads: TurnGraph

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int]]:
        roads = self.roads
        node = natural(roads.head[state])
        return roads.first_out[node], roads.first_out[node + 1], (roads.row[state], roads.first_exit(node))

    def follow(self, context: tuple[int, int], arc: int) -> tuple[int, float, int]:
        row, first_exit = context
        edge = self.roads.edge[arc]
        turn = self.roads.turns.turn_cost(row, edge - first_exit)
        return NONE if turn == np.inf else arc, turn + self.roads.cost[arc], edge

    def expect(self, state: int) -> None:
        self.roads.expect(natural(self.roads.head[state]))


@with_methods
class ReverseEdgeGraph(NamedTuple):
    roads: TurnGraph
    first_in: np.ndarray
    in_arc: np.ndarray
    tail: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int]]:
        node = natural(self.tail[state])
        exit_number = self.roads.edge[state] - self.roads.first_exit(node)
        return self.first_in[node], self.first_in[node + 1], (state, exit_number)

    def follow(self, context: tuple[int, int], arc: int) -> tuple[int, float, int]:
        state, exit_number = context
        before = self.in_arc[arc]
        turn = self.roads.turns.turn_cost(self.roads.row[before], exit_number)
        return NONE if turn == np.inf else before, turn + self.roads.cost[state], self.roads.edge[state]

    def expect(self, state: int) -> None:
        prefetch(self.in_arc, self.first_in[self.tail[state]])


def build(graph: Graph, progress: Progress = silent) -> Working:
    roads = build_turn_graph(graph, progress)
    check_working_size(int(np.diff(roads.first_out)[roads.head].sum(dtype=np.int64)))

    def reverse() -> tuple[Adapter, int]:
        first_in, in_arc = group_by(roads.head, len(roads.road_node))
        return ReverseEdgeGraph(roads, first_in, in_arc, owners(roads.first_out)), widest(first_in)

    edges = roads.edge[: graph.edge_count]
    starts = Ends(graph.network.first_out, terminals(edges, roads.cost[: graph.edge_count], edges))
    histories = HybridHistories(graph, roads).of_arc
    return Working(
        EdgeGraph(roads), roads.road_node[roads.head], starts, widest(roads.first_out), reverse, histories
    )
