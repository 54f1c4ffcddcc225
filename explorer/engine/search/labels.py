"""The scratch memory of a search: every queue entry it ever made, and the queue itself.

Entries are appended and never overwritten, so they are at once the route's trail, the list of
what to reset, and the trace for playback.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.engine.search import heap
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, inline, kernel
from explorer.support.progress import Progress

MADE, SETTLED, RELAXED = 0, 1, 2  # places in Labels.counts
NONE = -1
DUMMIES = 2  # the last slots of a search in two directions are for its dummy nodes
SLICE = 600_000  # states settled and arcs relaxed between chances to cancel


class Labels(NamedTuple):
    best: np.ndarray  # float64, for each slot: the least cost offered so far
    slot: np.ndarray  # uint32, for each label from here on; a slot is a state plus its queue's base
    cost: np.ndarray  # float64
    key: np.ndarray  # float64
    parent: np.ndarray  # int32
    edge: np.ndarray  # int32
    taken: np.ndarray  # int32: labels in the order in which they were settled
    counts: np.ndarray  # int64
    headroom: int  # the most labels that one step can make


class Queue(NamedTuple):
    keys: np.ndarray  # int64
    labels: np.ndarray  # uint32
    size: np.ndarray  # one int64
    base: int


@inline
def add_label(
    labels: Labels, queue: Queue, slot: int, cost: float, key: float, parent: int, edge: int
) -> int:
    label = natural(labels.counts[MADE])
    labels.counts[MADE] += 1
    labels.slot[label] = slot
    labels.cost[label] = cost
    labels.key[label] = key
    labels.parent[label] = parent
    labels.edge[label] = edge
    heap.push(queue.keys, queue.labels, queue.size[0], key, label)
    queue.size[0] += 1
    return label


@inline
def pop_label(queue: Queue) -> int:
    label = heap.pop(queue.keys, queue.labels, queue.size[0])
    queue.size[0] -= 1
    return label


@inline
def next_slot(labels: Labels, queue: Queue) -> int:
    """The slot that is likely to be taken next. Its neighbours lie near it, so they can be prefetched."""
    return natural(labels.slot[queue.labels[0]]) if queue.size[0] else 0


@inline
def mark_settled(labels: Labels, label: int) -> None:
    labels.taken[natural(labels.counts[SETTLED])] = label
    labels.counts[SETTLED] += 1


@inline
def take(labels: Labels, queue: Queue) -> int:
    """Settle the best label that has not been outdated."""
    while queue.size[0]:
        label = pop_label(queue)
        if labels.cost[label] <= labels.best[labels.slot[label]]:
            mark_settled(labels, label)
            return label
    return NONE


@inline
def must_pause(labels: Labels, stop_at: int) -> bool:
    slice_is_over = labels.counts[SETTLED] + labels.counts[RELAXED] >= stop_at
    return slice_is_over or labels.counts[MADE] + labels.headroom > len(labels.slot)


@inline
def restart(labels: Labels, queue: Queue) -> None:
    labels.counts[MADE] = labels.counts[SETTLED] = labels.counts[RELAXED] = queue.size[0] = 0
    heap.clear(queue.keys)


@kernel
def forget(labels: Labels) -> None:
    """Make `best` ready for the next search, in time proportional to the last one."""
    for label in range(labels.counts[MADE]):
        labels.best[labels.slot[label]] = np.inf


@allocating_kernel
def trail(parent: np.ndarray, edge: np.ndarray, label: int) -> tuple[np.ndarray, int]:
    """The edges that led to a label, first to last, and the label that they start from."""
    length = 0
    at = root = label
    while at != NONE:
        length += edge[at] != NONE
        root = at
        at = parent[at]
    edges = np.empty(length, np.int32)
    while length:
        if edge[label] != NONE:
            length -= 1
            edges[length] = edge[label]
        label = parent[label]
    return edges, root


def grown(array: np.ndarray, size: int, used: int) -> np.ndarray:
    larger = np.empty(size, array.dtype)
    larger[:used] = array[:used]
    return larger


class Scratch:
    """Labels and one queue for each direction. Pages that no search reaches cost no memory."""

    def __init__(self, states: int, headroom: int, directions: int = 1, capacity: int = 0) -> None:
        size = max(capacity, directions * (states + states // 4)) + headroom
        kinds = (np.uint32, np.float64, np.float64, np.int32, np.int32, np.int32)
        slot, cost, key, parent, edge, taken = (np.empty(size, kind) for kind in kinds)
        best = np.full(directions * states + (DUMMIES if directions == 2 else 0), np.inf)
        self.labels = Labels(best, slot, cost, key, parent, edge, taken, np.zeros(3, np.int64), headroom)
        size += heap.PADDING + 1
        self.queues = [
            Queue(
                np.empty(size, np.int64), np.empty(size, np.uint32), np.zeros(1, np.int64), direction * states
            )
            for direction in range(directions)
        ]

    @property
    def both_queues(self) -> tuple[Queue, Queue]:
        return self.queues[0], self.queues[1]

    def reserve(self, more: int) -> None:
        old, made = self.labels, int(self.labels.counts[MADE])
        if made + more <= len(old.slot):
            return
        size = 2 * (made + more)
        per_label = ("slot", "cost", "key", "parent", "edge", "taken")
        larger: dict = {name: grown(getattr(old, name), size, made) for name in per_label}
        self.labels = old._replace(**larger)
        size += heap.PADDING + 1
        self.queues = [
            Queue(grown(q.keys, size, len(q.keys)), grown(q.labels, size, len(q.labels)), q.size, q.base)
            for q in self.queues
        ]

    def run(self, advance: Callable[[int], bool], progress: Progress) -> None:
        """Call `advance(stop_at)` in slices until the search ends, since a kernel cannot be interrupted."""
        counts = self.labels.counts
        while not advance(counts.item(SETTLED) + counts.item(RELAXED) + SLICE):
            self.reserve(self.labels.headroom)
            progress("Searching", min(counts.item(SETTLED) / max(len(self.labels.best), 1), 1.0))
