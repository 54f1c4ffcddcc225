"""From a route's shortcuts to its edges.

No shortcut stores its halves, so they are found again from the weights. That mostly waits for memory. So all
shortcuts of one depth are split together, and their loads overlap.
"""

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.speedups.customizable.customization import Weights, cheapest_input, cheapest_triangle
from explorer.engine.speedups.customizable.hierarchy import DOWN, UP, Hierarchy, Inputs, upper_end
from explorer.graph.arrays import count_below
from explorer.support.hints import natural, prefetch
from explorer.support.jit import inline, kernel

# An arc of the route. It is an `edge`, or has two halves: the piece `first_half` and the next.
PIECE = np.dtype(
    [
        (name, np.int32)
        for name in ("lower", "higher", "arc", "direction", "edge", "first_half", "edges", "at")
    ]
)


@inline
def _describe(pieces: np.ndarray, number: int, lower: int, higher: int, arc: int, direction: int) -> None:
    piece = pieces[number]
    piece["lower"], piece["higher"], piece["arc"], piece["direction"] = lower, higher, arc, direction
    piece["edge"] = piece["first_half"] = NONE


@inline
def _expect(hierarchy: Hierarchy, inputs: Inputs, weights: Weights, pieces: np.ndarray) -> None:
    for piece in pieces:
        prefetch(inputs.first, piece["lower"])
        prefetch(hierarchy.first_lower, piece["lower"])
    for piece in pieces:
        lower = natural(piece["lower"])
        first_input, last_block = inputs.first[lower], hierarchy.first_lower[lower + 1] - 1
        prefetch(inputs.arc, first_input)
        prefetch(inputs.direction, first_input)
        prefetch(inputs.edge, first_input)
        prefetch(weights.input, first_input)
        prefetch(hierarchy.lower_block, last_block)
        prefetch(hierarchy.lower_place, last_block)


@inline
def _split(
    hierarchy: Hierarchy, inputs: Inputs, weights: Weights, pieces: np.ndarray, number: int, count: int
) -> int:
    """Give a piece its edge, or append its halves. Returns the new count of pieces."""
    piece = pieces[number]
    lower, higher = natural(piece["lower"]), natural(piece["higher"])
    arc, direction = natural(piece["arc"]), natural(piece["direction"])
    weight = weights.arc[direction, arc]
    cost, edge = cheapest_input(inputs, weights, lower, arc, direction)
    if cost == weight:
        piece["edge"] = edge
        return count
    _, middle, near, far = cheapest_triangle(hierarchy, weights, lower, higher, direction, weight)
    goes_up = direction == UP  # either way, it leads down to the middle and up again
    piece["first_half"] = count
    _describe(pieces, count + (not goes_up), middle, lower, near, DOWN if goes_up else UP)
    _describe(pieces, count + goes_up, middle, higher, far, UP if goes_up else DOWN)
    return count + 2


@inline
def _write_edges(pieces: np.ndarray, links: int, edges: np.ndarray) -> int:
    for number in range(len(pieces) - 1, -1, -1):
        half = pieces[number]["first_half"]
        pieces[number]["edges"] = 1 if half == NONE else pieces[half]["edges"] + pieces[half + 1]["edges"]
    used = 0
    for number, piece in enumerate(pieces):
        if number < links:
            piece["at"] = used
            used += piece["edges"]
        half = piece["first_half"]
        if half == NONE:
            edges[piece["at"]] = piece["edge"]
        else:
            pieces[half]["at"] = piece["at"]
            pieces[half + 1]["at"] = piece["at"] + pieces[half]["edges"]
    return used


@kernel
def unpack(
    hierarchy: Hierarchy,
    inputs: Inputs,
    weights: Weights,
    pieces: np.ndarray,
    links: np.ndarray,
    edges: np.ndarray,
) -> int:
    """Returns how many edges the links stand for; or NONE if `pieces` is too short. `edges` is as long."""
    if len(links) > len(pieces):
        return NONE
    for number, link in enumerate(links):
        if link >= 0:
            _describe(pieces, number, 0, 0, 0, UP)
            pieces[number]["edge"] = link
        else:
            arc, direction = divmod(natural(NONE - 1 - link), 2)
            lower = count_below(hierarchy.first_arc, arc + 1) - 1
            _describe(pieces, number, lower, upper_end(hierarchy, lower, arc), arc, direction)
    done, count = 0, len(links)
    while done < count:
        depth_end = count
        if count + 2 * (depth_end - done) > len(pieces):
            return NONE
        _expect(hierarchy, inputs, weights, pieces[done:depth_end])
        for number in range(done, depth_end):
            if pieces[number]["edge"] == NONE:
                count = _split(hierarchy, inputs, weights, pieces, number, count)
        done = depth_end
    return _write_edges(pieces[:count], len(links), edges)
