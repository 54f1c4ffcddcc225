"""The list of problems, in groups that open and close."""

from functools import cache, partial

import numpy as np
from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QIcon, QPixmap

from explorer.features.mapper.list_tab import ListContext, ListTab
from explorer.features.mapper.logic.checks import find_problems
from explorer.features.mapper.logic.problems import NOTE, Problem, ProblemKind
from explorer.features.mapper.logic.spots import Spots
from explorer.features.mapper.logic.ticks import Ticks
from explorer.features.mapper.spots_layer import draw_severity
from explorer.graph.graph import Graph
from explorer.model.document.open_document import OpenDocument
from explorer.model.lanes import patience_for
from explorer.model.messages import Messages
from explorer.support.errors import InputError, explain
from explorer.support.jobs import Lane
from explorer.ui.paint import symbols
from explorer.ui.widgets.basics import button, show_text
from explorer.ui.widgets.table import Table
from explorer.ui.widgets.theme import Theme, current_theme

_CHECKING = Lane("problems")
_TICK_COLUMN = 1
_MOST_MARKED = 3000


class ProblemTab(ListTab):
    def __init__(self, context: ListContext, document: OpenDocument, messages: Messages) -> None:
        super().__init__("Problems", context)
        self._document = document
        self._messages = messages
        self._problems: list[Problem] | None = None
        self._groups: dict[ProblemKind, list[Problem]] = {}
        self._left: dict[ProblemKind, list[Problem]] = {}  # those not ticked off
        self._opened: set[ProblemKind] = set()
        self._rows: list[ProblemKind | Problem] = []
        self._ticks: Ticks | None = None
        self.table = Table("Problems", ("Problem", "Open"), numeric=(1,))
        self.table.horizontalHeader().hide()
        self.table.selected.connect(self._select)
        self.table.chosen.connect(self._choose)
        self.table.clicked.connect(self._clicked)
        self._tick = button("Tick off", self._tick_and_go_on)
        self.lay_out(self.table, self._tick)

    def forget(self) -> None:
        self.jobs.cancel(_CHECKING)
        self._problems = None
        self._groups = {}
        self._left = {}
        self._rows = []
        self._ticks = None
        self._tick.setEnabled(False)

    def examine(self, graph: Graph) -> None:
        work = partial(find_problems, graph)
        failed = partial(show_text, self.note)
        self.jobs.submit(_CHECKING, "", work, self._found, failed, patience=patience_for(graph))
        show_text(self.note, "Checking…")

    def _found(self, problems: list[Problem]) -> None:
        self._problems = problems
        self._ticks = Ticks(self.panes.graph, self._document.current.location)
        self.refilter()

    def refilter(self) -> None:
        if self._problems is None:
            return
        self._groups = {}
        for problem in self._problems:
            if self.passes_filter(f"{problem.kind.severity} {problem.kind.title} {problem.message}"):
                self._groups.setdefault(problem.kind, []).append(problem)
        if self.filter.text() or len(self._groups) == 1:
            self._opened.update(self._groups)
        nothing = "Nothing matches the filter." if self._problems else "No problems found."
        show_text(self.note, "" if self._groups else nothing)
        self._list()

    def _list(self, current: ProblemKind | Problem | None = None) -> None:
        header = self.table.verticalHeader()
        self._rows = []
        self._left = {}
        for kind, problems in self._groups.items():
            self._left[kind] = self._ticks.unticked(problems) if self._ticks else problems
            self._rows += [kind, *(problems if kind in self._opened else [])]
        scrolled = self.table.verticalScrollBar().value()
        self.table.show_lazily(len(self._rows), self._cells, self._tone, self._icon)
        for row, entry in enumerate(self._rows):
            one_line = self.fontMetrics().height() + 14
            header.resizeSection(
                row, one_line if isinstance(entry, ProblemKind) else header.defaultSectionSize()
            )
        self.table.doItemsLayout()
        self.table.verticalScrollBar().setValue(scrolled)
        if current is not None:
            self.table.select_row(self._rows.index(current))
        self._name_the_button(current)
        self.announce(sum(map(len, self._left.values())), self._open_spots())

    def _is_ticked(self, problem: Problem) -> bool:
        return self._ticks is not None and problem in self._ticks

    def _cells(self, row: int) -> tuple[str, str]:
        entry = self._rows[row]
        if isinstance(entry, Problem):
            return entry.message, "☑" if self._is_ticked(entry) else "☐"
        left, total = len(self._left[entry]), len(self._groups[entry])
        count = f"{total:,}" if left == total else f"{left:,} of {total:,}"
        return entry.title, f"{count} {'▾' if entry in self._opened else '▸'}"

    def _tone(self, row: int) -> str:
        entry = self._rows[row]
        return "text" if isinstance(entry, ProblemKind) else "disabled" if self._is_ticked(entry) else "muted"

    def _icon(self, row: int) -> QIcon | None:
        entry = self._rows[row]
        return _severity_icon(current_theme(), entry.severity) if isinstance(entry, ProblemKind) else None

    def _open_spots(self) -> Spots:
        """Notes are marked only while their group is open."""
        kinds = [kind for kind in self._groups if kind.severity != NOTE or kind in self._opened]
        left = [problem for kind in kinds for problem in self._left[kind]][:_MOST_MARKED]
        placed = [(problem, self._point(problem)) for problem in left]
        points = np.concatenate([np.zeros((0, 2)), *(point for _, point in placed)])
        return Spots(points, tuple(problem.kind.severity for problem, point in placed if len(point)))

    def _point(self, problem: Problem) -> np.ndarray:
        """One row, or none."""
        atlas = self.panes.atlas
        if problem.node is not None:
            return atlas.position[[problem.node]]
        return atlas.projection.project(
            np.array([problem.position] if problem.position else []).reshape(-1, 2)
        )

    def _name_the_button(self, entry: ProblemKind | Problem | None) -> None:
        self._tick.setEnabled(isinstance(entry, Problem))
        self._tick.setText("Untick" if isinstance(entry, Problem) and self._is_ticked(entry) else "Tick off")

    def _select(self, row: int) -> None:
        problem = self._rows[row]
        self._name_the_button(problem)
        if isinstance(problem, ProblemKind):
            self.selection.mark()
            self.details.clear()
            return
        point = self._point(problem)
        restriction = self.panes.graph.restrictions.get(problem.relation or 0)
        self.selection.mark(problem.edges, False, point, None if problem.edges else self.members(restriction))
        remark = "" if len(point) else " It has no place on this map."
        self.details.present(problem.message + remark, problem.subject, restriction)

    def _choose(self, row: int) -> None:
        entry = self._rows[row]
        if isinstance(entry, ProblemKind):
            self._opened ^= {entry}
            self._list(entry)
            return
        atlas = self.panes.atlas
        lines = [atlas.line_of([edge]) for edge in entry.edges[:: len(entry.edges) // 50 + 1]]
        self.camera.show(np.concatenate([self._point(entry), *lines]))
        self._select(row)
        self.close_in_on_members()

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == _TICK_COLUMN and isinstance(entry := self._rows[index.row()], Problem):
            self._toggle(entry)

    def _toggle(self, problem: Problem) -> None:
        try:
            if self._ticks:
                self._ticks.set(problem, not self._is_ticked(problem))
        except (InputError, OSError) as error:
            self._messages.complain(explain(error))
        self._list(problem)

    def _tick_and_go_on(self) -> None:
        row = self.table.current_row()
        if row < 0 or not isinstance(problem := self._rows[row], Problem):
            return
        self._toggle(problem)
        if (
            self._is_ticked(problem)
            and row + 1 < len(self._rows)
            and isinstance(self._rows[row + 1], Problem)
        ):
            self.table.select_row(row + 1)
            self._choose(row + 1)


@cache
def _severity_icon(theme: Theme, severity: str) -> QIcon:
    return QIcon(QPixmap.fromImage(symbols.sprite(draw_severity, (22, 22), 2.0, theme, severity)))
