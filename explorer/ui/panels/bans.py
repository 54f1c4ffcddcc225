"""The lists of bans and of problems. A click on a row goes there."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from explorer.graph.graph import Graph
from explorer.model import ban_list, edits
from explorer.model.places import Place, folded, problems
from explorer.model.session import Change
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets import Table, box, button, having, page, text_label


class BansPanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Bans", stage, Change.BANS | Change.DOCUMENT)
        self._graph: Graph | None = None
        self._order = np.zeros(0, int)
        self._problems: list[Place] = []
        self._shown_problems: list[Place] = []

    def build(self, body: QWidget) -> None:
        self.filter = having(
            QLineEdit(placeholderText="Filter by street, id, origin or reason", clearButtonEnabled=True),
            accessibleName="Filter",
        )
        self.filter.textChanged.connect(lambda _: self._list_bans())
        self.filter.textChanged.connect(lambda _: self._list_problems(self._problems))
        self.bans, self.problems = (
            Table("Bans", ban_list.HEADINGS, numeric=(1,)),
            Table("Problems", ("Where", "What"), stretch=1),
        )
        self.bans.allow_two_lines()
        self.problems.allow_two_lines()
        header = self.bans.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(lambda *_: self._list_bans())
        self.bans.pointed.connect(lambda row: self.focus.light(self._run(row)))
        self.bans.chosen.connect(self._go_to_ban)
        self.problems.chosen.connect(self._go_to_problem)
        self._detail = text_label(tone="muted", wraps=True)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.addTab(page(self.bans, button("Lift this ban", self._lift), margin=0), "Bans")
        self.tabs.addTab(page(self.problems, self._detail, margin=0), "Problems")
        body.setLayout(box(self.filter, self.tabs, down=True, margin=8))

    def refresh(self) -> None:
        document = self.session.document
        if document and document.graph is not self._graph:
            graph = self._graph = document.graph
            self._show_bans(np.zeros(0, int))
            self._list_bans()
            self._list_problems([])
            self.session.jobs.submit(
                "problems",
                "",
                lambda progress: problems(graph, document.atlas, progress),
                self._list_problems,
            )

    def _list_bans(self) -> None:
        if graph := self._graph:
            header = self.bans.horizontalHeader()
            wish = (
                self.filter.text(),
                header.sortIndicatorSection(),
                header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
            )
            self.session.jobs.submit(
                "bans", "", lambda progress: ban_list.listed(graph, *wish, progress), self._show_bans
            )

    def _show_bans(self, order: np.ndarray) -> None:
        graph = self._graph
        assert graph is not None
        self._order = order
        self.bans.show_lazily(len(order), lambda row: ban_list.cells(graph, order[row]))
        self.tabs.setTabText(0, f"Bans ({len(order):,})")

    def _list_problems(self, found: list[Place]) -> None:
        words, self._problems = folded(self.filter.text()).split(), found
        self._shown_problems = [
            p for p in found if all(word in folded(f"{p.title} {p.detail}") for word in words)
        ]
        self.problems.show_rows([place[:2] for place in self._shown_problems])
        self._detail.setText("")
        self.tabs.setTabText(1, f"Problems ({len(self._shown_problems):,})")

    def _run(self, row: int) -> tuple[int, ...]:
        return self._graph.bans.run(self._order[row]) if self._graph and row >= 0 else ()

    def _go_to_ban(self, row: int) -> None:
        self.stage.show_run(self._run(row))

    def _lift(self) -> None:
        if run := self._run(self.bans.current_row()):
            self.session.edit("lift a ban", lambda graph: edits.allow(graph, run))

    def _go_to_problem(self, row: int) -> None:
        document = self.session.opened
        place = self._shown_problems[row]
        points = place.points(document.atlas)
        self._detail.setText(
            f"{place.title}. {place.detail}." + ("" if len(points) else " It has no place on this map.")
        )
        self.stage.show(points)
        self.focus.light(place.edges)
