"""Inside a method: the current step as a sentence, its line of the pseudocode, its exits, and the queue."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from explorer.features.teach.code_view import CodeView
from explorer.features.teach.logic.predictor import Predictor
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.search.summary import PANE_LETTERS
from explorer.model.steps import narration
from explorer.model.steps.narration import Narration
from explorer.model.steps.pseudocode import pseudocode
from explorer.model.steps.steps import ExitOutcome
from explorer.model.workspace.selection import Hover, Selection
from explorer.support.text import plural
from explorer.ui.widgets.basics import box, having, text_label, tooltip
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table

_QUEUE = ("Cost", "Node", "Came by")
_QUEUE_SHOWN = 12
_SENTENCE_LINES = 3  # kept free, so that the code below does not jump from step to step
_TONES = {ExitOutcome.REFUSED: "error", ExitOutcome.USELESS: "muted", ExitOutcome.NOT_ITS_EXIT: "muted"}


class StepsTab(Section):
    def __init__(
        self,
        panes: Panes,
        searches: Searches,
        playback: Playback,
        predictor: Predictor,
        selection: Selection,
        hover: Hover,
        buttons: Sequence[QWidget],
    ) -> None:
        super().__init__(searches.changed, panes.changed, panes.activated, predictor.changed)
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._predictor = predictor
        self._selection = selection
        self._hover = hover
        self._described: tuple = ()
        self._narration: Narration | None = None
        self._sentence = having(text_label(wraps=True), accessibleName="Step")
        self._sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._sentence.setMinimumHeight(_SENTENCE_LINES * self.fontMetrics().lineSpacing())
        self._code = CodeView()
        self._exits = Table("Exits", ("Exit", "What happened"), stretch=1)
        self._exits.wrap_rows()
        self._exits.pointed.connect(self._point_at)
        self._exits.selected.connect(self._select)
        self._queue_title = having(text_label(tone="muted"), toolTip=tooltip(MEANINGS["Frontier"]))
        self._queue = Table("Queue", (*_QUEUE, ""), stretch=3, numeric=(0,), meanings=MEANINGS)
        self._step_parts = (self._code, self._queue_title, self._queue, self._exits)
        layout = box(box(*buttons, spacing=4), self._sentence, *self._step_parts, down=True)
        layout.setStretchFactor(self._queue, 1)
        layout.setStretchFactor(self._exits, 1)
        self.setLayout(layout)
        playback.moved.connect(self.refresh_now_and_then)
        panes.renumbered.connect(self._forget)
        panes.changed.connect(self._retitle)
        panes.activated.connect(self._retitle)
        self._retitle()

    def _retitle(self) -> None:
        has_letters = len(self._panes.rows) > 1
        self.setWindowTitle(f"Steps of {PANE_LETTERS[self._panes.active_pane]}" if has_letters else "Steps")

    def _forget(self) -> None:
        self._described = ()
        self._narration = None
        self._exits.show_rows([])

    def _edges_of(self, row: int) -> tuple[int, ...]:
        tried = self._narration.tried[row] if self._narration and row >= 0 else None
        if tried is None or tried.edge < 0:
            return ()
        return tried.ban.edges if tried.ban else (tried.edge,)

    def _light_line(self, row: int) -> None:
        if told := self._narration:
            self._code.light(narration.part_of(told.tried[row]) if row >= 0 else told.current)

    def _point_at(self, row: int) -> None:
        self._light_line(row)
        self._hover.light(self._edges_of(row))

    def _select(self, row: int) -> None:
        self._light_line(row)
        self._selection.mark(self._edges_of(row))

    def refresh(self) -> None:
        search, predictor = self._searches.active, self._predictor
        position = self._playback.position(search) if search else 0
        described = (search, position, predictor.is_on)
        if described == self._described:
            return
        self._described = described
        for part in self._step_parts:
            part.setVisible(search is not None)
        if search is None:
            self._forget()
            self._sentence.setText("Place a source and a target first.")
        else:
            self._show_step(search, position)
            self._show_queue(search, position, conceal_order=predictor.is_on)

    def _show_step(self, search: PaneSearch, position: int) -> None:
        self._narration = told = narration.narrate(search, position)
        self._sentence.setText(f"Step {position:,}. {told.sentence}" if position else told.sentence)
        self._code.show_code(pseudocode(search), told.current, told.ran)
        rows = [
            (
                f"{'⊘ ' if tried.ban else ''}{narration.link_name(search, tried.edge)}",
                narration.outcome_text(search, search.trace.taken.item(position - 1), tried),
            )
            for tried in told.tried
        ]
        self._exits.show_rows(rows, [_TONES.get(tried.outcome, "text") for tried in told.tried])

    def _show_queue(self, search: PaneSearch, position: int, conceal_order: bool) -> None:
        """For a student who is to predict, the order would give the answer away."""
        rows = narration.queue_rows(search, position, _QUEUE_SHOWN)
        size = plural(search.trace.queue_sizes.item(position), "entry", "entries")
        self._queue_title.setText(f"Queue: {size}, {'by name' if conceal_order else 'next first'}")
        self._queue.rows.headings = (*_QUEUE, narration.remark_heading(search))
        self._queue.show_rows(sorted(rows, key=lambda row: (row.node, row.via)) if conceal_order else rows)
