"""Querying a contraction hierarchy: both ends search upward in rank, to a meeting point or to the core."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numba.typed import List

from explorer.engine.search.bidirectional import (
    BidirectionalSearcher,
    Meeting,
    advance,
    begin,
    write_half,
)
from explorer.engine.search.labels import NONE, RELAXED, SETTLED, Labels, Queue, forget
from explorer.engine.search.searcher import Outcome, Searcher
from explorer.engine.search.steering import BACKWARD, FORWARD, Insight, Side, Steering
from explorer.engine.search.terminals import TERMINAL
from explorer.engine.search.trace import Arc, Trace
from explorer.engine.search.working import Working
from explorer.engine.speedups.contraction_order import DOWN, UP, Hierarchy, contract
from explorer.engine.speedups.many_to_many import cost_table
from explorer.engine.speedups.preparation import WITHOUT_CORE, Preparation, size_of
from explorer.engine.speedups.shortcuts import pushed_down
from explorer.engine.speedups.trees import emphasis
from explorer.engine.speedups.upward import UpwardSearch
from explorer.graph.arrays import inverse, owners
from explorer.support.dispatch import compiled_only
from explorer.support.hints import natural, prefetch
from explorer.support.jit import allocating_kernel, entry_point, inline, kernel
from explorer.support.progress import Progress

# The cost, the number of links, the first and last state, and the counts of states settled and arcs relaxed.
Answer = tuple[float, int, int, int, int, int]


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
    dummies: bool


@inline
def _join_in_core(query: Query) -> None:
    labels, meeting, table = query.labels, query.meeting, query.hierarchy.core_cost
    states = len(query.by_rank)
    lowest = states - len(table)
    taken = labels.taken[: labels.counts[SETTLED]]
    count = 0
    for label in taken:
        if states + lowest <= labels.slot[label] < 2 * states:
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
    begin(query.sides, labels, query.queues, meeting, ranked_starts, ranked_goals, limit, query.dummies)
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


class _Ranks(Steering):
    halves: np.ndarray

    def __init__(self, working: Working, hierarchy: Hierarchy, edges: int) -> None:
        super().__init__(working)
        self._hierarchy = hierarchy
        self._edges = edges
        self.halves = hierarchy.halves
        self.prepared_bytes = size_of(hierarchy)

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        hierarchy, states = self._hierarchy, self.working.states
        links = np.concatenate([hierarchy.arcs["link"], hierarchy.core_link])
        ranks = np.concatenate([owners(hierarchy.first_arc) // 2, np.full(len(hierarchy.core_link), states)])
        weight = pushed_down(self.halves, links, ranks.astype(np.float32), self._edges)
        return np.where(weight >= states, np.float32(1), 0.6 * emphasis(weight))

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Stronger roads have higher rank", edge_weight=self._edge_weight)


class ContractionSearcher(BidirectionalSearcher):
    """Answers a whole query in one kernel call, because it takes only microseconds."""

    is_instant = True

    def __init__(self, working: Working, hierarchy: Hierarchy, edges: int, dummies: bool) -> None:
        self._upward = UpwardSearch(hierarchy)
        self._sides = self._upward.sides
        scratch, states = self._upward.scratch, working.states
        super().__init__(_Ranks(working, hierarchy, edges), dummies, scratch)
        self._query = Query(
            hierarchy,
            inverse(hierarchy.rank),
            self._upward.sides,
            scratch.labels,
            scratch.both_queues,
            self._meeting,
            np.empty(2 * states, TERMINAL),
            self._links,
            np.empty(len(hierarchy.core_cost), np.int32),
            self._dummies,
        )
        self._answer: Callable[..., Answer] = partial(_answer, self._query)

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
        return cost_table(self._upward, starts, goals, progress)

    def _working_states(self, states: np.ndarray) -> np.ndarray:
        return self._query.by_rank[states]

    def _with_arcs(self, trace: Trace, sides: Sequence[Side]) -> Trace:
        trace.arcs = self._upward_arcs
        trace.rank = self._query.hierarchy.rank
        return trace

    def _upward_arcs(self, state: int, backward: bool) -> list[Arc]:
        """Returns them whether or not the state is stalled."""
        hierarchy, by_rank = self._query.hierarchy, self._query.by_rank
        own = 2 * hierarchy.rank.item(state) + (DOWN if backward else UP)
        arcs = hierarchy.arcs[hierarchy.first_arc[own] : hierarchy.first_arc[own + 1]]
        return list(map(Arc, by_rank[arcs["head"]].tolist(), arcs["cost"].tolist(), arcs["link"].tolist()))


def build(working: Working, preparation: Preparation) -> Searcher:
    options = preparation.options
    hierarchy = preparation.cached(
        Hierarchy,
        lambda: contract(working.stored, preparation.progress, options.core_table),
        "" if options.core_table else WITHOUT_CORE,
    )
    return ContractionSearcher(working, hierarchy, preparation.graph.edge_count, options.dummy_nodes)
