"""What a map shows behind the roads. Coordinates are the graph's own."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import offsets

# Each `kind` column is an index into one of these.
AREA_KINDS = ("sea", "water", "park", "wood", "building")
LINE_KINDS = ("coast", "river", "rail")
PLACE_KINDS = ("city", "town", "village", "suburb", "neighbourhood", "hamlet", "island", "locality")


class Areas(NamedTuple):
    """Area `a` is the rings `first_ring[a]:first_ring[a + 1]`: its outline, then its holes.

    Rings may run either way round, so fill an area by the even-odd rule.
    A ring closes by itself: its first point is not repeated.
    """

    kind: np.ndarray = np.zeros(0, np.uint8)
    first_ring: np.ndarray = np.zeros(1, np.int32)
    first_point: np.ndarray = np.zeros(1, np.int32)  # of each ring
    points: np.ndarray = np.zeros((0, 2), np.float64)

    @property
    def size(self) -> int:
        return len(self.kind)


class Lines(NamedTuple):
    kind: np.ndarray = np.zeros(0, np.uint8)
    first_point: np.ndarray = np.zeros(1, np.int32)
    points: np.ndarray = np.zeros((0, 2), np.float64)

    @property
    def size(self) -> int:
        return len(self.kind)


class Places(NamedTuple):
    kind: np.ndarray = np.zeros(0, np.uint8)
    position: np.ndarray = np.zeros((0, 2), np.float64)
    population: np.ndarray = np.zeros(0, np.int64)  # 0 if unknown
    names: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        return len(self.kind)


class Background(NamedTuple):
    areas: Areas = Areas()
    lines: Lines = Lines()
    places: Places = Places()

    @property
    def is_empty(self) -> bool:
        return not (self.areas.size or self.lines.size or self.places.size)


Points = np.ndarray | Sequence[Sequence[float]]


def areas_of(areas: Iterable[tuple[str, Sequence[Points]]]) -> Areas:
    """Areas from each one's kind and rings."""
    areas = list(areas)
    kind = np.array([AREA_KINDS.index(kind) for kind, _ in areas], np.uint8)
    first_ring = offsets(np.array([len(rings) for _, rings in areas], int))
    all_rings = [ring for _, rings in areas for ring in rings]
    first_point = offsets(np.array([len(ring) for ring in all_rings], int))
    points = np.concatenate([np.zeros((0, 2)), *all_rings], dtype=np.float64)
    return Areas(kind, first_ring, first_point, points)


def places_of(places: Iterable[tuple[str, str, Sequence[float], int]]) -> Places:
    """Places from each one's kind, name, position and population."""
    places = list(places)
    return Places(
        np.array([PLACE_KINDS.index(kind) for kind, _, _, _ in places], np.uint8),
        np.array([position for _, _, position, _ in places], np.float64).reshape(-1, 2),
        np.array([population for _, _, _, population in places], np.int64),
        tuple(name for _, name, _, _ in places),
    )
