"""Querying a contraction hierarchy: both ends climb in rank, and a table joins them at the top."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numba.typed import List

from explorer.engine.search.bidirectional import (
    BACKWARD_END,
    COST,
    FORWARD_END,
    BidirectionalSearcher,
    Side,
    advance,
    begin,
    reverse,
    unguided,
    write_half,
)
from explorer.engine.search.labels import RELAXED, SETTLED, Labels, Queue, Scratch, forget
from explorer.engine.search.searcher import NO_EDGES, Insight, Outcome, Searcher
from explorer.engine.search.working import Working, widest
from explorer.engine.speedups.contraction_order import contract
from explorer.engine.speedups.shortcuts import pushed_down, unpack
from explorer.engine.speedups.site import Site
from explorer.engine.speedups.trees import emphasis
from explorer.graph.arrays import owners
from explorer.support.hints import natural, prefetch
from explorer.support.jit import allocating_kernel, entry_point, kernel, with_methods
from explorer.support.progress import Progress

_RUNG = np.dtype([("cost", np.float64), ("head", np.int32), ("leg", np.int32)])
_UP, _DOWN = 0, 1


class Top(NamedTuple):
    """The states of highest rank, which have no arcs of their own."""

    table: np.ndarray
    last_arc: np.ndarray
    arcs: np.ndarray  # tail and leg


@with_methods
class Climb(NamedTuple):
    """A query waits for memory, so all of a state's arcs lie together: list `2s` leads up, the next down."""

    first: np.ndarray
    rungs: np.ndarray
    best: np.ndarray
    direction: int

    def arcs(self, state: int) -> tuple[int, int, int]:
        """None if a higher state offers a cheaper way here: stall-on-demand."""
        ours, theirs = natural(2 * state + self.direction), natural(2 * state + 1 - self.direction)
        base, cheapest = self.direction * (len(self.best) >> 1), np.inf
        for arc in range(self.first[theirs], self.first[theirs + 1]):
            rung = self.rungs[natural(arc)]
            cheapest = min(cheapest, self.best[natural(base + rung.head)] + rung.cost)
        stalled = cheapest < self.best[natural(base + state)]
        return self.first[ours], self.first[natural(ours + 1 - stalled)], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        rung = self.rungs[arc]
        return rung.head, rung.cost, rung.leg

    def expect(self, state: int) -> None:
        for arc in range(self.first[2 * state], self.first[2 * state + 2], 4):
            prefetch(self.rungs, arc)

    def node(self, state: int) -> int:
        return state


@kernel
def _join_at_top(top: Top, labels: Labels, states: int, meeting: np.ndarray, exits: np.ndarray) -> None:
    lowest, count = states - len(top.table), 0
    for label in labels.taken[: labels.counts[SETTLED]]:
        if labels.slot[label] >= states + lowest:
            exits[count] = labels.slot[label]
            count += 1
    for label in labels.taken[: labels.counts[SETTLED]]:
        if lowest <= labels.slot[label] < states:
            for slot in exits[:count]:
                prefetch(top.table, (labels.slot[label] - lowest) * len(top.table) + slot - states - lowest)
    for label in labels.taken[: labels.counts[SETTLED]]:
        entrance = natural(labels.slot[label])
        if lowest <= entrance < states:
            row = top.table[natural(entrance - lowest)]
            for slot in exits[:count]:
                total = labels.cost[label] + row[natural(slot - states - lowest)] + labels.best[natural(slot)]
                if total < meeting[COST]:
                    meeting[COST], meeting[FORWARD_END], meeting[BACKWARD_END] = (
                        total,
                        entrance,
                        slot - states,
                    )
            labels.counts[RELAXED] += count


@kernel
def _query(
    sides: tuple[Side, Side],
    top: Top,
    labels: Labels,
    queues: tuple[Queue, Queue],
    meeting: np.ndarray,
    legs: np.ndarray,
    sources: np.ndarray,
    targets: np.ndarray,
) -> tuple[float, int, int, int]:
    states, used = queues[1].base, 0
    begin(sides, labels, queues, meeting, sources, targets)
    advance(sides, labels, queues, meeting, True, 1 << 62)
    _join_at_top(top, labels, states, meeting, legs)
    forget(labels)
    if meeting[COST] < np.inf:
        entrance, at, lowest = int(meeting[FORWARD_END]), int(meeting[BACKWARD_END]), states - len(top.table)
        while at != entrance:
            arc = top.last_arc[entrance - lowest, at - lowest]
            at, legs[used] = lowest + top.arcs[arc, 0], top.arcs[arc, 1]
            used += 1
        used = write_half(labels, entrance, legs, used)
        reverse(legs, 0, used)
        used = write_half(labels, states + int(meeting[BACKWARD_END]), legs, used)
    return meeting[COST], used, labels.counts[SETTLED], labels.counts[RELAXED]


@allocating_kernel
def _bind(arguments: tuple) -> Any:
    """Passing forty arrays to a kernel takes as long as the query; passing one typed list does not."""
    bound = List()
    bound.append(arguments)
    return bound


@allocating_kernel
def _bound_query(bound: Any, sources: np.ndarray, targets: np.ndarray) -> tuple[float, int, int, int]:
    sides, top, labels, queues, meeting, legs = bound[0]
    return _query(sides, top, labels, queues, meeting, legs, sources, targets)


class ContractionSearcher(BidirectionalSearcher):
    def __init__(self, working: Working, site: Site) -> None:
        prepared = site.prepared("contraction", lambda: contract(working.stored, site.progress))
        self._first, self._rungs = prepared["first"], np.empty(len(prepared["head"]), _RUNG)
        for column in ("cost", "head", "leg"):
            self._rungs[column] = prepared[column]
        starts, goals = (
            ends._replace(state=prepared["rank"][ends.state]) for ends in (working.starts, working.goals)
        )
        # Room for every label there could be, so that a query never has to pause.
        room = len(self._rungs) + len(starts.state) + len(goals.state)
        scratch = Scratch(working.states, widest(self._first), directions=2, capacity=room)
        forward = unguided(Climb(self._first, self._rungs, scratch.labels.best, _UP), starts)
        backward = unguided(Climb(self._first, self._rungs, scratch.labels.best, _DOWN), goals)
        super().__init__(working, forward, backward, scratch, hierarchy=True)
        self._top = Top(prepared["table"], prepared["last_arc"], prepared["core_arcs"])
        self._halves, self._edges = prepared["halves"], site.graph.edge_count
        self._by_rank = np.empty(working.states, np.int32)
        self._by_rank[prepared["rank"]] = np.arange(working.states, dtype=np.int32)
        self._bound = _bind(
            (self._sides, self._top, scratch.labels, scratch.both_queues, self._meeting, self._legs)
        )
        # The types never change, so numba need not work them out for each query.
        self._query = entry_point(_bound_query, self._bound, NO_EDGES, NO_EDGES)
        self.prepared_bytes = sum(array.nbytes for array in prepared.values())

    def search(self, sources: np.ndarray, targets: np.ndarray, progress: Progress) -> Outcome:
        cost, used, settled, relaxed = self._query(self._bound, sources, targets)
        return Outcome(cost, self._legs[:used].copy(), settled, relaxed)

    def _working_states(self, states: np.ndarray) -> np.ndarray:
        return self._by_rank[states]

    def unpack(self, legs: np.ndarray) -> np.ndarray:
        return unpack(self._halves, legs)

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        legs = np.concatenate([self._rungs["leg"], self._top.arcs[:, 1]])
        top_rank = np.full(len(self._top.arcs), self.working.states)
        ranks = np.concatenate([owners(self._first) // 2, top_rank])
        weight = pushed_down(self._halves, legs, ranks.astype(np.float32), self._edges)
        return np.where(weight >= self.working.states, np.float32(1), 0.6 * emphasis(weight))

    def insight(self, targets: np.ndarray) -> Insight:
        return Insight(
            "Stronger roads have higher rank. Arcs: shortcuts. A table joins the two searches at the top",
            edge_weight=self._edge_weight,
        )


def build(working: Working, site: Site) -> Searcher:
    return ContractionSearcher(working, site)
