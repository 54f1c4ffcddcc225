"""A pane of the map: a pyqtgraph view with one view box, and the items in it."""

from itertools import zip_longest
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QMenu, QToolTip

from explorer.model.rules.closures import closure_at
from explorer.support.jobs import Jobs
from explorer.ui.layers.stack import place_markers
from explorer.ui.map.camera import Camera
from explorer.ui.map.items import LayerItem, MarkerItem
from explorer.ui.map.mouse import Mouse
from explorer.ui.map.raster_item import RasterItem
from explorer.ui.map.scenes import Scenes
from explorer.ui.map.tool import Pointer
from explorer.ui.map.view_box import MapViewBox
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Marker
from explorer.ui.widgets.basics import pop_up_menu, tooltip
from explorer.ui.widgets.guard import guarded, reported
from explorer.ui.widgets.theme import current_theme

_FIRST_MARKER_DEPTH = 100
_TOOLTIP_REACH = 7  # points
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_CLICK_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_A)

pg.setConfigOption("mouseRateLimit", 0)  # a dropped last move would leave a pin short of the pointer


@guarded
class MapView(pg.GraphicsView):
    def __init__(self, pane: int, scenes: Scenes, camera: Camera, mouse: Mouse, jobs: Jobs) -> None:
        super().__init__(background=None)
        self._pane = pane
        self._scenes = scenes
        self._camera = camera
        self._mouse = mouse
        self._shows_crosshair = False
        self.box = MapViewBox(self)
        self.setCentralItem(self.box)
        self.raster = RasterItem(jobs, self.request_frame)
        self.box.addItem(self.raster, ignoreBounds=True)
        self.layer_items: list[LayerItem] = []
        self.marker_items: list[MarkerItem] = []
        self._set_up_painting()
        self.setMinimumSize(80, 60)
        self.setAccessibleName("Map")
        self.setAcceptDrops(False)  # the window takes dropped files
        self.viewport().setAcceptDrops(False)
        camera.link(self.box)
        scenes.changed.connect(self.request_frame)
        camera.moved.connect(self.request_frame)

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
        """Lets go of all that belongs to a graph. An open menu's place would mean nothing in another."""
        for menu in self.findChildren(QMenu):
            menu.close()
        self._mouse.abandon_drag()
        self.raster.release()
        self._show(None)

    def frame(self) -> Frame | None:
        scene = self._scenes.current()
        if scene is None or self._pane >= len(scene.panes):
            return None
        return Frame(scene, self._pane, self.box.camera(self.devicePixelRatioF()).snapped())

    # Painting

    def request_frame(self) -> None:
        self.viewport().update()

    def _show(self, frame: Frame | None) -> None:
        """Gives all items one frame."""
        self._place_markers(frame)
        layers, has_raster = self._scenes.stack.visible(frame) if frame else ([], False)
        for at in range(len(self.layer_items), len(layers)):
            self.layer_items.append(LayerItem(self.box, 1 + at))
        for item, layer in zip_longest(self.layer_items, layers):
            item.place(layer, frame)
        if frame and has_raster:
            self.raster.prepare(frame, self.box.camera())
        elif self.raster.isVisible():
            self.raster.release()

    def _place_markers(self, frame: Frame | None) -> None:
        markers = place_markers(frame) if frame else []
        for at in range(len(self.marker_items), len(markers)):
            self.marker_items.append(MarkerItem(self.box, self, _FIRST_MARKER_DEPTH + at))
        for item, marker in zip_longest(self.marker_items, markers):
            item.place(marker, frame)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._show(self.frame())
        super().paintEvent(event)

    def drawBackground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        if not self.raster.fills_view:
            painter.fillRect(exposed, current_theme()["map"])

    def drawForeground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        if self._shows_crosshair and self.hasFocus():
            theme, middle = current_theme(), np.array([self.width() / 2, self.height() / 2])
            symbols.disc(painter, middle, 7, theme.faded("map", 0), theme["text"])
            symbols.disc(painter, middle, 1, theme["text"], theme["text"])

    # The mouse and the keys

    def _pointer(
        self, position: QPointF, modifiers: Qt.KeyboardModifier, marker: Marker | None = None
    ) -> Pointer | None:
        if (frame := self.frame()) is None:
            return None
        return Pointer(frame, self.viewport(), np.array([position.x(), position.y()]), modifiers, marker)

    def pointer_at(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Pointer | None:
        self._place_markers(self.frame())
        under = (item.marker for item in self.sceneObj.items(position) if isinstance(item, MarkerItem))
        return self._pointer(position, modifiers, next(under, None))

    def take_click(self, event: Any, marker: Marker | None = None) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            with reported():  # pyqtgraph's scene would swallow the error
                if pointer := self._pointer(event.scenePos(), event.modifiers(), marker):
                    self._mouse.click(pointer, event.double())

    def take_drag(self, event: Any, marker: Marker | None = None) -> bool:
        with reported():
            if event.isStart():
                pointer = self._pointer(event.buttonDownScenePos(), event.modifiers(), marker)
                self._mouse.begin_drag(pointer if event.button() == Qt.MouseButton.LeftButton else None)
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            if self._mouse.is_dragging:
                event.accept()
                self._mouse.drag_to(self._pointer(event.scenePos(), event.modifiers()), event.isFinish())
        if event.isFinish():
            self.viewport().unsetCursor()
        return self._mouse.is_dragging

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._shows_crosshair = False
        self._place_markers(self.frame())  # the click may come before the next frame
        super().mousePressEvent(event)
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if not event.buttons() and (pointer := self.pointer_at(event.position(), event.modifiers())):
            self.viewport().setCursor(self._mouse.move(pointer))

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse.leave()

    def viewportEvent(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            around = self.box.camera().to_plane(event.position().x(), event.position().y())
            self._camera.zoom(max(1 + event.value(), 0.1), around)
            return True
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self.tip_at(event.pos())), self.viewport())
            return True
        return super().viewportEvent(event)

    def tip_at(self, position: QPoint) -> str:
        """Returns why the road there is closed, or else the cost by which it is coloured."""
        if (frame := self.frame()) is None or not frame.shows_roads:
            return ""
        point = frame.viewport.to_plane(position.x(), position.y())
        near = _TOOLTIP_REACH / frame.viewport.scale
        closure = closure_at(frame.graph, frame.atlas, point, near)
        return closure or (frame.bands.text_near(point, near) if frame.bands else "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows bring a place under the crosshair, and Enter clicks there."""
        key = Qt.Key(event.key())
        pointer = self.pointer_at(QRectF(self.rect()).center(), event.modifiers())
        if pointer is None:
            event.ignore()
        elif self._mouse.tools.in_frame(pointer.frame).press(key, pointer):
            return
        elif key in _PAN_KEYS:
            self._shows_crosshair = True
            step = 8 if pointer.shift else 60
            self._camera.pan(_PAN_KEYS[key][0] * step, _PAN_KEYS[key][1] * step)
        elif key in _CLICK_KEYS:
            self._shows_crosshair = True
            self._mouse.click(pointer)
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        pointer = self.pointer_at(QPointF(event.pos()), QApplication.keyboardModifiers())
        if pointer and (groups := self._mouse.tools.menu(pointer)):
            pop_up_menu(self, groups, event.globalPos())
