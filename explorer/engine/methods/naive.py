"""The `naive` baseline (thesis 4.3.1): Dijkstra with one label a node, skipping that label's banned exits.

Its routes are legal and pay their turn costs, but it misses those that need a dearer way into some node.
"""

from functools import partial

import numpy as np

from explorer.engine.methods import node_splitting
from explorer.engine.search.dijkstra import ends_search
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import (
    NONE,
    RELAXED,
    Labels,
    Queue,
    Scratch,
    add_label,
    must_pause,
    restart,
    take,
)
from explorer.engine.search.searcher import ForwardSearcher
from explorer.engine.search.terminals import Goals
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import Adapter
from explorer.graph.graph import Graph
from explorer.support.hints import natural
from explorer.support.jit import kernel
from explorer.support.progress import Progress


@kernel
def _begin(
    starts: np.ndarray, state_node: np.ndarray, arrival: np.ndarray, labels: Labels, queue: Queue
) -> None:
    restart(labels, queue)
    for start in starts:
        node, cost = state_node[start["state"]], start["cost"]
        if cost < labels.best[node]:
            labels.best[node] = cost
            arrival[node] = start["state"]
            add_label(labels, queue, node, cost, cost, NONE, NONE)


@kernel
def _advance(
    rules: Adapter,
    head: np.ndarray,
    arrival: np.ndarray,
    goals: Goals,
    labels: Labels,
    queue: Queue,
    stop_at: int,
) -> bool:
    while least_key(queue.keys) < goals.bound[0]:
        if must_pause(labels, stop_at):
            return False
        label = take(labels, queue)
        if label == NONE:
            break
        state = natural(arrival[labels.slot[natural(label)]])
        if ends_search(goals, labels, label, state):
            break
        begin, end, context = rules.arcs(state)
        for edge in range(begin, end):
            after, length, _ = rules.follow(context, natural(edge))
            if after == NONE:
                continue
            labels.counts[RELAXED] += 1
            node = natural(head[natural(edge)])
            cost = labels.cost[natural(label)] + length
            if cost < labels.best[node]:
                labels.best[node] = cost
                arrival[node] = after
                add_label(labels, queue, node, cost, cost, label, edge)
                rules.expect(node)
    return True


class NaiveSearcher(ForwardSearcher):
    def __init__(self, graph: Graph, progress: Progress) -> None:
        split = node_splitting.build(graph, progress)
        super().__init__(split, Scratch(graph.node_count, split.largest_degree))
        self._rules = split.adapter
        self._first_out = graph.network.first_out
        self._head = graph.network.head
        self._arrival = np.empty(graph.node_count, np.int32)  # the copy that each node's one label stands on

    def _begin(self, starts: np.ndarray, goals: Goals) -> None:
        _begin(starts, self.space.state_node, self._arrival, self._scratch.labels, self._scratch.queues[0])

    def _advance(self, goals: Goals, stop_at: int) -> bool:
        labels, queue = self._scratch.labels, self._scratch.queues[0]
        return _advance(self._rules, self._head, self._arrival, goals, labels, queue, stop_at)

    def _state_of(self, label: int) -> int:
        return self._arrival.item(self._scratch.labels.slot[label])

    def queued_as(self, state: int) -> int:
        return self.space.state_node.item(state)

    def trace(self) -> Trace:
        trace = record(self._scratch.labels, lambda nodes: nodes)
        trace.exact_state = self._arrival[trace.state]  # right for each label that was settled
        trace.arcs = partial(self._driven_arcs, self._first_out)
        return trace

    def size(self) -> tuple[int, int]:
        return len(self._arrival), len(self._head)


build = NaiveSearcher
