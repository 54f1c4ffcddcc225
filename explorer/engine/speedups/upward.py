"""Searching upward in a contraction hierarchy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import NONE, Labels, Queue, Scratch, forget, restart, take
from explorer.engine.search.steering import Side
from explorer.engine.search.terminals import TERMINAL, Ends
from explorer.engine.search.working import widest
from explorer.engine.speedups.contraction_order import DOWN, UP, Hierarchy
from explorer.graph.arrays import offsets
from explorer.support.hints import natural, prefetch
from explorer.support.jit import allocating_kernel, with_methods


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


class SearchSpaces(NamedTuple):
    """What each of several upward searches has settled and not stalled, cheapest first."""

    first: np.ndarray  # int32
    state: np.ndarray  # int32, by rank
    cost: np.ndarray  # float64


class UpwardSearch:
    """Both directions' views of a hierarchy, with scratch arrays for one thread."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        states = len(hierarchy.rank)
        # Room for every label there could be, so that a search never has to pause.
        room = len(hierarchy.arcs) + 2 * states + 3
        self.scratch = Scratch(states, widest(hierarchy.first_arc), directions=2, capacity=room)
        best = self.scratch.labels.best
        forward = Upward(hierarchy.first_arc, hierarchy.arcs, best[:states], UP)
        backward = Upward(hierarchy.first_arc, hierarchy.arcs, best[states:], DOWN)
        self.sides = Side(forward), Side(backward)

    def spaces(self, direction: int, groups: Sequence[np.ndarray]) -> SearchSpaces:
        """A whole search from each group of terminals."""
        joined = np.concatenate(groups, dtype=TERMINAL)  # inferring the type takes as long as the search
        ends = Ends(offsets(np.array([len(group) for group in groups])), joined)
        labels, queue = self.scratch.labels, self.scratch.queues[direction]
        return SearchSpaces(*_search_upward(self.sides[direction], self.hierarchy.rank, ends, labels, queue))


@allocating_kernel
def _search_upward(
    side: Side, rank: np.ndarray, ends: Ends, labels: Labels, queue: Queue
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    first = np.zeros(len(ends.first), np.int32)
    states, costs = np.empty(1024, np.int32), np.empty(1024)
    used = 0
    for search in range(len(first) - 1):
        restart(labels, queue)
        for end in ends.terminals[ends.first[search] : ends.first[search + 1]]:
            dijkstra.seed(rank[end["state"]], end["cost"], NONE, NONE, side.guide, labels, queue)
        while least_key(queue.keys) < np.inf:
            label = take(labels, queue)
            if label == NONE:
                break
            state = natural(labels.slot[label] - queue.base)
            if side.graph.can_stall(state):  # type: ignore[attr-defined]
                continue
            if used == len(states):
                states, costs = np.concatenate((states, states)), np.concatenate((costs, costs))
            states[used] = state
            costs[used] = labels.cost[label]
            used += 1
            dijkstra.relax(side.graph, side.guide, labels, queue, label)
        forget(labels)
        first[search + 1] = used
    return first, states[:used], costs[:used]
