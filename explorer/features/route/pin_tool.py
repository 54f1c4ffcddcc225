"""Placing and dragging pins, and dragging the route for a stop."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from psygnal import Signal
from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication

from explorer.engine.trip import Place, Trip
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.document.trip_edits import Role, with_new_place, with_only, with_place, without_place
from explorer.model.geometry.curves import distance_to, nearest_on
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.searches import Searches
from explorer.model.workspace.editor import Editor
from explorer.support.jobs import Jobs
from explorer.ui.layers.pins import Pin, pin_at
from explorer.ui.map.player import Player
from explorer.ui.map.tool import Drag, Pointer, Tool
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Layer

_ON_ROUTE = 6  # points
# How near a road a click must be. Moving a pin that stands asks for better aim than placing one.
PLACING_REACH = 40
_MOVING_REACH = 14


class PinTool(Tool):
    """A click that would move the target waits to see whether it is half of a double-click, which zooms."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        jobs: Jobs,
        document: OpenDocument,
        editor: Editor,
        searches: Searches,
        player: Player,
    ) -> None:
        self._jobs = jobs
        self._document = document
        self._editor = editor
        self._searches = searches
        self._player = player
        self._before_click: Trip | None = None
        self._clicked = np.zeros(2)
        self.next_target: Place | None = None
        self._grip: tuple[float, float] | None = None  # where a drag would put a stop
        self._patience = QTimer(parent, singleShot=True)
        self._patience.timeout.connect(self._move_target)
        document.closing.connect(self._forget_click)
        searches.changed.connect(self.leave)

    def hint(self) -> str:
        trip = self._document.trip
        if not trip.complete:
            return f"Click a road to place the {'target' if trip.sources else 'source'}, or type it in."
        if self._searches.answer is None and not self._jobs.shown():
            return "The search was stopped. Move a pin or pick a method to search again."
        return "Click a road to move the target. Drag a pin, or the route for a stop. Right-click for more."

    def clicks_in_any_pane(self) -> bool:
        """Until there is a trip, the panes have nothing to choose between."""
        return not self._document.trip.complete

    def layers(self) -> Iterator[Layer]:
        if self._grip:
            yield Layer("route grip", partial(_paint_grip, self._grip))
        if place := self.next_target:
            yield Layer("next target", lambda frame, painter: _paint_next_target(place, frame, painter))

    def _forget_click(self) -> None:
        self._patience.stop()
        self.next_target = None
        self.changed.emit()

    def _move_target(self) -> None:
        if place := self.next_target:
            self._forget_click()
            self._editor.set_trip(with_only(self._document.trip, "targets", place))

    def click(self, pointer: Pointer) -> None:
        self._move_target()
        trip = self._before_click = self._document.trip
        self._clicked = pointer.spot
        pin = pointer.marker if isinstance(pointer.marker, Pin) else None
        added: Role | None = "sources" if pointer.shift else "targets" if pointer.control else None
        if added and pin:
            self._editor.set_trip(without_place(trip, pin.role, pin.number))
        elif not pointer.is_near_network(_MOVING_REACH if trip.complete else PLACING_REACH):
            return
        elif pointer.alt:
            self._player.jump_to_settling(pointer.nearest_node())
        elif added or not trip.complete:
            role = added or ("targets" if trip.sources else "sources")
            self._editor.set_trip(with_new_place(trip, role, pointer.place()))
        elif not pin:
            self.next_target = pointer.place()
            self._patience.start(QApplication.doubleClickInterval())
            self.changed.emit()

    def double_click(self, pointer: Pointer) -> bool:
        self._forget_click()
        if self._before_click not in (None, self._document.trip):
            self._editor.undo()
        self._before_click = None
        return False

    def drag(self, pointer: Pointer) -> Drag | None:
        self._move_target()
        if isinstance(pin := pointer.marker, Pin):
            return self._sliding(pin.role, pin.number, pin.spot - pointer.spot)
        if (search := pointer.frame.search) is None or (point := _route_under(pointer)) is None:
            return None
        self.leave()
        number = _leg_at(search, point)
        self._editor.set_trip(
            with_new_place(self._document.trip, "stops", pointer.place(), number), TripChange.DRAGGED
        )
        return self._sliding("stops", number, np.zeros(2))

    def _sliding(self, role: Role, number: int, grip: np.ndarray) -> Drag:
        def move(pointer: Pointer) -> None:
            place = replace(pointer, spot=pointer.spot + grip).place()
            self._editor.set_trip(with_place(self._document.trip, role, number, place), TripChange.DRAGGED)

        return Drag(move)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        if np.abs(pointer.spot - self._clicked).max() > QApplication.startDragDistance():
            self._before_click = None  # no double-click can take that click back any more
            self._move_target()
        point = _route_under(pointer)
        self._show_grip(None if point is None else tuple(point.tolist()))
        return super().hover(pointer) if point is None else Pin.cursor

    def leave(self) -> None:
        self._show_grip(None)

    def _show_grip(self, point: tuple[float, float] | None) -> None:
        if point != self._grip:
            self._grip = point
            self.changed.emit()


def _route_under(pointer: Pointer) -> np.ndarray | None:
    """Returns the route's point, if the pointer is on it."""
    frame = pointer.frame
    answer = frame.scene.answer
    if (
        frame.search is None
        or pointer.marker
        or frame.route_share < 1
        or not answer
        or answer.trip != frame.scene.trip
    ):
        return None
    point = nearest_on(frame.search.route, pointer.point)
    return point if math.dist(point, pointer.point) * frame.viewport.scale <= _ON_ROUTE else None


def _leg_at(search: PaneSearch, point: np.ndarray) -> int:
    """Returns the leg of the route that passes nearest. A stop put there gets this number."""
    edges = search.result.edge_numbers
    lines = (
        search.atlas.line_of(edges[leg.begin : leg.end], leg.first_fraction, leg.last_fraction)
        for leg in search.result.legs
    )
    return int(np.argmin([distance_to(line, point) for line in lines]))


def _paint_grip(point: tuple[float, float], frame: Frame, painter: QPainter) -> None:
    spot = frame.viewport.to_screen(np.array(point))
    symbols.disc(painter, spot, 6, frame.theme["casing"], frame.theme["route"], 2.5)


def _paint_next_target(place: Place, frame: Frame, painter: QPainter) -> None:
    if pin := pin_at(frame, place, "targets", 0):
        pin.paint(frame, painter)
