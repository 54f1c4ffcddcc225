"""Filling the sea. OSM maps only the coastline, with the land on its left.

A wrong sea is worse than none, so each way of closing the coast is tried against the roads, which are dry.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from explorer.formats.osm.background.rings import chains, contains, runs_anticlockwise
from explorer.graph.source.profile import Box

Rings = list[np.ndarray]  # an outline, then its holes

_WET_ROADS = 0.05  # the share that bridges, tunnels and piers may explain
_LOOSE_END = 0.05  # an end this close to the box's edge, as a share of the box, is led out to it
_OPEN_SEA = 3  # how many times their own extent the sea reaches around islands


def sea_around(
    coast: list[np.ndarray], dry_points: np.ndarray, road_corners: np.ndarray, box: Box | None
) -> list[Rings]:
    """The areas of the sea; none if the coast cannot be closed safely."""
    lines = chains([part for line in coast for part in _placed_parts(line)], may_reverse=False)
    rings = [line[:-1] for line in lines if len(line) > 3 and np.array_equal(line[0], line[-1])]
    loose = [line for line in lines if not np.array_equal(line[0], line[-1])]
    islands = [ring for ring in rings if runs_anticlockwise(ring)]
    enclosed = [ring for ring in rings if not runs_anticlockwise(ring)]
    boxes = [np.reshape(box, (2, 2)), road_corners] if box else [road_corners]
    attempts: list[tuple[list[np.ndarray], np.ndarray | None]] = [
        (_closed_against(corners, loose + _as_lines(islands, corners)), corners) for corners in boxes if loose
    ]
    if islands and not enclosed:
        attempts.append(([_open_sea(islands)], None))
    if enclosed:
        attempts.append((enclosed, None))
    for outlines, corners in attempts:
        whole = [island for island in islands if corners is None or _inside(island, corners).all()]
        shores = np.array([island[0] for island in whole]).reshape(-1, 2)
        sea = [
            [outline, *(whole[i] for i in np.flatnonzero(contains(outline, shores)))] for outline in outlines
        ]
        if sea and _wet_share(sea, dry_points) <= _WET_ROADS:
            return sea
    return []


def _placed_parts(line: np.ndarray) -> Iterator[np.ndarray]:
    gaps = [-1, *np.flatnonzero(np.isnan(line[:, 0])).tolist(), len(line)]
    return (line[gap + 1 : next_gap] for gap, next_gap in pairwise(gaps) if next_gap - gap > 2)


def _wet_share(sea: list[Rings], dry_points: np.ndarray) -> float:
    is_wet = np.zeros(len(dry_points), bool)
    for rings in sea:
        for ring in rings:
            is_wet ^= contains(ring, dry_points)
    return np.count_nonzero(is_wet) / max(len(is_wet), 1)


def _open_sea(islands: list[np.ndarray]) -> np.ndarray:
    points = np.concatenate(islands)
    margin = _OPEN_SEA * np.ptp(points, axis=0).max()
    low = np.maximum(points.min(axis=0) - margin, [-180, -85])
    high = np.minimum(points.max(axis=0) + margin, [180, 85])
    return _clockwise_corners(np.array([low, high]).round(7))


def _clockwise_corners(corners: np.ndarray) -> np.ndarray:
    (west, south), (east, north) = corners
    return np.array([(west, south), (west, north), (east, north), (east, south)])


def _inside(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    return np.all((points > corners[0]) & (points < corners[1]), axis=1)


def _as_lines(islands: list[np.ndarray], corners: np.ndarray) -> list[np.ndarray]:
    """The islands that the box cuts, each from a point outside it round to the same."""
    lines = []
    for island in islands:
        outside = np.flatnonzero(~_inside(island, corners))
        if 0 < len(outside) < len(island):
            lines.append(np.concatenate([island[outside[0] :], island[: outside[0] + 1]]))
    return lines


def _closed_against(corners: np.ndarray, lines: list[np.ndarray]) -> list[np.ndarray]:
    """Outlines that follow the coast and then the box, clockwise, so that the sea is on their right."""
    if not np.all(corners[0] < corners[1]):
        return []
    crossings = []
    for line in lines:
        inside = np.concatenate([[False], _inside(line, corners), [False]])
        for start, end in np.flatnonzero(inside[1:] != inside[:-1]).reshape(-1, 2).tolist():
            entry = _on_edge(line[start], line[start - 1] if start else None, corners)
            leaving = _on_edge(line[end - 1], line[end] if end < len(line) else None, corners)
            if entry is None or leaving is None:
                return []
            crossings.append(np.concatenate([[entry], line[start:end], [leaving]]))
    # Round the box, each exit must be followed by an entry: the sea lies between the two.
    stops = sorted(
        (_round_the_box(crossing[end], corners), end == 0, number)
        for number, crossing in enumerate(crossings)
        for end in (0, -1)
    )
    onward = {}
    box_corners = _clockwise_corners(corners)
    for (at, is_entry, number), (next_at, next_is_entry, following) in pairwise([*stops, *stops[:1]]):
        if is_entry == next_is_entry:
            return []
        if not is_entry:
            passed = range(int(at) + 1, int(next_at if next_at >= at else next_at + 4) + 1)
            onward[number] = (following, box_corners[[corner % 4 for corner in passed]])
    outlines = []
    while onward:
        number = next(iter(onward))
        parts = []
        while number in onward:
            parts.append(crossings[number])
            number, corners_passed = onward.pop(number)
            parts.append(corners_passed)
        outlines.append(np.concatenate(parts).round(7))
    return outlines


def _on_edge(inner: np.ndarray, outer: np.ndarray | None, corners: np.ndarray) -> np.ndarray | None:
    """Where the coast meets the box between two points, or where it would if it ends just short of it."""
    if outer is not None:
        beyond = outer != outer.clip(*corners)
        shares = (outer.clip(*corners) - inner)[beyond] / (outer - inner)[beyond]
        return (inner + shares.min(initial=1) * (outer - inner)).clip(*corners)
    gaps = np.abs(corners - inner) / (corners[1] - corners[0])
    side, axis = np.unravel_index(gaps.argmin(), gaps.shape)
    point = inner.copy()
    point[axis] = corners[side, axis]
    return point if gaps.min() <= _LOOSE_END else None


def _round_the_box(point: np.ndarray, corners: np.ndarray) -> float:
    """How many sides lie before a point of the edge, clockwise from the south-west corner."""
    x, y = ((point - corners[0]) / (corners[1] - corners[0])).tolist()
    _, distance = min((x, y), (1 - y, 1 + x), (1 - x, 3 - y), (y, 4 - x))
    return distance % 4
