"""Cutting ways into edges at junctions, ends and blocking barriers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.extract import UNITS_A_DEGREE, UNPLACED, Extract
from explorer.graph.arrays import among, offsets, owners, select_lists
from explorer.graph.draft import Draft
from explorer.graph.geometry import great_circle
from explorer.graph.report import Skipped


class ClosedWays(NamedTuple):
    """The ways that no car may use, sorted by id."""

    ids: np.ndarray
    reason: np.ndarray  # a place in `reasons`
    reasons: tuple[str, ...]
    start: np.ndarray  # in osmium's units

    def row(self, way: int) -> int | None:
        at = int(self.ids.searchsorted(way))
        return at if at < len(self.ids) and self.ids[at] == way else None

    def place(self, row: int) -> tuple[float, float] | None:
        x, y = self.start[row].tolist()
        return None if x == UNPLACED else (x / UNITS_A_DEGREE, y / UNITS_A_DEGREE)


@dataclass(eq=False)
class Roads:
    """A draft whose edges are sorted by way, then along it, with each reverse right after its edge."""

    draft: Draft
    way: np.ndarray
    piece: np.ndarray  # shared by an edge and its reverse
    backward: np.ndarray
    closed: ClosedWays

    @cached_property
    def _by_tail(self) -> np.ndarray:
        return np.argsort(self.draft.tail_ids, kind="stable")

    @cached_property
    def _sorted_tails(self) -> np.ndarray:
        return self.draft.tail_ids[self._by_tail]

    def exits(self, node: int) -> list[int]:
        tails = self._sorted_tails
        return self._by_tail[tails.searchsorted(node) : tails.searchsorted(node, "right")].tolist()

    def edges_of(self, way: int) -> range:
        return range(self.way.searchsorted(way), self.way.searchsorted(way, "right"))

    def place(self, node: int) -> tuple[float, float] | None:
        ids = self.draft.node_ids
        at = min(int(ids.searchsorted(node)), len(ids) - 1)
        return tuple(self.draft.node_position[at].tolist()) if ids[at] == node else None


def _newest_rows(extract: Extract) -> np.ndarray:
    """One for each way, sorted by id. Among equal versions the first in the file counts."""
    ids, by_age = np.asarray(extract.way_ids), np.argsort(-np.asarray(extract.versions), kind="stable")
    return by_age[np.unique(ids[by_age], return_index=True)[1]]


def _closed_ways(extract: Extract, rows: np.ndarray) -> ClosedWays:
    sizes, start = np.asarray(extract.way_sizes), np.full((len(rows), 2), UNPLACED)
    has_node = sizes[rows] > 0
    start[has_node] = np.asarray(extract.points).reshape(-1, 3)[offsets(sizes)[rows[has_node]], 1:]
    ids, reason = np.asarray(extract.way_ids)[rows], np.asarray(extract.closures)[rows]
    return ClosedWays(ids, reason, extract.closure_reasons.all(), start)


def cut_into_edges(extract: Extract, cost: str) -> Roads:
    newest = _newest_rows(extract)
    is_open = np.asarray(extract.closures)[newest] == 0
    rows = newest[is_open]
    way_ids = np.asarray(extract.way_ids)[rows]
    first, chosen = select_lists(offsets(np.asarray(extract.way_sizes)), rows)
    points, way = np.asarray(extract.points).reshape(-1, 3)[chosen], owners(first)
    fresh = np.ones(len(way), bool)
    fresh[1:] = (way[1:] != way[:-1]) | (points[1:, 0] != points[:-1, 0])
    points, way = points[fresh], way[fresh]
    ids, position = points[:, 0], points[:, 1:] / UNITS_A_DEGREE

    placed = points[:, 1] != UNPLACED
    goes_on, comes_in = np.zeros((2, len(way)), bool)
    goes_on[:-1] = comes_in[1:] = (way[1:] == way[:-1]) & placed[1:] & placed[:-1]
    used = goes_on | comes_in
    distinct, uses = np.unique(ids[used], return_counts=True)
    stops = np.concatenate([distinct[uses > 1], np.fromiter(extract.barriers, np.int64)])
    is_node = used & ((goes_on != comes_in) | among(ids, stops))
    starts, ends = np.flatnonzero(is_node & goes_on), np.flatnonzero(is_node & comes_in)
    steps = np.zeros(len(way))
    steps[goes_on] = great_circle(position[goes_on], position[comes_in])
    metres = np.add.reduceat(steps, starts) if len(starts) else steps[:0]

    speeds = np.asarray(extract.speeds).reshape(-1, 2)[rows[way[starts]]]
    piece, backward = np.nonzero(speeds)
    tail, head = (
        np.where(backward, ends[piece], starts[piece]),
        np.where(backward, starts[piece], ends[piece]),
    )
    costs = metres[piece] if cost == "length" else metres[piece] * 3.6 / speeds[piece, backward]
    # Rounded up, so that no tiny edge looks faster than the fastest road and blunts A*.
    draft = Draft(np.arange(1, len(piece) + 1), ids[tail], ids[head], np.ceil(costs * 1000) / 1000)
    draft.shape_first = offsets(np.abs(head - tail) - 1)
    edge = owners(draft.shape_first)
    along = np.arange(1, len(edge) + 1) - draft.shape_first[edge]
    draft.shape_points = position[tail[edge] + np.where(backward[edge], -along, along)]
    draft.node_ids, where = np.unique(ids[is_node], return_index=True)
    draft.node_position = position[is_node][where]
    draft.road_class = np.asarray(extract.classes)[rows[way[tail]]]
    draft.street, draft.street_names = (
        np.array(extract.streets, np.int32)[rows[way[tail]]],
        extract.street_names.all(),
    )

    usable = np.zeros(len(way_ids), bool)
    usable[way[used]] = True
    for row in np.union1d(way[~placed], np.flatnonzero(~usable)).tolist():
        known = position[way.searchsorted(row) : way.searchsorted(row, "right")]
        known = known[np.abs(known[:, 0]) <= 180]
        reason = (
            "cut where its nodes are missing from the file"
            if usable[row]
            else "too few of its nodes are in the file"
        )
        draft.skipped.append(
            Skipped(f"way {way_ids[row]}", reason, tuple(known[0].tolist()) if len(known) else None)
        )
    return Roads(
        draft, way_ids[way[tail]], piece, backward.astype(bool), _closed_ways(extract, newest[~is_open])
    )
