"""Dragging the route to where it was expected."""

import numpy as np
from PySide6.QtCore import Qt

from explorer.features.teach.logic.untangle import segment_gaps
from explorer.ui.map.tool import Drag, Pointer, Tool

_GRIP = 14  # points


class WhyNotTool(Tool):
    def hint(self) -> str:
        return "Drag the route to where you expected it, or click a road. Esc ends this."

    def click(self, pointer: Pointer) -> None:
        self.session.activate_pane(pointer.frame.pane)
        self._expect(pointer)

    def drag(self, pointer: Pointer) -> Drag | None:
        if not _can_grip(pointer):
            return None
        self.session.activate_pane(pointer.frame.pane)
        return Drag(self._expect, self._expect)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        cursor = super().hover(pointer)
        return Qt.CursorShape.OpenHandCursor if _can_grip(pointer) else cursor

    def _expect(self, pointer: Pointer) -> None:
        self.stage.explainer.detours.expect(pointer.point)


def _can_grip(pointer: Pointer) -> bool:
    """The route, or the way last asked about. Anywhere else a drag pans."""
    frame = pointer.frame
    ghost = frame.look.explained.ghost
    lines = [frame.run.route if frame.run else None, ghost.line if ghost else None]
    reach = _GRIP / frame.viewport.scale
    return any(
        line is not None and len(line) > 1 and _distance(line, pointer.point) < reach for line in lines
    )


def _distance(line: np.ndarray, point: np.ndarray) -> float:
    return float(segment_gaps(point, line[:-1], line[1:]).min())
