"""Cutting ways at junctions, ends and barriers. Every profile shares the cuts, and so the edge ids.

Piece `p` has two *arcs*: `2p` along its way and `2p + 1` against it. An arc's edge has the id `arc + 1`.
The edges of release 1.1 come first, each as its first piece along the way, so that their ids stay.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.objects import UNPLACED, Objects, degrees, find_all, in_box, starts_of_runs
from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.source.profile import Box
from explorer.graph.space.geometry import great_circle

# A road's heading is taken over this many metres, so that a kink at the junction does not count as a turn.
_HEADING_METRES = 10.0


@dataclass(eq=False)
class Pieces:
    """In the order of their edge ids. Piece `p` is the points from `start[p]` to `end[p]`, both included."""

    way: np.ndarray  # its row in the survey
    start: np.ndarray
    end: np.ndarray
    metres: np.ndarray
    is_later_part: np.ndarray  # of an edge that release 1.1 had in one piece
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

    @cached_property
    def in_order(self) -> np.ndarray:
        """The pieces sorted by way, then along it."""
        return np.argsort(self.start, kind="stable").astype(np.int32)

    @cached_property
    def ordered_starts(self) -> np.ndarray:
        return self.start[self.in_order]

    @cached_property
    def _first_of_way(self) -> np.ndarray:
        return offsets(np.bincount(self.way, minlength=len(self.way_metres)))

    def arcs_of(self, way_row: int) -> list[int]:
        """Returns a way's arcs in order along it, each followed by its reverse."""
        first, after = self._first_of_way[way_row : way_row + 2].tolist()
        return [arc for piece in self.in_order[first:after].tolist() for arc in (2 * piece, 2 * piece + 1)]

    def released_parts(self, arc: int) -> list[int]:
        """Returns the arcs, in driving order, that this one was in release 1.1. Most are just themselves."""
        along = self.arcs_of(self.way.item(arc >> 1))[arc & 1 :: 2]
        first = along.index(arc)
        after = first + 1
        while (
            after < len(along) and self.is_later_part[along[after] >> 1] and not self.is_later_part[arc >> 1]
        ):
            after += 1
        return along[first:after][:: -1 if arc & 1 else 1]

    def is_connected(self, arcs: Sequence[int]) -> bool:
        return all(self.tail_ids[before ^ 1] == self.tail_ids[after] for before, after in pairwise(arcs))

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


def run_through(roads: Sequence[Sequence[int]]) -> list[int]:
    """Returns a ban's arcs, given those of each of its roads. Of the outer two, only the inner ends count."""
    return [roads[0][-1], *(arc for middle in roads[1:-1] for arc in middle), roads[-1][0]]


class Cuts(NamedTuple):
    """Which ways have edges, and where they are cut besides at junctions and missing nodes."""

    has_edges: np.ndarray  # by row
    stop_ids: np.ndarray


def cut_into_pieces(ways: Objects, cuts: Cuts, released: Cuts, bbox: Box | None = None) -> Pieces:
    """Cut the ways as both say, and number those of `released` first. Drops what has no point in the box."""
    rows = np.flatnonzero(cuts.has_edges | released.has_edges)
    first, members = select_lists(ways.first_member, rows)
    way = rows[owners(first)].astype(np.int32)
    ids = ways.members[members]
    fresh = np.ones(len(way), bool)
    fresh[1:] = (way[1:] != way[:-1]) | (ids[1:] != ids[:-1])
    way = way[fresh]
    ids = ids[fresh]
    places = ways.member_places.take(members[fresh], axis=0)

    placed = places[:, 0] != UNPLACED
    goes_on = np.zeros(len(way), bool)
    goes_on[:-1] = (way[1:] == way[:-1]) & placed[1:] & placed[:-1]
    start, end = _ends(ids, goes_on, np.concatenate([cuts.stop_ids, released.stop_ids]))
    old_start, old_end = _ends(ids, goes_on & released.has_edges[way], released.stop_ids)

    steps = _steps(places, goes_on)
    metres = np.add.reduceat(steps, start) if len(start) else steps[:0]
    way_metres = np.bincount(way[start], metres, ways.size)
    is_kept = np.ones(len(start), bool)
    if bbox:
        inside_before = offsets(in_box(places, bbox))
        is_kept = inside_before[end + 1] > inside_before[start]
        was_kept = inside_before[old_end + 1] > inside_before[old_start]
        old_start, old_end = old_start[was_kept], old_end[was_kept]
    first_parts = start.searchsorted(old_start)
    is_later_part = old_start.searchsorted(start) > old_end.searchsorted(start, "right")
    is_added = is_kept | is_later_part
    is_added[first_parts] = False
    order = np.concatenate([first_parts, np.flatnonzero(is_added)])
    start, end, metres, is_later_part = (column[order] for column in (start, end, metres, is_later_part))
    return Pieces(way[start], start, end, metres, is_later_part, way_metres, ids, places, steps)


def _ends(ids: np.ndarray, goes_on: np.ndarray, stop_ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the first and the last point of each piece."""
    comes_in = np.roll(goes_on, 1)
    used = goes_on | comes_in
    uses = np.sort(ids[used])
    stops = np.sort(np.concatenate([uses[1:][uses[1:] == uses[:-1]], stop_ids]))
    is_node = used & ((goes_on != comes_in) | (find_all(stops, ids) >= 0))
    return np.flatnonzero(is_node & goes_on).astype(np.int32), np.flatnonzero(is_node & comes_in).astype(
        np.int32
    )


def _steps(places: np.ndarray, goes_on: np.ndarray) -> np.ndarray:
    """The metres from each point to the next; in batches, as the formula takes ten times their memory."""
    steps = np.zeros(len(places))
    for start in range(0, len(places) - 1, 1 << 18):
        points = degrees(places[start : start + (1 << 18) + 1])
        steps[start : start + len(points) - 1] = great_circle(points[:-1], points[1:])
    steps[~goes_on] = 0
    return steps
