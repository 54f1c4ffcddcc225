"""The list of the user's edits, and their way back to OpenStreetMap."""

from functools import partial

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton

from explorer.features.mapper.list_tab import ListContext, ListTab
from explorer.features.mapper.logic.fixes import Fix, list_fixes
from explorer.graph.graph import Graph
from explorer.model.online.links import is_from_osm
from explorer.support.jobs import Lane
from explorer.ui.widgets.basics import show_text
from explorer.ui.widgets.table import Table

_LISTING = Lane("edits")


class EditTab(ListTab):
    def __init__(self, context: ListContext, exports: list[QAction]) -> None:
        super().__init__("Edits", context)
        self._fixes: list[Fix] | None = None
        self._shown: list[Fix] = []
        self.table = Table("Edits", ("Edit", "In OSM"))
        self.table.selected.connect(self._select)
        self.table.chosen.connect(self._go_to)
        self.export = QPushButton("Export")
        self.export.setMenu(QMenu(self.export))
        self.export.menu().addActions(exports)
        self.lay_out(self.table, self.export)

    def forget(self) -> None:
        self.jobs.cancel(_LISTING)
        self._fixes = None
        self._shown = []
        self.export.setEnabled(False)

    def examine(self, graph: Graph) -> None:
        saved = self.panes.variant.version.original
        self.jobs.submit(
            _LISTING, "", lambda _: list_fixes(saved, graph), self._found, partial(show_text, self.note)
        )

    def _found(self, fixes: list[Fix]) -> None:
        self._fixes = fixes
        self.export.setEnabled(any(fix.relation for fix in fixes))
        self.refilter()

    def refilter(self) -> None:
        if self._fixes is None or self.graph is None:
            return
        self._shown = [fix for fix in self._fixes if self.passes_filter(fix.title + fix.remark)]
        from_osm = is_from_osm(self.graph)
        rows = [(fix.title, fix.action or ("use an editor" if from_osm else "")) for fix in self._shown]
        tones = ["warning" if from_osm and not fix.action else "text" for fix in self._shown]
        self.table.rows.headings = ("Edit", "In OSM" if from_osm else "")
        self.table.show_rows(rows, tones)
        show_text(
            self.note, "" if self._fixes else "No edits yet. Ban or allow a turn, and it is listed here."
        )
        self.announce(len(self._shown))

    def _select(self, row: int) -> None:
        fix = self._shown[row]
        self.selection.mark(fix.edges)
        self.details.present(f"{fix.title}. {fix.remark}".strip(), fix.subject)

    def _go_to(self, row: int) -> None:
        edges = self._shown[row].edges
        if len(edges) > 1:
            self.camera.show_run(edges)
        elif edges:
            self.camera.show(self.panes.atlas.line_of(np.array(edges)))
        self._select(row)
