"""What lies behind the roads, in the plane and sorted by kind, with a box around each shape."""

from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import owners, select_lists
from explorer.graph.graph import Graph
from explorer.graph.source.background import AREA_KINDS, LINE_KINDS
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import meets_box
from explorer.model.geometry.road_weights import FERRY
from explorer.support.jit import kernel
from explorer.support.memo import memo


class Shapes(NamedTuple):
    """Lines, or rings. Outlines go anticlockwise and holes clockwise."""

    first: np.ndarray
    points: np.ndarray
    boxes: np.ndarray  # (4, shapes): left, bottom, right, top
    extent: np.ndarray  # the longer side of each box
    area: np.ndarray  # the same for an outline and its holes; ascending

    def within(self, low: np.ndarray, high: np.ndarray, least_extent: float = 0.0) -> np.ndarray:
        return np.flatnonzero(meets_box(self.boxes, low, high) & (self.extent >= least_extent))


def shapes_of(first: np.ndarray, points: np.ndarray, chosen: np.ndarray) -> Shapes:
    """Returns the chosen ones of many lines. Each must have a point."""
    if not len(chosen):
        return Shapes(np.zeros(1, np.int32), np.zeros((0, 2)), np.zeros((4, 0)), np.zeros(0), chosen)
    first, positions = select_lists(first, chosen)
    points = points[positions]
    boxes = np.array(
        [end.reduceat(axis, first[:-1]) for end in (np.minimum, np.maximum) for axis in points.T]
    )
    return Shapes(first, points, boxes, (boxes[2:] - boxes[:2]).max(axis=0), chosen)


@memo
def scenery(atlas: Atlas, graph: Graph) -> dict[str, Shapes]:
    """Returns the shapes of each kind that has any: areas, lines, ferries, and closed roads."""
    areas = graph.background.areas
    lines = graph.background.lines
    project = atlas.projection.project
    found = {"ferry": shapes_of(*atlas.lines[:2], np.flatnonzero(atlas.lines.weight == FERRY))}
    if areas.size:
        points = np.array(project(areas.points), order="C")  # a copy, as a plane is its own projection
        _orient(areas.first_ring, areas.first_point, points)
        area = owners(areas.first_ring).astype(np.intp)
        for number, kind in enumerate(AREA_KINDS):
            rings = np.flatnonzero(areas.kind[area] == number)
            found[kind] = shapes_of(areas.first_point, points, rings)._replace(area=area[rings])
    points = project(lines.points)
    for number, kind in enumerate(LINE_KINDS):
        found[kind] = shapes_of(lines.first_point, points, np.flatnonzero(lines.kind == number))
    closed = graph.closed_roads
    both_ways = np.flatnonzero(~closed.reverse_is_open & (closed.edge_ids % 2 == 1))  # one edge of each
    found["closed"] = shapes_of(closed.first, project(closed.points), both_ways)
    return {kind: shapes for kind, shapes in found.items() if len(shapes.extent)}


@kernel
def _orient(first_ring: np.ndarray, first: np.ndarray, points: np.ndarray) -> None:
    for area in range(len(first_ring) - 1):
        for ring in range(first_ring[area], first_ring[area + 1]):
            begin, end = first[ring], first[ring + 1]
            clockwise = 0.0
            for at in range(begin, end):
                following = at + 1 if at + 1 < end else begin
                clockwise += (points[following, 0] - points[at, 0]) * (points[following, 1] + points[at, 1])
            if (clockwise > 0) == (ring == first_ring[area]):
                for step in range((end - begin) // 2):
                    early, late = begin + step, end - 1 - step
                    for axis in range(2):
                        points[early, axis], points[late, axis] = points[late, axis], points[early, axis]
