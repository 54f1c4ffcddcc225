"""The list of the user's edits, and their way back to OpenStreetMap."""

from functools import partial

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton

from explorer.features.mapper.list_tab import ListContext, ListTab
from explorer.features.mapper.logic.edit_rows import EditRow, edit_rows
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit
from explorer.model.workspace.editor import Editor
from explorer.support.jobs import Lane
from explorer.ui.pickers.scope_picker import ScopePicker
from explorer.ui.widgets.basics import button, show_text
from explorer.ui.widgets.table import Table

_LISTING = Lane("edits")


class EditTab(ListTab):
    def __init__(self, context: ListContext, editor: Editor, exports: list[QAction]) -> None:
        super().__init__("Edits", context)
        self._editor = editor
        self._rows: list[EditRow] | None = None
        self._shown: list[EditRow] = []
        self._chosen: EditRow | None = None  # it is chosen again once its scope has changed
        self.table = Table("Edits", ("Edit", ""))
        self.table.selected.connect(self._select)
        self.table.chosen.connect(self._go_to)
        self._scope = ScopePicker(editor)
        self._drop = button("Drop", self._drop_chosen)
        self._drop.setToolTip("Takes this edit back, and keeps the others.")
        self.export = QPushButton("Export")
        self.export.setMenu(QMenu(self.export))
        self.export.menu().addActions(exports)
        self.lay_out(self.table, self._drop, self.export, below_details=self._scope)

    def forget(self) -> None:
        self.jobs.cancel(_LISTING)
        self._rows = None
        self._shown = []
        self._offer(None)
        self.export.setEnabled(False)

    def examine(self, graph: Graph) -> None:
        self.export.setVisible(graph.mapped is not None)
        self.jobs.submit(_LISTING, "", lambda _: edit_rows(graph), self._found, partial(show_text, self.note))

    def _found(self, rows: list[EditRow]) -> None:
        self._rows = rows
        self.export.setEnabled(any(not row.needs_attention for row in rows))
        self.refilter()

    def refilter(self) -> None:
        if self._rows is None or self.graph is None:
            return
        self._shown = [
            row for row in self._rows if self.passes_filter(f"{row.title} {row.status} {row.remark}")
        ]
        self.table.rows.headings = ("Edit", "In OSM" if self.graph.mapped else "")
        tones = ["warning" if row.needs_attention else "text" for row in self._shown]
        self.table.show_rows([(row.title, row.status) for row in self._shown], tones)
        show_text(
            self.note, "" if self._rows else "No edits yet. Ban or allow a turn, and it is listed here."
        )
        self.announce(len(self._shown))
        self._offer(None)
        chosen, self._chosen = self._chosen, None
        for at, row in enumerate(self._shown):
            if chosen and row.edit[0] == chosen.edit[0] and self.isVisible():
                self.table.select_row(at)
                self._select(at)

    def _select(self, at: int) -> None:
        row = self._shown[at]
        if row.position:
            self.selection.mark(points=self.panes.atlas.projection.project(np.array([row.position])))
        else:
            self.selection.mark(row.edges)
        self.details.present(f"{row.title}. {row.remark}".strip(), row.subject)
        self._chosen = row
        self._offer(row)

    def _offer(self, row: EditRow | None) -> None:
        self._drop.setEnabled(row is not None)
        self._scope.show_edits(
            [row.edit] if row and isinstance(row.edit, Edit) and self.panes.graph.mapped else []
        )

    def _drop_chosen(self) -> None:
        if row := self._chosen:
            self._editor.drop(row.edit)

    def _go_to(self, at: int) -> None:
        row = self._shown[at]
        if len(row.edges) > 1:
            self.camera.show_run(row.edges)
        elif row.edges:
            self.camera.show(self.panes.atlas.line_of(np.array(row.edges)))
        elif row.position:
            self.camera.show(self.panes.atlas.projection.project(np.array([row.position])))
        self._select(at)
