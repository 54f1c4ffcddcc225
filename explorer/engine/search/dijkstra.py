"""The one Dijkstra (thesis Figures 22 and 23), over any working graph, with any guide."""

import numpy as np

from explorer.engine.search.guides import Guide
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import (
    NONE,
    RELAXED,
    Labels,
    Queue,
    add_label,
    must_pause,
    next_slot,
    restart,
    take,
)
from explorer.engine.search.terminals import Goals, arrive
from explorer.engine.search.working import Adapter
from explorer.support.hints import natural, prefetch
from explorer.support.jit import inline, kernel


@inline
def seed(state: int, cost: float, edge: int, parent: int, guide: Guide, labels: Labels, queue: Queue) -> None:
    """One of several starts in a seeded queue (section 3.2)."""
    slot = queue.base + state
    if cost < labels.best[slot] and guide.pruning.admits(NONE, state, cost):
        ahead = guide.potential.estimate(state)
        if ahead < np.inf:
            guide.observer.notice(NONE, NONE, state, cost)
            labels.best[slot] = cost
            add_label(labels, queue, slot, cost, cost + ahead, parent, edge)


@inline
def relax(graph: Adapter, guide: Guide, labels: Labels, queue: Queue, label: int) -> None:
    """Offer a label to every successor of a settled one. Serves both directions."""
    state = natural(labels.slot[natural(label)] - queue.base)
    so_far = labels.cost[natural(label)]
    begin, end, context = graph.arcs(state)
    relaxed = 0
    for candidate in range(begin, end):
        arc = natural(candidate)
        head, length, edge = graph.follow(context, arc)
        if head == NONE:
            continue
        relaxed += 1
        slot = natural(queue.base + head)
        cost = so_far + length
        if cost < labels.best[slot] and guide.pruning.admits(arc, head, cost):
            ahead = guide.potential.estimate(head)
            if ahead < np.inf:
                guide.observer.notice(state, arc, head, cost)
                labels.best[slot] = cost
                add_label(labels, queue, slot, cost, cost + ahead, label, edge)
                graph.expect(natural(head))
    labels.counts[RELAXED] += relaxed


@inline
def ends_search(goals: Goals, labels: Labels, label: int, state: int) -> bool:
    """Whether settling this label leaves no goal to improve."""
    if not goals.marked[natural(state)]:
        return False
    return arrive(goals, state, label, labels.cost[label]) <= labels.key[label]


@kernel
def begin(starts: np.ndarray, guide: Guide, labels: Labels, queue: Queue) -> None:
    restart(labels, queue)
    for start in starts:
        seed(start["state"], start["cost"], start["edge"], NONE, guide, labels, queue)


@kernel
def advance(graph: Adapter, guide: Guide, goals: Goals, labels: Labels, queue: Queue, stop_at: int) -> bool:
    """Settle for one slice. Returns whether the search has ended."""
    while least_key(queue.keys) < goals.bound[0]:
        if must_pause(labels, stop_at):
            return False
        label = take(labels, queue)
        if label == NONE or ends_search(goals, labels, label, labels.slot[natural(label)]):
            break
        prefetch(labels.best, next_slot(labels, queue))
        prefetch(goals.marked, next_slot(labels, queue))
        relax(graph, guide, labels, queue, label)
    return True
