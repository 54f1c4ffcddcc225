"""The graphics items that host layers and markers. They lie in the view box, and measure in screen points."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath

from explorer.ui.map.view_box import MouseListener
from explorer.ui.paint.frame import Frame, Layer, Marker
from explorer.ui.widgets.guard import guarded

_EVERYWHERE = QRectF(0, 0, 1 << 14, 1 << 14)


@guarded
class LayerItem(pg.GraphicsObject):
    def __init__(self, box: pg.ViewBox, depth: int) -> None:
        super().__init__()
        self.layer: Layer | None = None
        self.frame: Frame | None = None
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setZValue(depth)
        self.setParentItem(box)

    def place(self, layer: Layer | None, frame: Frame | None) -> None:
        self.layer = layer
        self.frame = frame
        self.setVisible(layer is not None)

    def boundingRect(self) -> QRectF:
        return _EVERYWHERE

    def shape(self) -> QPainterPath:
        return QPainterPath()  # the mouse goes through to the view box

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.frame and self.layer and self.layer.paint:
            self.layer.paint(self.frame, painter)


@guarded
class MarkerItem(pg.GraphicsObject):
    """A pin or a handle. A drag that the tool declines goes on to the view box, and pans."""

    def __init__(self, box: pg.ViewBox, listener: MouseListener, depth: int) -> None:
        super().__init__()
        self.marker: Marker | None = None
        self.frame: Frame | None = None
        self._listener = listener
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

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.marker and self.frame:
            painter.translate(-self.pos())
            self.marker.paint(self.frame, painter)

    def mouseClickEvent(self, event: Any) -> None:
        self._listener.take_click(event, self.marker)

    def mouseDragEvent(self, event: Any) -> None:
        self._listener.take_drag(event, self.marker)
