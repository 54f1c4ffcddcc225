"""Placing and dragging pins."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from explorer.model.runs import Pins
from explorer.ui.map.pins import Pin
from explorer.ui.map.tools.tool import Drag, Pointer, Tool

if TYPE_CHECKING:
    from explorer.ui.stage import Stage


class RouteTool(Tool):
    """A click that would end the route waits to see whether it is half of a double-click."""

    def __init__(self, stage: "Stage") -> None:
        super().__init__(stage)
        self._before_click: Pins | None = None
        self._patience = QTimer(stage, singleShot=True)
        self._patience.timeout.connect(self._start_anew)

    def _start_anew(self) -> None:
        if (node := self.focus.look.next_source) is not None:
            self.focus.set(next_source=None)
            self.focus.place_pin(node)

    def click(self, pointer: Pointer) -> None:
        self._start_anew()
        pins = self._before_click = self.session.pins
        pin = pointer.marker if isinstance(pointer.marker, Pin) else None
        role = "sources" if pointer.shift else "targets" if pointer.control else None
        if pointer.alt:
            self.stage.player.jump_to_settling(pointer.nearest_node())
        elif role and pin:
            self.focus.place_pin(getattr(pins, pin.role)[pin.number], pin.role, add=True)
        elif role or not pins.complete:
            self.focus.place_pin(pointer.nearest_node(), role, add=role is not None)
        elif not pin:
            self.focus.set(next_source=pointer.nearest_node())
            self._patience.start(QApplication.doubleClickInterval())

    def double_click(self, pointer: Pointer) -> None:
        self.focus.set(next_source=None)
        if self._before_click is not None:
            self.session.set_pins(self._before_click, play=False)
        super().double_click(pointer)

    def drag(self, pointer: Pointer) -> Drag | None:
        if not isinstance(pin := pointer.marker, Pin):
            return None
        self._start_anew()
        grip = pin.spot - pointer.spot

        def move(moved: Pointer) -> None:
            nodes = list(getattr(self.session.pins, pin.role))
            nodes[pin.number : pin.number + 1] = [replace(moved, spot=moved.spot + grip).nearest_node()]
            self.session.set_pins(self.session.pins._replace(**{pin.role: tuple(nodes)}), dragging=True)

        return Drag(move)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        cursor = super().hover(pointer)
        return pointer.marker.cursor if pointer.marker else cursor
