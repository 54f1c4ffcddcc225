"""Choosing a crossing, an approach to it and a move through it, and changing that move."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from explorer.features.turns.logic.moves import Move, Status, approaches_to, moves_from
from explorer.graph import commands
from explorer.graph.edits.edit_list import edits_of
from explorer.graph.source.work import Edit
from explorer.model.document import edits
from explorer.model.messages import Messages
from explorer.model.rules.crossings import crossing_nodes
from explorer.model.rules.junctions import run_name
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Junction, Selection
from explorer.support.text import plural

Wish = Literal["ban", "allow", "only"]


class Crossing:
    def __init__(self, panes: Panes, editor: Editor, selection: Selection, messages: Messages) -> None:
        self._panes = panes
        self._editor = editor
        self._selection = selection
        self._messages = messages

    # Looking

    def inspect(self, node: int, approach: int | None = None) -> None:
        """With no approach given, it takes the one with the most banned moves."""
        graph, atlas = self._panes.graph, self._panes.atlas

        def banned_moves(edge: int) -> int:
            return sum(move.status is Status.BANNED for move in moves_from(graph, atlas, node, edge))

        if approach is None or graph.network.head[approach] not in crossing_nodes(atlas, node):
            approach = max(approaches_to(atlas, node), key=banned_moves, default=None)
        self._selection.mark()
        self._selection.junction = Junction(node, approach)

    def inspect_at(self, point: np.ndarray, near: float) -> None:
        """A click on a road, further than `near` from its junction, takes that road as the approach."""
        atlas = self._panes.atlas
        node, hit = atlas.nearest_node(point), atlas.nearest_road(point)
        edges = atlas.directions(hit.road) if hit and math.dist(atlas.position[node], point) > near else []
        if atlas.is_diagram and edges:
            node = int(atlas.network.head[edges[0]])
        self.inspect(node, next((edge for edge in approaches_to(atlas, node) if edge in edges), None))

    def inspect_ban(self, run: Sequence[int]) -> None:
        self.inspect(self._panes.graph.network.head.item(run[0]), run[0])
        self._selection.mark(run)

    @property
    def approaches(self) -> list[int]:
        """Those from outside, and the chosen one, which for a ban may lie inside the crossing."""
        if (junction := self._selection.junction) is None:
            return []
        chosen = [] if junction.approach is None else [junction.approach]
        return list(dict.fromkeys([*approaches_to(self._panes.atlas, junction.node), *chosen]))

    @property
    def moves(self) -> list[Move]:
        junction = self._selection.junction
        if junction is None or junction.approach is None:
            return []
        return moves_from(self._panes.graph, self._panes.atlas, junction.node, junction.approach)

    @property
    def chosen_move(self) -> Move | None:
        """The one that is marked on the map. An edit may send it another way through the crossing."""
        marked = self._selection.marked.edges
        return next(
            (move for move in self.moves if marked[:1] + marked[-1:] == (move.run[0], move.run[-1])), None
        )

    def edits_on(self, move: Move) -> list[Edit]:
        """Returns the latest ban or lift of the move on an extract: several, if it has several runs."""
        graph = self._panes.graph
        if not graph.mapped:
            return []
        ids = tuple(graph.network.edge_ids[list(move.run)].tolist())
        parts = {ids[start:end] for start in range(len(ids)) for end in range(start + 2, len(ids) + 1)}
        made = [each for each in edits_of(graph) if isinstance(each.command, commands.Ban | commands.Allow)]
        runs = {each: commands.edges_named(each.command) for each in made}
        own = [each for each, run in runs.items() if run in parts or (run[0], run[-1]) == (ids[0], ids[-1])]
        return [
            each for each in own if (type(each.command), each.scope) == (type(own[-1].command), own[-1].scope)
        ]

    # Changing

    def change(self, move: Move, wish: Wish) -> None:
        """Banning a move through several nodes makes a long ban for each way to its exit."""
        graph = self._panes.graph
        unwanted = [move] if wish == "ban" else [m for m in self.moves if m != move] if wish == "only" else []
        add = [run for each in unwanted for run in _runs_to_ban(each)]
        is_lifted = wish != "ban" and move.status is Status.BANNED
        remove = list(map(graph.bans.run, move.bans)) if is_lifted else []
        banned_before = self._banned_moves()
        self._editor.edit(f"{wish} {run_name(graph, move.run)}", lambda old: edits.changed(old, add, remove))
        now = next(each for each in self.moves if each.run[-1] == move.run[-1])
        self._selection.mark(now.run)
        freed = banned_before - self._banned_moves() - {(move.run[0], move.run[-1])}
        if wish != "ban" and now.status is Status.POLICY:
            self._messages.tell("The U-turn policy still forbids this turn. Change it below the crossing.")
        elif freed:
            self._messages.tell(
                f"That ban also stopped {plural(len(freed), 'other move')} here, now allowed too."
            )

    def _banned_moves(self) -> set[tuple[int, int]]:
        """Returns the approach and the exit of each, from all sides."""
        graph, atlas, junction = self._panes.graph, self._panes.atlas, self._selection.junction
        assert junction is not None
        moves = (move for edge in self.approaches for move in moves_from(graph, atlas, junction.node, edge))
        return {(move.run[0], move.run[-1]) for move in moves if move.status is Status.BANNED}


def _runs_to_ban(move: Move) -> Sequence[edits.Run]:
    return () if move.status is Status.BANNED else move.legal_runs or (move.run,)
