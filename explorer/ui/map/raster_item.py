"""The rasterised roads as an image in the scene. While a sharp one is on its way, the last is stretched."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath, QTransform

from explorer.support.jobs import Jobs, Lane
from explorer.support.progress import silent
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.viewport import Viewport
from explorer.ui.raster.road_raster import Surface, content_of, plan
from explorer.ui.widgets.guard import guarded

_LANES = (Lane("map", queues=True), Lane("second map", queues=True))  # the panes take turns
_POINTS_A_FRAME = 30_000  # more than this are rasterised in a worker
_MARGIN = 0.15  # of the view, so that panning seldom needs a new raster


def _reaches_all_sides(surface: Surface, view: Viewport) -> bool:
    stretch = view.scale * view.density / surface.place.scale
    starts = (surface.place.left, surface.place.top)
    sides = zip(starts, surface.image.shape[::-1], view.corner_pixel, view.pixels, strict=True)
    return all(
        start * stretch <= corner and corner + wanted <= (start + length) * stretch
        for start, length, corner, wanted in sides
    )


@guarded
class RasterItem(pg.ImageItem):
    def __init__(self, jobs: Jobs, redraw: Callable[[], None]) -> None:
        super().__init__(axisOrder="row-major")
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._jobs = jobs
        self._redraw = redraw
        self._surface: Surface | None = None
        self._shown: Surface | None = None
        self._waiting = False
        self._failed: tuple | None = None
        self._era = 0  # what a worker began before the last `release` is not wanted
        self.qimage: Any = None
        self.is_sharp = False
        self.fills_view = False

    def release(self) -> None:
        """Let go of the graph and the search."""
        self._surface = self._failed = self._shown = self.qimage = None
        self._era += 1
        self.is_sharp = False
        self.fills_view = False
        self.clear()
        self.hide()

    def prepare(self, frame: Frame, camera: Viewport) -> None:
        """`camera` is the view box as it stands, and the frame's viewport the same on whole pixels."""
        content = content_of(frame)
        if not self._serves(content, frame.viewport):
            self._refresh(frame, content)
        # The last one stands in even for another vehicle's roads, since all lie in one plane.
        surface = self._surface
        self.setVisible(surface is not None)
        if surface is None:
            return
        self.is_sharp = self._serves(content, frame.viewport)
        self.fills_view = _reaches_all_sides(surface, frame.viewport)
        surface.catch_up(frame)  # in place, so the item shows it
        if self._shown is not surface:
            self.setImage(surface.image.view(np.uint8).reshape(*surface.image.shape, 4), autoLevels=False)
            self._shown = surface
        pixel = 1 / surface.place.scale
        left = surface.place.left * pixel + camera.x - frame.viewport.x
        top = -surface.place.top * pixel + camera.y - frame.viewport.y
        self.setTransform(QTransform(pixel, 0, 0, -pixel, left, top))

    def _has_scale(self, content: tuple, view: Viewport) -> bool:
        """Whether the surface shows this content, at this scale."""
        surface = self._surface
        return (
            surface is not None
            and surface.shows(content)
            and surface.place.scale == view.scale * view.density
        )

    def _serves(self, content: tuple, view: Viewport) -> bool:
        return (
            self._surface is not None
            and self._has_scale(content, view)
            and _reaches_all_sides(self._surface, view)
        )

    def _refresh(self, frame: Frame, content: tuple) -> None:
        is_small = len(frame.atlas.lines.points) <= _POINTS_A_FRAME
        only_moved = self._surface is not None and self._surface.shows(content)
        if is_small or not only_moved:
            points, draw = plan(frame, 0.0)
            if is_small or points <= _POINTS_A_FRAME:
                self._surface = draw(silent)
                self._era += 1
                return
        if not self._waiting and content != self._failed:
            self._ask_worker(frame, content)

    def _ask_worker(self, frame: Frame, content: tuple) -> None:
        era = self._era
        self._waiting = True
        # Zooming throws each raster away, so only panning earns a margin.
        margin = _MARGIN if self._has_scale(content, frame.viewport) else 0.0

        def arrived(surface: Surface) -> None:
            self._waiting = False
            if era == self._era:
                self._surface = surface
            self._redraw()

        def failed(_: str) -> None:
            self._waiting = False
            if era == self._era:
                self._failed = content

        def cancelled() -> None:
            self._waiting = False
            self._redraw()

        self._jobs.submit(
            _LANES[frame.pane % len(_LANES)], "", plan(frame, margin)[1], arrived, failed, cancelled
        )

    def render(self) -> None:
        """The kernels write the screen's own pixel format, which spares a conversion in every frame."""
        height, width, _ = self.image.shape
        self.qimage = QImage(self.image.data, width, height, QImage.Format.Format_RGB32)
        self._renderRequired = self._unrenderable = False

    def paint(self, painter: QPainter, *arguments: object) -> None:
        moved, pixel = painter.worldTransform(), 1 / painter.device().devicePixelRatioF()
        if self.is_sharp and abs(moved.m11() / pixel - 1) < 1e-4:
            # Rounding errors would turn a plain copy into resampling.
            left, top = (round(shift / pixel) * pixel for shift in (moved.dx(), moved.dy()))
            painter.setWorldTransform(QTransform(pixel, 0, 0, pixel, left, top))
        super().paint(painter, *arguments)

    def shape(self) -> QPainterPath:
        return QPainterPath()  # the mouse goes through to the view box
