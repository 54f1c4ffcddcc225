"""Lines, dots and arcs in the plane, with sizes in points: by the compiled brushes, or by Qt."""

from typing import Protocol

import numpy as np
from PySide6.QtGui import QPainter

from explorer.model.curves import bow
from explorer.model.unpacking import ARC_HEIGHT
from explorer.ui.map import paths, pixels, symbols
from explorer.ui.map.frame import Frame
from explorer.ui.map.pixels import Paint, Placement


class Canvas(Protocol):
    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        """With `dots`, as dots so far apart."""

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None: ...

    def arcs(self, starts: np.ndarray, ends: np.ndarray, role: str, width: float, opacity: float) -> None: ...


class PixelCanvas:
    def __init__(self, frame: Frame, image: np.ndarray, covered: np.ndarray) -> None:
        view = frame.viewport
        self._image = image
        self._covered = covered
        self._theme = frame.theme
        self._density = view.density
        self._place = Placement(view.scale * view.density, *map(float, view.corner_pixel))
        self._low = np.full(2, np.inf)  # of what has been drawn, in the plane
        self._high = np.full(2, -np.inf)

    def _touch(self, points: np.ndarray, radius: float) -> None:
        """The radius is in pixels."""
        if len(points):
            margin = (radius + 2) / self._place.scale
            self._low = np.minimum(self._low, [axis.min() - margin for axis in points.T])
            self._high = np.maximum(self._high, [axis.max() + margin for axis in points.T])

    def touched(self) -> tuple[slice, slice]:
        """The rows and columns outside which nothing has been drawn."""
        scale, left, top = self._place
        height, width = self._image.shape
        rows = (np.array([-self._high[1], -self._low[1]]) * scale - top).clip(0, height)
        columns = (np.array([self._low[0], self._high[0]]) * scale - left).clip(0, width)
        return slice(*rows.astype(int).tolist()), slice(*columns.astype(int).tolist())

    def _paint(self, role: str, opacity: float = 1.0) -> Paint:
        return Paint(self._image, self._theme[role].rgb(), float(opacity))

    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        (rows, columns) = self._image.shape
        radius = width * self._density / 2
        points = np.ascontiguousarray(points)  # any other layout would be compiled anew
        self._touch(points, radius)
        for brush in (pixels.Coat(self._paint(role), self._covered), pixels.Wipe(self._covered)):
            pixels.stroke(brush, columns, rows, self._place, points, radius, float(dots * self._density))

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None:
        points = np.ascontiguousarray(points)
        self._touch(points, radius * self._density)
        pixels.discs(self._paint(role, opacity), self._place, points, float(radius * self._density))

    def arcs(self, starts: np.ndarray, ends: np.ndarray, role: str, width: float, opacity: float) -> None:
        bulge = ARC_HEIGHT * np.abs(ends - starts).max(initial=0) * self._place.scale
        self._touch(np.concatenate([starts, ends]), bulge + width * self._density)
        pixels.arcs(self._paint(role, opacity), self._place, starts, ends, width * self._density / 2)


class VectorCanvas:
    def __init__(self, frame: Frame, painter: QPainter) -> None:
        self._view = frame.viewport
        self._theme = frame.theme
        self._painter = painter

    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        pen = symbols.pen(self._theme[role], width)
        if dots:
            pen.setDashPattern([0.01, dots / width - 0.01])
        first = np.array([0, len(points)])
        only = np.zeros(1, int)
        paths.stroke(self._painter, pen, *paths.on_screen(self._view, first, points, only))

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None:
        spots = self._view.to_screen(points)
        self._painter.setPen(symbols.NO_PEN)
        self._painter.setBrush(self._theme.faded(role, opacity))
        for spot in spots[self._view.shows(spots, radius)]:
            self._painter.drawEllipse(symbols.point(spot), radius, radius)

    def arcs(self, starts: np.ndarray, ends: np.ndarray, role: str, width: float, opacity: float) -> None:
        self._painter.setPen(symbols.quick_pen(self._theme.faded(role, opacity), width))
        for start, end in zip(starts, ends, strict=True):
            self._painter.drawPolyline(symbols.polyline(self._view.to_screen(bow(start, end, ARC_HEIGHT))))
