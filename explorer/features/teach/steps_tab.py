"""Inside a method: the current step as a sentence, its line of the pseudocode, its exits, and the queue."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QBoxLayout, QWidget

from explorer.features.teach.code_view import CodeView
from explorer.features.teach.logic.predictor import Predictor
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.search.summary import PANE_LETTERS
from explorer.model.steps import narration
from explorer.model.steps.board import Board, board_at
from explorer.model.steps.narration import Narration
from explorer.model.steps.queues import QueueTable
from explorer.model.steps.steps import ExitOutcome
from explorer.model.workspace.selection import Hover, Selection
from explorer.ui.widgets.basics import ShortLabel, box, having, page, show_text, text_label, tooltip
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table

_QUEUE_SHOWN = 12
_QUEUE_ROWS = 3  # in view, at least
_LOWEST_EXITS = 50
_MOST_COLUMNS_ABREAST = 3
_DIRECTION = QBoxLayout.Direction
_SENTENCE_LINES = 3  # kept free, so that what is below does not jump from step to step
_TONES = {ExitOutcome.REFUSED: "error", ExitOutcome.QUEUED: "text"}


class _QueueView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._title = having(ShortLabel("muted"), toolTip=tooltip(MEANINGS["Frontier"]))
        self._table = Table("Queue", ("Cost", "Entry"), stretch=1, numeric=(0,), meanings=MEANINGS)
        self._table.wrap_rows()
        self.setLayout(box(self._title, self._table, down=True, spacing=2))

    def show_queue(self, queue: QueueTable) -> None:
        self._title.setText(queue.title)
        self._table.setAccessibleName(queue.name)
        self._table.setMinimumHeight(
            (_QUEUE_ROWS + 1) * self._table.verticalHeader().defaultSectionSize() + 4
        )
        self._table.rows.headings = queue.headings
        self._table.show_rows(queue.rows, ["accent" if queue.is_next else "text", *["text"] * queue.size])


@guarded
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
        self._code = CodeView()
        self._exits = Table("Exits", ("Road", "What happened"), stretch=1)
        self._exits.wrap_rows()
        self._exits.setMinimumHeight(_LOWEST_EXITS)
        self._exits.pointed.connect(self._point_at)
        self._exits.selected.connect(self._select)
        self._queues = (_QueueView(), _QueueView())
        self._standing = having(text_label(wraps=True), accessibleName="Standing")
        self._queue_box = box(*self._queues)
        self._step_parts = (page(self._queue_box, margin=0), self._standing, self._code, self._exits)
        layout = box(box(*buttons, spacing=4), self._sentence, *self._step_parts, down=True)
        layout.setStretchFactor(self._step_parts[0], 1)
        layout.setStretchFactor(self._exits, 1)
        self.setLayout(layout)
        playback.moved.connect(self.refresh_now_and_then)
        panes.renumbered.connect(self._forget)
        panes.changed.connect(self._retitle)
        panes.activated.connect(self._retitle)
        self._retitle()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self.refresh_soon()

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
        described = (search, position, predictor.is_on, self.fontMetrics().height())
        if described == self._described:
            return
        self._described = described
        for part in self._step_parts:
            part.setVisible(search is not None)
        if search is None:
            self._forget()
            self._sentence.setText("Place a source and a target first.")
        else:
            self._show(board_at(search, position, _QUEUE_SHOWN, conceal_order=predictor.is_on), position)

    def _show(self, board: Board, position: int) -> None:
        self._narration = told = board.narration
        self._sentence.setText(narration.numbered(told, position))
        self._sentence.setMinimumHeight(_SENTENCE_LINES * self._sentence.fontMetrics().lineSpacing())
        self._code.show_code(board.code, told.current, told.ran)
        for view, queue in zip(self._queues, board.queues, strict=False):
            view.show_queue(queue)
        is_wide = len(board.queues[0].headings) > _MOST_COLUMNS_ABREAST or not self._panes.atlas.is_diagram
        self._queue_box.setDirection(_DIRECTION.TopToBottom if is_wide else _DIRECTION.LeftToRight)
        self._queues[1].setVisible(len(board.queues) > 1)
        show_text(
            self._standing, "\n".join([board.best, board.turn]) if len(board.queues) > 1 else board.best
        )
        self._exits.show_rows(board.exits, [_TONES.get(tried.outcome, "muted") for tried in told.tried])
