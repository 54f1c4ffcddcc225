"""All layers in order. The window, the exports and `render` draw through this."""

import numpy as np
from PySide6.QtGui import QImage, QPainter

from explorer.model.atlas import Atlas
from explorer.ui.map import pixels, surface
from explorer.ui.map.bans import BanLayer
from explorer.ui.map.details import paint_details, paint_edge_labels
from explorer.ui.map.frame import Frame
from explorer.ui.map.furniture import paint_furniture
from explorer.ui.map.marks import paint_lit_roads, paint_marks
from explorer.ui.map.roads import RoadLayer
from explorer.ui.map.search import Canvas, paint_search


class MapPainter:
    def __init__(self, roads: RoadLayer, bans: BanLayer) -> None:
        self._roads, self._bans = roads, bans
        self._pixels = np.zeros((0, 0), np.uint32)
        self._covered = np.zeros((0, 0), np.float32)

    def paint(self, frame: Frame, painter: QPainter) -> None:
        width, height = frame.viewport.pixels
        if self._pixels.shape != (height, width):
            self._pixels = np.empty((height, width), np.uint32)
            self._covered = np.zeros((height, width), np.float32)
        self._roads.paint(frame, self._pixels)
        canvas = Canvas(frame, self._pixels, self._covered)
        paint_search(frame, canvas)
        paint_lit_roads(frame, canvas)
        image = QImage(self._pixels.data, width, height, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(frame.viewport.density)
        painter.drawImage(0, 0, image)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_details(frame, painter)
        self._bans.paint(frame, painter)
        paint_edge_labels(frame, painter)
        paint_furniture(frame, painter)
        paint_marks(frame, painter)


def warm_up(atlas: Atlas) -> None:
    """Call each drawing kernel on nothing, so that a worker does the compiling."""
    nothing, numbers, points = np.zeros(0, np.int32), np.zeros(3), np.zeros((0, 2))
    image, plane, place = (
        np.zeros((0, 0), np.uint32),
        np.zeros((0, 0), np.uint8),
        pixels.Placement(1.0, 0.0, 0.0),
    )
    planes = surface.Planes(plane, plane, plane, np.zeros((0, 0, 0), np.int32))
    style = surface.Style(numbers, numbers, numbers, nothing, nothing, nothing, np.zeros(0, np.float32))
    timing = surface.Timing(surface.BY_ROAD, (nothing, nothing, nothing), nothing, nothing)
    surface.rasterise(atlas.lines, np.zeros(0, np.intp), place, style, timing, planes)
    palette = np.zeros((1, 1), np.uint32)
    surface.time_spans(planes, planes.when)
    surface.stretch(image, nothing, nothing, image)
    surface.colour(planes, np.zeros((0, 0), np.bool_), palette, palette, np.zeros(3, np.int64), 1.0, image)
    paint = pixels.Paint(image, 0, 1.0)
    covered = np.zeros((0, 0), np.float32)
    for brush in (pixels.Coat(paint, covered), pixels.Wipe(covered)):
        pixels.stroke(brush, 0, 0, place, points, 1.0, 0.0)
    pixels.discs(paint, place, points, 1.0)
    pixels.arcs(paint, place, points, points, 1.0)
