"""Querying a contraction hierarchy: both ends search upward in rank, and the core's table joins them."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numba.typed import List

from explorer.engine.search.bidirectional import (
    BACKWARD,
    FORWARD,
    BidirectionalSearcher,
    Meeting,
    Side,
    advance,
    begin,
    write_half,
)
from explorer.engine.search.labels import NONE, RELAXED, SETTLED, Labels, Queue, Scratch, forget
from explorer.engine.search.searcher import Insight, Outcome, Searcher
from explorer.engine.search.terminals import TERMINAL
from explorer.engine.search.working import Working, widest
from explorer.engine.speedups.contraction_order import DOWN, UP, Hierarchy, contract
from explorer.engine.speedups.many_to_many import cost_table
from explorer.engine.speedups.preparation import Preparation, size_of
from explorer.engine.speedups.shortcuts import pushed_down, unpack
from explorer.engine.speedups.trees import emphasis
from explorer.graph.arrays import owners
from explorer.support.dispatch import compiled_only
from explorer.support.hints import natural, prefetch
from explorer.support.jit import allocating_kernel, entry_point, inline, kernel, with_methods
from explorer.support.progress import Progress

# The cost, the number of links, the first and last state, and the counts of states settled and arcs relaxed.
Answer = tuple[float, int, int, int, int, int]


@with_methods
class Upward(NamedTuple):
    """The hierarchy as one direction's search sees it."""

    first_arc: np.ndarray
    hierarchy_arcs: np.ndarray
    best: np.ndarray  # this direction's costs so far
    direction: int

    def can_stall(self, state: int) -> bool:
        """Stall-on-demand: a higher state offers a cheaper way here, so no shortest route goes on upward."""
        opposite = natural(2 * state + 1 - self.direction)
        cheapest = np.inf
        for number in range(self.first_arc[opposite], self.first_arc[opposite + 1]):
            arc = self.hierarchy_arcs[natural(number)]
            cheapest = min(cheapest, self.best[natural(arc["head"])] + arc["cost"])
        return cheapest < self.best[natural(state)]

    def arcs(self, state: int) -> tuple[int, int, int]:
        own = natural(2 * state + self.direction)
        begin, end = self.first_arc[own], self.first_arc[own + 1]
        return begin, begin if self.can_stall(state) else end, 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        found = self.hierarchy_arcs[arc]
        return found["head"], found["cost"], found["link"]

    def expect(self, state: int) -> None:
        for arc in range(self.first_arc[2 * state], self.first_arc[2 * state + 2], 4):
            prefetch(self.hierarchy_arcs, arc)


class Query(NamedTuple):
    """The hierarchy and the scratch arrays."""

    hierarchy: Hierarchy
    by_rank: np.ndarray  # int32: the working graph's state of each rank
    sides: tuple[Side, Side]
    labels: Labels
    queues: tuple[Queue, Queue]
    meeting: Meeting
    ranked: np.ndarray  # TERMINAL: room for the starts and goals, by rank
    links: np.ndarray  # int32: the route
    exits: np.ndarray  # int32: the core's states that the backward search has settled


@inline
def _join_in_core(query: Query) -> None:
    labels, meeting, table = query.labels, query.meeting, query.hierarchy.core_cost
    states = len(query.by_rank)
    lowest = states - len(table)
    taken = labels.taken[: labels.counts[SETTLED]]
    count = 0
    for label in taken:
        if labels.slot[label] >= states + lowest:
            query.exits[count] = labels.slot[label] - states - lowest
            count += 1
    exits = query.exits[:count]
    for label in taken:
        if lowest <= labels.slot[label] < states:
            for column in exits:
                prefetch(table, (labels.slot[label] - lowest) * len(table) + column)
    for label in taken:
        entrance = natural(labels.slot[label])
        if lowest <= entrance < states:
            row = table[natural(entrance - lowest)]
            for column in exits:
                total = (
                    labels.cost[label] + row[natural(column)] + labels.best[natural(states + lowest + column)]
                )
                if total < meeting.cost[0]:
                    meeting.cost[0] = total
                    meeting.state[FORWARD] = entrance
                    meeting.state[BACKWARD] = lowest + column
            labels.counts[RELAXED] += count


@inline
def _write_route(query: Query) -> tuple[int, int, int]:
    """Returns the number of links, and the ranks of the first and last state."""
    hierarchy, links = query.hierarchy, query.links
    states = len(query.by_rank)
    lowest = states - len(hierarchy.core_cost)
    entrance, way_out = query.meeting.state[FORWARD], query.meeting.state[BACKWARD]
    used = 0
    at = natural(way_out)
    while at != entrance:
        arc = hierarchy.core_last_arc[entrance - lowest, at - lowest]
        links[used] = hierarchy.core_link[arc]
        used += 1
        at = lowest + hierarchy.core_tail[arc]
    used, first_slot = write_half(query.labels, natural(entrance), links, used)
    for step in range(used // 2):
        links[step], links[used - 1 - step] = links[used - 1 - step], links[step]
    used, last_slot = write_half(query.labels, states + way_out, links, used)
    return used, first_slot, last_slot - states


@inline
def _copy_by_rank(ends: np.ndarray, rank: np.ndarray, ranked: np.ndarray) -> None:
    for at in range(len(ends)):
        ranked[at] = ends[at]
        ranked[at]["state"] = rank[ends[at]["state"]]


@kernel
def _answer(query: Query, starts: np.ndarray, goals: np.ndarray, limit: float) -> Answer:
    labels, meeting = query.labels, query.meeting
    ranked_starts = query.ranked[: len(starts)]
    ranked_goals = query.ranked[len(starts) : len(starts) + len(goals)]
    _copy_by_rank(starts, query.hierarchy.rank, ranked_starts)
    _copy_by_rank(goals, query.hierarchy.rank, ranked_goals)
    begin(query.sides, labels, query.queues, meeting, ranked_starts, ranked_goals, limit)
    advance(query.sides, labels, query.queues, meeting, True, 1 << 62)
    _join_in_core(query)
    forget(labels)
    settled, relaxed = labels.counts[SETTLED], labels.counts[RELAXED]
    if meeting.state[FORWARD] == NONE:
        return np.inf, 0, NONE, NONE, settled, relaxed
    used, first, last = _write_route(query)
    return (
        meeting.cost[0],
        used,
        natural(query.by_rank[first]),
        natural(query.by_rank[last]),
        settled,
        relaxed,
    )


@allocating_kernel
def _bind(query: Query) -> Any:
    """Passing forty arrays to a kernel takes as long as the query; passing one typed list does not."""
    bound = List()
    bound.append(query)
    return bound


@allocating_kernel
def _bound_answer(bound: Any, starts: np.ndarray, goals: np.ndarray, limit: float) -> Answer:
    return _answer(bound[0], starts, goals, limit)


class ContractionSearcher(BidirectionalSearcher):
    halves: np.ndarray

    def __init__(self, working: Working, preparation: Preparation) -> None:
        hierarchy = preparation.cached(Hierarchy, lambda: contract(working.stored, preparation.progress))
        states = working.states
        # Room for every label there could be, so that a query never has to pause.
        room = len(hierarchy.arcs) + 2 * states + 1
        scratch = Scratch(states, widest(hierarchy.first_arc), directions=2, capacity=room)
        best = scratch.labels.best
        forward = Side(Upward(hierarchy.first_arc, hierarchy.arcs, best[:states], UP))
        backward = Side(Upward(hierarchy.first_arc, hierarchy.arcs, best[states:], DOWN))
        super().__init__(working, forward, backward, scratch, hierarchy=True)
        by_rank = np.empty(states, np.int32)
        by_rank[hierarchy.rank] = np.arange(states, dtype=np.int32)
        self._query = Query(
            hierarchy,
            by_rank,
            self._sides,
            scratch.labels,
            scratch.both_queues,
            self._meeting,
            np.empty(2 * states, TERMINAL),
            self._links,
            np.empty(len(hierarchy.core_cost), np.int32),
        )
        self._answer: Callable[..., Answer] = partial(_answer, self._query)
        self._edges = preparation.graph.edge_count
        self.halves = hierarchy.halves
        self.prepared_bytes = size_of(hierarchy)

    def warm_up(self, may_compile: bool) -> None:
        if may_compile:  # a typed list always needs the compiler
            nothing = self._query.ranked[:0]
            # The types never change, so numba need not work them out for each query.
            with compiled_only():
                bound = _bind(self._query)
                self._answer = partial(entry_point(_bound_answer, bound, nothing, nothing, np.inf), bound)
        super().warm_up(may_compile)

    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome:
        cost, used, first_state, last_state, settled, relaxed = self._answer(starts, goals, limit)
        return Outcome(cost, self._links[:used].copy(), first_state, last_state, settled, relaxed)

    def table(
        self, starts: Sequence[np.ndarray], goals: Sequence[np.ndarray], progress: Progress
    ) -> np.ndarray:
        return cost_table(self._query.hierarchy, self._sides, self._scratch, starts, goals, progress)

    def _working_states(self, states: np.ndarray) -> np.ndarray:
        return self._query.by_rank[states]

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return unpack(self.halves, links)

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        hierarchy, states = self._query.hierarchy, self.working.states
        links = np.concatenate([hierarchy.arcs["link"], hierarchy.core_link])
        ranks = np.concatenate([owners(hierarchy.first_arc) // 2, np.full(len(hierarchy.core_link), states)])
        weight = pushed_down(self.halves, links, ranks.astype(np.float32), self._edges)
        return np.where(weight >= states, np.float32(1), 0.6 * emphasis(weight))

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight(
            "Stronger roads have higher rank. Arcs: shortcuts. A table joins the two searches at the top",
            edge_weight=self._edge_weight,
        )


def build(working: Working, preparation: Preparation) -> Searcher:
    return ContractionSearcher(working, preparation)
