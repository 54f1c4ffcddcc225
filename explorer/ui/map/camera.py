"""From the plane to the screen."""

from typing import NamedTuple

import numpy as np

from explorer.model.atlas import Atlas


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
        across, down = screen[..., 0], screen[..., 1]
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
        return round(self.x * pixel - self.width * self.density / 2), round(
            -self.y * pixel - self.height * self.density / 2
        )

    def snapped(self) -> "Viewport":
        """Moved onto that grid: panning then shifts the picture by whole pixels, and nothing shimmers."""
        (left, top), pixel = self.corner_pixel, self.scale * self.density
        return self._replace(
            x=(left + self.width * self.density / 2) / pixel,
            y=-(top + self.height * self.density / 2) / pixel,
        )


class Camera:
    """Shared by all panes."""

    def __init__(self) -> None:
        self.x = self.y = 0.0
        self.scale, self._scales = 1.0, (0.0, np.inf)

    def viewport(self, width: float, height: float, density: float = 1.0) -> Viewport:
        return Viewport(self.x, self.y, self.scale, width, height, density).snapped()

    def limit_to(self, bounds: np.ndarray, typical_length: float) -> None:
        extent = max(float(np.ptp(bounds, axis=0).max()), typical_length)
        self._scales = (
            40 / extent,
            min(max(4000 / typical_length, 4000 / extent), 1e13 / (np.abs(bounds).max() + extent)),
        )

    def _set_scale(self, scale: float) -> None:
        self.scale = float(min(max(scale, self._scales[0]), self._scales[1]))

    def pan(self, across: float, down: float) -> None:
        self.x, self.y = self.x - across / self.scale, self.y + down / self.scale

    def zoom(self, factor: float, across: float = 0.0, down: float = 0.0) -> None:
        """The place this far from the middle of the screen stays where it is."""
        self.pan(-across, -down)
        self._set_scale(self.scale * factor)
        self.pan(across, down)

    def fit(
        self,
        atlas: Atlas,
        bounds: np.ndarray,
        size: tuple[float, float],
        corner: tuple[float, float] = (0, 0),
    ) -> None:
        """Show the rectangle, beside or below whatever covers the top left corner."""
        edge = min(0.14 * min(size), 80) if atlas.is_diagram else 12
        top = edge + 14 * atlas.is_diagram  # room for a pin
        choices = [
            (edge + corner[0], top, edge, edge),
            (edge, top + corner[1], edge, edge),
            (edge, top, edge, edge),
        ]
        scales = []
        for margins in choices:
            self.show(bounds, size, margins, atlas.typical_length)
            scales.append(self.scale)
        centred_is_clear = (size[0] - np.ptp(bounds[:, 0]) * scales[2]) / 2 > corner[0]
        if not centred_is_clear:
            self.show(bounds, size, choices[scales[1] > scales[0]], atlas.typical_length)

    def show(
        self, points: np.ndarray, size: tuple[float, float], margins: tuple[float, ...], least: float
    ) -> None:
        """Fit the points between the left, top, right and bottom margins, spanning at least `least`."""
        low, high = points.min(axis=0), points.max(axis=0)
        left, top, right, bottom = margins
        room = np.maximum(np.array(size) - (left + right, top + bottom), 40)
        self._set_scale(float((room / np.maximum(high - low, least)).min()))
        self.x, self.y = map(float, (low + high) / 2)
        self.pan((left - right) / 2, (top - bottom) / 2)
