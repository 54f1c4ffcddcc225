"""Searching from both ends (Pohl, 1969), with the settle routine of the one Dijkstra."""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import relax, seed
from explorer.engine.search.guides import Guide, Observer
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import (
    DUMMIES,
    MADE,
    NONE,
    RELAXED,
    SETTLED,
    Labels,
    Queue,
    Scratch,
    add_label,
    forget,
    mark_settled,
    must_pause,
    next_slot,
    pop_label,
    restart,
    take,
)
from explorer.engine.search.searcher import NO_LINKS, Outcome, SteeredSearcher
from explorer.engine.search.steering import BACKWARD, FORWARD, Side, Steering
from explorer.engine.search.trace import TableJoin, Trace, record
from explorer.support.hints import natural, prefetch
from explorer.support.jit import inline, kernel, with_methods
from explorer.support.progress import Progress


class Meeting(NamedTuple):
    """What the two sides share: the best route so far, and what decides whose turn it is."""

    cost: np.ndarray  # one float64
    state: np.ndarray  # int32: where its forward and its backward half end, or NONE
    waiting: np.ndarray  # int64, for each side: the entries in its queue that are not outdated


@with_methods
class _MeetingObserver(NamedTuple):
    """Notes every better route through a state that the other side has reached, and counts new states."""

    inner: Observer
    best: np.ndarray
    direction: int
    own_base: int
    other_base: int
    meeting: Meeting

    def notice(self, state: int, arc: int, head: int, cost: float) -> None:
        self.inner.notice(state, arc, head, cost)
        self.meeting.waiting[self.direction] += self.best[natural(self.own_base + head)] == np.inf
        total = cost + self.best[natural(self.other_base + head)]
        if total < self.meeting.cost[0]:
            self.meeting.cost[0] = total
            self.meeting.state[FORWARD] = self.meeting.state[BACKWARD] = head


@inline
def _watching(
    guide: Guide, labels: Labels, direction: int, own: Queue, other: Queue, meeting: Meeting
) -> Guide:
    observer = _MeetingObserver(guide.observer, labels.best, direction, own.base, other.base, meeting)
    return Guide(guide.potential, guide.pruning, observer)


@inline
def _settle_dummy(slot: int, arcs: int, labels: Labels, queue: Queue) -> int:
    """A side's dummy node is its only start, and its arcs lead to the ends. It never needs the other's."""
    add_label(labels, queue, slot, 0.0, 0.0, NONE, NONE)
    labels.counts[RELAXED] += arcs
    return take(labels, queue)


@kernel
def begin(
    sides: tuple[Side, Side],
    labels: Labels,
    queues: tuple[Queue, Queue],
    meeting: Meeting,
    starts: np.ndarray,
    goals: np.ndarray,
    limit: float,
    dummies: bool,
) -> None:
    forward, backward = sides
    ahead, behind = queues
    restart(labels, ahead)
    restart(labels, behind)
    meeting.cost[0] = limit
    meeting.state[FORWARD] = meeting.state[BACKWARD] = NONE
    source = target = NONE
    if dummies:
        source = _settle_dummy(len(labels.best) - DUMMIES, len(starts), labels, ahead)
        target = _settle_dummy(len(labels.best) - DUMMIES + 1, len(goals), labels, behind)
    for start in starts:
        seed(start["state"], start["cost"], start["edge"], source, forward.guide, labels, ahead)
    guide = _watching(backward.guide, labels, BACKWARD, behind, ahead, meeting)
    for goal in goals:
        seed(goal["state"], goal["cost"], goal["edge"], target, guide, labels, behind)
    meeting.waiting[FORWARD] = ahead.size[0]
    meeting.waiting[BACKWARD] = behind.size[0]


@inline
def _drop_outdated_head(labels: Labels, queue: Queue) -> None:
    """So that neither the turn nor the end is decided by an entry that will never be taken."""
    while queue.size[0] and labels.cost[queue.labels[0]] > labels.best[labels.slot[queue.labels[0]]]:
        pop_label(queue)


@inline
def _step(side: Side, labels: Labels, direction: int, queue: Queue, other: Queue, meeting: Meeting) -> None:
    label = pop_label(queue)
    mark_settled(labels, label)
    meeting.waiting[direction] -= 1
    prefetch(labels.best, next_slot(labels, queue))
    prefetch(labels.best, next_slot(labels, queue) - queue.base + other.base)
    relax(side.graph, _watching(side.guide, labels, direction, queue, other, meeting), labels, queue, label)
    _drop_outdated_head(labels, queue)


@kernel
def advance(
    sides: tuple[Side, Side],
    labels: Labels,
    queues: tuple[Queue, Queue],
    meeting: Meeting,
    hierarchy: bool,
    stop_at: int,
) -> bool:
    """In a hierarchy neither side sees every route, so each must go on until it alone is too dear."""
    forward, backward = sides
    ahead, behind = queues
    while not must_pause(labels, stop_at):
        next_ahead, next_behind = least_key(ahead.keys), least_key(behind.keys)
        if (min(next_ahead, next_behind) if hierarchy else next_ahead + next_behind) >= meeting.cost[0]:
            return True
        if next_ahead <= next_behind if hierarchy else meeting.waiting[FORWARD] <= meeting.waiting[BACKWARD]:
            _step(forward, labels, FORWARD, ahead, behind, meeting)
        else:
            _step(backward, labels, BACKWARD, behind, ahead, meeting)
    return False


@kernel
def write_half(labels: Labels, slot: int, links: np.ndarray, used: int) -> tuple[int, int]:
    """Append the links from a slot's best label back to its start. Returns `used`, and the start's slot."""
    label = labels.counts[MADE] - 1
    while labels.slot[label] != slot:
        label -= 1
    while True:
        if labels.edge[label] != NONE:
            links[used] = labels.edge[label]
            used += 1
        parent = labels.parent[label]
        if parent == NONE or labels.slot[parent] >= len(labels.best) - DUMMIES:
            return used, natural(labels.slot[label])
        label = parent


class BidirectionalSearcher(SteeredSearcher):
    _sides: tuple[Side, Side]  # of the last search

    def __init__(self, steering: Steering, dummies: bool, scratch: Scratch | None = None) -> None:
        super().__init__(steering)
        states = self.working.states
        self._dummies = dummies and states > 0
        self._scratch = scratch or Scratch(
            states, max(map(steering.largest_degree, (FORWARD, BACKWARD))), directions=2
        )
        self._meeting = Meeting(np.zeros(1), np.zeros(2, np.int32), np.zeros(2, np.int64))
        self._links = np.empty(3 * states + 2, np.int32)  # two halves, and a way across a hierarchy's core

    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome:
        scratch, meeting, links = self._scratch, self._meeting, self._links
        self._sides = sides = self.steering.both(starts, goals)
        hierarchy = self.steering.is_hierarchy
        scratch.labels.counts[MADE] = 0
        scratch.reserve(len(starts) + len(goals) + DUMMIES)
        try:
            begin(sides, scratch.labels, scratch.both_queues, meeting, starts, goals, limit, self._dummies)
            scratch.run(
                lambda stop: advance(sides, scratch.labels, scratch.both_queues, meeting, hierarchy, stop),
                progress,
            )
        finally:
            forget(scratch.labels)
        labels, states = scratch.labels, self.working.states
        counts = labels.counts.item(SETTLED), labels.counts.item(RELAXED)
        if meeting.state[FORWARD] == NONE:
            return Outcome(np.inf, NO_LINKS, NONE, NONE, *counts)
        middle, first_slot = write_half(labels, meeting.state.item(FORWARD), links, 0)
        end, last_slot = write_half(labels, states + meeting.state.item(BACKWARD), links, middle)
        route = np.concatenate([links[:middle][::-1], links[middle:end]])
        return Outcome(meeting.cost.item(0), route, first_slot, last_slot - states, *counts)

    def _working_states(self, states: np.ndarray) -> np.ndarray:
        """The working graph's numbers of these states, for subclasses that number them otherwise."""
        return states

    def trace(self) -> Trace:
        """A copy of the last search, in which a dummy is shown on the node of its first neighbour."""
        state_node, states, ends = self.working.state_node, self.working.states, self._meeting.state
        trace = record(self._scratch.labels, state_node.take, states)
        real = trace.state < states
        trace.state[real] = self._working_states(trace.state[real])
        if self._dummies:
            trace.backward[trace.state == states] = False
            shown = trace.state * real
            for dummy in range(DUMMIES):
                shown[dummy] = shown[(trace.parent == dummy).argmax()]
            trace.find_nodes = lambda _: state_node[shown]
        if ends[FORWARD] == ends[BACKWARD] != NONE:
            trace.meeting_node = state_node.item(self._working_states(ends)[FORWARD])
        elif ends[FORWARD] != NONE:
            forward_state, backward_state = self._working_states(ends).tolist()
            trace.table_join = TableJoin(forward_state, backward_state, self._meeting.cost.item(0))
        return self._with_arcs(trace, self._sides)
