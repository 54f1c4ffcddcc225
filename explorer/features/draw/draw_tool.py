"""Drawing nodes and edges; on a real map, closing roads and changing their costs."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from psygnal import Signal
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QWidget

from explorer.features.draw.inline_editor import InlineEditor
from explorer.features.draw.logic.drawing import Drawing, can_reshape, edges_back
from explorer.features.draw.move_grip import MoveGrip, move_grips
from explorer.model.search.panes import Panes
from explorer.model.workspace.selection import Hover, Selection
from explorer.support.text import number
from explorer.ui.layers.pins import pins
from explorer.ui.map.tool import Drag, MenuEntries, Pointer, Tool
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Layer
from explorer.ui.widgets.basics import button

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


class _NewEdge(NamedTuple):
    """The edge that is being dragged out, in the plane."""

    start: np.ndarray
    end: np.ndarray
    is_two_way: bool

    def paint(self, frame: Frame, painter: QPainter) -> None:
        start, end = frame.viewport.to_screen(np.array([self.start, self.end]))
        if (length := math.dist(start, end)) < 2 * frame.node_radius + 10:
            return
        rim = (end - start) * frame.node_radius / length
        line = np.linspace(start + rim, end - rim, 200)
        for each in (line, line[::-1])[: 1 + self.is_two_way]:
            symbols.arrow(painter, frame.theme, each[20 * self.is_two_way :], "lit", 3)


class DrawTool(Tool):
    changed = Signal()

    def __init__(self, drawing: Drawing, panes: Panes, selection: Selection, hover: Hover) -> None:
        self._drawing = drawing
        self._panes = panes
        self._selection = selection
        self._hover = hover
        self._editor: InlineEditor | None = None
        self._click_closed_editor = False
        self._new_edge: _NewEdge | None = None
        panes.renumbered.connect(self._drop_editor)

    def layers(self) -> Iterator[Layer]:
        yield Layer("move grip", markers=move_grips)
        if self._new_edge:
            yield Layer("new edge", self._new_edge.paint)

    def _show_new_edge(self, edge: _NewEdge | None) -> None:
        self._new_edge = edge
        self.changed.emit()

    def hint(self) -> str:
        graph = self._panes.graph
        if not can_reshape(graph):
            return "Click a road to change its cost or to close it. Esc ends this."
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
            self._drawing.add_node(pointer.point)
        else:
            self._drawing.select_node(None)

    def double_click(self, pointer: Pointer) -> bool:
        """On a blank spot, the first click has added the node that this one labels."""
        if is_on_graph := _node_under(pointer) is not None or _edge_under(pointer) is not None:
            self.click(pointer)
        return is_on_graph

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
                self._drawing.move_node(node, pointer.point + offset)

        return Drag(move)

    def _joining(self, tail_id: int) -> Drag:
        def move(pointer: Pointer) -> None:
            if (tail := pointer.frame.graph.find_node(tail_id)) is not None:
                position, head = pointer.frame.atlas.position, _node_under(pointer)
                end = pointer.point if head is None else position[head]
                self._show_new_edge(_NewEdge(position[tail], end, pointer.shift))

        def drop(pointer: Pointer) -> None:
            self._show_new_edge(None)
            tail, head = pointer.frame.graph.find_node(tail_id), _node_under(pointer)
            if tail is None or tail == head:
                return
            middle = (pointer.frame.spot(tail) + pointer.spot) / 2
            if added := self._drawing.add_edge(tail, pointer.point if head is None else head, pointer.shift):
                self._edit_edge(pointer, added[0], both_ways=len(added) > 1, spot=middle)

        return Drag(move, drop)

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        on_node = _node_under(pointer) is not None
        edge = None if on_node else _edge_under(pointer)
        self._hover.edge = edge
        if isinstance(pointer.marker, MoveGrip) or (on_node and pointer.control):
            return MoveGrip.cursor
        if on_node or edge is not None:
            return Qt.CursorShape.PointingHandCursor
        return Qt.CursorShape.CrossCursor if can_reshape(pointer.frame.graph) else Qt.CursorShape.ArrowCursor

    def press(self, key: Qt.Key, pointer: Pointer) -> bool:
        if key not in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            return False
        edges, junction = self._selection.marked.edges, self._selection.junction
        reshapes = can_reshape(pointer.frame.graph)
        if edges:
            (self._drawing.delete_edges if reshapes else self._drawing.close_or_reopen)(edges)
        elif junction and reshapes:
            self._drawing.delete_node(junction.node)
        return True

    def menu(self, pointer: Pointer) -> MenuEntries:
        entries: MenuEntries = {}
        if (node := _node_under(pointer)) is not None:
            name = pointer.frame.graph.node_name(node)
            entries[f"Add a loop at {name}"] = lambda: self._drawing.add_edge(node, node, two_way=False)
            entries[f"Delete {name}"] = lambda: self._drawing.delete_node(node)
        return entries

    # The editor

    def _edit_node(self, pointer: Pointer, node: int) -> None:
        graph, drawing = self._panes.graph, self._drawing
        self.close_editor()
        drawing.select_node(node)

        def keep(label: str) -> None:
            drawing.label_node(node, label)

        delete = self._button("Delete", lambda: drawing.delete_node(node))
        title = f"Label of {graph.node_name(node)}"
        editor = InlineEditor(pointer.widget, title, graph.node_label(node), keep, [delete])
        self._open(editor, pointer.frame, pointer.frame.spot(node))

    def _edit_edge(
        self, pointer: Pointer, edge: int, both_ways: bool, spot: np.ndarray | None = None
    ) -> None:
        self.close_editor()
        graph, drawing = self._panes.graph, self._drawing
        back = edges_back(graph, edge)
        both = QCheckBox("Both ways")
        both.setChecked(both_ways and bool(back))

        def edges() -> list[int]:
            return [edge, *back] if both.isChecked() else [edge]

        drawing.select_edges(edges())
        both.toggled.connect(lambda: drawing.select_edges(edges()))
        closing = "Reopen" if drawing.is_closed(edges()) else "Close road"
        extras: list[QWidget] = [both] if back else []
        extras.append(self._button(closing, lambda: drawing.close_or_reopen(edges())))
        if can_reshape(graph):
            extras.append(self._button("Delete", lambda: drawing.delete_edges(edges())))
        title = f"Cost in {graph.unit}" if graph.unit else f"Cost of {graph.edge_name(edge)}"

        def keep(text: str) -> None:
            drawing.set_cost(edges(), text)

        editor = InlineEditor(pointer.widget, title, number(graph.network.cost[edge]), keep, extras)
        self._open(editor, pointer.frame, pointer.spot if spot is None else spot)

    def _button(self, title: str, act: Callable[[], None]) -> QWidget:
        def pressed() -> None:
            self.close_editor()
            act()

        return button(title, pressed)

    def _open(self, editor: InlineEditor, frame: Frame, spot: np.ndarray) -> None:
        self._editor = editor
        editor.clicked_away.connect(self._note_click_away)
        atlas = self._panes.atlas
        nodes = atlas.position if atlas.is_diagram else atlas.position[:0]
        heads = [pin.spot - (0, pin.lift + 20) for pin in pins(frame)]
        editor.open_beside(spot, np.vstack([frame.viewport.to_screen(nodes), *heads]))

    def _note_click_away(self) -> None:
        self._click_closed_editor = True

    def close_editor(self, keep: bool = True) -> None:
        if editor := self._editor:
            self._editor = None
            editor.finish(keep)

    def _drop_editor(self) -> None:
        """Its node or edge has another number now."""
        self._new_edge = None
        self.close_editor(keep=False)
