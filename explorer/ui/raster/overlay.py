"""Layers that the compiled brushes draw where they can, because Qt's wide pens are too slow for them."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.raster import tiles
from explorer.ui.raster.canvas import Canvas, PixelCanvas, VectorCanvas
from explorer.ui.raster.warm_up import uses_kernels

_FORMAT = QImage.Format.Format_ARGB32_Premultiplied


class Overlay:
    """A transparent sheet of pixels. The layers and panes of one thread take turns on it."""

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
        pixels, covered = (
            flat[: width * height].reshape(height, width) for flat in (self._pixels, self._covered)
        )
        canvas = PixelCanvas(frame, pixels, covered)
        try:
            paint(frame, canvas)
            density = frame.viewport.density
            image = QImage(pixels.data, width, height, _FORMAT)
            image.setDevicePixelRatio(density)
            for left, top, across, down in tiles.strips(canvas.painted):
                part = QRectF(left, top, min(across, width - left), min(down, height - top))
                painter.drawImage(part.topLeft() / density, image, part)
        finally:
            tiles.clear(pixels, canvas.painted)
