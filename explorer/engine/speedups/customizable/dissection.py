"""Halving the road graph again and again across few roads, by inertial flow (Schild and Sommer, 2015).

The roads of a cut separate the edge graph, so this is a nested dissection of that at a fraction of the cost.
"""

from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import group_by, inverse
from explorer.graph.graph import Network
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, inline, kernel
from explorer.support.progress import Progress, in_parallel

LEVELS = 62  # each half keeps a quarter of its cell, so this is enough for 50 million nodes
_DIRECTIONS = np.array([(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, -1.0)])
# In a small cell the diagonals seldom find a better cut, and small cells are most of the work.
_DIAGONALS_FROM_NODES = 32
# Cells are handed to the threads one cut at a time until they are this small.
_NODES_A_TASK = 20_000
# After an edit the cuts are kept, unless it adds too much: work grows with the cube of a cut's size.
_CUTS_JUDGED = 4
_MOST_NEW_NODES = 0.1
_MOST_NEW_CROSSINGS = 0.2
_TOLERATED = 10  # this many new nodes or crossings are always accepted
_SOURCE, _INNER, _SINK = range(3)
_UNREACHED = np.iinfo(np.int32).max


class Dissection(NamedTuple):
    """The nested cells. A node's `code` has its side of each cut, a bit each, from bit `LEVELS - 1` down."""

    node_ids: np.ndarray  # int64
    code: np.ndarray  # int64
    crossings: int  # the edges across the first cuts, when those were chosen


class _Cells(NamedTuple):
    """The roads without their directions. A cell is a range of places, and threads work on different ones."""

    first_out: np.ndarray  # int32
    head: np.ndarray  # int32
    twin: np.ndarray  # int32: the arc back
    capacity: np.ndarray  # int32: the edges that an arc stands for; 0 once it has been cut
    residual: np.ndarray  # int32
    along: np.ndarray  # int32, (directions, places): each cell's nodes in the order of that direction
    code: np.ndarray  # int64, for each node from here on
    role: np.ndarray  # uint8
    side: np.ndarray  # uint8: in the best cut so far
    distance: np.ndarray  # int32: to a sink, along arcs with room
    queue: np.ndarray  # int32, for each place from here on
    path: np.ndarray  # int32: arcs


def dissect(network: Network, position: np.ndarray, progress: Progress) -> Dissection:
    stage = "Cutting the roads into cells"
    progress(stage, None)
    cells = _single_cell(network, position)
    waiting = [(0, len(position), 0)]
    while large := [cell for cell in waiting if cell[1] - cell[0] > _NODES_A_TASK]:
        waiting = [cell for cell in waiting if cell not in large] + _halves(cells, large, stage, progress)
    if len(waiting) == 1:
        _dissect(cells, *waiting[0])
    else:
        waiting.sort(key=lambda cell: cell[0] - cell[1])
        in_parallel(stage, len(waiting), tuple, lambda _, task: _dissect(cells, *waiting[task]), progress)
    return dissection_of(network, cells.code)


def dissection_of(network: Network, code: np.ndarray) -> Dissection:
    first_cuts = (code >> (LEVELS - _CUTS_JUDGED)).astype(np.uint8)
    crossings = int(np.count_nonzero(first_cuts[network.tail] != first_cuts[network.head]))
    return Dissection(network.node_ids, code, crossings)


def _halves(
    cells: _Cells, large: list[tuple[int, int, int]], stage: str, progress: Progress
) -> list[tuple[int, int, int]]:
    def halve(halves: list[tuple[int, int, int]], task: int) -> None:
        begin, end, depth = large[task]
        middle = _bisect(cells, begin, end, depth)
        halves += [(begin, middle, depth + 1), (middle, end, depth + 1)]

    found = in_parallel(stage, len(large), list, halve, lambda *_: progress(stage, None))
    return [half for halves in found for half in halves]


def _single_cell(network: Network, position: np.ndarray) -> _Cells:
    nodes = len(position)
    low, high = np.minimum(network.tail, network.head), np.maximum(network.tail, network.head)
    pairs, edges = np.unique((low.astype(np.int64) << 32 | high)[low != high], return_counts=True)
    low, high = (pairs >> 32).astype(np.int32), pairs.astype(np.int32)
    first_out, order = group_by(np.concatenate([low, high]), nodes)
    capacity = np.tile(edges.astype(np.int32), 2)[order]
    return _Cells(
        first_out,
        head=np.concatenate([high, low])[order],
        twin=np.roll(inverse(order), len(pairs))[order],
        capacity=capacity,
        residual=capacity.copy(),
        along=np.array([np.argsort(position @ direction) for direction in _DIRECTIONS], np.int32),
        code=np.zeros(nodes, np.int64),
        role=np.zeros(nodes, np.uint8),
        side=np.zeros(nodes, np.uint8),
        distance=np.full(nodes, _UNREACHED, np.int32),
        queue=np.empty(nodes, np.int32),
        path=np.empty(nodes, np.int32),
    )


@allocating_kernel
def _dissect(cells: _Cells, begin: int, end: int, depth: int) -> None:
    waiting = [(begin, end, depth)]
    while waiting:
        begin, end, depth = waiting.pop()
        if end - begin > 1 and depth < LEVELS:
            middle = _bisect(cells, begin, end, depth)
            waiting.append((middle, end, depth + 1))
            waiting.append((begin, middle, depth + 1))


@kernel
def _bisect(cells: _Cells, begin: int, end: int, depth: int) -> int:
    """Take the cut with the fewest edges for each node of its smaller half. Returns where the halves meet."""
    size = end - begin
    best_expansion = np.inf
    for direction in range(4 if size >= _DIAGONALS_FROM_NODES else 2 if size > 2 else 1):
        flow, reached = _maximum_flow(cells, direction, begin, end, best_expansion * (size // 2))
        expansion = flow / min(reached, size - reached) if reached else np.inf
        if expansion < best_expansion:
            best_expansion = expansion
            for place in range(begin, end):
                node = natural(cells.along[direction, place])
                cells.side[node] = cells.distance[node] != _UNREACHED
        _forget_distances(cells, begin, begin + reached)
        for place in range(begin, end if flow else begin):
            node = natural(cells.along[direction, place])
            for arc in range(cells.first_out[node], cells.first_out[node + 1]):
                cells.residual[natural(arc)] = cells.capacity[natural(arc)]
    return _separate(cells, begin, end, depth)


@inline
def _maximum_flow(cells: _Cells, direction: int, begin: int, end: int, enough: float) -> tuple[int, int]:
    """From the first quarter of the nodes in this direction to the last quarter.

    Returns the flow and how many nodes can still reach a sink; those have a distance.
    If it gives up because the flow is `enough`, none has.
    """
    quarter = (end - begin + 3) // 4
    for place in range(begin, end):
        role = _SOURCE if place < begin + quarter else _SINK if place >= end - quarter else _INNER
        cells.role[natural(cells.along[direction, place])] = role
    flow = 0
    while flow < enough:
        for number in range(quarter):
            sink = natural(cells.along[direction, end - 1 - number])
            cells.distance[sink] = 0
            cells.queue[begin + number] = sink
        queued = _measure_distances(cells, begin, begin + quarter)
        before = flow
        for place in range(begin + quarter, queued):
            node = natural(cells.queue[place])
            while cells.role[node] == _SOURCE:
                pushed = _augment(cells, node, begin)
                flow += pushed
                if not pushed:
                    break
        if flow == before:
            return flow, queued - begin
        _forget_distances(cells, begin, queued)
    return flow, 0


@inline
def _measure_distances(cells: _Cells, place: int, queued: int) -> int:
    """Breadth first from the queued sinks, up to the sources. Returns the queue's end."""
    while place < queued:
        node = natural(cells.queue[natural(place)])
        place += 1
        if cells.role[node] == _SOURCE:
            continue
        for arc in range(cells.first_out[node], cells.first_out[node + 1]):
            # What an arc has used up, the arc back has gained. So a cut arc has no room either way.
            if cells.residual[natural(arc)] < 2 * cells.capacity[natural(arc)]:
                other = natural(cells.head[natural(arc)])
                if cells.distance[other] == _UNREACHED:
                    cells.distance[other] = cells.distance[node] + 1
                    cells.queue[natural(queued)] = other
                    queued += 1
    return queued


@inline
def _augment(cells: _Cells, source: int, begin: int) -> int:
    """Depth first, always to the neighbour that was nearest to a sink. Returns the flow gained.

    It may take detours, unlike Dinic's method, and so needs far fewer rounds. A round uses each node once.
    """
    top = begin
    node = source
    while cells.role[node] != _SINK:
        nearest = _UNREACHED
        chosen = 0
        for arc in range(cells.first_out[node], cells.first_out[node + 1]):
            other = natural(cells.head[natural(arc)])
            if (
                cells.residual[natural(arc)]
                and cells.distance[other] < nearest
                and cells.role[other] != _SOURCE
            ):
                nearest = cells.distance[other]
                chosen = arc
        if nearest != _UNREACHED:
            cells.path[top] = chosen
            top += 1
            node = natural(cells.head[chosen])
            if nearest:
                cells.distance[node] = _UNREACHED
        elif top == begin:
            return 0
        else:
            top -= 1
            node = natural(cells.head[cells.twin[cells.path[top]]])
    pushed = cells.residual[cells.path[begin]]
    for step in range(begin, top):
        pushed = min(pushed, cells.residual[cells.path[step]])
    for step in range(begin, top):
        cells.residual[cells.path[step]] -= pushed
        cells.residual[cells.twin[cells.path[step]]] += pushed
    return pushed


@inline
def _forget_distances(cells: _Cells, begin: int, queued: int) -> None:
    for place in range(begin, queued):
        cells.distance[natural(cells.queue[natural(place)])] = _UNREACHED


@inline
def _separate(cells: _Cells, begin: int, end: int, depth: int) -> int:
    """Make each side a cell of its own."""
    middle = begin
    for direction in range(len(cells.along)):
        middle = moved = begin
        for place in range(begin, end):
            node = natural(cells.along[direction, place])
            cells.along[direction, middle] = cells.queue[moved] = node
            middle += 1 - cells.side[node]
            moved += cells.side[node]
        for number in range(end - middle):
            cells.along[direction, middle + number] = cells.queue[begin + number]
    for place in range(middle, end):
        node = natural(cells.along[0, place])
        cells.code[node] |= 1 << (LEVELS - 1 - depth)
        for arc in range(cells.first_out[node], cells.first_out[node + 1]):
            if cells.capacity[arc] and not cells.side[cells.head[arc]]:
                cells.capacity[arc] = cells.residual[arc] = 0
                cells.capacity[cells.twin[arc]] = cells.residual[cells.twin[arc]] = 0
    return middle


def carried_over(old: Dissection, network: Network) -> Dissection | None:
    """An old dissection adapted to edited roads, where a new node joins a neighbour's cell.

    None if there are too many new nodes, or too many new edges across the first cuts.
    """
    if not len(old.node_ids):
        return None
    by_id = np.argsort(old.node_ids)
    found = by_id[old.node_ids[by_id][:-1].searchsorted(network.node_ids)]
    is_known = old.node_ids[found] == network.node_ids
    if np.count_nonzero(~is_known) > _MOST_NEW_NODES * len(is_known) + _TOLERATED:
        return None
    code = old.code[found]
    tail, head = np.concatenate([network.tail, network.head]), np.concatenate([network.head, network.tail])
    while (leads_on := is_known[tail] & ~is_known[head]).any():
        code[head[leads_on]] = code[tail[leads_on]]
        is_known[head[leads_on]] = True
        tail, head = tail[~is_known[head]], head[~is_known[head]]
    new = dissection_of(network, code)
    is_good = new.crossings <= (1 + _MOST_NEW_CROSSINGS) * old.crossings + _TOLERATED
    return new._replace(crossings=old.crossings) if is_good else None


def edge_levels(dissection: Dissection, network: Network) -> np.ndarray:
    """For each edge, how high the cut is that it crosses: up to `LEVELS`, and 0 if it crosses none."""
    levels = np.empty(len(network.head), np.int32)
    _count_bits(dissection.code[network.tail] ^ dissection.code[network.head], levels)
    return levels


@kernel
def _count_bits(values: np.ndarray, lengths: np.ndarray) -> None:
    for at, value in enumerate(values):
        length = 0
        for step in (32, 16, 8, 4, 2, 1):
            if value >> (length + step - 1):
                length += step
        lengths[at] = length
