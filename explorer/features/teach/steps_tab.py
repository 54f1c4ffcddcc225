"""Inside a method: the current step as a sentence, its line of the pseudocode, its exits, and the queue."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from explorer.features.detours.logic.other_way import PREDICT
from explorer.features.teach.code_view import CodeView
from explorer.model.messages import Change
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.pane_search import Run
from explorer.model.steps import narration
from explorer.model.steps.narration import Narration
from explorer.model.steps.pseudocode import pseudocode
from explorer.model.steps.steps import Outcome
from explorer.support.text import plural
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, button, having, show_text, text_label, tooltip
from explorer.ui.widgets.table import Table

_QUEUE = ("Cost", "Node", "Came by")
_QUEUE_SHOWN = 12
_SENTENCE_LINES = 3  # kept free, so that the code below does not jump from step to step
_COLOURS = {Outcome.REFUSED: "error", Outcome.USELESS: "muted", Outcome.NOT_ITS_EXIT: "muted"}


class InsidePanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Inside", stage, Change.ANSWER | Change.TIME | Change.FOCUS | Change.PANES)
        self._described: tuple = ()
        self._narration: Narration | None = None

    def build(self, body: QWidget) -> None:
        self.question = text_label(tone="warning", wraps=True)
        self.question.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.question.setMinimumHeight(_SENTENCE_LINES * self.fontMetrics().lineSpacing())
        self.sentence = text_label(tone="heading", wraps=True)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.setMinimumHeight(_SENTENCE_LINES * self.fontMetrics().lineSpacing())
        self.code = CodeView(self.stage)
        self.exits = Table("Exits", ("Exit", "What happened"), stretch=1)
        self.exits.wrap_rows()
        self.exits.fit_height(most_rows=5)
        self.exits.pointed.connect(self._point_at)
        self.exits.selected.connect(self._select)
        self.queue_title = having(text_label(tone="muted"), toolTip=tooltip(MEANINGS["Frontier"]))
        self.queue = Table("Queue", (*_QUEUE, ""), stretch=3, numeric=(0,), meanings=MEANINGS)
        blocked = button("Next ban", self.stage.player.jump_to_blocked_turn)
        blocked.setToolTip(tooltip("Jumps to the next step that meets a banned turn."))
        controls = box(
            self.command_button(PREDICT, "Predict"), self.command_button("working", "Working graph"), blocked
        )
        parts = (self.question, self.sentence, self.code, self.exits, self.queue_title, self.queue, controls)
        body.setLayout(layout := box(*parts, down=True, margin=8))
        layout.setStretchFactor(self.queue, 1)

    def _edges_of(self, row: int) -> tuple[int, ...]:
        tried = self._narration.tried[row] if self._narration and row >= 0 else None
        if tried is None or tried.edge < 0:
            return ()
        return tried.ban.edges if tried.ban else (tried.edge,)

    def _light_line(self, row: int) -> None:
        if told := self._narration:
            self.code.light(narration.part_of(told.tried[row]) if row >= 0 else told.current)

    def _point_at(self, row: int) -> None:
        self._light_line(row)  # first, since a change of focus may bring the next step's rows
        self.focus.light(self._edges_of(row))

    def _select(self, row: int) -> None:
        self._light_line(row)
        self.focus.select(self._edges_of(row))

    def forget(self) -> None:
        self._described = ()

    def refresh(self) -> None:
        run, predictor = self.session.run(), self.stage.explainer.predictor
        position = self.session.playback.position(run) if run else 0
        asked = [predictor.prompt(), predictor.game.score] if predictor.is_on else []
        show_text(self.question, "\n".join(filter(None, asked)))
        described = (run, position, self.stage.theme, predictor.is_on)
        if described == self._described:
            return
        self._described = described
        for part in (self.code, self.queue_title):
            part.setVisible(run is not None)
        if run is None:
            self._narration = None
            self.subject.setText("")
            self.sentence.setText("Place a source and a target first.")
            self.exits.show_rows([])
            self.exits.hide()
            self.queue.show_rows([])
            return
        self.subject.setText(run.options.label)
        self._show_step(run, position)
        self._show_queue(run, position, conceal_order=predictor.is_on)

    def _show_step(self, run: Run, position: int) -> None:
        self._narration = told = narration.narrate(run, position)
        self.sentence.setText(f"Step {position:,}. {told.sentence}" if position else told.sentence)
        self.code.show_code(pseudocode(run), told.current, told.ran)
        rows = [
            (
                f"{'⊘ ' if tried.ban else ''}{narration.link_name(run, tried.edge)}",
                narration.outcome_text(run, run.trace.taken.item(position - 1), tried),
            )
            for tried in told.tried
        ]
        colours = [self.stage.theme[_COLOURS.get(tried.outcome, "text")] for tried in told.tried]
        self.exits.setVisible(bool(rows))
        self.exits.show_rows(rows, colours)

    def _show_queue(self, run: Run, position: int, conceal_order: bool) -> None:
        """For a student who is to predict, the order would give the answer away."""
        rows = narration.queue_rows(run, position, _QUEUE_SHOWN)
        size = plural(run.trace.queue_sizes.item(position), "entry", "entries")
        self.queue_title.setText(f"Queue: {size}, {'by name' if conceal_order else 'next first'}")
        self.queue.rows.headings = (*_QUEUE, narration.remark_heading(run))
        self.queue.show_rows(sorted(rows, key=lambda row: (row.node, row.via)) if conceal_order else rows)
