"""The route's streets and turns, and why it is not shorter."""

from PySide6.QtWidgets import QPushButton, QWidget

from explorer.graph import rules
from explorer.model.changes import Change
from explorer.model.drawing import Run
from explorer.model.junctions import Stretch, directions, run_name
from explorer.support.text import cost_text
from explorer.ui.panels.panel import Panel
from explorer.ui.panels.table import Table
from explorer.ui.stage import Stage
from explorer.ui.widgets import box, having, show_text, text_label


class DirectionsPanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Directions", stage, Change.ANSWER | Change.PANES | Change.FOCUS)
        self._run: Run | None = None
        self._stretches: list[Stretch] = []
        self._broken: list[tuple[int, ...]] = []

    def build(self, body: QWidget) -> None:
        self.why, self.verdict = (
            having(QPushButton("Why this detour?"), checkable=True),
            text_label(wraps=True),
        )
        self.why.clicked.connect(lambda on: self.session.explain_detour(on))
        self.broken = Table("Broken bans", ("Ban in the way", "Origin"))
        self.broken.setMaximumHeight(130)
        self.broken.wrap_rows()
        self.broken.pointed.connect(lambda row: self.focus.light(self._broken[row] if row >= 0 else ()))
        self.broken.chosen.connect(lambda row: self.stage.show_run(self._broken[row]))
        self.heading = text_label(tone="muted", wraps=True)
        self.streets = Table("Directions", ("Turn", "Street", "Cost"), stretch=1, numeric=(2,))
        self.streets.pointed.connect(
            lambda row: self.focus.light(self._stretches[row].edges if row >= 0 else (), is_run=False)
        )
        self.streets.chosen.connect(self._go_to)
        body.setLayout(
            box(self.why, self.verdict, self.broken, self.heading, self.streets, down=True, margin=8)
        )
        self._show_run(None)

    def _go_to(self, row: int) -> None:
        document = self.session.opened
        self.stage.show(document.atlas.line_of(self._stretches[row].edges))

    def refresh(self) -> None:
        self.why.setChecked(self.session.explains_detour)
        if (run := self.session.run()) is not self._run:
            self._show_run(run)

    def _show_run(self, run: Run | None) -> None:
        session, answer, self._run = self.session, self.session.answer, run
        blind = answer.blind if answer and session.explains_detour else None
        breaches = blind._verdict.breaches if blind else []
        self._broken = [breach.edges for breach in breaches]
        show_text(self.verdict, answer.detour() if answer and blind else "")
        self.broken.show_rows(
            [(run_name(answer.graph, b.edges), rules.origin(answer.graph, b.ban)) for b in breaches]
            if answer
            else []
        )
        self.broken.setVisible(bool(breaches))
        self.heading.setText(
            f"The route of {run.options.label}" if run else "Place a source and a target first."
        )
        self._list([])
        session.jobs.cancel("directions")
        if run and session.document:
            request = (run.engine.graph, session.document.atlas, run.result._edge_numbers.tolist())
            session.jobs.submit("directions", "", lambda _: directions(*request), self._list)

    def _list(self, stretches: list[Stretch]) -> None:
        self._stretches, unit = stretches, self._run.engine.graph.unit if self._run else ""
        self.streets.show_rows([(each.turn, each.street, cost_text(each.cost, unit)) for each in stretches])
