"""The states of the dynamic methods as a working graph, for the floods of `penalties.py`."""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods.turn_graph import TurnGraph, build_turn_graph
from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import plain_starts
from explorer.engine.search.working import Adapter, Working, widest
from explorer.graph.graph import Graph
from explorer.support.jit import with_methods
from explorer.support.progress import Progress, silent


@with_methods
class ElementGraph(NamedTuple):
    roads: TurnGraph

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int]]:
        roads = self.roads
        node, row = roads.unfold(state)
        return roads.first_out[node], roads.first_out[node + 1], (row, roads.first_exit(node))

    def follow(self, context: tuple[int, int], arc: int) -> tuple[int, float, int]:
        row, first_exit = context
        edge = self.roads.edge[arc]
        turn = self.roads.turns.turn_cost(row, edge - first_exit)
        return NONE if turn == np.inf else self.roads.element_after(arc), turn + self.roads.cost[arc], edge

    def expect(self, state: int) -> None:
        """Nothing searches this adapter."""


def build(graph: Graph, progress: Progress = silent) -> Working:
    roads = build_turn_graph(graph, progress)
    state_node = np.concatenate([roads.road_node, roads.road_node[roads.head]])
    starts = plain_starts(graph.node_count)

    def reverse() -> tuple[Adapter, int]:
        return build(graph).offline().make_reverse()

    return Working(ElementGraph(roads), state_node, starts, widest(roads.first_out), reverse)
