"""Stretches of road as lines in the plane, each with the grade by which it is coloured."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.engine.stretches import Stretches, graded
from explorer.model.geometry.atlas import Atlas, RoadLines, boxed_lines, nearest_line
from explorer.support.jit import inline, kernel


@dataclass(frozen=True, eq=False)
class GradedRoads:
    lines: RoadLines  # one for each stretch
    edge: np.ndarray
    grade: np.ndarray
    values: np.ndarray  # (2, lines): at the first point of each, and at the last

    def value_near(self, point: np.ndarray, distance: float, grades: int) -> float | None:
        """Returns the value at the nearest point within that distance, if it has one of the first grades."""
        hit = nearest_line(self.lines, point)
        if hit is None or hit.distance > distance or self.grade[hit.road] >= grades:
            return None
        first, last = self.values[:, hit.road].tolist()
        return first if first == last else first + hit.along * (last - first)


def graded_roads(atlas: Atlas, stretches: Stretches, levels: np.ndarray) -> GradedRoads:
    """Returns the stretches, cut at these ascending levels."""
    (edge, start, end, at_start, at_end), grade = graded(stretches, levels)
    road = atlas.edge_road[edge]
    is_against = atlas.road_edge[road] != edge
    start, end = np.where(is_against, 1 - end, start), np.where(is_against, 1 - start, end)
    values = np.where(is_against, (at_end, at_start), (at_start, at_end))
    whole = atlas.lines
    first = np.zeros(len(road) + 1, whole.first.dtype)
    points = np.empty((int((whole.first[road + 1] - whole.first[road]).sum(dtype=np.int64)), 2))
    _copy_parts(whole, road, start, end, first, points)
    return GradedRoads(boxed_lines(first, points[: first[-1]], whole.weight[road]), edge, grade, values)


@inline
def _step(points: np.ndarray, at: int) -> float:
    return math.sqrt((points[at + 1, 0] - points[at, 0]) ** 2 + (points[at + 1, 1] - points[at, 1]) ** 2)


@inline
def _put_between(points: np.ndarray, at: int, share: float, copies: np.ndarray, copy: int) -> None:
    for axis in range(2):
        copies[copy, axis] = points[at, axis] + share * (points[at + 1, axis] - points[at, axis])


@kernel
def _copy_parts(
    lines: RoadLines,
    roads: np.ndarray,
    start: np.ndarray,
    end: np.ndarray,
    first: np.ndarray,
    copies: np.ndarray,
) -> None:
    """Copies each road between two shares of its length."""
    points, copy = lines.points, 0
    for part, road in enumerate(roads):
        begin, last = lines.first[road], lines.first[road + 1] - 1
        length = passed = 0.0
        for at in range(begin, last):
            length += _step(points, at)
        for at in range(begin, last):
            step = _step(points, at)
            to_start, to_end = start[part] * length - passed, end[part] * length - passed
            passed += step
            if copy == first[part]:
                if to_start > step and at < last - 1:
                    continue
                _put_between(points, at, to_start / step if step else 0.0, copies, copy)
                copy += 1
            _put_between(points, at, min(to_end / step, 1.0) if step else 1.0, copies, copy)
            copy += 1
            if to_end <= step:
                break
        first[part + 1] = copy
