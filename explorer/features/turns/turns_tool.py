"""Inspecting a junction, and banning or allowing its turns."""

from PySide6.QtCore import Qt

from explorer.features.turns.handles import Handle
from explorer.ui.map.tool import Pointer, Tool


class TurnsTool(Tool):
    needs_roads = True

    def hint(self) -> str:
        if self.focus.look.approach is None:
            return "Click a junction to see its turns. Esc returns to routing."
        return "Click an exit to ban or allow it, Shift-click to make it the only one. Esc ends this."

    def click(self, pointer: Pointer) -> None:
        handle, frame = pointer.marker, pointer.frame
        if not isinstance(handle, Handle):
            self.focus.inspect_at(pointer.point, (10 + frame.node_radius) / frame.viewport.scale)
        elif handle.status:
            self.focus.set_exit(handle.edge, "only" if pointer.shift else "toggle")
        else:
            self.focus.set(approach=handle.edge, lit=())

    def double_click(self, pointer: Pointer) -> None:
        if isinstance(pointer.marker, Handle):
            self.click(pointer)
        else:
            super().double_click(pointer)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        handle, approach = pointer.marker, self.focus.look.approach
        if not isinstance(handle, Handle):
            self.focus.light(())
            return super().hover(pointer)
        self.focus.light(
            (approach, handle.edge) if handle.status and approach is not None else (handle.edge,)
        )
        self.focus.set(pointed_edge=None)
        return handle.cursor
