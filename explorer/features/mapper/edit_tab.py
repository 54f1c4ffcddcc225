"""The list of the user's edits, and their way back to OpenStreetMap."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu, QPushButton

from explorer.features.mapper.details import Details
from explorer.features.mapper.feature import EXPORTS
from explorer.features.mapper.list_tab import Tab
from explorer.features.mapper.logic.fixes import Fix, list_fixes
from explorer.graph.graph import Graph
from explorer.model.geometry.find import folded
from explorer.model.lanes import Lane
from explorer.model.online.links import is_from_osm
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, show_text, text_label
from explorer.ui.widgets.table import Table

_LISTING = Lane("edits")


class EditTab(Tab):
    def __init__(self, stage: Stage, details: Details, filter_text: Callable[[], str]) -> None:
        super().__init__(stage, details, filter_text)
        self._fixes: list[Fix] | None = None
        self._shown: list[Fix] = []
        self.table = Table("My edits", ("Edit", "In OSM"))
        self.table.allow_two_lines()
        self.table.selected.connect(self._select)
        self.table.chosen.connect(self._go_to)
        self.note = text_label(tone="muted", wraps=True)
        self.export = QPushButton("Export")
        self.export.setMenu(QMenu(self.export))
        self.export.menu().aboutToShow.connect(self._fill_exports)
        self.controls.setLayout(box(self.export))
        self.setLayout(box(self.note, self.table, down=True))

    def _fill_exports(self) -> None:
        actions = self.window().actions()
        self.export.menu().addActions([action for action in actions if action.objectName() in EXPORTS])

    def forget(self) -> None:
        self.session.jobs.cancel(_LISTING)
        self._fixes = None
        self._shown = []
        self.export.setEnabled(False)

    def examine(self, graph: Graph) -> None:
        saved = self.session.opened.original
        self.session.jobs.submit(
            _LISTING, "", lambda _: list_fixes(saved, graph), self._found, partial(show_text, self.note)
        )

    def _found(self, fixes: list[Fix]) -> None:
        self._fixes = fixes
        self.export.setEnabled(any(fix.relation for fix in fixes))
        self.refilter()

    def refilter(self) -> None:
        if self._fixes is None or self.graph is None:
            return
        words = folded(self.filter_text()).split()
        self._shown = [
            fix for fix in self._fixes if all(word in folded(fix.title + fix.remark) for word in words)
        ]
        from_osm = is_from_osm(self.graph)
        rows = [(fix.title, fix.action or ("use an editor" if from_osm else "")) for fix in self._shown]
        colours = [
            self.stage.theme["warning"] if from_osm and not fix.action else None for fix in self._shown
        ]
        self.table.rows.headings = ("Edit", "In OSM" if from_osm else "")
        self.table.show_rows(rows, colours)
        show_text(
            self.note, "" if self._fixes else "No edits yet. Ban or allow a turn, and it is listed here."
        )
        self.announce(len(self._shown))

    def _select(self, row: int) -> None:
        fix = self._shown[row]
        self.focus.select(fix.edges)
        self.details.present(f"{fix.title}. {fix.remark}".strip(), fix.subject)

    def _go_to(self, row: int) -> None:
        edges = self._shown[row].edges
        if len(edges) > 1:
            self.stage.camera.show_run(edges)
        elif edges:
            self.stage.camera.show(self.session.opened.atlas.line_of(np.array(edges)))
        self._select(row)
