"""A graph whose bans and prices are all turns, for the methods that know no others.

This is the hybrid of thesis 4.5.8: nodes are split beforehand for the long runs, whose prices become
part of the arcs' costs. Without long runs its nodes and arcs are the road graph's own.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods.node_splitting import splitting_of, state_nodes
from explorer.engine.metric import metric_of, turns_of
from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import free_ends, plain_starts
from explorer.engine.search.working import StateSpace, StoredGraph, store
from explorer.graph.arrays import group_by
from explorer.graph.automaton import build_automaton, history_of, long_runs
from explorer.graph.graph import Graph
from explorer.graph.turns import Turns, empty_turns
from explorer.support.hints import natural, prefetch
from explorer.support.jit import kernel, with_methods
from explorer.support.progress import Progress


@with_methods
class TurnGraph(NamedTuple):
    """Nodes and arcs with a table of turns. The road graph's own come first, under their own numbers."""

    first_out: np.ndarray  # int32
    head: np.ndarray  # int32
    cost: np.ndarray  # float64
    edge: np.ndarray  # int32: the road graph's edge for each arc
    road_node: np.ndarray  # int32
    row: np.ndarray  # int32, for each arc: its edge's row in `turns`, or NONE
    turns: Turns
    road_nodes: int

    def expect(self, state: int) -> None:
        arc = self.first_out[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)
        prefetch(self.edge, arc)
        prefetch(self.row, arc)

    def first_exit(self, node: int) -> int:
        """The edge whose exit number is 0 here. A split node may lack it."""
        return self.first_out[node if node < self.road_nodes else natural(self.road_node[node])]

    def unfold(self, element: int) -> tuple[int, int]:
        """The node that an element stands on, and the row of turns that holds there."""
        if element < len(self.road_node):
            return natural(element), NONE
        arc = natural(element - len(self.road_node))
        return natural(self.head[arc]), self.row[arc]

    def element_after(self, arc: int) -> int:
        """Elements of M = V ⊎ E fit one word: the nodes come first, then the arcs."""
        return natural(self.head[arc] if self.row[arc] == NONE else len(self.road_node) + arc)


def build_turn_graph(graph: Graph, progress: Progress) -> TurnGraph:
    network, nodes = graph.network, graph.node_count
    cost = metric_of(graph).edge_cost
    turns = turns_of(graph, progress)
    automaton = build_automaton(network, long_runs(graph))
    if not len(automaton.first_edges):
        edges = np.arange(graph.edge_count, dtype=np.int32)
        roads = StoredGraph(network.first_out, network.head, cost, edges, np.arange(nodes, dtype=np.int32))
        return TurnGraph(*roads, turns.row, turns, nodes)
    begins_run = np.zeros(graph.edge_count, bool)
    begins_run[automaton.first_edges] = True
    # Edges cost nothing at first, so that the closed ones are stored too and every edge keeps its number.
    adapter = splitting_of(network, np.zeros(graph.edge_count), empty_turns(network, begins_run), automaton)
    split = store(adapter, state_nodes(adapter), progress)
    split = split._replace(cost=cost[split.edge] + split.cost)
    hybrid = TurnGraph(*split, turns.row[split.edge], turns, nodes)
    _drop_idle_rows(hybrid)
    return hybrid


@kernel
def _drop_idle_rows(graph: TurnGraph) -> None:
    """Clear an arc's row of turns if the split node that it leads to lacks all the exits concerned."""
    for arc, node in enumerate(graph.head):
        if node >= graph.road_nodes and graph.row[arc] != NONE:
            matters = False
            for onward in range(graph.first_out[node], graph.first_out[node + 1]):
                matters |= (
                    graph.turns.turn_cost(graph.row[arc], graph.edge[onward] - graph.first_exit(node)) > 0
                )
            if not matters:
                graph.row[arc] = NONE


class HybridHistories:
    """The last edges that a turn graph's nodes and arcs stand for. It keeps only what the copies need."""

    def __init__(self, graph: Graph, hybrid: TurnGraph) -> None:
        self._nodes = graph.node_count
        self._edges = graph.edge_count
        self._automaton = build_automaton(graph.network, long_runs(graph))
        self._copy_first_out = hybrid.first_out[self._nodes :].copy()
        self._copy_edge = hybrid.edge[self._edges :].copy()

    def of_node(self, node: int) -> list[tuple[int, ...]]:
        return [history_of(self._automaton, node - self._nodes)] if node >= self._nodes else []

    def of_arc(self, arc: int) -> list[tuple[int, ...]]:
        if arc < self._edges:
            return [(arc,)]
        copy = int(self._copy_first_out.searchsorted(arc, "right")) - 1
        return [(*history_of(self._automaton, copy), self._copy_edge.item(arc - self._edges))]


class Elements(StateSpace):
    """The states of the dynamic methods: a node, or an arc whose turns are not all free."""

    def __init__(self, roads: Graph, graph: TurnGraph) -> None:
        self._graph = graph
        hybrid, nodes = HybridHistories(roads, graph), len(graph.road_node)
        self.histories = lambda state: (
            hybrid.of_node(state) if state < nodes else hybrid.of_arc(state - nodes)
        )
        self.state_node = np.concatenate([graph.road_node, graph.road_node[graph.head]])
        self.starts = plain_starts(graph.road_nodes)
        used = np.flatnonzero(np.concatenate([np.ones(len(graph.road_node), bool), graph.row != NONE]))
        first, order = group_by(self.state_node[used], graph.road_nodes)
        self.goals = free_ends(first, used[order])

    def drive(self, state: int, edge: int) -> tuple[int, float]:
        graph = self._graph
        node, row = graph.unfold(state)
        begin, end = graph.first_out[node : node + 2].tolist()
        arc = begin + int(graph.edge[begin:end].searchsorted(edge))
        if arc < end and graph.edge[arc] == edge:
            cost = graph.turns.turn_cost(row, edge - int(graph.first_exit(node))) + graph.cost[arc]
            if cost < np.inf:
                return graph.element_after(arc), float(cost)
        return NONE, np.inf
