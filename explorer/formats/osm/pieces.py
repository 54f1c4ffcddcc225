"""Cutting ways at junctions, ends and barriers. Every profile shares the cuts, and so the edge ids.

Piece `p` has two *arcs*: `2p` along its way and `2p + 1` against it. An arc's edge has the id `arc + 1`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.formats.osm.objects import UNPLACED, Objects, degrees, find_all, in_box, starts_of_runs
from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.geometry import great_circle
from explorer.graph.profile import Box

# A road's heading is taken over this many metres, so that a kink at the junction does not count as a turn.
_HEADING_METRES = 10.0


@dataclass(eq=False)
class Pieces:
    """Sorted by way, then along it. Piece `p` is the points from `start[p]` to `end[p]`, both included."""

    way: np.ndarray  # its row in the survey
    start: np.ndarray
    end: np.ndarray
    metres: np.ndarray
    way_metres: np.ndarray  # by row
    point_ids: np.ndarray
    places: np.ndarray
    steps: np.ndarray  # metres from each point to the next

    @cached_property
    def tail_ids(self) -> np.ndarray:
        """The id of each arc's tail."""
        return self.point_ids[np.column_stack([self.start, self.end]).ravel()]

    def head_ids(self, arcs: np.ndarray) -> np.ndarray:
        return self.tail_ids[arcs ^ 1]

    @cached_property
    def _by_tail(self) -> tuple[np.ndarray, np.ndarray]:
        arcs = np.argsort(self.tail_ids, kind="stable").astype(np.int32)
        return self.tail_ids[arcs], arcs

    def exits(self, node_id: int) -> list[int]:
        tails, arcs = self._by_tail
        return arcs[tails.searchsorted(node_id) : tails.searchsorted(node_id, "right")].tolist()

    def nodes_of(self, arcs: np.ndarray) -> np.ndarray:
        """A point for each node at which these arcs start or end, in ascending order of id."""
        is_used = np.zeros(len(self.tail_ids), bool)
        is_used[arcs] = is_used[arcs ^ 1] = True
        tails, leaving = self._by_tail
        used = is_used[leaving]
        return self.tail_points(leaving[used][starts_of_runs(tails[used])])

    def arcs_of(self, way_row: int) -> range:
        first, after = self.way.searchsorted(np.array([way_row, way_row + 1], self.way.dtype)).tolist()
        return range(2 * first, 2 * after)

    def tail_points(self, arcs: np.ndarray) -> np.ndarray:
        return np.where(arcs & 1, self.end[arcs >> 1], self.start[arcs >> 1])

    def points_of(self, arcs: np.ndarray, with_ends: bool) -> tuple[np.ndarray, np.ndarray]:
        """The points of each arc from tail to head, as offsets and indices."""
        first = offsets((self.end - self.start)[arcs >> 1] + (1 if with_ends else -1))
        arc = owners(first)
        along = np.arange(len(arc), dtype=np.int32) - first[arc] + (0 if with_ends else 1)
        step = (1 - 2 * (arcs & 1)).astype(np.int8)
        return first, self.tail_points(arcs)[arc] + along * step[arc]

    @cached_property
    def headings(self) -> np.ndarray:
        """By arc, the degrees clockwise from north in which it leaves its tail; NaN if it has no length."""
        along = np.concatenate([[0], np.cumsum(self.steps)[:-1]])
        reach = np.minimum(self.metres, _HEADING_METRES)
        ahead = along.searchsorted(along[self.start] + reach - 1e-6).clip(self.start + 1, self.end)
        behind = along.searchsorted(along[self.end] - reach + 1e-6, "right") - 1
        behind = behind.clip(self.start, self.end - 1)
        tails = degrees(self.places[np.column_stack([self.start, self.end]).ravel()])
        east, north = (degrees(self.places[np.column_stack([ahead, behind]).ravel()]) - tails).T
        east = ((east + 180) % 360 - 180) * np.cos(np.radians(tails[:, 1]))
        return np.where((east != 0) | (north != 0), np.degrees(np.arctan2(east, north)), np.nan)


def cut_into_pieces(ways: Objects, rows: np.ndarray, stop_ids: np.ndarray, bbox: Box | None = None) -> Pieces:
    """Cut these ways at junctions, `stop_ids` and missing nodes. Drops pieces with no point in the box."""
    first, members = select_lists(ways.first_member, rows)
    way = rows[owners(first)].astype(np.int32)
    ids = ways.members[members]
    fresh = np.ones(len(way), bool)
    fresh[1:] = (way[1:] != way[:-1]) | (ids[1:] != ids[:-1])
    way = way[fresh]
    ids = ids[fresh]
    places = ways.member_places.take(members[fresh], axis=0)

    placed = places[:, 0] != UNPLACED
    goes_on, comes_in = np.zeros((2, len(way)), bool)
    goes_on[:-1] = comes_in[1:] = (way[1:] == way[:-1]) & placed[1:] & placed[:-1]
    used = goes_on | comes_in
    uses = np.sort(ids[used])
    stops = np.sort(np.concatenate([uses[1:][uses[1:] == uses[:-1]], stop_ids]))
    is_node = used & ((goes_on != comes_in) | (find_all(stops, ids) >= 0))
    start = np.flatnonzero(is_node & goes_on).astype(np.int32)
    end = np.flatnonzero(is_node & comes_in).astype(np.int32)

    steps = _steps(places, goes_on)
    metres = np.add.reduceat(steps, start) if len(start) else steps[:0]
    way_metres = np.bincount(way[start], metres, ways.size)
    if bbox:
        inside_before = offsets(in_box(places, bbox))
        kept = inside_before[end + 1] > inside_before[start]
        start, end, metres = (column[kept] for column in (start, end, metres))
    return Pieces(way[start], start, end, metres, way_metres, ids, places, steps)


def _steps(places: np.ndarray, goes_on: np.ndarray) -> np.ndarray:
    """The metres from each point to the next; in batches, as the formula takes ten times their memory."""
    steps = np.zeros(len(places))
    for start in range(0, len(places) - 1, 1 << 18):
        points = degrees(places[start : start + (1 << 18) + 1])
        steps[start : start + len(points) - 1] = great_circle(points[:-1], points[1:])
    steps[~goes_on] = 0
    return steps
