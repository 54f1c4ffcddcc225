"""Positions for nodes whose file gives none. They are for drawing and never change a cost.

Pivot MDS (Brandes and Pich, 2006) places graphs of any size; stress majorisation (Gansner, Koren
and North, 2004) then tidies the small ones. SciPy is imported on use: most graphs need no layout.
"""

from typing import Any

import numpy as np

from explorer.graph.arrays import group_by
from explorer.graph.components import strong_components
from explorer.support.jit import kernel

_TIDIED_NODES = 400
_PIVOTS = 24
_LAID_OUT_COMPONENTS = 300
_GOLDEN_ANGLE = 2.399963229728653


def _adjacency(nodes: int, tail: np.ndarray, head: np.ndarray) -> Any:
    from scipy.sparse import csr_array

    one_way = csr_array((np.ones(len(tail)), (tail, head)), shape=(nodes, nodes))
    both_ways = (one_way + one_way.T).tocsr()
    both_ways.data[:] = 1.0
    return both_ways


def automatic_layout(nodes: int, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    """A position for each node, with edges about one unit long and the components in rows."""
    adjacency = _adjacency(nodes, tail, head)
    component = strong_components(adjacency.indptr.astype(np.int32), adjacency.indices.astype(np.int32))
    first, members = group_by(component, int(component.max()) + 1)
    by_size = np.argsort(-np.diff(first), kind="stable")
    groups = [members[first[c] : first[c + 1]] for c in by_size[:_LAID_OUT_COMPONENTS]]
    pieces = [_lay_out(adjacency[group][:, group]) for group in groups]
    crumbs = members[np.isin(component[members], by_size[_LAID_OUT_COMPONENTS:])]
    if len(crumbs):
        groups.append(crumbs)
        pieces.append(np.column_stack(np.divmod(np.arange(len(crumbs)), int(len(crumbs) ** 0.5))) * 1.0)
    position = np.empty((nodes, 2))
    row_width = 1.7 * sum(float(np.prod(np.ptp(piece, axis=0) + 1)) for piece in pieces) ** 0.5
    x = top = row_height = 0.0
    for group, piece in zip(groups, pieces, strict=True):
        if x > row_width:
            x, top, row_height = 0.0, top - row_height, 0.0
        position[group] = piece - (piece[:, 0].min() - x, piece[:, 1].max() - top)
        x += np.ptp(piece[:, 0]) + 1
        row_height = max(row_height, np.ptp(piece[:, 1]) + 1)
    return position


@kernel
def _count_hops(
    first: np.ndarray, neighbour: np.ndarray, root: int, hops: np.ndarray, queue: np.ndarray
) -> None:
    """Breadth first. SciPy's searches hold the GIL, and would stall the window."""
    hops[:] = -1
    hops[root], queue[0], queued = 0, root, 1
    for at in range(len(queue)):
        for other in neighbour[first[queue[at]] : first[queue[at] + 1]]:
            if hops[other] < 0:
                hops[other], queue[queued] = hops[queue[at]] + 1, other
                queued += 1


def _lay_out(adjacency: Any) -> np.ndarray:
    """The positions of one connected component's nodes."""
    first, neighbour = adjacency.indptr.astype(np.int32), adjacency.indices.astype(np.int32)

    def hops_from(root: int) -> np.ndarray:
        _count_hops(first, neighbour, root, found := np.empty(nodes, np.float32), np.empty(nodes, np.int32))
        return found

    nodes = adjacency.shape[0]
    if nodes <= 2:
        return np.column_stack([np.arange(nodes, dtype=float), np.zeros(nodes)])
    hops = np.empty((min(nodes, _PIVOTS), nodes), np.float32)
    nearest, pivot = np.full(nodes, np.inf), 0
    for row in hops:
        row[:] = hops_from(pivot)
        pivot = int(np.argmax(np.minimum(nearest, row, out=nearest)))
    hops **= 2
    hops -= hops.mean(axis=0)
    hops -= hops.mean(axis=1, keepdims=True)
    position = (hops.T @ np.linalg.eigh(hops @ hops.T)[1][:, [-1, -2]]).astype(float)
    position /= np.sqrt(position.std(axis=0) + 1e-9)  # the product above squares the proportions
    rows, columns = adjacency.nonzero()
    position /= np.linalg.norm(position[rows] - position[columns], axis=1).mean() + 1e-12
    # Leaves of one node are equally far from every pivot, and would coincide.
    position += np.random.default_rng(0).uniform(-0.3, 0.3, position.shape)
    if nodes <= _TIDIED_NODES:
        position = _reduce_stress(position, np.array([hops_from(root) for root in range(nodes)], float))
    position -= position.mean(axis=0)
    position = position @ np.linalg.eigh(position.T @ position)[1][:, ::-1]  # the long side lies flat
    return position * np.where(position[0] > 0, -1, 1)  # the first node goes to the left


def _reduce_stress(position: np.ndarray, hops: np.ndarray) -> np.ndarray:
    weight = 1 / np.where(hops > 0, hops, np.inf) ** 2
    solve = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    for _ in range(150):
        gaps = np.hypot(*(position[:, None, axis] - position[None, :, axis] for axis in (0, 1)))
        pull = weight * hops / np.maximum(gaps, 1e-9)
        position = solve @ (pull.sum(axis=1)[:, None] * position - pull @ position)
    return position


def complete_positions(position: np.ndarray, tail: np.ndarray, head: np.ndarray, lonlat: bool) -> np.ndarray:
    """Fill the NaN rows: each such node goes among its neighbours, a little aside to stay visible."""
    from scipy.sparse.csgraph import dijkstra

    missing = np.isnan(position[:, 0])
    known = np.flatnonzero(~missing)
    lengths = np.linalg.norm(position[tail] - position[head], axis=1)
    lengths = lengths[lengths > 0]
    spread = float(np.ptp(position[known], axis=0).max()) / len(known) ** 0.5
    step = float(np.median(lengths)) if len(lengths) else spread or (0.001 if lonlat else 1.0)
    adjacency = _adjacency(len(position), tail, head)
    nearest = dijkstra(adjacency, indices=known, min_only=True, return_predecessors=True)[2]
    filled = position[np.where(nearest >= 0, nearest, known[0])]
    angle = _GOLDEN_ANGLE * np.arange(1, np.count_nonzero(missing) + 1)
    aside = 0.35 * step * np.column_stack([np.cos(angle), np.sin(angle)])
    rows = adjacency[np.flatnonzero(missing)]
    degree = rows.sum(axis=1)[:, None]
    alone = filled[missing] + aside * np.sqrt(angle)[:, None]
    for _ in range(30):
        filled[missing] = np.where(degree > 0, rows @ filled / np.maximum(degree, 1) + aside, alone)
    return filled.clip((-180, -90), (180, 90)) if lonlat else filled
