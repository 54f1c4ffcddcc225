"""Placing and dragging pins, and dragging the route for a stop."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from explorer.engine.trip import Trip
from explorer.features.detours.logic.other_way import WHY_NOT
from explorer.model.geometry.places import Role, leg_at, nearest_on, spliced, with_stops_swapped
from explorer.ui.layers.pins import Pin
from explorer.ui.map.tool import Drag, Pointer, Tool

if TYPE_CHECKING:
    from explorer.ui.stage import Stage

_ON_ROUTE = 6  # points


def _route_under(pointer: Pointer) -> np.ndarray | None:
    """The route's point, if the pointer is on it."""
    run, scene = pointer.frame.run, pointer.frame.scene
    if run is None or pointer.marker or scene.playback.route_share(run) < 1:
        return None
    if scene.answer is None or scene.answer.trip != scene.trip:
        return None
    point = nearest_on(run.route, pointer.point)
    return point if np.hypot(*(point - pointer.point)) * pointer.frame.viewport.scale <= _ON_ROUTE else None


class RouteTool(Tool):
    """A click that would end the route waits to see whether it is half of a double-click."""

    needs_roads = True

    def __init__(self, stage: "Stage") -> None:
        super().__init__(stage)
        self._before_click: Trip | None = None
        self._clicked = np.zeros(2)
        self._patience = QTimer(stage, singleShot=True)
        self._patience.timeout.connect(self._start_anew)

    def hint(self) -> str:
        session = self.session
        if not session.trip.complete:
            return f"Click the map to place the {'target' if session.trip.sources else 'source'}."
        if session.answer is None and not session.jobs.shown():
            return "The search was stopped. Move a pin or pick a method to search again."
        return "Drag a pin, or the route for a stop. Shift-click adds a source, Ctrl-click a target."

    def _start_anew(self) -> None:
        if place := self.focus.look.next_source:
            self.focus.set(next_source=None)
            self.focus.place_pin(place)

    def click(self, pointer: Pointer) -> None:
        self._start_anew()
        trip = self._before_click = self.session.trip
        self._clicked = pointer.spot
        pin = pointer.marker if isinstance(pointer.marker, Pin) else None
        role: Role | None = "sources" if pointer.shift else "targets" if pointer.control else None
        if pointer.alt:
            self.stage.player.jump_to_settling(pointer.nearest_node())
        elif role and pin:
            self._remove(pin)
        elif role or not trip.complete:
            self.focus.place_pin(pointer.place(), role, add=role is not None)
        elif not pin:
            self.focus.set(next_source=pointer.place())
            self._patience.start(QApplication.doubleClickInterval())

    def double_click(self, pointer: Pointer) -> None:
        self.focus.set(next_source=None)
        if self._before_click not in (None, self.session.trip):
            self.session.undo()
        self._before_click = None
        super().double_click(pointer)

    def _remove(self, pin: Pin) -> None:
        self.session.set_trip(spliced(self.session.trip, pin.role, pin.number, pin.number + 1))

    def drag(self, pointer: Pointer) -> Drag | None:
        if isinstance(pin := pointer.marker, Pin):
            self._start_anew()
            return self._sliding(pin.role, pin.number, pin.spot - pointer.spot)
        if (run := pointer.frame.run) is None or (point := _route_under(pointer)) is None:
            return None
        self.focus.set(route_grip=None, next_source=None)
        if pointer.alt:
            self.focus.choose_tool(WHY_NOT)
            return self.stage.tool.drag(pointer)
        number = leg_at(run, point)
        self.session.set_trip(
            spliced(self.session.trip, "stops", number, number, pointer.place()), dragging=True
        )
        return self._sliding("stops", number, np.zeros(2))

    def _sliding(self, role: Role, number: int, grip: np.ndarray) -> Drag:
        def move(pointer: Pointer) -> None:
            place = replace(pointer, spot=pointer.spot + grip).place()
            self.session.set_trip(spliced(self.session.trip, role, number, number + 1, place), dragging=True)

        return Drag(move)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        if np.abs(pointer.spot - self._clicked).max() > QApplication.startDragDistance():
            self._before_click = None  # no double-click can take that click back any more
        cursor = super().hover(pointer)
        point = _route_under(pointer)
        self.focus.set(route_grip=None if point is None else tuple(point.tolist()))
        if pointer.marker:
            return pointer.marker.cursor
        return cursor if point is None else Pin.cursor

    def menu(self, pointer: Pointer) -> dict[str, Callable[[], object]]:
        if not isinstance(pin := pointer.marker, Pin):
            return super().menu(pointer)
        entries: dict[str, Callable[[], object]] = {}
        trip = self.session.trip
        for title, first in (("Visit it earlier", pin.number - 1), ("Visit it later", pin.number)):
            if pin.role == "stops" and 0 <= first < len(trip.stops) - 1:
                entries[title] = partial(self.session.set_trip, with_stops_swapped(trip, first))
        entries[f"Remove this {pin.role.removesuffix('s')}"] = partial(self._remove, pin)
        return entries | super().menu(pointer)
