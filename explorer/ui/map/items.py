"""The graphics items that host layers and markers. They lie in the view box, and measure in screen points."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath

from explorer.ui.map.layer import Layer
from explorer.ui.map.marker import Marker
from explorer.ui.map.mouse import Mouse
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.guard import reported

_EVERYWHERE = QRectF(0, 0, 1 << 14, 1 << 14)


class LayerItem(pg.GraphicsObject):
    def __init__(self, box: pg.ViewBox, layer: Layer, depth: int) -> None:
        super().__init__()
        self.layer = layer
        self.frame: Frame | None = None
        self.setObjectName(layer.name)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setZValue(depth)
        self.setParentItem(box)

    def boundingRect(self) -> QRectF:
        return _EVERYWHERE

    def shape(self) -> QPainterPath:
        return QPainterPath()  # the mouse goes through to the view box

    @reported()
    def paint(self, painter: QPainter, *_: object) -> None:
        if self.frame:
            self.layer.paint(self.frame, painter)


class MarkerItem(pg.GraphicsObject):
    """A pin or a handle. A drag that the tool declines goes on to the view box, and pans."""

    def __init__(self, box: pg.ViewBox, mouse: Mouse, depth: int) -> None:
        super().__init__()
        self.marker: Marker | None = None
        self.frame: Frame | None = None
        self._mouse = mouse
        self._outline = QRectF()
        self.setZValue(depth)
        self.setParentItem(box)

    def place(self, marker: Marker | None, frame: Frame | None) -> None:
        self.marker = marker
        self.frame = frame
        self.setVisible(marker is not None)
        if marker is not None:
            self.prepareGeometryChange()
            self._outline = marker.outline()
            self.setPos(*marker.spot)

    def boundingRect(self) -> QRectF:
        return self._outline

    @reported()
    def paint(self, painter: QPainter, *_: object) -> None:
        if self.marker and self.frame:
            painter.translate(-self.pos())
            self.marker.paint(self.frame, painter)

    def mouseClickEvent(self, event: Any) -> None:
        self._mouse.click(event, self.marker)

    def mouseDragEvent(self, event: Any) -> None:
        self._mouse.drag(event, self.marker)
