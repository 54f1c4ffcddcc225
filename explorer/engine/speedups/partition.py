"""A nested partition: halve each cell along the straight line that cuts the fewest arcs."""

import numpy as np

from explorer.engine.search.working import StoredGraph
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel
from explorer.support.progress import Progress

_BINS = 128
_DIRECTIONS = 6
_SMALLER_HALF = 0.4


def nested_cells(graph: StoredGraph, position: np.ndarray, depth: int, progress: Progress) -> np.ndarray:
    """Each state's cell, numbered like a binary heap: cell `c` consists of cells `2c` and `2c + 1`."""
    states = len(graph.state_node)
    cell, order = np.ones(states, np.int32), np.arange(states, dtype=np.int32)
    bounds, place = np.array([0, states]), np.ascontiguousarray(position[graph.state_node])
    for done in range(depth):
        progress("Dividing into cells", done / depth)
        bounds = _halve_cells(graph.first_out, graph.head, place, cell, order, bounds)
    return cell


@allocating_kernel
def _halve_cells(
    first_out: np.ndarray,
    head: np.ndarray,
    place: np.ndarray,
    cell: np.ndarray,
    order: np.ndarray,
    bounds: np.ndarray,
) -> np.ndarray:
    """The states of the i-th cell are `order[bounds[i]:bounds[i + 1]]`. Returns the new bounds."""
    halved = np.zeros(2 * len(bounds) - 1, np.int64)
    along, bin_of, side = np.empty(len(cell)), np.empty(len(cell), np.int32), np.empty(len(cell), np.int32)
    members, crossings = np.empty(_BINS + 1, np.int64), np.empty(_BINS + 1, np.int64)
    for number in range(len(bounds) - 1):
        states = order[bounds[number] : bounds[number + 1]]
        for at, state in enumerate(states):
            side[state] = 2 * at >= len(states)  # for states that no line separates
        fewest = np.inf
        for direction in range(_DIRECTIONS):
            across, up = np.cos(np.pi * direction / _DIRECTIONS), np.sin(np.pi * direction / _DIRECTIONS)
            low, high = np.inf, -np.inf
            for state in states:
                along[state] = place[state, 0] * across + place[state, 1] * up
                low, high = min(low, along[state]), max(high, along[state])
            if not high > low:
                continue
            members[:], crossings[:] = 0, 0
            for state in states:
                bin_of[state] = int((along[state] - low) / (high - low) * (_BINS - 1))
                members[bin_of[state]] += 1
            for state in states:
                for arc in range(first_out[state], first_out[state + 1]):
                    other = natural(head[natural(arc)])
                    if cell[other] == cell[state]:
                        crossings[natural(min(bin_of[state], bin_of[other]))] += 1
                        crossings[natural(max(bin_of[state], bin_of[other]))] -= 1
            before, cut, chosen = 0, 0, -1
            for line in range(_BINS):
                before, cut = before + members[line], cut + crossings[line]
                if cut < fewest and min(before, len(states) - before) >= _SMALLER_HALF * len(states):
                    fewest, chosen = cut, line
            if chosen >= 0:
                for state in states:
                    side[state] = bin_of[state] > chosen
        at = bounds[number]
        unsorted = states.copy()
        for half in range(2):
            for state in unsorted:
                if side[state] == half:
                    order[at] = state
                    at += 1
            halved[2 * number + 1 + half] = at
    for state in range(len(cell)):
        cell[state] = 2 * cell[state] + side[state]
    return halved
