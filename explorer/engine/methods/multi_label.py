"""Several labels a node (Mehrfache Knotenaufnahme, thesis 4.3 and Figure 24).

Each queue entry carries the exits it may take, and each exit belongs to the cheapest entry that
may take it. Settled entries stay in their node's list: their exits are the visited set of rule 2.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods.turn_graph import WORD, TurnGraph, build_turn_graph
from explorer.engine.search.labels import (
    MADE,
    NONE,
    PAUSED,
    RELAXED,
    Labels,
    Queue,
    Scratch,
    add_label,
    mark_settled,
    must_pause,
    pop_label,
    restart,
)
from explorer.engine.search.searcher import ForwardSearcher, Searcher
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import widest
from explorer.graph.graph import Graph
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel


class ExitSets(NamedTuple):
    """Sets of exits are bit vectors of as many words as their node needs."""

    newest: np.ndarray  # for each node: its latest entry, or NONE
    older: np.ndarray  # for each label: the entry made before it at the same node
    dropped_by: np.ndarray  # for each label: the entry that took its last exit
    first_word: np.ndarray
    allowed: np.ndarray
    granted: np.ndarray  # what `allowed` was at first, for the trace


@inline
def _offer(
    graph: TurnGraph,
    is_target: np.ndarray,
    labels: Labels,
    queue: Queue,
    sets: ExitSets,
    node: int,
    cost: float,
    parent: int,
    arc: int,
) -> None:
    """Lines 33 to 43 of Figure 24."""
    here, label = natural(node), natural(labels.counts[MADE])
    exits = graph.first_out[here + 1] - graph.first_out[here]
    vector = NONE if arc == NONE else graph.forbidden_at[natural(arc)]
    words, at, anything, dearer = (exits + WORD - 1) >> 6, sets.first_word[label], 0, False
    for word in range(words):
        left = exits - word * WORD
        allowed = -1 if left >= WORD else (1 << left) - 1
        if vector != NONE:
            allowed &= ~graph.forbidden[vector + word]  # rule 1
        other = sets.newest[here]
        while other != NONE:
            entry = natural(other)
            if labels.cost[entry] <= cost:
                allowed &= ~sets.allowed[natural(sets.first_word[entry] + word)]  # rules 2 and 3
            else:
                dearer = True
            other = sets.older[entry]
        sets.allowed[natural(at + word)] = sets.granted[natural(at + word)] = allowed
        anything |= allowed
    arrived = is_target[natural(graph.road_node[here])]
    if not anything and not arrived:
        return
    other = sets.newest[here] if dearer else NONE
    while other != NONE:
        if labels.cost[other] > cost and sets.dropped_by[other] == NONE:
            remaining = 0
            for word in range(words):
                sets.allowed[sets.first_word[other] + word] &= ~sets.allowed[at + word]
                remaining |= sets.allowed[sets.first_word[other] + word]
            if not remaining and not arrived:
                sets.dropped_by[other] = label
        other = sets.older[other]
    add_label(labels, queue, node, cost, cost, parent, NONE if arc == NONE else graph.edge[natural(arc)])
    sets.older[label], sets.dropped_by[label], sets.first_word[label + 1] = (
        sets.newest[here],
        NONE,
        at + words,
    )
    sets.newest[here] = label
    graph.expect(here)


@kernel
def _begin(
    graph: TurnGraph, is_target: np.ndarray, labels: Labels, queue: Queue, sets: ExitSets, sources: np.ndarray
) -> None:
    restart(labels, queue)
    for source in sources:
        _offer(graph, is_target, labels, queue, sets, source, 0.0, NONE, NONE)


@kernel
def _advance(
    graph: TurnGraph, is_target: np.ndarray, labels: Labels, queue: Queue, sets: ExitSets, stop_at: int
) -> int:
    while not must_pause(labels, stop_at):
        if not queue.size[0]:
            return NONE
        label = pop_label(queue)
        if sets.dropped_by[label] != NONE:
            continue
        mark_settled(labels, label)
        node, so_far, at = labels.slot[label], labels.cost[label], sets.first_word[label]
        if is_target[natural(graph.road_node[node])]:
            return label
        begin, relaxed = graph.first_out[node], 0
        for number in range(graph.first_out[node + 1] - begin):
            if (sets.allowed[natural(at + (number >> 6))] >> (number & 63)) & 1:
                arc = natural(begin + number)
                cost = so_far + graph.cost[arc]
                _offer(graph, is_target, labels, queue, sets, graph.head[arc], cost, label, arc)
                relaxed += 1
        labels.counts[RELAXED] += relaxed
    return PAUSED


@kernel
def _forget(labels: Labels, newest: np.ndarray) -> None:
    for label in range(labels.counts[MADE]):
        newest[labels.slot[label]] = NONE


class MultiLabelSearcher(ForwardSearcher):
    def __init__(self, graph: Graph) -> None:
        self._graph = turns = build_turn_graph(graph)
        nodes, degree = len(turns.road_node), widest(turns.first_out)
        # No arc is relaxed twice, so these bounds hold and nothing has to grow.
        entries = len(turns.head) + nodes + 1
        words = (np.diff(turns.first_out) + WORD - 1) // WORD
        total = int(words[turns.head].sum(dtype=np.int64) + words.sum(dtype=np.int64))
        super().__init__(graph.node_count, Scratch(nodes, degree, capacity=entries))
        self._sets = ExitSets(
            np.full(nodes, NONE, np.int32),
            np.empty(entries, np.int32),
            np.empty(entries, np.int32),
            np.zeros(entries + 1, np.int32),
            np.empty(total, np.int64),
            np.empty(total, np.int64),
        )

    def _begin(self, sources: np.ndarray, targets: np.ndarray) -> None:
        sources = np.unique(sources)  # there is room for each node once
        _begin(
            self._graph, self._is_target, self._scratch.labels, self._scratch.queues[0], self._sets, sources
        )

    def _advance(self, stop_at: int) -> int:
        scratch = self._scratch
        return _advance(self._graph, self._is_target, scratch.labels, scratch.queues[0], self._sets, stop_at)

    def _forget(self) -> None:
        _forget(self._scratch.labels, self._sets.newest)

    def trace(self) -> Trace:
        graph, sets = self._graph, self._sets
        trace = record(self._scratch.labels, lambda nodes: graph.road_node[nodes])
        state, cost = trace.state, trace.cost
        first_word = sets.first_word[: len(state) + 1].copy()
        granted = sets.granted[: first_word[-1]].copy()

        def bits(label: int) -> int:
            words = granted[first_word[label] : first_word[label + 1]]
            return int.from_bytes(words.astype("<i8").tobytes(), "little")

        def allowed_exits(label: int, made: int) -> list[int]:
            allowed, node = bits(label), state[label]
            for later in (label + np.flatnonzero(state[label:made] == node)).tolist():
                if cost[later] < cost[label]:
                    allowed &= ~bits(later)
            exits = graph.edge[graph.first_out[node] : graph.first_out[node + 1]].tolist()
            return [edge for number, edge in enumerate(exits) if allowed >> number & 1]

        trace.dropped_by, trace.allowed_exits = sets.dropped_by[: len(state)].copy(), allowed_exits
        return trace

    def size(self) -> tuple[int, int]:
        return len(self._graph.road_node), len(self._graph.head)


def build(graph: Graph) -> Searcher:
    return MultiLabelSearcher(graph)
