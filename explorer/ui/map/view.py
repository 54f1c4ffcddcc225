"""A pane of the map: a pyqtgraph view with one view box, and the items in it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QMargins, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QRegion,
)
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QMenu, QToolTip, QWidget

from explorer.model.rules.closures import closure_at
from explorer.ui.layers.stack import needs_raster
from explorer.ui.map.items import LayerItem, MarkerItem
from explorer.ui.map.layer import stack_of
from explorer.ui.map.markers import place_markers
from explorer.ui.map.mouse import Mouse
from explorer.ui.map.raster_item import RasterItem
from explorer.ui.map.tool import Pointer
from explorer.ui.map.view_box import MapBox
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import menu_text, tooltip
from explorer.ui.widgets.guard import reported

_FIRST_MARKER_DEPTH = 100
_FLOATING_RIM = QMargins(4, 4, 4, 4)
_TOOLTIP_REACH = 7  # points
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_CLICK_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_A)

pg.setConfigOption("mouseRateLimit", 0)  # a dropped last move would leave a pin short of the pointer


class MapView(pg.GraphicsView):
    def __init__(self, stage: Stage, pane: int) -> None:
        super().__init__(background=None)
        self._stage = stage
        self._pane = pane
        self._mouse = Mouse(stage, self.viewport(), self.frame)
        self._shows_crosshair = False
        self.floating: QWidget | None = None  # what covers a part of the map
        self.box = MapBox(self._mouse)
        self.setCentralItem(self.box)
        self.raster = RasterItem(stage.session.jobs, self.request_frame)
        self.box.addItem(self.raster, ignoreBounds=True)
        self.layer_items = [LayerItem(self.box, layer, 1 + at) for at, layer in enumerate(stage.layers)]
        self.marker_items: list[MarkerItem] = []
        self._set_up_painting()
        self.setMinimumSize(160, 90)
        self.setAccessibleName("Map")
        self.setAcceptDrops(False)  # the window takes dropped files
        self.viewport().setAcceptDrops(False)
        stage.camera.link(self.box)
        stage.repaint_wanted.connect(self.request_frame)
        stage.document_changed.connect(self.release)

    def _set_up_painting(self) -> None:
        """A frame is always painted whole and on request, so Qt need not track what has changed."""
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.sceneObj.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.sceneObj.setClickRadius(0)

    def release(self) -> None:
        """Let go of all that belongs to a graph."""
        self._mouse.abandon_drag()
        self.raster.release()
        self._show(None)

    def frame(self) -> Frame | None:
        scene = self._stage.scene()
        if scene is None or self._pane >= scene.panes:
            return None
        return scene.frame(self._pane, self.box.camera(self.devicePixelRatioF()).snapped())

    # Painting

    def request_frame(self) -> None:
        """What floats on the map is opaque but for its rim, and slow to repaint."""
        region = QRegion(self.viewport().rect())
        if self.floating and self.floating.isVisible():
            region -= QRegion(self.floating.geometry().marginsRemoved(_FLOATING_RIM))
        self.viewport().update(region)

    def _show(self, frame: Frame | None) -> None:
        """Give all items one frame."""
        if frame and self.floating and self.floating.isVisible():
            cover = self.floating.geometry()
            frame.taken.append((cover.x(), cover.y(), cover.width(), cover.height()))
        self._place_markers(frame)
        stack = stack_of(self._stage.layers, frame) if frame else None
        for item, layer in zip(self.layer_items, self._stage.layers, strict=True):
            item.layer = layer
            item.frame = frame
            item.setVisible(stack is not None and layer in stack.layers)
        if frame and stack and stack.shows_roads and needs_raster(frame):
            self.raster.prepare(frame, self.box.camera())
        elif self.raster.isVisible():
            self.raster.release()

    def _place_markers(self, frame: Frame | None) -> None:
        markers = place_markers(frame) if frame else []
        for at in range(len(self.marker_items), len(markers)):
            self.marker_items.append(MarkerItem(self.box, self._mouse, _FIRST_MARKER_DEPTH + at))
        for at, item in enumerate(self.marker_items):
            item.place(*((markers[at], frame) if at < len(markers) else (None, None)))

    @reported()
    def paintEvent(self, event: QPaintEvent) -> None:
        self._show(self.frame())
        super().paintEvent(event)

    @reported()
    def drawBackground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        if not self.raster.fills_view:
            painter.fillRect(exposed, self._stage.theme["map"])

    @reported()
    def drawForeground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        theme, middle = self._stage.theme, np.array([self.width() / 2, self.height() / 2])
        if self._stage.session.document is None:
            symbols.centred_text(
                painter, middle, self._stage.activity() or self._stage.hint(), theme["muted"], 14
            )
        elif self._shows_crosshair and self.hasFocus():
            symbols.disc(painter, middle, 7, theme.faded("map", 0), theme["text"])
            symbols.disc(painter, middle, 1, theme["text"], theme["text"])

    # The mouse and the keys

    def pointer_at(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Pointer | None:
        self._place_markers(self.frame())
        under = (item.marker for item in self.sceneObj.items(position) if isinstance(item, MarkerItem))
        return self._mouse.pointer(position, modifiers, next(under, None))

    @reported()
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._pane < len(self._stage.session.panes):  # it may have been closed a moment ago
            self._stage.session.activate_pane(self._pane)
        self._shows_crosshair = False
        self._place_markers(self.frame())  # the click may come before the next frame
        super().mousePressEvent(event)
        event.accept()

    @reported()
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)

    @reported()
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if not event.buttons() and (pointer := self.pointer_at(event.position(), event.modifiers())):
            self.viewport().setCursor(self._stage.tool_in(pointer.frame).hover(pointer))
            self._stage.pointer_moved.emit(pointer.frame.atlas.coordinates_text(pointer.point))

    @reported()
    def leaveEvent(self, event: QEvent) -> None:
        self._stage.focus.set(pointed_edge=None, route_grip=None)
        self._stage.pointer_moved.emit("")

    def viewportEvent(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            around = self.box.camera().to_plane(event.position().x(), event.position().y())
            self._stage.camera.zoom(max(1 + event.value(), 0.1), around)
            return True
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            with reported():
                QToolTip.showText(event.globalPos(), tooltip(self.closure_at(event.pos())), self.viewport())
            return True
        return super().viewportEvent(event)

    def closure_at(self, position: QPoint) -> str:
        if (frame := self.frame()) is None or frame.morph:
            return ""
        point = frame.viewport.to_plane(position.x(), position.y())
        return closure_at(frame.graph, frame.atlas, point, _TOOLTIP_REACH / frame.viewport.scale)

    @reported()
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows bring a place under the crosshair, and Enter clicks there."""
        key = Qt.Key(event.key())
        pointer = self.pointer_at(QRectF(self.rect()).center(), event.modifiers())
        if pointer is None:
            event.ignore()
        elif self._stage.tool_in(pointer.frame).press(key, pointer):
            return
        elif key in _PAN_KEYS:
            self._shows_crosshair = True
            step = 8 if pointer.shift else 60
            self._stage.camera.pan(_PAN_KEYS[key][0] * step, _PAN_KEYS[key][1] * step)
        elif key in _CLICK_KEYS:
            self._shows_crosshair = True
            self._stage.tool_in(pointer.frame).click(pointer)
        else:
            event.ignore()

    @reported()
    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (pointer := self.pointer_at(QPointF(event.pos()), QApplication.keyboardModifiers())) is None:
            return
        if pointer.frame.morph:
            return  # the entries are about roads
        menu = QMenu(self)
        for title, act in self._stage.tool.menu(pointer).items():
            menu.addAction(menu_text(title), act)
        self._stage.document_changed.connect(menu.close)  # its place would mean nothing in another graph
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())
