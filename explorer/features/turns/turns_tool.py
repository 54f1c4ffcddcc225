"""Selecting a crossing or a ban, and banning or allowing turns."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt

from explorer.features.turns.handles import Handle
from explorer.features.turns.logic.crossing import Crossing
from explorer.model.geometry.curves import distance_to
from explorer.model.rules.junctions import BANNED
from explorer.model.workspace.selection import Hover, Selection
from explorer.ui.layers.bans import shows_each_ban
from explorer.ui.map.tool import Pointer, Tool
from explorer.ui.paint.manoeuvres import arrow_offsets, manoeuvre, runs_in_view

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
        return "Click an exit to ban or allow it, Shift-click to make it the only one. Esc deselects."

    def click(self, pointer: Pointer) -> None:
        handle, frame = pointer.marker, pointer.frame
        if isinstance(handle, Handle) and handle.status:
            self._crossing.set_exit(
                handle.edge, "only" if pointer.shift else "allow" if handle.status == BANNED else "ban"
            )
        elif isinstance(handle, Handle):
            self._crossing.inspect(frame.graph.network.head.item(handle.edge), handle.edge)
        elif run := _ban_under(pointer):
            self._crossing.inspect_ban(run)
        elif pointer.is_near_network(_REACH):
            self._crossing.inspect_at(pointer.point, (10 + frame.node_radius) / frame.viewport.scale)
        else:
            return
        self._show_crossing()

    def double_click(self, pointer: Pointer) -> bool:
        if is_on_handle := isinstance(pointer.marker, Handle):
            self.click(pointer)
        return is_on_handle

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        handle, approach = pointer.marker, self._selection.approach
        if not isinstance(handle, Handle):
            self._hover.light()
            return Qt.CursorShape.ArrowCursor
        self._hover.light(
            (approach, handle.edge) if handle.status and approach is not None else (handle.edge,)
        )
        return handle.cursor


def _ban_under(pointer: Pointer) -> tuple[int, ...]:
    """Returns the ban whose arrow is under the pointer, unless a road is nearer."""
    frame = pointer.frame
    if not (frame.display.bans and shows_each_ban(frame)):
        return ()
    runs = [frame.graph.bans.run(ban) for ban in runs_in_view(frame, frame.graph.bans).tolist()]
    lines = map(partial(manoeuvre, frame), runs, arrow_offsets(frame.atlas, runs))
    gaps = [distance_to(line, pointer.spot) for line in lines]
    gap, run = min(zip(gaps, runs, strict=True), default=(math.inf, ()))
    return run if gap < _ON_ARROW and pointer.edge(gap) is None else ()
