"""Hands the mouse's clicks, drags and moves to the current tool."""

from PySide6.QtCore import Qt

from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Hover
from explorer.ui.map.camera import Camera
from explorer.ui.map.tool import Drag, Pointer, Tool, Tools


class Mouse:
    """One serves all panes."""

    def __init__(self, tools: Tools, camera: Camera, panes: Panes, editor: Editor, hover: Hover) -> None:
        self.tools = tools
        self._camera = camera
        self._panes = panes
        self._editor = editor
        self._hover = hover
        self._drag: Drag | None = None
        self._dragging_tool: Tool | None = None  # none while panning

    def click(self, pointer: Pointer, is_double: bool = False) -> None:
        tool = self.tools.in_frame(pointer.frame)
        if is_double:
            if not tool.double_click(pointer):
                self._camera.zoom(0.5 if pointer.shift else 2.0, pointer.point)
        elif follow_link := self.tools.link_at(pointer):
            follow_link()
        elif pointer.frame.pane == self._panes.active_pane or tool.clicks_in_any_pane():
            tool.click(pointer)
        else:
            self._panes.activate(self._panes.rows[pointer.frame.pane])

    def move(self, pointer: Pointer) -> Qt.CursorShape:
        self._hover.edge = pointer.edge() if pointer.frame.shows_roads and not pointer.marker else None
        self._hover.coordinates = pointer.frame.atlas.coordinates_text(pointer.point)
        cursor = self.tools.in_frame(pointer.frame).hover(pointer)
        return Qt.CursorShape.PointingHandCursor if self.tools.link_at(pointer) else cursor

    def leave(self) -> None:
        self._hover.edge = None
        self._hover.coordinates = ""
        self.tools.current.leave()

    @property
    def is_dragging(self) -> bool:
        """Whether a tool has the drag, which otherwise pans."""
        return self._dragging_tool is not None

    def begin_drag(self, pointer: Pointer | None) -> None:
        self._drag = self.tools.drag(pointer) if pointer else None
        self._dragging_tool = self.tools.current if self._drag else None

    def drag_to(self, pointer: Pointer | None, is_last: bool) -> None:
        drag = self._drag
        if is_last:
            self.abandon_drag()
        if drag and pointer and self._dragging_tool is self.tools.current:
            (drag.drop if is_last else drag.move)(pointer)
        if is_last:
            self._editor.end_drag()

    def abandon_drag(self) -> None:
        self._drag = None
