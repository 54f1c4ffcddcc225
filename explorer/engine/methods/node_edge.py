"""Nodes and edges in one queue (Knoten- und Kantenaufnahme, thesis 4.4 and Figure 25).

An edge that starts a ban is queued as itself; any other is queued as the node it leads to.
"""

import numpy as np

from explorer.engine.methods.turn_graph import TurnGraph, build_turn_graph
from explorer.engine.search import dijkstra
from explorer.engine.search.labels import (
    NONE,
    PAUSED,
    RELAXED,
    Labels,
    Queue,
    Scratch,
    add_label,
    must_pause,
    take,
)
from explorer.engine.search.searcher import ForwardSearcher, Searcher
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import plain_starts, widest
from explorer.graph.graph import Graph
from explorer.support.hints import natural
from explorer.support.jit import kernel


@kernel
def _advance(graph: TurnGraph, is_target: np.ndarray, labels: Labels, queue: Queue, stop_at: int) -> int:
    """Elements of M = V ⊎ E fit one word: the nodes come first, then the edges."""
    nodes = len(graph.road_node)
    while not must_pause(labels, stop_at):
        label = take(labels, queue)
        if label == NONE:
            return NONE
        element, so_far = labels.slot[natural(label)], labels.cost[natural(label)]
        node, forbidden = natural(element), NONE
        if element >= nodes:
            node, forbidden = natural(graph.head[element - nodes]), graph.forbidden_at[element - nodes]
        if is_target[natural(graph.road_node[node])]:
            return label
        begin, relaxed = natural(graph.first_out[node]), 0
        for number in range(graph.first_out[node + 1] - begin):
            arc = natural(begin + number)
            if graph.forbids(forbidden, number):
                continue
            relaxed += 1
            cost = so_far + graph.cost[arc]
            reached = natural(graph.head[arc] if graph.forbidden_at[arc] == NONE else nodes + arc)
            if cost < labels.best[reached]:
                labels.best[reached] = cost
                add_label(labels, queue, reached, cost, cost, label, graph.edge[arc])
                graph.expect(natural(graph.head[arc]))
        labels.counts[RELAXED] += relaxed
    return PAUSED


class NodeEdgeSearcher(ForwardSearcher):
    def __init__(self, graph: Graph) -> None:
        self._graph = turns = build_turn_graph(graph)
        self._starts = plain_starts(graph.node_count)
        elements = len(turns.road_node) + len(turns.head)
        super().__init__(graph.node_count, Scratch(elements, widest(turns.first_out)))

    def _begin(self, sources: np.ndarray, targets: np.ndarray) -> None:
        dijkstra.begin(
            self._starts, sources, dijkstra.Unguided(), self._scratch.labels, self._scratch.queues[0]
        )

    def _advance(self, stop_at: int) -> int:
        return _advance(self._graph, self._is_target, self._scratch.labels, self._scratch.queues[0], stop_at)

    def trace(self) -> Trace:
        node, head = self._graph.road_node, self._graph.head
        return record(self._scratch.labels, lambda elements: np.concatenate([node, node[head]])[elements])

    def size(self) -> tuple[int, int]:
        return len(self._graph.road_node), len(self._graph.head)


def build(graph: Graph) -> Searcher:
    return NodeEdgeSearcher(graph)
