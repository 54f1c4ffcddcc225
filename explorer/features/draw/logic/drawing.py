"""Drawing a graph: each gesture as one step of the undo history."""

from collections.abc import Callable, Sequence

import numpy as np

from explorer.graph.graph import CLOSED, Graph
from explorer.model.document import edits
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Junction, Selection

_MOST_RESHAPED = 5_000  # nodes or edges; beyond this, a new atlas for every move would be felt
_STEPS_A_ROAD = 100  # positions are rounded to about this fineness, so that the file stays readable


def can_reshape(graph: Graph) -> bool:
    """On a real map, roads are only closed or given another cost."""
    is_small = max(graph.node_count, graph.edge_count) <= _MOST_RESHAPED
    return is_small and not graph.network.road_class.any()


def edges_back(graph: Graph, edge: int) -> list[int]:
    """The other direction of the edge's road, if it has one."""
    network = graph.network
    tail, head = network.tail[edge], network.head[edge]
    line = graph.shape(edge)[::-1]
    return [
        back
        for back in graph.exits(head)
        if back != edge and network.head[back] == tail and np.array_equal(graph.shape(back), line)
    ][:1]


class Drawing:
    """Nodes and edges are given by their numbers in the open graph, and points in the map's plane."""

    def __init__(self, panes: Panes, editor: Editor, selection: Selection, messages: Messages) -> None:
        self._panes = panes
        self._editor = editor
        self._selection = selection
        self._messages = messages

    @property
    def _graph(self) -> Graph:
        return self._panes.graph

    def _coordinates(self, point: np.ndarray) -> tuple[float, float]:
        atlas = self._panes.atlas
        decimals = 7 if self._graph.lonlat else int(np.ceil(np.log10(_STEPS_A_ROAD / atlas.typical_length)))
        x, y = atlas.projection.unproject(point).tolist()
        return round(x, decimals) + 0.0, round(y, decimals) + 0.0  # the sum turns -0 into 0

    def select_node(self, node: int | None) -> None:
        self._selection.mark()
        self._selection.junction = None if node is None else Junction(node)

    def select_edges(self, edges: Sequence[int]) -> None:
        self._selection.junction = None
        self._selection.mark(edges, is_run=False)

    def add_node(self, point: np.ndarray) -> None:
        node_id, (x, y) = edits.new_node_id(self._graph), self._coordinates(point)
        if self._editor.edit(f"the new node n{node_id}", lambda graph: edits.add_node(graph, x, y)):
            self.select_node(self._graph.find_node(node_id))

    def move_node(self, node: int, point: np.ndarray) -> None:
        """As part of a drag."""
        x, y = self._coordinates(point)
        title = f"moving {self._graph.node_name(node)}"
        self._editor.edit(title, lambda graph: edits.move_node(graph, node, x, y), dragging=True)
        self.select_node(node)

    def label_node(self, node: int, label: str) -> None:
        self._editor.edit(
            f"the label of {self._graph.node_name(node)}", lambda graph: edits.label_node(graph, node, label)
        )

    def add_edge(self, tail: int, head: int | np.ndarray, two_way: bool) -> list[int]:
        """To a node, or to a new one at a point. Returns the new edges."""
        before = self._graph
        tail_id, edge_id = before.network.node_ids.item(tail), edits.new_edge_id(before)

        def change(graph: Graph) -> Graph:
            if not isinstance(head, np.ndarray):
                return edits.add_edge(graph, tail, head, two_way=two_way)
            head_id = edits.new_node_id(graph)
            graph = edits.add_node(graph, *self._coordinates(head))
            start, end = (graph.node_number(node_id) for node_id in (tail_id, head_id))
            return edits.add_edge(graph, start, end, two_way=two_way)

        if not self._editor.edit(f"the new edge e{edge_id}", change):
            return []
        added = np.flatnonzero(~np.isin(self._graph.network.edge_ids, before.network.edge_ids)).tolist()
        added.sort(key=lambda edge: self._graph.network.edge_ids[edge] != edge_id)
        self.select_edges(added)
        return added

    def set_cost(self, edges: Sequence[int], text: str) -> None:
        title = f"the cost of {self._graph.edge_name(edges[0])}"
        self._editor.edit(title, lambda graph: edits.set_cost(graph, edges, edits.read_cost(text)))

    def is_closed(self, edges: Sequence[int]) -> bool:
        return bool((self._graph.network.access[list(edges)] == CLOSED).all())

    def close_or_reopen(self, edges: Sequence[int]) -> None:
        verb, change = ("reopening", edits.reopen) if self.is_closed(edges) else ("closing", edits.close)
        self._editor.edit(f"{verb} {self._graph.edge_name(edges[0])}", lambda graph: change(graph, edges))

    def delete_edges(self, edges: Sequence[int]) -> None:
        names = " and ".join(map(self._graph.edge_name, edges))
        self._delete(names, edges, lambda graph: edits.delete_edges(graph, edges))

    def delete_node(self, node: int) -> None:
        edges = list(self._graph.edges_at(node))
        self._delete(self._graph.node_name(node), edges, lambda graph: edits.delete_node(graph, node))

    def _delete(self, name: str, edges: Sequence[int], change: Callable[[Graph], Graph]) -> None:
        lost = edits.lost_with(self._graph, edges)
        if self._editor.edit(f"deleting {name}", change) and lost:
            offer = ("Undo", self._editor.undo)
            self._messages.post(Message(f"Deleted {name}, and with it {lost}.", offers=(offer,)))
