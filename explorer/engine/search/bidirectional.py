"""Searching from both ends (Pohl, 1969), with the settle routine of the one Dijkstra."""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import Guide, Unguided, relax, seed
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import (
    MADE,
    NONE,
    PAUSED,
    RELAXED,
    SETTLED,
    Labels,
    Queue,
    Scratch,
    forget,
    must_pause,
    restart,
    take,
)
from explorer.engine.search.searcher import Outcome, Searcher, nodes_of
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import Adapter, Ends, Working, widest
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods
from explorer.support.progress import Progress

COST, FORWARD_END, BACKWARD_END = 0, 1, 2  # places in the meeting: the best route so far


class Side(NamedTuple):
    graph: Adapter
    guide: Guide
    ends: Ends


@with_methods
class _Lookout(NamedTuple):
    """Wraps a guide, and notes every better route through a state that the other side has reached."""

    guide: Guide
    best: np.ndarray
    other_base: int
    meeting: np.ndarray

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        total = cost + self.best[natural(self.other_base + head)]
        if total < self.meeting[COST]:
            self.meeting[COST] = total
            self.meeting[FORWARD_END] = self.meeting[BACKWARD_END] = head
        return self.guide.estimate(state, arc, head, cost)


@kernel
def begin(
    sides: tuple[Side, Side],
    labels: Labels,
    queues: tuple[Queue, Queue],
    meeting: np.ndarray,
    sources: np.ndarray,
    targets: np.ndarray,
) -> None:
    (forward, backward), (ahead, behind) = sides, queues
    restart(labels, ahead)
    restart(labels, behind)
    meeting[COST] = np.inf
    seed(forward.ends, sources, forward.guide, labels, ahead)
    seed(backward.ends, targets, _Lookout(backward.guide, labels.best, ahead.base, meeting), labels, behind)


@inline
def _step(side: Side, labels: Labels, queue: Queue, other_base: int, meeting: np.ndarray) -> None:
    label = take(labels, queue)
    if label != NONE:
        relax(side.graph, _Lookout(side.guide, labels.best, other_base, meeting), labels, queue, label)


@kernel
def advance(
    sides: tuple[Side, Side],
    labels: Labels,
    queues: tuple[Queue, Queue],
    meeting: np.ndarray,
    hierarchy: bool,
    stop_at: int,
) -> int:
    """In a hierarchy neither side sees every route, so each must go on until it alone is too dear."""
    (forward, backward), (ahead, behind) = sides, queues
    while not must_pause(labels, stop_at):
        next_ahead, next_behind = least_key(ahead.keys), least_key(behind.keys)
        if (min(next_ahead, next_behind) if hierarchy else next_ahead + next_behind) >= meeting[COST]:
            return NONE
        if next_ahead <= next_behind if hierarchy else ahead.size[0] <= behind.size[0]:
            _step(forward, labels, ahead, behind.base, meeting)
        else:
            _step(backward, labels, behind, ahead.base, meeting)
    return PAUSED


@kernel
def write_half(labels: Labels, slot: int, legs: np.ndarray, used: int) -> int:
    """Append the legs from a slot's best label back to its start."""
    label = labels.counts[MADE] - 1
    while labels.slot[label] != slot:
        label -= 1
    while label != NONE:
        if labels.edge[label] != NONE:
            legs[used] = labels.edge[label]
            used += 1
        label = labels.parent[label]
    return used


@inline
def reverse(legs: np.ndarray, begin: int, end: int) -> None:
    for step in range((end - begin) // 2):
        legs[begin + step], legs[end - 1 - step] = legs[end - 1 - step], legs[begin + step]


class BidirectionalSearcher(Searcher):
    working: Working

    def __init__(
        self, working: Working, forward: Side, backward: Side, scratch: Scratch, hierarchy: bool
    ) -> None:
        self.working, self._sides, self._hierarchy = working, (forward, backward), hierarchy
        self._scratch = scratch
        self._ends_each = max(widest(forward.ends.first), widest(backward.ends.first))
        self._meeting, self._legs = np.zeros(3), np.empty(3 * working.states + 2, np.int32)

    def search(self, sources: np.ndarray, targets: np.ndarray, progress: Progress) -> Outcome:
        scratch, meeting, legs = self._scratch, self._meeting, self._legs
        scratch.reserve((len(sources) + len(targets)) * self._ends_each)
        begin(self._sides, scratch.labels, scratch.both_queues, meeting, sources, targets)
        try:
            scratch.run(
                lambda stop: advance(
                    self._sides, scratch.labels, scratch.both_queues, meeting, self._hierarchy, stop
                ),
                progress,
            )
        finally:
            forget(scratch.labels)
        labels, route = scratch.labels, legs[:0]
        if meeting[COST] < np.inf:
            middle = write_half(labels, int(meeting[FORWARD_END]), legs, 0)
            end = write_half(labels, self.working.states + int(meeting[BACKWARD_END]), legs, middle)
            route = np.concatenate([legs[:middle][::-1], legs[middle:end]])
        return Outcome(float(meeting[COST]), route, int(labels.counts[SETTLED]), int(labels.counts[RELAXED]))

    def _working_states(self, states: np.ndarray) -> np.ndarray:
        """For a search that numbers the states in its own way."""
        return states

    def trace(self) -> Trace:
        adapter = self.working.adapter
        trace = record(self._scratch.labels, lambda states: nodes_of(adapter, states), self.working.states)
        trace.state = self._working_states(trace.state)
        if self._meeting[COST] < np.inf and self._meeting[FORWARD_END] == self._meeting[BACKWARD_END]:
            met = self._working_states(np.array([self._meeting[FORWARD_END]], np.int32))
            trace.meeting_node = int(nodes_of(adapter, met)[0])
        return trace


def unguided(graph: Adapter, ends: Ends) -> Side:
    return Side(graph, Unguided(), ends)
