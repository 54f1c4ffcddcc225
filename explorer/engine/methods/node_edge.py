"""Nodes and edges in one queue (Knoten- und Kantenaufnahme, thesis 4.4 and Figure 25).

An edge that starts a ban or a turn cost is queued as itself; any other is queued as the node it leads to.
"""

from functools import partial

import numpy as np

from explorer.engine.methods.turn_graph import Elements, TurnGraph, build_turn_graph
from explorer.engine.search import dijkstra
from explorer.engine.search.guides import UNGUIDED
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import NONE, RELAXED, Labels, Queue, Scratch, add_label, must_pause, take
from explorer.engine.search.searcher import ForwardSearcher, Searcher
from explorer.engine.search.terminals import Goals
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import widest
from explorer.graph.graph import Graph
from explorer.support.hints import natural
from explorer.support.jit import kernel
from explorer.support.progress import Progress


@kernel
def _advance(graph: TurnGraph, goals: Goals, labels: Labels, queue: Queue, stop_at: int) -> bool:
    while least_key(queue.keys) < goals.bound[0]:
        if must_pause(labels, stop_at):
            return False
        label = take(labels, queue)
        if label == NONE:
            break
        element = labels.slot[natural(label)]
        if dijkstra.ends_search(goals, labels, label, element):
            break
        so_far = labels.cost[natural(label)]
        node, row = graph.unfold(element)
        first_exit = graph.first_exit(node)
        relaxed = 0
        for candidate in range(graph.first_out[node], graph.first_out[node + 1]):
            arc = natural(candidate)
            length = graph.cost[arc]
            if row != NONE:
                turn = graph.turns.turn_cost(row, graph.edge[arc] - first_exit)
                if turn == np.inf:
                    continue
                length += turn
            relaxed += 1
            cost = so_far + length
            reached = graph.element_after(arc)
            if cost < labels.best[reached]:
                labels.best[reached] = cost
                add_label(labels, queue, reached, cost, cost, label, graph.edge[arc])
                graph.expect(natural(graph.head[arc]))
        labels.counts[RELAXED] += relaxed
    return True


class NodeEdgeSearcher(ForwardSearcher):
    def __init__(self, roads: Graph, graph: TurnGraph) -> None:
        self._graph = graph
        elements = Elements(roads, graph)
        super().__init__(elements, Scratch(len(elements.state_node), widest(graph.first_out)))

    def _begin(self, starts: np.ndarray, goals: Goals) -> None:
        dijkstra.begin(starts, UNGUIDED, self._scratch.labels, self._scratch.queues[0])

    def _advance(self, goals: Goals, stop_at: int) -> bool:
        return _advance(self._graph, goals, self._scratch.labels, self._scratch.queues[0], stop_at)

    def trace(self) -> Trace:
        trace = record(self._scratch.labels, self.space.state_node.take)
        trace.arcs = partial(self._driven_arcs, self._graph.first_out)
        return trace

    def size(self) -> tuple[int, int]:
        return len(self._graph.road_node), len(self._graph.head)


def build(graph: Graph, progress: Progress) -> Searcher:
    return NodeEdgeSearcher(graph, build_turn_graph(graph, progress))
