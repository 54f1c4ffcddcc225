"""A matrix from a contraction hierarchy (Knopp, Sanders, Schultes, Schulz and Wagner, 2007).

Each target searches upward once, and leaves its cost in a bucket at every state that it settles. Each source
then searches upward once and reads the buckets that it meets, and through the table all those of the core.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.search.steering import BACKWARD, FORWARD
from explorer.engine.speedups.upward import SearchSpaces, UpwardSearch
from explorer.graph.arrays import group_by, offsets, owners
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel
from explorer.support.progress import Progress

_SEARCHES_A_SLICE = 256


class Buckets(NamedTuple):
    first: np.ndarray  # int32, for each state
    column: np.ndarray  # int32
    cost: np.ndarray  # float64


def cost_table(
    upward: UpwardSearch, starts: Sequence[np.ndarray], goals: Sequence[np.ndarray], progress: Progress
) -> np.ndarray:
    hierarchy = upward.hierarchy
    found = []
    for done in range(0, len(goals), _SEARCHES_A_SLICE):
        progress("Searching from the targets", done / len(goals))
        found.append(upward.spaces(BACKWARD, goals[done : done + _SEARCHES_A_SLICE]))
    column = owners(offsets(np.concatenate([np.diff(spaces.first) for spaces in found])))
    first, order = group_by(np.concatenate([spaces.state for spaces in found]), len(hierarchy.rank))
    buckets = Buckets(first, column[order], np.concatenate([spaces.cost for spaces in found])[order])

    costs = np.full((len(starts), len(goals)), np.inf)
    for done in range(0, len(starts), _SEARCHES_A_SLICE):
        progress("Filling the matrix", done / len(starts))
        rows = slice(done, done + _SEARCHES_A_SLICE)
        _read_buckets(upward.spaces(FORWARD, starts[rows]), buckets, hierarchy.core_cost, costs[rows])
    return costs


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
            elif cost < in_core[state - lowest]:  # else an earlier entrance dominates this one
                onward = core_cost[state - lowest]
                for other in range(size):
                    through = cost + onward[other]
                    in_core[other] = through if through < in_core[other] else in_core[other]
        for other in range(size):
            cost = in_core[other]
            for entry in range(buckets.first[lowest + other], buckets.first[lowest + other + 1]):
                column = natural(buckets.column[natural(entry)])
                row[column] = min(row[column], cost + buckets.cost[natural(entry)])
