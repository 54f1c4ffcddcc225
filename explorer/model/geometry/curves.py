"""Polylines: measuring and cutting them, and bending the edges of small graphs apart."""

import math
from collections import defaultdict

import numpy as np

from explorer.graph.graph import Graph

_STEPS = np.linspace(0, 1, 25)[:, None]


def lengths_along(points: np.ndarray) -> np.ndarray:
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])


def length_of(points: np.ndarray) -> float:
    return float(lengths_along(points)[-1])


def point_at(points: np.ndarray, distance: float) -> tuple[np.ndarray, np.ndarray]:
    """Returns the point so far along the line, and the direction there."""
    along = lengths_along(points)
    segment = min(max(int(along.searchsorted(distance)), 1), len(points) - 1)
    length = along[segment] - along[segment - 1]
    direction = (points[segment] - points[segment - 1]) / length if length else np.array([1.0, 0.0])
    return points[segment - 1] + direction * (min(distance, along[-1]) - along[segment - 1]), direction


def point_at_share(points: np.ndarray, share: float) -> np.ndarray:
    return point_at(points, share * length_of(points))[0]


def beginning(points: np.ndarray, distance: float) -> np.ndarray:
    inside = max(int(lengths_along(points).searchsorted(distance)), 1)
    return points if inside == len(points) else np.vstack([points[:inside], point_at(points, distance)[0]])


def between(points: np.ndarray, start: float, end: float) -> np.ndarray:
    """Returns the part of the line between two distances along it."""
    along = lengths_along(points)
    inner = points[(along > start) & (along < end)]
    return np.vstack([point_at(points, start)[0], inner, point_at(points, end)[0]])


def points_at(points: np.ndarray, along: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """Returns the points at these distances along the line. `along` is its `lengths_along`."""
    return np.column_stack([np.interp(distances, along, axis) for axis in points.T])


def nearest_on_segments(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Returns the point of each segment that is nearest to each point. The arrays are broadcast."""
    spans = ends - starts
    shares = ((points - starts) * spans).sum(axis=-1) / np.maximum((spans**2).sum(axis=-1), 1e-300)
    return starts + shares.clip(0, 1)[..., None] * spans


def nearest_on(line: np.ndarray, point: np.ndarray) -> np.ndarray:
    """Returns the point of a line that is nearest to another point."""
    if len(line) < 2:
        return line[0] if len(line) else np.full(2, np.inf)
    feet = nearest_on_segments(point, line[:-1], line[1:])
    return feet[np.hypot(*(feet - point).T).argmin()]


def distance_to(line: np.ndarray, point: np.ndarray) -> float:
    """Returns how far a point is from a line; infinity if the line is empty."""
    return math.dist(nearest_on(line, point), point)


def meets_box(sides: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Returns which boxes meet the one between two corners. `sides` is (4, boxes)."""
    left, bottom, right, top = sides
    return (left <= high[0]) & (right >= low[0]) & (bottom <= high[1]) & (top >= low[1])


def sampled_within(points: np.ndarray, size: tuple[float, float], step: float) -> np.ndarray:
    """Returns points a step apart on those parts of a line on the screen that are in view."""
    if len(points) < 2:
        return points[:0]
    start = points[:-1]
    span = np.diff(points, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        at_low, at_high = -start / span, (size - start) / span
    begin = np.fmax(np.fmax(*np.fmin(at_low, at_high).T), 0)
    end = np.fmin(np.fmin(*np.fmax(at_low, at_high).T), 1)
    seen = begin < end
    start, span, begin, end = start[seen], span[seen], begin[seen], end[seen]
    lengths = np.hypot(*span.T)
    reached = np.cumsum((end - begin) * lengths)
    marks = np.arange(0, reached[-1] if len(reached) else 0, step)
    segment = reached.searchsorted(marks, "right")
    shares = end[segment] - (reached[segment] - marks) / lengths[segment]
    return start[segment] + span[segment] * shares[:, None]


def _evenly(points: np.ndarray, start: float, end: float) -> np.ndarray:
    marks = np.linspace(start, end, int(min(max((end - start) / 3, 2), 400)))
    return points_at(points, lengths_along(points), marks)


def alongside(pieces: list[np.ndarray], aside: float) -> np.ndarray:
    """Returns one smooth line to the right of consecutive ones. Corners are cut, so that none loops."""
    moved = []
    for number, piece in enumerate(pieces):
        length = length_of(piece)
        cut = min(1.3 * abs(aside), 0.45 * length)
        even = _evenly(piece, cut * (number > 0), length - cut * (number < len(pieces) - 1))
        heading = np.gradient(even, axis=0)
        speed = np.maximum(np.hypot(*heading.T), 1e-9)[:, None]
        moved.append(even + aside * heading[:, ::-1] * (-1, 1) / speed)
    joined = np.concatenate(moved)
    line = _evenly(joined, 0, length_of(joined))
    for _ in range(round(abs(aside) / 2) + 2):
        line[1:-1] = (line[:-2] + line[1:-1] + line[2:]) / 3
    return line


def bow(start: np.ndarray, end: np.ndarray, height: float, steps: np.ndarray = _STEPS) -> np.ndarray:
    """Returns a curve that stands off to the right by `height` times its length."""
    span = end - start
    return start + steps * span + 4 * steps * (1 - steps) * height * np.array([span[1], -span[0]])


def _loop(centre: np.ndarray, angle: float, size: float) -> np.ndarray:
    turn = angle + (_STEPS - 0.5) * 1.5
    return centre + size * np.sin(np.pi * _STEPS) * np.hstack([np.cos(turn), np.sin(turn)])


def _passes_over_a_node(position: np.ndarray, start: np.ndarray, end: np.ndarray, clearance: float) -> bool:
    span = end - start
    along = (position - start) @ span / max(float(span @ span), 1e-300)
    gaps = np.hypot(*(position - start - along[:, None] * span).T)
    return bool(np.any((along > 0.02) & (along < 0.98) & (gaps < clearance)))


def diagram_lines(graph: Graph, position: np.ndarray, typical: float) -> dict[int, np.ndarray]:
    """Returns a line for each edge that has no shape, bent so that it covers no other."""
    tail, head = graph.network.tail.tolist(), graph.network.head.tolist()
    bundles = defaultdict(list)
    lines = {}
    for edge in range(graph.edge_count):
        if not len(graph.shape(edge)):
            bundles[min(tail[edge], head[edge]), max(tail[edge], head[edge])].append(edge)
    for (low, high), edges in bundles.items():
        if low == high:
            others = [a + b - low for a, b in zip(tail, head, strict=True) if low in (a, b) and a != b]
            bearings = np.arctan2(*(position[others] - position[low]).T[::-1])
            taken = np.sort(bearings) if others else np.array([-np.pi / 2])
            gaps = np.diff(taken, append=taken[0] + 2 * np.pi)
            freest = taken[gaps.argmax()] + gaps.max() / 2
            for number, edge in enumerate(edges):
                lines[edge] = _loop(position[low], freest, typical * (0.4 + 0.2 * number))
            continue
        edges.sort(key=lambda edge: tail[edge] == low)  # so that opposite edges keep to their right
        step = min(0.2, 0.9 / len(edges))
        middle = (len(edges) - 1) / 2
        if len(edges) % 2 and _passes_over_a_node(position, position[low], position[high], 0.15 * typical):
            middle = -1
        for number, edge in enumerate(edges):
            line = bow(position[low], position[high], step * (number - middle))
            lines[edge] = line if tail[edge] == low else line[::-1]
    return lines
