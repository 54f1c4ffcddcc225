"""From the plane to the screen."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.model.geometry.atlas import Atlas

Size = tuple[float, float]
_PIN_ROOM = 44


class Viewport(NamedTuple):
    x: float  # the place in the middle
    y: float
    scale: float  # screen points for one unit of the plane
    width: float
    height: float
    density: float = 1.0  # pixels for one point

    def to_screen(self, points: np.ndarray) -> np.ndarray:
        return (points - (self.x, self.y)) * (self.scale, -self.scale) + (self.width / 2, self.height / 2)

    def to_plane(self, x: float, y: float) -> np.ndarray:
        return np.array(
            [self.x + (x - self.width / 2) / self.scale, self.y - (y - self.height / 2) / self.scale]
        )

    def corners(self, margin: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
        return self.to_plane(-margin, self.height + margin), self.to_plane(self.width + margin, -margin)

    def shows(self, screen: np.ndarray, margin: float = 0.0) -> np.ndarray:
        across, down = screen.T  # of one point, these are plain numbers, which compare far faster
        return (
            (across >= -margin)
            & (across <= self.width + margin)
            & (down >= -margin)
            & (down <= self.height + margin)
        )

    @property
    def pixels(self) -> tuple[int, int]:
        return max(math.ceil(self.width * self.density), 1), max(math.ceil(self.height * self.density), 1)

    @property
    def corner_pixel(self) -> tuple[int, int]:
        """The top left corner, on a pixel grid that is fixed to the plane."""
        pixel = self.scale * self.density
        left = self.x * pixel - self.width * self.density / 2
        top = -self.y * pixel - self.height * self.density / 2
        # `round` takes halves to the even side, so a pan by an odd number of pixels would be one off.
        return math.floor(left + 0.5), math.floor(top + 0.5)

    def snapped(self) -> "Viewport":
        """Returns the view moved onto that grid, so that panning shifts whole pixels and nothing shimmers."""
        (left, top), pixel = self.corner_pixel, self.scale * self.density
        return self._replace(
            x=(left + self.width * self.density / 2) / pixel,
            y=-(top + self.height * self.density / 2) / pixel,
        )


def scale_limits(atlas: Atlas) -> tuple[float, float]:
    """Returns the least and greatest scale: the graph as a thumbnail, and a road that fills the screen."""
    extent = max(float(np.ptp(atlas.bounds, axis=0).max()), atlas.typical_length)
    precise = 1e13 / float(np.abs(atlas.bounds).max() + extent)
    return min(40 / extent, 10 / atlas.typical_length), min(4000 / atlas.typical_length, precise)


def framing(atlas: Atlas, points: np.ndarray, size: Size, margins: Sequence[float], least: float) -> Viewport:
    """Returns a view, at least `least` across, of the points within left, top, right and bottom margins."""
    low, high = points.min(axis=0), points.max(axis=0)
    left, top, right, bottom = margins
    room = np.maximum(np.array(size) - (left + right, top + bottom), 40)
    smallest, largest = scale_limits(atlas)
    scale = float(min(max((room / np.maximum(high - low, least)).min(), smallest), largest))
    x, y = (low + high) / 2 + np.array([right - left, top - bottom]) / (2 * scale)
    return Viewport(float(x), float(y), scale, *size)


class Subject(NamedTuple):
    """What a view is fitted to."""

    bounds: np.ndarray
    has_margin: bool = True

    @classmethod
    def around(cls, atlas: Atlas, route: np.ndarray) -> "Subject":
        low, high = route.min(axis=0), route.max(axis=0)
        room = max(0.15 * float((high - low).max()), 3 * atlas.typical_length)
        return cls(np.array([low - room, high + room]))


def fitting(atlas: Atlas, subject: Subject, size: Size, type_scale: float = 1.0) -> Viewport:
    """Returns the closest view of the whole subject. A diagram gets room for the pins on its nodes."""
    if not subject.has_margin:
        return framing(atlas, subject.bounds, size, (0, 0, 0, 0), 0.0)
    edge = min(0.14 * min(size), 80) if atlas.is_diagram else min(0.05 * min(size), 30)
    top = max(edge + 14, _PIN_ROOM * type_scale) if atlas.is_diagram else edge
    return framing(atlas, subject.bounds, size, (edge, top, edge, edge), atlas.typical_length)
