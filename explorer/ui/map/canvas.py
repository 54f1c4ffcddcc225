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
        self._boxes: list[tuple[int, int, int, int]] = []  # top, bottom, left and right of each drawing

    def _touch(self, points: np.ndarray, radius: float) -> tuple[slice, slice]:
        """Note the rows and columns within so many pixels of the points' box."""
        scale, left, top = self._place
        height, width = self._image.shape
        x, y = points.T
        reach = radius + 2
        box = (
            int(min(max(-y.max() * scale - top - reach, 0), height)),
            int(min(max(-y.min() * scale - top + reach, 0), height)),
            int(min(max(x.min() * scale - left - reach, 0), width)),
            int(min(max(x.max() * scale - left + reach, 0), width)),
        )
        if box[0] < box[1] and box[2] < box[3]:
            self._boxes.append(box)
        return slice(*box[:2]), slice(*box[2:])

    def touched(self) -> tuple[slice, slice]:
        """The rows and columns outside which nothing has been drawn."""
        tops, bottoms, lefts, rights = zip(*self._boxes or [(0, 0, 0, 0)], strict=True)
        return slice(min(tops), max(bottoms)), slice(min(lefts), max(rights))

    def _paint(self, role: str, opacity: float = 1.0) -> Paint:
        return Paint(self._image, self._theme[role].rgb(), float(opacity))

    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        if not len(points):
            return
        rows, columns = self._image.shape
        radius = width * self._density / 2
        points = np.ascontiguousarray(points)  # any other layout would be compiled anew
        coat = pixels.Coat(self._paint(role), self._covered)
        pixels.stroke(coat, columns, rows, self._place, points, radius, float(dots * self._density))
        self._covered[self._touch(points, radius)] = 0

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None:
        if len(points):
            points = np.ascontiguousarray(points)
            self._touch(points, radius * self._density)
            pixels.discs(self._paint(role, opacity), self._place, points, float(radius * self._density))

    def arcs(self, starts: np.ndarray, ends: np.ndarray, role: str, width: float, opacity: float) -> None:
        if len(starts):
            bulge = ARC_HEIGHT * np.abs(ends - starts).max() * self._place.scale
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
