"""A pane's view box: the camera as pyqtgraph holds it."""

import math
from typing import Any, Protocol

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QGraphicsItem, QGraphicsSceneResizeEvent

from explorer.ui.paint.frame import Marker
from explorer.ui.paint.viewport import Viewport
from explorer.ui.widgets.guard import guarded

_ZOOM_A_NOTCH = 1.25
_SAME_SCALE = 1e-5  # panning must not change the scale by rounding, or each raster would be outdated


class MouseListener(Protocol):
    def take_click(self, event: Any, marker: Marker | None = None) -> None: ...

    def take_drag(self, event: Any, marker: Marker | None = None) -> bool:
        """Returns whether it took the drag, which otherwise pans."""


@guarded
class MapViewBox(pg.ViewBox):
    """It keeps its scale when it is resized, so a larger pane shows more."""

    resized = Signal()

    def __init__(self, listener: MouseListener) -> None:
        super().__init__(lockAspect=True, enableMenu=False, defaultPadding=0)
        self._listener = listener
        self.scale_limits = (0.0, math.inf)
        self.points_a_unit = 1.0
        self.is_adjusting = False  # the range is being set to match another pane, or a new size
        self.disableAutoRange()
        self.state["wheelScaleFactor"] = -math.log(_ZOOM_A_NOTCH, 1.02) / 120
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape, False)  # the pane clips
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsFocusable, False)
        self.borderRect.hide()
        self.sigRangeChanged.connect(self._note_range)

    def _note_range(self) -> None:
        if self.is_adjusting:
            return
        self._resetTarget()
        left, right = self.state["viewRange"][0]
        scale = max(self.width(), 1) / (right - left)
        if not math.isclose(scale, self.points_a_unit, rel_tol=_SAME_SCALE):
            self.points_a_unit = scale

    def camera(self, density: float = 1.0) -> Viewport:
        (left, right), (bottom, top) = self.state["viewRange"]
        size = max(self.width(), 1), max(self.height(), 1)
        return Viewport((left + right) / 2, (bottom + top) / 2, self.points_a_unit, *size, density)

    def look_at(self, x: float, y: float, scale: float) -> None:
        across, up = (max(side, 1) / (2 * scale) for side in (self.width(), self.height()))
        self.points_a_unit = scale
        self.is_adjusting = True
        try:
            self.setRange(xRange=(x - across, x + across), yRange=(y - up, y + up), padding=0)
        finally:
            self.is_adjusting = False

    def scaleBy(self, s: Any = None, center: Any = None, x: Any = None, y: Any = None) -> None:
        x, y = (x, y) if s is None else s
        if (factor := x if y is None else y) is not None:
            smallest, largest = self.scale_limits
            factor = min(max(factor, self.points_a_unit / largest), self.points_a_unit / (smallest or 1e-300))
            super().scaleBy((factor, factor), center)

    def resizeEvent(self, event: QGraphicsSceneResizeEvent) -> None:
        before = self.camera()
        self.is_adjusting = True
        super().resizeEvent(event)
        self.look_at(before.x, before.y, before.scale)
        self.resized.emit()

    def wheelEvent(self, event: QEvent, axis: int | None = None) -> None:
        self.updateMatrix()  # several notches may come between two frames
        super().wheelEvent(event, axis)

    def mouseClickEvent(self, event: Any) -> None:
        self._listener.take_click(event)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if not self._listener.take_drag(event) and event.button() != Qt.MouseButton.RightButton:
            self.updateMatrix()
            super().mouseDragEvent(event, axis)
