"""Roads of one name or number joined into long lines, for labels to follow."""

from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import offsets
from explorer.model.geometry.atlas import Atlas
from explorer.support.jit import kernel

_SHARPEST_TURN = -0.3  # a line goes on where the cosine between two road ends is below this


class Streets(NamedTuple):
    """Street `s` consists of `roads[first[s]:first[s + 1]]`."""

    first: np.ndarray
    roads: np.ndarray
    reverse: np.ndarray  # for each of `roads`: whether it is walked from its last point to its first
    key: np.ndarray  # what the roads of a street share: a name or a number
    weight: np.ndarray
    length: np.ndarray
    boxes: np.ndarray  # left, bottom, right, top

    def line(self, atlas: Atlas, street: int) -> np.ndarray:
        part = slice(self.first[street], self.first[street + 1])
        return atlas.line_along(self.roads[part], self.reverse[part])


def join_roads(atlas: Atlas, edge_key: np.ndarray) -> Streets:
    """Joins the roads that share a key and continue each other. Those whose key is 0 are left out."""
    roads = np.flatnonzero(edge_key[atlas.road_edge]).astype(np.int32)
    edges = atlas.road_edge[roads]
    key = edge_key[edges].astype(np.int64)
    # Road r has the ends 2r and 2r + 1.
    nodes = np.column_stack([atlas.network.tail[edges], atlas.network.head[edges]]).ravel()
    partner = _partners(nodes.astype(np.int64) << 32 | np.repeat(key, 2), _headings(atlas, roads))
    entered = np.empty(len(roads), np.int32)
    counts = np.zeros(len(roads), np.int32)
    count = _walk(partner, np.zeros(len(roads), np.bool_), entered, counts)
    first = offsets(counts[:count])
    members = entered // 2
    starts = first[:-1]
    ends = atlas.position[nodes].reshape(-1, 2, 2)[members]
    lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    if not count:
        return Streets(first, roads, entered > 0, key, key, lengths, np.zeros((0, 4)))
    length = np.add.reduceat(lengths, starts)
    weighted = np.add.reduceat(lengths * atlas.lines.weight[roads[members]], starts)
    low = np.minimum.reduceat(ends.min(axis=1) - lengths[:, None] / 2, starts)  # with room for bends
    high = np.maximum.reduceat(ends.max(axis=1) + lengths[:, None] / 2, starts)
    weight = np.rint(weighted / np.maximum(length, 1e-300)).astype(int)
    return Streets(
        first, roads[members], entered % 2 == 1, key[members[starts]], weight, length, np.hstack([low, high])
    )


def _headings(atlas: Atlas, roads: np.ndarray) -> np.ndarray:
    """Returns the direction in which each road leaves each of its ends."""
    points = atlas.lines.points
    start, end = atlas.lines.first[roads], atlas.lines.first[roads + 1] - 1
    spans = np.hstack([points[start + 1] - points[start], points[end - 1] - points[end]]).reshape(-1, 2)
    return spans / np.maximum(np.hypot(*spans.T), 1e-300)[:, None]


def _partners(meeting: np.ndarray, headings: np.ndarray) -> np.ndarray:
    """Returns for each road end the end that continues it straightest at the same meeting, or -1."""
    order = np.argsort(meeting)
    best = np.full(len(meeting), -1, np.int32)
    straightest = np.full(len(meeting), _SHARPEST_TURN)
    for gap in (1, 2, 3):  # more than four ends of one name hardly ever meet
        together = meeting[order[gap:]] == meeting[order[:-gap]]
        one, other = order[gap:][together], order[:-gap][together]
        cosine = (headings[one] * headings[other]).sum(axis=1)
        for end, rival in ((one, other), (other, one)):
            better = cosine < straightest[end]
            best[end[better]] = rival[better]
            straightest[end[better]] = cosine[better]
    return np.where(best[best] == np.arange(len(best)), best, np.int32(-1))


@kernel
def _walk(partner: np.ndarray, seen: np.ndarray, entered: np.ndarray, counts: np.ndarray) -> int:
    """Lists the end by which each road is entered, street after street. Returns the number of streets."""
    used = streets = 0
    for rings in range(2):
        for start in range(len(partner)):
            if seen[start // 2] or (partner[start] >= 0 and not rings):
                continue
            end = start
            while end >= 0 and not seen[end // 2]:
                seen[end // 2] = True
                entered[used] = end
                used += 1
                counts[streets] += 1
                end = partner[end ^ 1]
            streets += 1
    return streets
