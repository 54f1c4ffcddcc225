"""Several starts and goals by two dummy nodes (thesis 3.1), added on-line to any working graph."""

from typing import Any, NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.guides import UNGUIDED
from explorer.engine.search.labels import MADE, NONE, RELAXED, SETTLED, Scratch, forget, trail
from explorer.engine.search.searcher import NO_LINKS, Outcome, Searcher
from explorer.engine.search.terminals import goals_of, terminals
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import Adapter, Working
from explorer.support.jit import with_methods
from explorer.support.progress import Progress


@with_methods
class WithDummies(NamedTuple):
    inner: Adapter
    starts: np.ndarray  # TERMINAL: the dummy source's arcs
    finish_cost: np.ndarray  # float64, for each state: of its arc to the dummy target, or infinity
    source: int  # the dummy source's state; the dummy target is the next

    def arcs(self, state: int) -> tuple[int, int, Any]:
        real = state < self.source
        begin, end, context = self.inner.arcs(state if real else 0)
        if not real:
            return 0, len(self.starts) if state == self.source else 0, (context, state + 0, NONE + 0)
        return begin + 0, end + (self.finish_cost[state] < np.inf), (context, state + 0, end + 0)

    def follow(self, context: Any, arc: int) -> tuple[int, float, int]:
        inner_context, state, dummy_arc = context
        if state == self.source:
            start = self.starts[arc]
            return start["state"], start["cost"], start["edge"]
        if arc == dummy_arc:
            return self.source + 1, self.finish_cost[state], NONE
        return self.inner.follow(inner_context, arc)

    def expect(self, state: int) -> None:
        if state < self.source:
            self.inner.expect(state)


class DummySearcher(Searcher):
    working: Working

    def __init__(self, working: Working) -> None:
        self.space = self.working = working
        self._scratch = Scratch(working.states + 2, working.largest_degree + 1)
        self._finish_cost = np.full(working.states, np.inf)
        self._dummy_source = terminals(np.array([working.states]))
        self._dummy_target = terminals(np.array([working.states + 1]))
        self._marked = np.arange(working.states + 2) == working.states + 1

    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome:
        scratch = self._scratch
        graph = WithDummies(self.working.adapter, starts, self._finish_cost, self.working.states)
        target = goals_of(self._marked, [self._dummy_target], [limit])
        scratch.labels.counts[MADE] = 0
        scratch.reserve(len(starts) + 1)
        self._finish_cost[goals["state"]] = goals["cost"]
        try:
            dijkstra.begin(self._dummy_source, UNGUIDED, scratch.labels, scratch.queues[0])
            scratch.run(
                lambda stop: dijkstra.advance(
                    graph, UNGUIDED, target, scratch.labels, scratch.queues[0], stop
                ),
                progress,
            )
        finally:
            self._finish_cost[goals["state"]] = np.inf
            forget(scratch.labels)
        labels, label = scratch.labels, target.label.item(0)
        counts = labels.counts.item(SETTLED), labels.counts.item(RELAXED)
        if label == NONE:
            return Outcome(np.inf, NO_LINKS, NONE, NONE, *counts)
        first = last = labels.parent.item(label)
        while labels.slot[labels.parent[first]] != self.working.states:
            first = labels.parent.item(first)
        links = trail(labels.parent, labels.edge, label)[0]
        return Outcome(target.best.item(0), links, labels.slot.item(first), labels.slot.item(last), *counts)

    def trace(self) -> Trace:
        """A dummy is shown on the node of its first neighbour."""
        labels, dummy = self._scratch.labels, self.working.states
        shown = labels.slot[: labels.counts[MADE]].astype(np.int32)
        is_target = shown > dummy
        shown[is_target] = shown[labels.parent[: len(shown)][is_target]]
        shown[0] = shown[1] if len(shown) > 1 else 0
        state_node = self.working.state_node
        return record(labels, lambda _: state_node[shown])
