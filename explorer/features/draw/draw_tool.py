"""Drawing nodes and edges; on a real map, closing roads and changing their costs."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from explorer.features.draw.inline_editor import InlineEditor
from explorer.features.draw.logic.drawing import Drafting, can_reshape, edges_back
from explorer.features.draw.move_grip import MoveGrip
from explorer.model.messages import Change
from explorer.model.workspace.focus import DRAW, Sketch
from explorer.support.text import number
from explorer.ui.layers.pins import pins
from explorer.ui.map.tool import Drag, Pointer, Tool
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.basics import button

if TYPE_CHECKING:
    from explorer.ui.stage import Stage

_NODE_SLACK = 7  # points around a node that still mean it
_TAG_REACH = 22  # a click on the tag with its cost means the edge


def _node_under(pointer: Pointer) -> int | None:
    frame = pointer.frame
    if not frame.graph.node_count or not can_reshape(frame.graph):
        return None
    gaps = np.hypot(*(frame.viewport.to_screen(frame.atlas.position) - pointer.spot).T)
    return int(gaps.argmin()) if gaps.min() <= frame.node_radius + _NODE_SLACK else None


def _edge_under(pointer: Pointer) -> int | None:
    return pointer.edge(_TAG_REACH) if pointer.frame.atlas.is_diagram else pointer.edge()


class DrawTool(Tool):
    needs_roads = True

    def __init__(self, stage: "Stage") -> None:
        super().__init__(stage)
        self._drafting = Drafting(self.session, self.focus)
        self.editor: InlineEditor | None = None
        self._click_closed_editor = False
        self.session.listen(Change.DOCUMENT | Change.ROADS, self._drop_editor)
        self.session.listen(Change.FOCUS, self._leave_with_tool)
        stage.camera.moved.connect(self._finish_editor)

    def hint(self) -> str:
        graph = self.session.opened.graph
        if not can_reshape(graph):
            return "Click a road to change its cost or to close it. Esc returns to routing."
        if not graph.node_count:
            return "Click to add the first node."
        return "Click to add a node, or to edit one. Drag from a node for an edge; with Shift, two-way."

    def click(self, pointer: Pointer) -> None:
        only_closes = self._click_closed_editor
        self._click_closed_editor = False
        if (node := _node_under(pointer)) is not None:
            self._edit_node(pointer, node)
        elif isinstance(pointer.marker, MoveGrip):
            return
        elif (edge := _edge_under(pointer)) is not None:
            self._edit_edge(pointer, edge, both_ways=not pointer.frame.atlas.is_diagram)
        elif can_reshape(pointer.frame.graph) and not only_closes:
            self._drafting.add_node(pointer.point)
        else:
            self._drafting.select_node(None)

    def double_click(self, pointer: Pointer) -> None:
        """On a blank spot, the first click has added the node that this one labels."""
        if _node_under(pointer) is None and _edge_under(pointer) is None:
            super().double_click(pointer)
        else:
            self.click(pointer)

    def drag(self, pointer: Pointer) -> Drag | None:
        self._click_closed_editor = False
        grip = pointer.marker if isinstance(pointer.marker, MoveGrip) else None
        if (node := grip.node if grip else _node_under(pointer)) is None:
            return None
        node_id = pointer.frame.graph.network.node_ids.item(node)
        if grip or pointer.control:
            return self._moving(node_id, pointer.frame.atlas.position[node] - pointer.point)
        return self._joining(node_id)

    def _moving(self, node_id: int, offset: np.ndarray) -> Drag:
        def move(pointer: Pointer) -> None:
            if (node := pointer.frame.graph.find_node(node_id)) is not None:
                self._drafting.move_node(node, pointer.point + offset)

        return Drag(move)

    def _joining(self, tail_id: int) -> Drag:
        def move(pointer: Pointer) -> None:
            if (tail := pointer.frame.graph.find_node(tail_id)) is not None:
                position, head = pointer.frame.atlas.position, _node_under(pointer)
                end = pointer.point if head is None else position[head]
                self.focus.set(sketch=Sketch(tuple(position[tail]), tuple(end), pointer.shift))

        def drop(pointer: Pointer) -> None:
            self.focus.set(sketch=None)
            tail, head = pointer.frame.graph.find_node(tail_id), _node_under(pointer)
            if tail is None or tail == head:
                return
            middle = (pointer.frame.spot(tail) + pointer.spot) / 2
            if added := self._drafting.add_edge(tail, pointer.point if head is None else head, pointer.shift):
                self._edit_edge(pointer, added[0], both_ways=len(added) > 1, spot=middle)

        return Drag(move, drop)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        on_node = _node_under(pointer) is not None
        edge = None if on_node else _edge_under(pointer)
        self.focus.set(pointed_edge=edge)
        if isinstance(pointer.marker, MoveGrip) or (on_node and pointer.control):
            return MoveGrip.cursor
        if on_node or edge is not None:
            return Qt.CursorShape.PointingHandCursor
        return Qt.CursorShape.CrossCursor if can_reshape(pointer.frame.graph) else Qt.CursorShape.ArrowCursor

    def press(self, key: Qt.Key, pointer: Pointer) -> bool:
        if key not in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            return False
        look, reshapes = self.focus.look, can_reshape(pointer.frame.graph)
        if look.selected.edges:
            (self._drafting.delete_edges if reshapes else self._drafting.close_or_reopen)(look.selected.edges)
        elif look.junction is not None and reshapes:
            self._drafting.delete_node(look.junction)
        return True

    def menu(self, pointer: Pointer) -> dict[str, Callable[[], object]]:
        entries = super().menu(pointer) if pointer.frame.graph.node_count else {}
        if (node := _node_under(pointer)) is not None:
            name = pointer.frame.graph.node_name(node)
            entries[f"Add a loop at {name}"] = lambda: self._drafting.add_edge(node, node, two_way=False)
            entries[f"Delete {name}"] = lambda: self._drafting.delete_node(node)
        return entries

    # The editor

    def _edit_node(self, pointer: Pointer, node: int) -> None:
        graph, drafting = self.session.opened.graph, self._drafting
        self._finish_editor()
        drafting.select_node(node)

        def keep(label: str) -> None:
            drafting.label_node(node, label)

        delete = self._button("Delete", lambda: drafting.delete_node(node))
        title = f"Label of {graph.node_name(node)}"
        editor = InlineEditor(pointer.widget, title, graph.node_label(node), keep, [delete])
        self._open(editor, pointer.frame, pointer.frame.spot(node))

    def _edit_edge(
        self, pointer: Pointer, edge: int, both_ways: bool, spot: np.ndarray | None = None
    ) -> None:
        self._finish_editor()
        graph, drafting = self.session.opened.graph, self._drafting
        back = edges_back(graph, edge)
        both = QCheckBox("Both ways")
        both.setChecked(both_ways and bool(back))

        def edges() -> list[int]:
            return [edge, *back] if both.isChecked() else [edge]

        drafting.select_edges(edges())
        both.toggled.connect(lambda: drafting.select_edges(edges()))
        closing = "Reopen" if drafting.is_closed(edges()) else "Close road"
        extras: list[QWidget] = [both] if back else []
        extras.append(self._button(closing, lambda: drafting.close_or_reopen(edges())))
        if can_reshape(graph):
            extras.append(self._button("Delete", lambda: drafting.delete_edges(edges())))
        title = f"Cost in {graph.unit}" if graph.unit else f"Cost of {graph.edge_name(edge)}"

        def keep(text: str) -> None:
            drafting.set_cost(edges(), text)

        editor = InlineEditor(pointer.widget, title, number(graph.network.cost[edge]), keep, extras)
        self._open(editor, pointer.frame, pointer.spot if spot is None else spot)

    def _button(self, title: str, act: Callable[[], None]) -> QWidget:
        def pressed() -> None:
            self._finish_editor()
            act()

        return button(title, pressed)

    def _open(self, editor: InlineEditor, frame: Frame, spot: np.ndarray) -> None:
        self.editor = editor
        editor.clicked_away.connect(self._note_click_away)
        atlas = self.session.opened.atlas
        nodes = atlas.position if atlas.is_diagram else atlas.position[:0]
        heads = [pin.spot - (0, pin.lift + 20) for pin in pins(frame)]
        editor.open_beside(spot, np.vstack([frame.viewport.to_screen(nodes), *heads]))

    def _note_click_away(self) -> None:
        self._click_closed_editor = True

    def _finish_editor(self, keep: bool = True) -> None:
        if editor := self.editor:
            self.editor = None
            editor.finish(keep)

    def _drop_editor(self) -> None:
        """Its node or edge has another number now."""
        self._finish_editor(keep=False)

    def _leave_with_tool(self) -> None:
        if self.focus.look.tool != DRAW:
            self._finish_editor()
