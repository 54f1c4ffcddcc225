"""The table of all methods for this query, and the chart of queue sizes."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QMainWindow, QPushButton, QWidget

from explorer.features.compare.logic.comparison import Row, as_in_the_thesis, blur, compare
from explorer.features.compare.queue_chart import QueueChart
from explorer.model.lanes import Lane, patience_for
from explorer.model.messages import Change
from explorer.model.search.answer import Answer
from explorer.model.search.glossary import MEANINGS
from explorer.model.workspace.focus import DIFFERENCE, HEAT, SEARCH
from explorer.support.text import cost_text, duration
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import ShortLabel, box, button, having, tooltip
from explorer.ui.widgets.table import Table

_TABLE = Lane("table")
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
_SPARE = ("Arcs", "Prepare", "Queue", "States", "Relaxed", "Search")
_VIEWS = {
    SEARCH: ("Search", "Each pane shows what its own search has settled."),
    DIFFERENCE: ("Difference", "Shows the roads that only one of two panes has searched."),
    HEAT: ("Heat", "Shows how often each junction was settled."),
}
_ROOM_FOR_BOTH = 1180  # the whole table, and the chart beside it


class ComparePanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Compare", stage, Change.ANSWER | Change.TIME | Change.FOCUS | Change.PANES)
        self._compared: Answer | None = None
        self._rows: list[Row] = []
        self._wants_chart: bool | None = None  # until the user says, it is shown where there is room

    def build(self, body: QWidget) -> None:
        spare = [_HEADINGS.index(heading) for heading in _SPARE]
        self.table = Table(
            "All methods", _HEADINGS, numeric=(1, *range(3, 10)), spare=spare, meanings=MEANINGS
        )
        self.table.doubleClicked.connect(lambda index: self.session.choose(self._rows[index.row()].options))
        self.chart = QueueChart(self.stage)
        self._again = button("Compare again", self._compare)
        self._again.hide()
        self.tools.addWidget(self._again)
        self._views = QButtonGroup(self)
        for number, (title, meaning) in enumerate(_VIEWS.values()):
            self._views.addButton(
                having(QPushButton(title), checkable=True, toolTip=tooltip(meaning)), number
            )
            self.tools.addWidget(self._views.button(number))
        self._views.idClicked.connect(lambda number: self.focus.choose_view(list(_VIEWS)[number]))
        self._chart_switch = having(
            QPushButton("Chart"), checkable=True, toolTip=tooltip("Each pane's queue size over the timeline.")
        )
        self._chart_switch.clicked.connect(self._want_chart)
        self.tools.addSpacing(10)
        self.tools.addWidget(self._chart_switch)
        layout = box(self.table, self.chart)
        layout.setStretch(0, 3)
        layout.setStretch(1, 1)
        self.blur = ShortLabel("warning")
        thesis = button("Use the thesis's setting", self._use_thesis_setting)
        thesis.setToolTip(tooltip("Bans alone: no turn costs, and U-turns anywhere."))
        self._note = QWidget()
        self._note.setLayout(note := box(self.blur, thesis))
        note.setContentsMargins(4, 0, 0, 0)
        note.setStretch(0, 1)
        self._note.hide()
        body.setLayout(whole := box(self._note, layout, down=True, margin=6, spacing=4))
        whole.setStretch(1, 1)
        self._place_chart()
        self.stage.theme_changed.connect(lambda: self._fill(self._rows))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._built:
            self._place_chart()

    def _want_chart(self, wanted: bool) -> None:
        self._wants_chart = wanted
        self._place_chart()

    def _place_chart(self) -> None:
        shown = self.width() >= _ROOM_FOR_BOTH if self._wants_chart is None else self._wants_chart
        self._chart_switch.setChecked(shown)
        self.chart.setVisible(shown)

    def _use_thesis_setting(self) -> None:
        session = self.session
        if session.opened.has_profiles and session.opened.profile.cost == "drive":
            session.set_policy("anywhere")
            session.profiles.change(cost="time")
        else:
            session.edit("the thesis's setting", as_in_the_thesis)

    def forget(self) -> None:
        self.session.jobs.cancel(_TABLE)
        self._compared = None
        self.chart.forget()
        self._show_note(False)
        self._fill([])

    def refresh(self) -> None:
        self._views.button(list(_VIEWS).index(self.focus.look.view)).setChecked(True)
        self.chart.refresh()
        if self.session.answer is not self._compared or self._compared is None:
            self._compare()

    def _compare(self) -> None:
        answer, engines = self.session.answer, self.session.engines
        self.session.jobs.cancel(_TABLE)
        self._compared = answer
        self._fill([])
        if not answer or not engines:
            self._say("Place a source and a target first.")
            return
        shown = [
            run.options
            for run in answer.runs
            if run.graph is engines.graph and not engines.must_wait(run.options)
        ]
        self.session.jobs.submit(
            _TABLE,
            "Comparing the methods",
            lambda progress: (compare(engines, answer.trip, shown, progress), blur(engines.graph)),
            self._compared_all,
            self._failed,
            lambda: self._say("Cancelled.", again=True),
            patience_for(engines.graph),
        )
        self._say("Running every method…")

    def _compared_all(self, found: tuple[list[Row], str]) -> None:
        rows, blurred = found
        compiled = all(row.compiled for row in rows)
        self._say(
            "Double-click a method to show it." if compiled else "* Uncompiled, so far slower than later."
        )
        self.blur.setText(blurred)
        self.blur.setToolTip(tooltip(blurred))
        self._show_note(bool(blurred))
        self._fill(rows)

    def _show_note(self, shown: bool) -> None:
        """The panel grows by it, so that the table loses no row."""
        window = self.parentWidget()
        if shown == self._note.isHidden() and isinstance(window, QMainWindow):
            self._note.setVisible(shown)
            room = self._note.sizeHint().height() + 4
            window.resizeDocks([self], [self.height() + (room if shown else -room)], Qt.Orientation.Vertical)

    def _failed(self, error: str) -> None:
        self._say(f"Failed: {error}", again=True)
        self.session.complain(error)

    def _say(self, text: str, again: bool = False) -> None:
        self.subject.setText(text)
        self._again.setVisible(again)

    def _fill(self, rows: list[Row]) -> None:
        self._rows = rows
        unit = self._compared.graph.unit if self._compared else ""
        self.table.show_rows(
            [_cells(row, unit) for row in rows],
            [self.stage.theme["warning"] if row.flawed else None for row in rows],
        )


def _cells(row: Row, unit: str) -> tuple[str, ...]:
    mark = "" if row.compiled else "*"
    return (
        row.options.label,
        cost_text(row.cost, unit),
        f"⚠ {row.verdict}" if row.flawed else row.verdict,
        f"{row.settled:,}",
        f"{row.relaxed:,}",
        f"{row.largest_queue:,}",
        duration(row.search_seconds) + mark,
        duration(row.preparation_seconds) + mark,
        f"{row.states:,}",
        f"{row.arcs:,}",
    )
