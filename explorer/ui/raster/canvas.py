"""Lines and dots in the plane, with sizes in points: by the compiled brushes, or by Qt."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from explorer.ui.paint import paths, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.raster import pixels, tiles
from explorer.ui.raster.pixels import Placement
from explorer.ui.raster.warm_up import uses_kernels

_FORMAT = QImage.Format.Format_ARGB32_Premultiplied


class Canvas(Protocol):
    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        """Draws a line; with `dots`, as dots so far apart."""

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None: ...


class PixelCanvas:
    def __init__(self, frame: Frame, image: np.ndarray, covered: np.ndarray) -> None:
        view = frame.viewport
        self._image = image
        self._covered = covered
        self._theme = frame.theme
        self._density = view.density
        self._place = Placement(view.scale * view.density, *map(float, view.corner_pixel))
        self.painted = tiles.no_tiles(image)
        self._coated = tiles.no_tiles(image)

    def _paint(self, role: str, opacity: float, painted: np.ndarray) -> tiles.TiledPaint:
        return tiles.TiledPaint(self._image, self._theme[role].rgb(), float(opacity), painted)

    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        if not len(points):
            return
        rows, columns = self._image.shape
        radius = width * self._density / 2
        points = np.ascontiguousarray(points)  # any other layout would be compiled anew
        coat = pixels.Coat(self._paint(role, 1.0, self._coated), self._covered)
        pixels.stroke(coat, columns, rows, self._place, points, radius, float(dots * self._density))
        tiles.end_coat(self._covered, self._coated, self.painted)

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None:
        if len(points):
            paint = self._paint(role, opacity, self.painted)
            pixels.discs(paint, self._place, np.ascontiguousarray(points), float(radius * self._density))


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


class PixelOverlay:
    """A transparent sheet for the compiled brushes, because Qt's wide pens are too slow for some layers.

    The layers and panes of one thread take turns on it.
    """

    def __init__(self) -> None:
        self._pixels = np.zeros(0, np.uint32)
        self._covered = np.zeros(0, np.uint8)

    def layer(self, paint: Callable[[Frame, Canvas], None]) -> Callable[[Frame, QPainter], None]:
        return lambda frame, painter: self._paint(paint, frame, painter)

    def _paint(self, paint: Callable[[Frame, Canvas], None], frame: Frame, painter: QPainter) -> None:
        if not (uses_kernels(frame.atlas) and symbols.is_raster(painter)):
            paint(frame, VectorCanvas(frame, painter))
            return
        width, height = frame.viewport.pixels
        if len(self._pixels) < width * height:
            self._pixels = np.zeros(width * height, np.uint32)
            self._covered = np.zeros(width * height, np.uint8)
        sheet = self._pixels[: width * height].reshape(height, width)
        covered = self._covered[: width * height].reshape(height, width)
        canvas = PixelCanvas(frame, sheet, covered)
        try:
            paint(frame, canvas)
            density = frame.viewport.density
            image = QImage(sheet.data, width, height, _FORMAT)
            image.setDevicePixelRatio(density)
            for left, top, across, down in tiles.strips(canvas.painted):
                part = QRectF(left, top, min(across, width - left), min(down, height - top))
                painter.drawImage(part.topLeft() / density, image, part)
        finally:
            tiles.clear(sheet, canvas.painted)
