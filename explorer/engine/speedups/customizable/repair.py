"""The partial update: after some inputs have changed, reweigh only the arcs that depend on them.

Those all lie in the rows of their ancestors, which are mended from the lowest up. A cheaper triangle lowers
its top arc at once. One that was the cheapest and is now dearer makes it *stale*, to be weighed again.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.speedups.customizable.customization import (
    RowScratch,
    Weights,
    cheapest_input,
    cheapest_triangle,
    customize_row,
)
from explorer.engine.speedups.customizable.hierarchy import (
    DOWN,
    UP,
    Hierarchy,
    Inputs,
    arc_between,
    degree_of,
    upper_end,
)
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel

_CHANGED, _STALE = 1, 2
# Weighing a whole row reads memory in order, and costs about as much as weighing this share of it arc by arc.
_WHOLE_ROW_FROM = 0.125


class Marks(NamedTuple):
    """What a repair has yet to do. All zero between repairs, so that untouched pages take no memory."""

    arc: np.ndarray  # uint8, (2, arcs)
    row: np.ndarray  # bool, for each rank: whether any of its arcs is marked
    before: np.ndarray  # float64, (2, widest): the row in hand before its stale arcs were weighed
    repaired: np.ndarray  # int32: the ranks whose rows have changed


def no_marks(hierarchy: Hierarchy, widest: int) -> Marks:
    states = len(hierarchy.rank)
    arcs = np.zeros((2, hierarchy.first_arc[-1]), np.uint8)
    return Marks(arcs, np.zeros(states, np.bool_), np.empty((2, widest)), np.empty(states, np.int32))


@kernel
def repair(
    hierarchy: Hierarchy,
    inputs: Inputs,
    weights: Weights,
    scratch: RowScratch,
    marks: Marks,
    changed: np.ndarray,
    ranks: np.ndarray,
) -> tuple[int, int]:
    """The changed inputs ascend, and `ranks` has their rows. Counts the rows and weights that change."""
    for number, at in enumerate(changed):
        marks.arc[inputs.direction[at], inputs.arc[at]] = _STALE
        marks.row[ranks[number]] = True
    rows = repaired_weights = 0
    for number in range(len(ranks)):
        # In post-order, those ancestors that are not below the next rank are its ancestors too.
        end = ranks[number + 1] if number + 1 < len(ranks) else len(hierarchy.rank)
        rank = natural(ranks[number])
        while rank < end:
            if marks.row[rank]:
                marks.row[rank] = False
                _reweigh(hierarchy, inputs, weights, scratch, marks, rank)
                count = _pass_on(hierarchy, weights, marks, rank)
                if count:
                    marks.repaired[rows] = rank
                    rows += 1
                    repaired_weights += count
            rank = natural(hierarchy.parent[rank])
    return rows, repaired_weights


@inline
def _reweigh(
    hierarchy: Hierarchy, inputs: Inputs, weights: Weights, scratch: RowScratch, marks: Marks, rank: int
) -> None:
    first, degree = hierarchy.first_arc[rank], degree_of(hierarchy, rank)
    stale = 0
    for direction in (UP, DOWN):
        for number in range(degree):
            marks.before[direction, number] = weights.arc[direction, natural(first + number)]
            stale += marks.arc[direction, natural(first + number)] >= _STALE
    if stale > 2 + _WHOLE_ROW_FROM * 2 * degree:
        customize_row(hierarchy, inputs, weights, scratch, rank)
    elif stale:
        for direction in (UP, DOWN):
            for arc in range(first, first + degree):
                if marks.arc[direction, arc] >= _STALE:
                    # No triangle is cheaper than the arc was, or it would have lowered it.
                    least = weights.arc[direction, arc]
                    cost = cheapest_input(inputs, weights, rank, arc, direction)[0]
                    if cost > least:
                        higher = upper_end(hierarchy, rank, arc)
                        cost = min(
                            cost, cheapest_triangle(hierarchy, weights, rank, higher, direction, least)[0]
                        )
                    weights.arc[direction, arc] = cost


@inline
def _pass_on(hierarchy: Hierarchy, weights: Weights, marks: Marks, rank: int) -> int:
    """Offer the triangles of the row's changed weights to their top arcs. Returns how many have changed."""
    first = hierarchy.first_arc[rank]
    changed = 0
    for direction in (UP, DOWN):
        for number in range(degree_of(hierarchy, rank)):
            arc = natural(first + number)
            mark = marks.arc[direction, arc]
            if mark:
                marks.arc[direction, arc] = 0
                if mark & _CHANGED or weights.arc[direction, arc] != marks.before[direction, number]:
                    changed += 1
                    _offer_triangles(hierarchy, weights, marks, rank, number, direction)
    return changed


@inline
def _offer_triangles(
    hierarchy: Hierarchy, weights: Weights, marks: Marks, rank: int, number: int, direction: int
) -> None:
    """Those of the row's arc with this number and each of its others, driven the opposite way."""
    first, degree = hierarchy.first_arc[rank], degree_of(hierarchy, rank)
    uppers = hierarchy.member[hierarchy.first_upper[rank] : hierarchy.first_upper[rank] + degree]
    opposite, opposite_before = (
        weights.arc[1 - direction, first : first + degree],
        marks.before[1 - direction],
    )
    weight, weight_before = weights.arc[direction, first + number], marks.before[direction, number]
    end = natural(uppers[number])
    for other in range(number):
        cost, cost_before = weight + opposite[other], weight_before + opposite_before[other]
        if min(cost, cost_before) < np.inf:
            lower = natural(uppers[other])
            if degree_of(hierarchy, lower) == degree - other - 1:  # it has just the rest of this row
                top = hierarchy.first_arc[lower] + number - other - 1
            else:
                top = arc_between(hierarchy, lower, end)
            _offer(weights, marks, lower, natural(top), direction, cost, cost_before)
    place = natural(hierarchy.first_upper[end])
    to_arc = hierarchy.first_arc[end] - place
    for other in range(number + 1, degree):
        while hierarchy.member[place] != uppers[other]:
            place = natural(place + 1)
        cost, cost_before = weight + opposite[other], weight_before + opposite_before[other]
        _offer(weights, marks, end, natural(place + to_arc), 1 - direction, cost, cost_before)


@inline
def _offer(
    weights: Weights, marks: Marks, rank: int, arc: int, direction: int, cost: float, cost_before: float
) -> None:
    weight = weights.arc[direction, arc]
    if cost < weight:
        weights.arc[direction, arc] = cost
        marks.arc[direction, arc] |= _CHANGED
        marks.row[rank] = True
    elif cost_before <= weight < cost:
        marks.arc[direction, arc] |= _STALE
        marks.row[rank] = True
