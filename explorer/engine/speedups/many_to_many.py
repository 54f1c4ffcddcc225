"""A matrix from a contraction hierarchy (Knopp, Sanders, Schultes, Schulz and Wagner, 2007).

Each target searches upward once, and leaves its cost in a bucket at every state that it settles. Each source
then searches upward once and reads the buckets that it meets, and through the table all those of the core.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.bidirectional import Side
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import NONE, Labels, Queue, Scratch, forget, restart, take
from explorer.engine.search.terminals import Ends
from explorer.engine.speedups.contraction_order import Hierarchy
from explorer.graph.arrays import group_by, offsets, owners
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel
from explorer.support.progress import Progress

_SEARCHES_A_SLICE = 256


class SearchSpaces(NamedTuple):
    """What each upward search has settled and not stalled, cheapest first."""

    first: np.ndarray  # int32
    state: np.ndarray  # int32, by rank
    cost: np.ndarray  # float64


class Buckets(NamedTuple):
    first: np.ndarray  # int32, for each state
    column: np.ndarray  # int32
    cost: np.ndarray  # float64


def cost_table(
    hierarchy: Hierarchy,
    sides: tuple[Side, Side],
    scratch: Scratch,
    starts: Sequence[np.ndarray],
    goals: Sequence[np.ndarray],
    progress: Progress,
) -> np.ndarray:
    def search(direction: int, groups: Sequence[np.ndarray]) -> SearchSpaces:
        ends = Ends(offsets(np.array([len(group) for group in groups])), np.concatenate(groups))
        queue = scratch.queues[direction]
        return SearchSpaces(*_search_upward(sides[direction], hierarchy.rank, ends, scratch.labels, queue))

    found = []
    for done in range(0, len(goals), _SEARCHES_A_SLICE):
        progress("Searching from the targets", done / len(goals))
        found.append(search(1, goals[done : done + _SEARCHES_A_SLICE]))
    column = owners(offsets(np.concatenate([np.diff(spaces.first) for spaces in found])))
    first, order = group_by(np.concatenate([spaces.state for spaces in found]), len(hierarchy.rank))
    buckets = Buckets(first, column[order], np.concatenate([spaces.cost for spaces in found])[order])

    costs = np.full((len(starts), len(goals)), np.inf)
    for done in range(0, len(starts), _SEARCHES_A_SLICE):
        progress("Filling the matrix", done / len(starts))
        rows = slice(done, done + _SEARCHES_A_SLICE)
        _read_buckets(search(0, starts[rows]), buckets, hierarchy.core_cost, costs[rows])
    return costs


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
            dijkstra.seed(rank[end["state"]], end["cost"], NONE, side.guide, labels, queue)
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


@allocating_kernel
def _read_buckets(spaces: SearchSpaces, buckets: Buckets, core_cost: np.ndarray, costs: np.ndarray) -> None:
    size = len(core_cost)
    lowest = len(buckets.first) - 1 - size
    in_core = np.empty(size)
    for source in range(len(costs)):
        row = costs[source]
        in_core[:] = np.inf
        for at in range(spaces.first[source], spaces.first[source + 1]):
            state, cost = natural(spaces.state[at]), spaces.cost[at]
            if state < lowest:
                for entry in range(buckets.first[state], buckets.first[state + 1]):
                    column = natural(buckets.column[natural(entry)])
                    row[column] = min(row[column], cost + buckets.cost[natural(entry)])
            elif cost < in_core[state - lowest]:  # else an earlier entrance does all that this one does
                onward = core_cost[state - lowest]
                for other in range(size):
                    through = cost + onward[other]
                    in_core[other] = through if through < in_core[other] else in_core[other]
        for other in range(size):
            cost = in_core[other]
            for entry in range(buckets.first[lowest + other], buckets.first[lowest + other + 1]):
                column = natural(buckets.column[natural(entry)])
                row[column] = min(row[column], cost + buckets.cost[natural(entry)])
