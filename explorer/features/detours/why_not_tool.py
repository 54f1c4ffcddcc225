"""Dragging the route to where it was expected."""

from PySide6.QtCore import Qt

from explorer.features.detours.logic.detours import WHY_NOT_PROMPT, Detours
from explorer.model.geometry.curves import distance_to
from explorer.ui.map.tool import Drag, Pointer, Tool

_GRIP = 14  # points


class WhyNotTool(Tool):
    def __init__(self, detours: Detours) -> None:
        self._detours = detours

    def hint(self) -> str:
        return f"{WHY_NOT_PROMPT} Esc ends this."

    def click(self, pointer: Pointer) -> None:
        self._detours.ask_about(pointer.point)

    def drag(self, pointer: Pointer) -> Drag | None:
        return Drag(self.click, self.click) if self.can_grip(pointer) else None

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        return Qt.CursorShape.OpenHandCursor if self.can_grip(pointer) else Qt.CursorShape.ArrowCursor

    def can_grip(self, pointer: Pointer) -> bool:
        """Returns whether the pointer is on the route, or on the way last asked about."""
        search, explanation = pointer.frame.search, self._detours.explanation
        lines = [search.route] if search else []
        lines += [explanation.other_way.line] if explanation and explanation.other_way else []
        reach = _GRIP / pointer.frame.viewport.scale
        return any(distance_to(line, pointer.point) < reach for line in lines)
