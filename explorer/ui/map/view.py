"""The map as a widget: the mouse, the wheel and the keys."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QMenu, QWidget

from explorer.model.focus import LONG_BAN, ROUTE, TURNS
from explorer.ui.map import symbols
from explorer.ui.map.frame import Frame
from explorer.ui.map.marks import HANDLE_RADIUS, Handle, handles, pin_tip
from explorer.ui.map.painter import MapPainter
from explorer.ui.map.roads import RoadLayer
from explorer.ui.stage import Stage

_CLICK_SLACK = 4
_MAIN_NETWORK_PULL = 40  # points by which a stray fragment must be nearer to win the pin
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class MapView(QWidget):
    def __init__(self, stage: Stage, pane: int) -> None:
        super().__init__()
        self._stage, self._session, self._focus, self._pane = stage, stage.session, stage.focus, pane
        self._painter = MapPainter(RoadLayer(stage.session.jobs, self.update), stage.ban_layer)
        self._pressed: QPointF | None = None
        self._moved = self._shows_crosshair = False
        self._dragged: tuple[str, int, np.ndarray] | None = None  # the pin's role and number, and the grip
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(160, 90)
        self.setAccessibleName("Map")
        stage.repaint_wanted.connect(self.update)

    def frame(self) -> Frame | None:
        scene, density = self._stage.scene(), self.devicePixelRatioF()
        viewport = self._stage.camera.viewport(self.width(), self.height(), density)
        return scene.frame(self._pane, viewport) if scene else None

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, middle = self._stage.theme, np.array([self.width() / 2, self.height() / 2])
        with QPainter(self) as painter:
            if frame := self.frame():
                self._painter.paint(frame, painter)
                if self._shows_crosshair and self.hasFocus():
                    symbols.disc(painter, middle, 7, theme.faded("map", 0), theme["text"])
                    symbols.disc(painter, middle, 1, theme["text"], theme["text"])
            else:
                painter.fillRect(self.rect(), theme["map"])
                symbols.centred_text(
                    painter, middle, self._stage.activity() or self._focus.hint(), theme["muted"], 14
                )

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._pane == 0:
            self._stage.map_resized(self.width(), self.height())

    def _node_at(self, frame: Frame, x: float, y: float) -> int:
        return frame.atlas.nearest_node(
            frame.viewport.to_plane(x, y), _MAIN_NETWORK_PULL / frame.viewport.scale
        )

    def _pin_at(self, frame: Frame, spot: np.ndarray) -> tuple[str, int, np.ndarray] | None:
        for role in ("targets", "sources") if frame.look.tool == ROUTE else ():
            for number, node in enumerate(getattr(self._session.pins, role)):
                across, down = spot - pin_tip(frame, node)
                if abs(across) <= max(13, frame.node_radius) and -34 <= down <= 5 + 2 * frame.node_radius:
                    return role, number, frame.spot(node) - spot
        return None

    def _handle_at(self, frame: Frame, spot: np.ndarray) -> Handle | None:
        nearest = min(handles(frame), key=lambda handle: np.hypot(*(handle.place - spot)), default=None)
        return nearest if nearest and np.hypot(*(nearest.place - spot)) <= HANDLE_RADIUS + 3 else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._stage.activate_pane(self._pane)
        self._shows_crosshair = False
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton) and (
            frame := self.frame()
        ):
            self._pressed, self._moved = event.position(), False
            self._dragged = (
                self._pin_at(frame, _spot(event)) if event.button() == Qt.MouseButton.LeftButton else None
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (frame := self.frame()) is None:
            return
        if self._pressed is None or not event.buttons():
            self._point_at(frame, _spot(event))
            return
        shift = event.position() - self._pressed
        if not self._moved and shift.manhattanLength() <= _CLICK_SLACK:
            return
        self._moved, self._pressed = True, event.position()
        self.setCursor(Qt.CursorShape.ClosedHandCursor)
        if self._dragged is None:
            self._stage.pan(shift.x(), shift.y())
            return
        role, number, grip = self._dragged
        nodes = list(getattr(self._session.pins, role))
        nodes[number : number + 1] = [self._node_at(frame, *(_spot(event) + grip))]
        self._session.set_pins(self._session.pins._replace(**{role: tuple(nodes)}), dragging=True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = (
            self._pressed is not None and not self._moved and event.button() == Qt.MouseButton.LeftButton
        )
        self._pressed = None
        self.unsetCursor()
        if clicked and (frame := self.frame()):
            self._click(frame, _spot(event), event.modifiers())

    def _click(self, frame: Frame, spot: np.ndarray, modifiers: Qt.KeyboardModifier) -> None:
        shift, control = (
            Qt.KeyboardModifier.ShiftModifier in modifiers,
            Qt.KeyboardModifier.ControlModifier in modifiers,
        )
        place, handle, pin = (
            frame.viewport.to_plane(*spot),
            self._handle_at(frame, spot),
            self._pin_at(frame, spot),
        )
        if frame.look.tool == LONG_BAN:
            self._focus.extend_draft(place)
        elif handle and handle.status:
            self._focus.set_exit(handle.edge, "only" if shift else "toggle")
        elif handle:
            self._focus.set(approach=handle.edge, lit=())
        elif frame.look.tool == TURNS:
            self._focus.inspect_at(place, (10 + frame.node_radius) / frame.viewport.scale)
        elif Qt.KeyboardModifier.AltModifier in modifiers:
            self._stage.jump_to_settling(self._node_at(frame, *spot))
        elif pin and (shift or control):
            self._focus.place_pin(getattr(self._session.pins, pin[0])[pin[1]], pin[0], add=True)
        elif not pin or not self._session.pins.complete:
            role = "sources" if shift else "targets" if control else None
            self._focus.place_pin(self._node_at(frame, *spot), role, add=role is not None)

    def _point_at(self, frame: Frame, spot: np.ndarray) -> None:
        handle, look = self._handle_at(frame, spot), frame.look
        if look.tool == TURNS:
            turn = (
                (look.approach, handle.edge) if handle and handle.status else (handle.edge,) if handle else ()
            )
            self._focus.light([edge for edge in turn if edge is not None])
        hit = frame.atlas.nearest_road(frame.viewport.to_plane(*spot))
        edge = None
        if hit and hit.distance * frame.viewport.scale < 9 and not handle:
            edge = frame.atlas.directions(hit.road)[0 if hit.along >= 0.5 else -1]
        self._focus.set(pointed_edge=edge)
        grabs = Qt.CursorShape.OpenHandCursor if self._pin_at(frame, spot) else Qt.CursorShape.ArrowCursor
        self.setCursor(Qt.CursorShape.PointingHandCursor if handle else grabs)

    def leaveEvent(self, event: QEvent) -> None:
        self._focus.set(pointed_edge=None)

    def _zoom_at(self, factor: float, position: QPointF) -> None:
        self._stage.zoom(factor, position.x() - self.width() / 2, position.y() - self.height() / 2)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom_at(1.25 ** (event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self._zoom_at(1 + event.value(), event.position())
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows bring a place under the crosshair, and Enter clicks there."""
        key, frame = Qt.Key(event.key()), self.frame()
        if key in _PAN_KEYS:
            step, self._shows_crosshair = (
                8 if Qt.KeyboardModifier.ShiftModifier in event.modifiers() else 60,
                True,
            )
            self._stage.pan(_PAN_KEYS[key][0] * step, _PAN_KEYS[key][1] * step)
        elif key == Qt.Key.Key_Backspace:
            self._focus.shorten_draft()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and frame and frame.look.tool == LONG_BAN:
            self._focus.finish_draft()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_A) and frame:
            self._shows_crosshair = True
            self._click(frame, np.array([self.width() / 2, self.height() / 2]), event.modifiers())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (frame := self.frame()) is None:
            return
        node, focus, menu = self._node_at(frame, event.pos().x(), event.pos().y()), self._focus, QMenu(self)
        entries = {
            "Route from here": lambda: focus.place_pin(node, "sources"),
            "Route to here": lambda: focus.place_pin(node, "targets"),
            "Add a source": lambda: focus.place_pin(node, "sources", add=True),
            "Add a target": lambda: focus.place_pin(node, "targets", add=True),
            f"Inspect the turns at {frame.graph.node_name(node)}": lambda: focus.inspect(node),
            "Jump to when it is settled": lambda: self._stage.jump_to_settling(node),
        }
        for title, act in entries.items():
            menu.addAction(title, act)
        self._stage.document_changed.connect(menu.close)  # its node would mean nothing in another graph
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())


def _spot(event: QMouseEvent) -> np.ndarray:
    return np.array([event.position().x(), event.position().y()])
