"""Edits in one step, for tests that are about what follows from them."""

from explorer.model.document import edits
from explorer.model.workspace.selection import Junction
from tests.ui.user.base import Base


class Edits(Base):
    def _edit(self, change, *arguments):
        self._host.editor.edit("an edit", lambda graph: change(graph, *arguments))
        self.wait()

    def _edges(self, names):
        return [self.edge(name) for name in names]

    def inspect(self, approach):
        """Select the crossing that this edge leads to, as seen from it."""
        edge = self.edge(approach)
        self.show("Crossing")
        self._host.selection.junction = Junction(int(self.graph.network.head[edge]), edge)
        self.wait()

    def ban(self, *edges):
        self._edit(edits.ban, self._edges(edges))

    def allow(self, *edges):
        self._edit(edits.allow, self._edges(edges))

    def set_turn_cost(self, edges, cost):
        self._edit(edits.set_price, self._edges(edges), cost)

    def add_edge(self, tail, head, cost):
        self._edit(edits.add_edge, self.graph.node_index(tail), self.graph.node_index(head), cost)

    def set_edge_cost(self, edge, cost):
        self._edit(edits.set_cost, [self.edge(edge)], cost)

    def close_edge(self, edge):
        self._edit(edits.close, [self.edge(edge)])

    def move_node(self, node, x, y):
        self._edit(edits.move_node, self.graph.node_index(node), x, y)

    def delete_node(self, node):
        self._edit(edits.delete_node, self.graph.node_index(node))
