"""Several sources and targets by two dummy nodes (thesis 3.1), added on-line to any working graph."""

from typing import Any, NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.dijkstra import Unguided
from explorer.engine.search.labels import NONE, Scratch
from explorer.engine.search.searcher import ForwardSearcher, nodes_of
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import Adapter, Ends, Working, free_ends
from explorer.graph.arrays import select_lists
from explorer.support.hints import natural
from explorer.support.jit import with_methods

# All that the search sees of nodes is whether it has arrived.
_UNDER_WAY, _ARRIVED = 0, 1
_ONLY_ARRIVED = np.array([False, True])


@with_methods
class WithDummies(NamedTuple):
    inner: Adapter
    starts: Ends
    chosen_starts: np.ndarray
    is_target: np.ndarray
    source: int  # the dummy source's state; the dummy target is the next

    def arcs(self, state: int) -> tuple[int, int, Any]:
        real = state < self.source
        begin, end, context = self.inner.arcs(state if real else 0)
        if not real:
            return 0, len(self.chosen_starts) if state == self.source else 0, (context, NONE)
        return natural(begin), end + self.is_target[self.inner.node(state)], (context, natural(end))

    def follow(self, context: Any, arc: int) -> tuple[int, float, int]:
        inner_context, dummy_arc = context
        if dummy_arc == NONE:
            start = self.chosen_starts[arc]
            return self.starts.state[start], self.starts.cost[start], self.starts.edge[start]
        if arc == dummy_arc:
            return self.source + 1, 0.0, NONE
        return self.inner.follow(inner_context, arc)

    def expect(self, state: int) -> None:
        if state < self.source:
            self.inner.expect(state)

    def node(self, state: int) -> int:
        return _ARRIVED if state > self.source else _UNDER_WAY


class DummySearcher(ForwardSearcher):
    working: Working

    def __init__(self, working: Working) -> None:
        super().__init__(working.nodes, Scratch(working.states + 2, working.largest_degree + 1))
        self.working = working
        self._only_start = free_ends(np.array([0, 1], np.int32), np.array([working.states], np.int32))

    def _begin(self, sources: np.ndarray, targets: np.ndarray) -> None:
        working, scratch = self.working, self._scratch
        chosen = select_lists(working.starts.first, sources)[1]
        self._graph = WithDummies(working.adapter, working.starts, chosen, self._is_target, working.states)
        self._first_source = sources[0]
        scratch.reserve(len(chosen) + 1)
        dijkstra.begin(self._only_start, np.zeros(1, np.int32), Unguided(), scratch.labels, scratch.queues[0])

    def _advance(self, stop_at: int) -> int:
        scratch = self._scratch
        return dijkstra.advance(
            self._graph, Unguided(), _ONLY_ARRIVED, scratch.labels, scratch.queues[0], stop_at
        )

    def trace(self) -> Trace:
        adapter, dummy, source = self.working.adapter, self.working.states, self._first_source

        def find_nodes(states: np.ndarray) -> np.ndarray:
            nodes = np.full(len(states), source, np.int32)
            nodes[states < dummy] = nodes_of(adapter, states[states < dummy])
            nodes[states > dummy] = nodes[parent[states > dummy]]
            return nodes

        trace = record(self._scratch.labels, find_nodes)
        parent = trace.parent
        return trace
