"""The record of a query's searches. Playback is a position in it: the number of steps done."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import MADE, NONE, SETTLED, Labels
from explorer.support.jit import kernel

NEVER = np.iinfo(np.int32).max
_BLOCK = 64


class Arc(NamedTuple):
    """An arc as a search follows it, which for a backward search is against the roads."""

    head: int  # a state, as the trace numbers them
    cost: float  # with its turn
    link: int


class TableJoin(NamedTuple):
    """The best route, where a core table leads from a forward state to a backward one."""

    forward_state: int
    backward_state: int
    cost: float  # of the whole route


class Search(NamedTuple):
    """One of the searches that a trace strings together."""

    leg: int
    first_label: int
    first_step: int
    meeting_node: int
    trace: "Trace"  # of this search alone


@dataclass(eq=False)
class Trace:
    """Arrays over the search's labels (queue entries), in the order they were made."""

    state: np.ndarray
    cost: np.ndarray
    key: np.ndarray
    parent: np.ndarray
    edge: np.ndarray  # NONE for a start; below NONE for a shortcut
    backward: np.ndarray
    taken: np.ndarray  # the label that each step settles
    find_nodes: Callable[[np.ndarray], np.ndarray]
    meeting_node: int = NONE
    dropped_by: np.ndarray | None = None  # where a later label of the same state need not outdate a label
    allowed_exits: Callable[[int, int], list[int]] | None = None  # of a label, once so many labels exist
    leg: int = 0
    lead_in: Callable[[int], list[int]] | None = None  # the edges driven before a start with this state
    arcs: Callable[[int, bool], list[Arc]] | None = None  # of an `exact_state`, and whether backward
    rank: np.ndarray | None = None  # of each state, in a hierarchy
    table_join: TableJoin | None = None
    goals: Sequence[np.ndarray] = ()  # groups of terminals; the search seeks the best way to each group
    limits: Sequence[float] = ()  # the cost to beat, for each group

    def __post_init__(self) -> None:
        self.exact_state = self.state  # a method that queues nodes also knows how each label has arrived

    @property
    def steps(self) -> int:
        return len(self.taken)

    @property
    def searches(self) -> list[Search]:
        return [Search(self.leg, 0, 0, self.meeting_node, self)]

    def children(self, position: int) -> range:
        """The labels made by the step that leads to this position."""
        return range(self.made_by(position - 1), self.made_by(position))

    @cached_property
    def node(self) -> np.ndarray:
        return self.find_nodes(self.state)

    @cached_property
    def settled_at(self) -> np.ndarray:
        """The position from which each label is settled."""
        position = np.full(len(self.state), NEVER, np.int32)
        position[self.taken] = np.arange(1, self.steps + 1, dtype=np.int32)
        return position

    @cached_property
    def queued_at(self) -> np.ndarray:
        """The position from which each label is in the queue. Ascending."""
        return np.where(self.parent == NONE, np.int32(0), self.settled_at[self.parent])

    @cached_property
    def left_at(self) -> np.ndarray:
        """The position from which each label is out of the queue again: settled or outdated."""
        rival = self.dropped_by
        if rival is None:
            rival = np.full(len(self.state), NONE, np.int32)
            latest = np.zeros((int(self.state.max(initial=0)) + 1, 2), np.int32)  # untouched pages are free
            _find_rivals(self.state, self.backward, latest, rival)
        return np.minimum(self.settled_at, np.where(rival == NONE, np.int32(NEVER), self.queued_at[rival]))

    @cached_property
    def queue_sizes(self) -> np.ndarray:
        """The size of the queue at each position, from 0 to `steps`."""
        sizes = np.zeros(self.steps + 1, np.int32)
        _count_waiting(self.queued_at, self.left_at, sizes)
        return sizes

    @cached_property
    def _last_open(self) -> np.ndarray:
        """For each block of labels, when the last of them leaves the queue, so that most can be skipped."""
        blocks = np.arange(0, len(self.state), _BLOCK)
        return np.maximum.reduceat(self.left_at, blocks) if len(blocks) else self.left_at

    def made_by(self, position: int) -> int:
        """How many labels exist at this position."""
        return int(self.queued_at.searchsorted(np.int32(position), "right"))

    def queue_at(self, position: int) -> np.ndarray:
        """The labels in the queue, in no particular order."""
        made = self.made_by(position)
        blocks = np.flatnonzero(self._last_open[: made // _BLOCK + 1] > position)
        labels = (blocks[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
        labels = labels[: labels.searchsorted(made)]
        return labels[self.left_at[labels] > position]

    def path_to(self, label: int, most: int = NEVER) -> list[int]:
        """The last edges on the way to a label, back to the trip's start or to a shortcut."""
        edges: list[int] = []
        earliest = label
        while label != NONE and self.edge[label] >= 0 and len(edges) < most:
            edges.append(int(self.edge[label]))
            earliest = label
            label = self.parent[label]
        at_start = label == NONE or self.edge[label] == NONE
        if self.lead_in and at_start and len(edges) < most and not self.backward[earliest]:
            before = self.lead_in(self.state.item(earliest if label == NONE else label))
            edges += before[::-1][: most - len(edges)]
        return edges[::-1]


class JoinedTrace(Trace):
    """Several searches, one after the other. Each one's queue is emptied when the next begins."""

    def __init__(self, parts: list[Trace]) -> None:
        self._parts = parts
        self._first_label = np.cumsum([0, *(len(part.state) for part in parts)]).tolist()
        self._first_step = np.cumsum([0, *(part.steps for part in parts)]).tolist()
        shifted = list(zip(parts, self._first_label, strict=False))
        super().__init__(
            state=np.concatenate([part.state for part in parts]),
            cost=np.concatenate([part.cost for part in parts]),
            key=np.concatenate([part.key for part in parts]),
            parent=np.concatenate(
                [part.parent + (part.parent != NONE) * np.int32(by) for part, by in shifted]
            ),
            edge=np.concatenate([part.edge for part in parts]),
            backward=np.concatenate([part.backward for part in parts]),
            taken=np.concatenate([part.taken + np.int32(by) for part, by in shifted]),
            find_nodes=lambda _: np.concatenate([part.node for part in parts]),
            meeting_node=parts[-1].meeting_node,
        )
        self.exact_state = np.concatenate([part.exact_state for part in parts])
        if parts[0].allowed_exits:
            self.allowed_exits = partial(_allowed_exits, parts, self._first_label)

    @property
    def searches(self) -> list[Search]:
        return [
            Search(part.leg, label, step, part.meeting_node, part)
            for part, label, step in zip(self._parts, self._first_label, self._first_step, strict=False)
        ]

    def children(self, position: int) -> range:
        made = super().children(position)
        return range(made.start, min(made.stop, self._first_label[bisect_left(self._first_step, position)]))

    @cached_property
    def queued_at(self) -> np.ndarray:
        shifted = zip(self._parts, self._first_step, strict=False)
        return np.concatenate([part.queued_at + np.int32(by) for part, by in shifted])

    @cached_property
    def left_at(self) -> np.ndarray:
        shifted = zip(self._parts, self._first_step, strict=False)
        left_at = np.concatenate(
            [np.minimum(part.left_at, part.steps) + np.int32(by) for part, by in shifted]
        )
        left_at[self._first_label[-2] :][self._parts[-1].left_at == NEVER] = NEVER
        return left_at

    def path_to(self, label: int, most: int = NEVER) -> list[int]:
        part = bisect_right(self._first_label, label) - 1
        return self._parts[part].path_to(label - self._first_label[part], most)


def _allowed_exits(parts: list[Trace], first_label: list[int], label: int, made: int) -> list[int]:
    part = bisect_right(first_label, label) - 1
    allowed_exits = parts[part].allowed_exits
    return allowed_exits(label - first_label[part], made - first_label[part]) if allowed_exits else []


def record(
    labels: Labels, find_nodes: Callable[[np.ndarray], np.ndarray], states: int | None = None
) -> Trace:
    """Copy the labels into a trace. In a search in two directions, backward slots begin at `states`."""
    made = labels.counts[MADE]
    state = labels.slot[:made].view(np.int32).copy()
    backward = np.zeros(made, np.bool_)
    if states is not None:
        backward = state >= states
        state[backward] -= states
    cost, key, parent, edge = (a[:made].copy() for a in (labels.cost, labels.key, labels.parent, labels.edge))
    return Trace(
        state, cost, key, parent, edge, backward, labels.taken[: labels.counts[SETTLED]].copy(), find_nodes
    )


def standstill(nodes: list[int]) -> Trace:
    """The trace of a trip that needs no search: it settles the node that it stays on, or nothing."""
    node = np.array(nodes, np.int32)
    zero = np.zeros(len(node))
    none = np.full(len(node), NONE, np.int32)
    return Trace(node, zero, zero, none, none, zero.astype(np.bool_), zero.astype(np.int32), lambda _: node)


@kernel
def _find_rivals(state: np.ndarray, backward: np.ndarray, latest: np.ndarray, rival: np.ndarray) -> None:
    for label in range(len(state)):
        side = int(backward[label])
        if latest[state[label], side]:
            rival[latest[state[label], side] - 1] = label
        latest[state[label], side] = label + 1


@kernel
def _count_waiting(queued_at: np.ndarray, left_at: np.ndarray, sizes: np.ndarray) -> None:
    for label in range(len(queued_at)):
        sizes[queued_at[label]] += 1
        if left_at[label] != NEVER:
            sizes[left_at[label]] -= 1
    for position in range(1, len(sizes)):
        sizes[position] += sizes[position - 1]
