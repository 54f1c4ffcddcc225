"""From the plane to the screen."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.model.geometry.atlas import Atlas

Size = tuple[float, float]
_PIN_ROOM = 44
_MAP_COVERED = 0.02  # of its points, the share that a map may have under the card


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
        return max(int(np.ceil(self.width * self.density)), 1), max(
            int(np.ceil(self.height * self.density)), 1
        )

    @property
    def corner_pixel(self) -> tuple[int, int]:
        """The top left corner, on a pixel grid that is fixed to the plane."""
        pixel = self.scale * self.density
        left = self.x * pixel - self.width * self.density / 2
        top = -self.y * pixel - self.height * self.density / 2
        # `round` takes halves to the even side, so a pan by an odd number of pixels would be one off.
        return math.floor(left + 0.5), math.floor(top + 0.5)

    def snapped(self) -> "Viewport":
        """Moved onto that grid: panning then shifts the picture by whole pixels, and nothing shimmers."""
        (left, top), pixel = self.corner_pixel, self.scale * self.density
        return self._replace(
            x=(left + self.width * self.density / 2) / pixel,
            y=-(top + self.height * self.density / 2) / pixel,
        )


def scale_limits(atlas: Atlas) -> tuple[float, float]:
    """From the graph as a thumbnail to a road that fills the screen, within the precision of floats."""
    extent = max(float(np.ptp(atlas.bounds, axis=0).max()), atlas.typical_length)
    precise = 1e13 / float(np.abs(atlas.bounds).max() + extent)
    return min(40 / extent, 10 / atlas.typical_length), min(4000 / atlas.typical_length, precise)


def framing(atlas: Atlas, points: np.ndarray, size: Size, margins: Sequence[float], least: float) -> Viewport:
    """The points between the left, top, right and bottom margins, in a view that spans at least `least`."""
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
    points: np.ndarray  # a sample of what must not be covered
    spare: float = 0.0  # the share of them that may be

    @classmethod
    def whole(cls, atlas: Atlas) -> "Subject":
        points = np.vstack([_sample(atlas.lines.points), _sample(atlas.position)])
        if not len(points):
            points = atlas.bounds[[0, 1], [0, 1]][None]  # a blank sheet's top left corner
        return cls(atlas.core_bounds, points, 0.0 if atlas.is_diagram else _MAP_COVERED)

    @classmethod
    def around(cls, atlas: Atlas, route: np.ndarray) -> "Subject":
        low, high = route.min(axis=0), route.max(axis=0)
        room = max(0.15 * float((high - low).max()), 3 * atlas.typical_length)
        return cls(np.array([low - room, high + room]), _sample(route))


def _sample(points: np.ndarray) -> np.ndarray:
    return points[:: len(points) // 1000 + 1].copy()


def fitting(
    atlas: Atlas, subject: Subject, size: Size, corner: Size = (0, 0), type_scale: float = 1.0
) -> Viewport:
    """As large as can be, moved just so far right or down that what covers the top left hides nothing."""
    edge = min(0.14 * min(size), 80) if atlas.is_diagram else min(0.05 * min(size), 30)
    top = max(edge + 14, _PIN_ROOM * type_scale) if atlas.is_diagram else edge

    def view(across: float, down: float) -> Viewport:
        return framing(
            atlas, subject.bounds, size, (edge + across, top + down, edge, edge), atlas.typical_length
        )

    def is_clear(view: Viewport) -> bool:
        reach = np.add(corner, (edge, top)) - 1
        return bool((view.to_screen(subject.points) < reach).all(axis=1).mean() <= subject.spare)

    if not any(corner):
        return view(0, 0)
    shares = np.linspace(0, 1, 6).tolist()
    beside = [view(share * corner[0], 0) for share in shares]
    below = [view(0, share * corner[1]) for share in shares]
    choices = (next(filter(is_clear, views), views[-1]) for views in (beside, below))
    return max(choices, key=lambda view: view.scale)
