"""A ban that is being drawn road by road."""

import numpy as np

from explorer.model.document import edits
from explorer.model.messages import Messages
from explorer.model.rules.junctions import run_name
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import Selection
from explorer.support import limits

LONG_BAN = "long-ban"  # the tool


class LongBan:
    def __init__(
        self, panes: Panes, editor: Editor, selection: Selection, messages: Messages, mode: Mode
    ) -> None:
        self._panes = panes
        self._editor = editor
        self._selection = selection
        self._messages = messages
        # A two-way road could be meant in either direction until the next click decides.
        self._readings: list[tuple[int, ...]] = []
        mode.changed.connect(self._drop)
        panes.renumbered.connect(self._drop)

    @property
    def run(self) -> tuple[int, ...]:
        return self._readings[0] if self._readings else ()

    def extend(self, point: np.ndarray) -> None:
        atlas = self._panes.atlas
        if (hit := atlas.nearest_road(point)) is None:
            return
        edges = atlas.directions(hit.road)[:: 1 if hit.along >= 0.5 else -1]
        readings = [
            (*run, edge)
            for run in self._readings or [()]
            for edge in edges
            if not run or atlas.network.head[run[-1]] == atlas.network.tail[edge]
        ]
        if readings and len(readings[0]) <= limits.BAN_EDGES:
            self._set(readings)
        else:
            self._messages.tell("That road does not go on from the last one. Backspace takes one back.")

    def shorten(self) -> None:
        self._set(list(dict.fromkeys(run[:-1] for run in self._readings if len(run) > 1)))

    def finish(self) -> None:
        if len(run := self.run) > 1:
            self._drop()
            self._editor.edit(f"ban {run_name(self._panes.graph, run)}", lambda graph: edits.ban(graph, run))
        else:
            self._messages.tell("A ban needs two roads or more. Click the next one.")

    def _drop(self) -> None:
        if self._readings:
            self._set([])

    def _set(self, readings: list[tuple[int, ...]]) -> None:
        self._readings = readings
        self._selection.mark(self.run)
