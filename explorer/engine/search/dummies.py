"""Several starts and goals by two dummy nodes (thesis 3.1), added on-line to any working graph.

A speed-up knows nothing of them, so they and their arcs are always let through (3.1.4).
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.guides import Guide, Potential, Pruning
from explorer.engine.search.labels import MADE, NONE, RELAXED, SETTLED, Scratch, forget, trail
from explorer.engine.search.searcher import NO_LINKS, Outcome, SteeredSearcher
from explorer.engine.search.steering import FORWARD, Steering
from explorer.engine.search.terminals import goals_of, terminals
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import Adapter
from explorer.support.jit import with_methods
from explorer.support.progress import Progress

_FIRST_START_ARC = 1 << 30  # beyond every real arc's number


@with_methods
class WithDummies(NamedTuple):
    inner: Adapter
    starts: np.ndarray  # TERMINAL: the dummy source's arcs
    finish_cost: np.ndarray  # float64, for each state: of its arc to the dummy target, or infinity
    source: int  # the dummy source's state; the dummy target is the next

    def arcs(self, state: int) -> tuple[int, int, Any]:
        real = state < self.source
        begin, end, context = self.inner.arcs(state if real else 0)
        dummy_arc = int(end)
        if not real:
            count = len(self.starts) if state == self.source else 0
            return _FIRST_START_ARC, _FIRST_START_ARC + count, (context, state, dummy_arc)
        return begin, end + (self.finish_cost[state] < np.inf), (context, state, dummy_arc)

    def follow(self, context: Any, arc: int) -> tuple[int, float, int]:
        inner_context, state, dummy_arc = context
        if state == self.source:
            start = self.starts[arc - _FIRST_START_ARC]
            return start["state"], start["cost"], start["edge"]
        if arc == dummy_arc:
            return self.source + 1, self.finish_cost[state], NONE
        return self.inner.follow(inner_context, arc)

    def expect(self, state: int) -> None:
        if state < self.source:
            self.inner.expect(state)


@with_methods
class SparingDummies(NamedTuple):
    """Wraps a potential and a pruning so that neither applies to the dummy nodes."""

    potential: Potential
    pruning: Pruning
    source: int

    def estimate(self, state: int) -> float:
        return self.potential.estimate(state) if state < self.source else 0.0

    def admits(self, arc: int, head: int, cost: float) -> bool:
        return head >= self.source or self.pruning.admits(arc if arc < _FIRST_START_ARC else NONE, head, cost)


class DummySearcher(SteeredSearcher):
    def __init__(self, steering: Steering) -> None:
        super().__init__(steering)
        self._dummy = states = steering.working.states
        self._scratch = Scratch(states + 2, steering.largest_degree(FORWARD) + 1)
        self._finish_cost = np.full(states, np.inf)
        self._dummy_source = terminals(np.array([states]))
        self._dummy_target = terminals(np.array([states + 1]))
        self._marked = np.arange(states + 2) == states + 1

    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome:
        scratch, dummy = self._scratch, self._dummy
        self._side = side = self.steering.forward(starts, goals["state"].copy())
        graph = WithDummies(side.graph, starts, self._finish_cost, dummy)
        sparing = SparingDummies(side.guide.potential, side.guide.pruning, dummy)
        guide = Guide(sparing, sparing)
        target = goals_of(self._marked, [self._dummy_target], [limit])
        scratch.labels.counts[MADE] = 0
        scratch.reserve(len(starts) + 1 + scratch.labels.headroom)
        self._finish_cost[goals["state"]] = goals["cost"]
        try:
            dijkstra.begin(self._dummy_source, guide, scratch.labels, scratch.queues[0])
            scratch.run(
                lambda stop: dijkstra.advance(graph, guide, target, scratch.labels, scratch.queues[0], stop),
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
        while labels.slot[labels.parent[first]] != dummy:
            first = labels.parent.item(first)
        links = trail(labels.parent, labels.edge, label)[0]
        return Outcome(target.best.item(0), links, labels.slot.item(first), labels.slot.item(last), *counts)

    def trace(self) -> Trace:
        """A copy of the last search, in which a dummy is shown on the node of its first neighbour."""
        labels = self._scratch.labels
        shown = labels.slot[: labels.counts[MADE]].astype(np.int32)
        is_target = shown > self._dummy
        shown[is_target] = shown[labels.parent[: len(shown)][is_target]]
        shown[0] = shown[1] if len(shown) > 1 else 0
        state_node = self.space.state_node
        return self._with_arcs(record(labels, lambda _: state_node[shown]), [self._side])
