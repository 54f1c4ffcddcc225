"""PHAST: costs from one state to all, over a hierarchy (Delling, Goldberg, Nowatzyk and Werneck, 2011).

After an upward search, one sweep from the highest rank down needs no queue, and serves many roots at once.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from explorer.engine.search.steering import FORWARD
from explorer.engine.search.terminals import terminals
from explorer.engine.speedups.combining import ArcList, Combination
from explorer.engine.speedups.contraction_order import DOWN, UP, Hierarchy, contract
from explorer.engine.speedups.upward import SearchSpaces, UpwardSearch
from explorer.graph.arrays import group_by
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel
from explorer.support.progress import in_parallel

Labelling = TypeVar("Labelling")

# Roots a sweep: a state's costs then fill two cache lines, and a few vector instructions update them all.
LANES = 16
# Shortcuts add up the same costs in another order, so an arc that is this close to shortest counts as such.
_ROUNDING_MARGIN = 1 + 1e-11


class RankedArcs(NamedTuple):
    """The arcs to be labelled, in the order in which a sweep's costs lie in memory."""

    tail: np.ndarray  # int32, by rank
    head: np.ndarray  # int32, by rank
    cost: np.ndarray  # float64
    number: np.ndarray  # int32: in the searched graph


@inline
def is_shortest(costs: np.ndarray, arcs: RankedArcs, arc: int, lane: int) -> bool:
    """Whether the arc begins a shortest path to that lane's root. Infinity minus infinity fails the test."""
    through = arcs.cost[arc] + costs[natural(arcs.head[arc]), lane]
    return through - costs[natural(arcs.tail[arc]), lane] * _ROUNDING_MARGIN <= 0


class Sweeps:
    """Runs PHAST sweeps to label the arcs that one direction of a combination searches."""

    def __init__(self, combination: Combination, direction: int) -> None:
        self._progress = combination.preparation.progress
        self._direction = direction
        stored = combination.working.stored
        self._hierarchy = combination.preparation.cached(Hierarchy, lambda: contract(stored, self._progress))
        self.listed: ArcList = combination.searched.arc_list(direction)
        rank = self._hierarchy.rank
        number = group_by(rank[self.listed.tail], len(rank))[1]
        tail, head, cost, _ = (column[number] for column in self.listed)
        self.arcs = RankedArcs(rank[tail], rank[head], cost, number)

    def run(
        self,
        stage: str,
        batches: list[np.ndarray],
        start: Callable[[], Labelling],
        label: Callable[[Labelling, np.ndarray, np.ndarray], None],
    ) -> list[Labelling]:
        """Calls `label(labelling, roots, costs)` for each batch of roots. Each thread has a labelling.

        `costs[rank, lane]` is the cost from a state to that root, in the direction of the search.
        """
        hierarchy = self._hierarchy
        forward = self._direction == FORWARD
        from_root = np.ascontiguousarray(hierarchy.core_cost.T) if forward else hierarchy.core_cost

        def start_thread() -> tuple[UpwardSearch, np.ndarray, Labelling]:
            return UpwardSearch(hierarchy), np.empty((len(hierarchy.rank), LANES)), start()

        def work(thread: tuple[UpwardSearch, np.ndarray, Labelling], batch: int) -> None:
            upward, costs, labelling = thread
            roots = batches[batch]
            spaces = upward.spaces(1 - self._direction, list(terminals(roots).reshape(-1, 1)))
            _sweep(hierarchy, UP if forward else DOWN, from_root, spaces, costs)
            label(labelling, roots, costs)

        threads = in_parallel(stage, len(batches), start_thread, work, self._progress)
        return [labelling for _, _, labelling in threads]

    def in_search_order(self, labels: np.ndarray) -> np.ndarray:
        ordered = np.empty_like(labels)
        ordered[self.arcs.number] = labels
        return ordered


def batches_of(roots: np.ndarray) -> list[np.ndarray]:
    return [roots[first : first + LANES] for first in range(0, len(roots), LANES)]


@kernel
def _sweep(
    hierarchy: Hierarchy, way: int, from_root: np.ndarray, spaces: SearchSpaces, costs: np.ndarray
) -> None:
    lowest = len(costs) - len(from_root)
    for state in range(len(costs)):
        for lane in range(LANES):
            costs[state, lane] = np.inf
    for lane in range(len(spaces.first) - 1):
        for at in range(spaces.first[lane], spaces.first[lane + 1]):
            state, cost = spaces.state[at], spaces.cost[at]
            if state < lowest:
                costs[state, lane] = cost
            elif cost < costs[state, lane]:  # else an earlier state of the core dominates this one
                for other in range(len(from_root)):
                    through = cost + from_root[state - lowest, other]
                    costs[natural(lowest + other), lane] = min(costs[natural(lowest + other), lane], through)
    for rank in range(lowest - 1, -1, -1):
        state = natural(rank)
        for number in range(hierarchy.first_arc[2 * state + way], hierarchy.first_arc[2 * state + way + 1]):
            arc = hierarchy.arcs[natural(number)]
            higher, length = natural(arc["head"]), arc["cost"]
            for lane in range(LANES):
                through, known = length + costs[higher, lane], costs[state, lane]
                costs[state, lane] = through if through < known else known
