"""Joining lines end to end, and asking what a ring contains."""

from collections import defaultdict, deque

import numpy as np


def chains(lines: list[np.ndarray], may_reverse: bool) -> list[np.ndarray]:
    """The lines joined wherever one ends at a point where another starts."""
    ends = [(tuple(line[0].tolist()), tuple(line[-1].tolist())) for line in lines]
    touching: defaultdict[tuple, list[tuple[int, int]]] = defaultdict(list)
    for number, pair in enumerate(ends):
        for side, point in enumerate(pair):
            touching[point].append((number, side))
    is_used = [False] * len(lines)

    def take(point: tuple, side: int) -> tuple[np.ndarray, tuple] | None:
        """An unused line that has this point at that side, and its other end."""
        for number, its_side in touching[point]:
            if not is_used[number] and (its_side == side or may_reverse):
                is_used[number] = True
                return lines[number][:: 1 if its_side == side else -1], ends[number][1 - its_side]
        return None

    found = []
    for number, (start, end) in enumerate(ends):
        if is_used[number]:
            continue
        is_used[number] = True
        parts = deque([lines[number]])
        while start != end and (following := take(end, 0)):
            line, end = following
            parts.append(line[1:])
        while start != end and (preceding := take(start, 1)):
            line, start = preceding
            parts.appendleft(line[:-1])
        found.append(np.concatenate(parts))
    return found


def contains(ring: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each point, whether a ray from it crosses the ring an odd number of times."""
    inside = np.zeros(len(points), bool)
    if not len(points):
        return inside
    x, y = ring.T
    next_x, next_y = np.roll(ring, -1, axis=0).T
    in_bounds = np.all((points >= ring.min(axis=0)) & (points <= ring.max(axis=0)), axis=1)
    for point in np.flatnonzero(in_bounds).tolist():
        at_x, at_y = points[point]
        level = np.flatnonzero((y > at_y) != (next_y > at_y))
        share = (at_y - y[level]) / (next_y[level] - y[level])
        inside[point] = np.count_nonzero(x[level] + share * (next_x[level] - x[level]) > at_x) % 2
    return inside


def runs_anticlockwise(ring: np.ndarray) -> bool:
    x, y = (ring - ring[0]).T
    return bool(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) > 0)
