"""Selecting a crossing, a move through it, or a ban."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt

from explorer.features.turns.crossing_layer import Handle
from explorer.features.turns.logic.crossing import Crossing
from explorer.model.geometry.curves import distance_to
from explorer.model.workspace.selection import Hover, Selection
from explorer.ui.layers.bans import ban_arrows, shows_each_ban
from explorer.ui.map.tool import Pointer, Tool
from explorer.ui.paint.manoeuvres import manoeuvre

_REACH = 30  # points from a road
_ON_ARROW = 7


class TurnsTool(Tool):
    def __init__(
        self, crossing: Crossing, selection: Selection, hover: Hover, show_crossing: Callable[[], None]
    ) -> None:
        self._crossing = crossing
        self._selection = selection
        self._hover = hover
        self._show_crossing = show_crossing

    def hint(self) -> str:
        if self._selection.approach is None:
            return "Click a crossing to see its turns, or a ban's arrow."
        return "Click an exit's sign to select that move, or a triangle to come from there. Esc deselects."

    def click(self, pointer: Pointer) -> None:
        """It only looks. Editing takes a button or the menu."""
        handle, frame, junction = pointer.marker, pointer.frame, self._selection.junction
        if isinstance(handle, Handle) and handle.move:
            self._selection.mark(handle.move.run)
        elif isinstance(handle, Handle) and junction:
            self._crossing.inspect(junction.node, handle.edge)
        elif run := _ban_under(pointer):
            self._crossing.inspect_ban(run)
        elif pointer.is_near_network(_REACH):
            self._crossing.inspect_at(pointer.point, (10 + frame.node_radius) / frame.viewport.scale)
        else:
            return
        self._show_crossing()

    def double_click(self, pointer: Pointer) -> bool:
        return isinstance(pointer.marker, Handle)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        handle = pointer.marker
        if not isinstance(handle, Handle):
            self._hover.light()
            return Qt.CursorShape.ArrowCursor
        self._hover.light(handle.move.run if handle.move else (handle.edge,))
        return handle.cursor


def _ban_under(pointer: Pointer) -> tuple[int, ...]:
    """Returns the ban whose arrow is under the pointer, unless a road is nearer."""
    frame = pointer.frame
    if not (frame.display.bans and shows_each_ban(frame)):
        return ()
    gaps = [
        (distance_to(manoeuvre(frame, arrow.run, arrow.offset), pointer.spot), arrow.run)
        for arrow in ban_arrows(frame)
    ]
    gap, run = min(gaps, default=(math.inf, ()))
    return run if gap < _ON_ARROW and pointer.edge(gap) is None else ()
