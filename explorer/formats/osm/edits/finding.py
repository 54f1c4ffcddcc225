"""Finding a stretch of road again by its nodes, in a download whose ways may be split, joined or redrawn."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

import numpy as np

from explorer.graph.arrays import among
from explorer.graph.graph import Graph

if TYPE_CHECKING:  # it is slow to import, and projects on other sources do without
    from explorer.formats.osm.extract import Extract


def extract_of(graph: Graph) -> "Extract":
    """Returns the extract behind `graph.mapped`."""
    return graph.mapped.extract  # type: ignore[union-attr]


def nodes_along(extract: "Extract", arc: int) -> list[int]:
    """Returns the ids of an arc's nodes, from its tail to its head."""
    pieces = extract.pieces
    ids = pieces.point_ids[pieces.start[arc >> 1] : pieces.end[arc >> 1] + 1].tolist()
    return ids[::-1] if arc & 1 else ids


def way_id_of(extract: "Extract", arc: int) -> int:
    return extract.survey.ways.ids.item(extract.pieces.way[arc >> 1])


class StretchFinder:
    def __init__(self, extract: "Extract", node_ids: Iterable[int]) -> None:
        """`node_ids` are all that will be asked for, so that the extract is searched only once."""
        self._extract = extract
        pieces = extract.pieces
        points = np.flatnonzero(among(pieces.point_ids, np.array(list(node_ids), np.int64)))
        piece = pieces.in_order[pieces.ordered_starts.searchsorted(points, "right") - 1]
        is_on_piece = (pieces.start[piece] <= points) & (points <= pieces.end[piece])
        self._points: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by node: way and point
        for point, each in zip(points[is_on_piece].tolist(), piece[is_on_piece].tolist(), strict=True):
            self._points[pieces.point_ids.item(point)].append((way_id_of(extract, 2 * each), point))

    def remaining(self, nodes: Sequence[int]) -> list[int]:
        """Returns those of the nodes that some road still has."""
        return [node for node in nodes if node in self._points]

    def arcs_along(self, nodes: Sequence[int], way: int | None) -> list[int]:
        """Returns the arcs that lead through these nodes, or none if no road does.

        The way that had them may have gained nodes in between; any other way must have them side by side.
        With no `way`, the nodes are only an edge's ends, and just one way may join them.
        """
        arcs: list[int] = []
        for start, end in pairwise(nodes):
            steps = [
                (way_id != way, abs(to - at), at, to)
                for way_id, at in self._points.get(start, ())
                for other_way, to in self._points.get(end, ())
                if way_id == other_way and at != to and (way in (None, way_id) or abs(to - at) == 1)
            ]
            if not steps or (way is None and len(steps) > 1):
                return []
            arcs += self._arcs_between(*min(steps)[2:])
        arcs = [arc for arc, _ in groupby(arcs)]
        return arcs if self._extract.pieces.is_connected(arcs) else []

    def _arcs_between(self, start: int, end: int) -> list[int]:
        pieces = self._extract.pieces
        low, high = sorted((start, end))
        first = max(int(pieces.ordered_starts.searchsorted(low, "right")) - 1, 0)
        near = pieces.in_order[first : pieces.ordered_starts.searchsorted(high)]
        forward = (2 * near[pieces.end[near] > low]).tolist()
        return forward if start < end else [arc + 1 for arc in reversed(forward)]
