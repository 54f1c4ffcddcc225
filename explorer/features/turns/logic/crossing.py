"""Choosing a crossing and an approach to it, and changing the exits from there."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from explorer.graph.graph import Graph
from explorer.model.document import edits
from explorer.model.messages import Messages
from explorer.model.rules.junctions import exits_after, run_name
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Junction, Selection

Wish = Literal["ban", "allow", "only"]
_EDITS: dict[Wish, Callable[[Graph, tuple[int, int]], Graph]] = {
    "ban": edits.ban,
    "allow": edits.allow,
    "only": lambda graph, turn: edits.only(graph, *turn),
}


class Crossing:
    def __init__(self, panes: Panes, editor: Editor, selection: Selection, messages: Messages) -> None:
        self._panes = panes
        self._editor = editor
        self._selection = selection
        self._messages = messages

    def inspect(self, node: int, approach: int | None = None) -> None:
        """With no approach given, it takes the one with the most bans."""
        graph = self._panes.graph
        approaches = self._panes.atlas.approaches(node)
        if approach not in approaches:
            approach = max(approaches, key=lambda edge: len(graph.bans_from(edge)), default=None)
        self._selection.mark()
        self._selection.junction = Junction(node, approach)

    def inspect_at(self, point: np.ndarray, near: float) -> None:
        """A click on a road, further than `near` from its junction, takes that road as the approach."""
        atlas = self._panes.atlas
        node, hit = atlas.nearest_node(point), atlas.nearest_road(point)
        edges = atlas.directions(hit.road) if hit and math.dist(atlas.position[node], point) > near else []
        if atlas.is_diagram and edges:
            node = int(atlas.network.head[edges[0]])
        self.inspect(node, next((edge for edge in edges if atlas.network.head[edge] == node), None))

    def inspect_ban(self, run: Sequence[int]) -> None:
        self.inspect(self._panes.graph.network.head.item(run[0]), run[0])
        self._selection.mark(run)

    def set_exit(self, onward: int, wish: Wish) -> None:
        if (approach := self._selection.approach) is None:
            return
        turn = (approach, onward)
        self._editor.edit(
            f"{wish} {run_name(self._panes.graph, turn)}", lambda graph: _EDITS[wish](graph, turn)
        )
        graph = self._panes.graph
        if wish != "ban" and any(
            each.by_policy for each in exits_after(graph, approach) if each.edge == onward
        ):
            self._messages.tell(
                f"The U-turn policy “{graph.uturns}” forbids this turn. Change it below the crossing."
            )
