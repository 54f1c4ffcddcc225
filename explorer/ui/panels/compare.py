"""The table of all methods for this query, and the chart of queue sizes."""

from types import ModuleType
from typing import Any

from PySide6.QtWidgets import QButtonGroup, QPushButton, QWidget

from explorer.model.comparison import Row, compare
from explorer.model.focus import DIFFERENCE, HEAT, SEARCH
from explorer.model.runs import Answer
from explorer.model.session import Change
from explorer.support.text import cost_text, duration
from explorer.ui.charting import with_charts
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets import Table, box, having

_HEADINGS = (
    "Method",
    "Cost",
    "Verdict",
    "Settled",
    "Relaxed",
    "Queue",
    "Search",
    "Prepare",
    "States",
    "Arcs",
)
_VIEWS = {SEARCH: "Search", DIFFERENCE: "Difference", HEAT: "Heat"}


class ComparePanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Compare", stage, Change.ANSWER | Change.TIME | Change.FOCUS)
        self._compared: Answer | None = None
        self._rows: list[Row] = []
        self.chart: Any = None

    def build(self, body: QWidget) -> None:
        self.table = Table("All methods", _HEADINGS, numeric=(1, *range(3, 10)))
        self.table.horizontalHeader().setMinimumSectionSize(40)
        self.table.doubleClicked.connect(lambda index: self.session.choose(self._rows[index.row()].options))
        self._views = QButtonGroup(self)
        for number, title in enumerate(_VIEWS.values()):
            self._views.addButton(having(QPushButton(title), checkable=True), number)
        self._views.idClicked.connect(lambda number: self.focus.choose_view(list(_VIEWS)[number]))
        self._side = box(box(*self._views.buttons()), down=True)
        layout = box(self.table, self._side, margin=6)
        layout.setStretch(0, 3)
        layout.setStretch(1, 1)
        body.setLayout(layout)
        self.stage.theme_changed.connect(lambda: self._fill(self._rows))
        with_charts(self, "explorer.ui.panels.queue_chart", self._add_chart)

    def _add_chart(self, module: ModuleType) -> None:
        self.chart = module.QueueChart(self.stage)
        self._side.addWidget(self.chart)
        self.chart.refresh()

    def refresh(self) -> None:
        answer, engines = self.session.answer, self.session.engines
        self._views.buttons()[list(_VIEWS).index(self.focus.look.view)].setChecked(True)
        if self.chart:
            self.chart.refresh()
        if answer is self._compared:
            return
        self._compared = answer
        self._fill([])
        self.session.jobs.cancel("table")
        if answer and engines:
            shown = [run.options for run in answer.runs if not engines.must_wait(run.options)]
            self.session.jobs.submit(
                "table",
                "Comparing the methods",
                lambda progress: compare(engines, answer.pins, shown, progress),
                self._fill,
            )

    def _fill(self, rows: list[Row]) -> None:
        self._rows, unit = rows, self._compared.graph.unit if self._compared else ""
        cells = [
            (
                row.options.label,
                cost_text(row.cost, unit),
                f"⚠ {row.verdict}" if row.flawed else row.verdict,
                *(f"{count:,}" for count in (row.settled, row.relaxed, row.largest_queue)),
                *map(duration, (row.search_seconds, row.preparation_seconds)),
                *(f"{count:,}" for count in (row.states, row.arcs)),
            )
            for row in rows
        ]
        self.table.show_rows(cells, [self.stage.theme["warning"] if row.flawed else None for row in rows])
