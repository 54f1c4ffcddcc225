"""One row for each contestant: a tick for its pane, a live bar of its effort, its cost, place and verdict."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from explorer.engine.catalogue import METHODS
from explorer.features.compare.contestant_details import ContestantDetails
from explorer.features.compare.logic.standings import FIGURE_NAMES, Reading, Standings
from explorer.model.document.setup import Contestant
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.race import RACE_EXPLAINED
from explorer.model.search.searches import Searches
from explorer.model.search.summary import PANE_LETTERS, Summary, pane_titles
from explorer.ui.paint import symbols
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import FittingLabel, IconButton, box, button, show_text, text_label, tooltip
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.theme import current_theme

_BAR_HEIGHT = 3
_MARK_TYPE = 10
_MARK_WIDTH = 92
_TITLES = {
    "Cost": "Cost (bar: states settled)",
    "Queue": "Largest queue",
    "Search": "Time to search",
    "Prepare": "Time to prepare",
}


@guarded
class ContestantRow(QWidget):
    def __init__(
        self, tick: Callable[[bool], None], select: Callable[[], None], unfold: Callable[[], None]
    ) -> None:
        super().__init__()
        self.setObjectName("contestant")
        self._select = select
        self._is_active = False
        self._bar = (0.0, 0.0)  # shares of the longest search: settled so far, and in the end
        self.mark = ""  # its place and ratio, beside the bar
        self.tick = QCheckBox()
        self.tick.clicked.connect(lambda: tick(self.tick.isChecked()))
        self.letter = text_label(tone="heading")
        self.letter.setFixedWidth(self.fontMetrics().horizontalAdvance("M"))
        self.title = FittingLabel()
        self.figure = text_label()
        self.verdict = text_label(tone="warning")
        self.verdict.setFixedWidth(self.fontMetrics().horizontalAdvance("⚠") + 2)
        self.unfold = IconButton("down", "Figures and options", unfold)
        layout = box(self.tick, self.letter, self.title, self.figure, self.verdict, self.unfold, spacing=4)
        layout.setContentsMargins(4, 1, 0, 1)
        for label in (self.letter, self.title, self.figure, self.verdict):
            layout.setAlignment(label, Qt.AlignmentFlag.AlignTop)
        layout.setStretchFactor(self.title, 1)
        self.setLayout(layout)

    def show_state(self, is_active: bool, bar: tuple[float, float], mark: str) -> None:
        if (is_active, bar, mark) != (self._is_active, self._bar, self.mark):
            self._is_active = is_active
            self._bar = bar
            self.mark = mark
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        left = self.title.x()
        right = self.verdict.x() - 4
        width = right - _MARK_WIDTH - left
        top = self.height() - _BAR_HEIGHT - 5
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            if self._is_active:
                painter.setBrush(theme["field"])
                painter.drawRoundedRect(self.rect(), 5, 5)
            so_far, in_the_end = self._bar
            for share, role in ((in_the_end, "disabled"), (so_far, "forward_fresh")):
                painter.setBrush(theme[role])
                painter.drawRoundedRect(QRectF(left, top, math.ceil(share * width), _BAR_HEIGHT), 1.5, 1.5)
            painter.setPen(theme["accent"])
            painter.setFont(symbols.font(_MARK_TYPE))
            painter.drawText(QPointF(right - symbols.text_width(self.mark, _MARK_TYPE), top + 5), self.mark)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._select()


class ContestantList(Section):
    def __init__(
        self,
        panes: Panes,
        searches: Searches,
        playback: Playback,
        standings: Standings,
        make_details: Callable[[], ContestantDetails],
    ) -> None:
        super().__init__(panes.activated, searches.refined, standings.changed)
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._standings = standings
        self.rows: list[ContestantRow] = []
        self._row_count = len(panes.contestants)
        self._details = make_details()
        self._column = box(self._details, down=True, spacing=1)
        self._failure = text_label(tone="warning", wraps=True)
        self._again = button("Compare again", standings.update)
        self._figure = "Cost"
        picker = Picker("Figure", self._figure_choices)
        picker.refresh()
        heading = box(text_label("Tick for a pane", "muted"), picker, spacing=10)
        heading.setStretch(1, 1)
        self.setLayout(box(heading, self._column, self._failure, self._again, down=True, spacing=4))
        self._unfold(None)
        panes.changed.connect(self._follow_rows)
        playback.moved.connect(self.refresh_now_and_then)

    def _figure_choices(self) -> list[Choice]:
        def choose(name: str) -> None:
            self._figure = name
            self.refresh()

        return [
            Choice(name, _TITLES.get(name, name), MEANINGS[name], name == self._figure, partial(choose, name))
            for name in FIGURE_NAMES
        ]

    def _follow_rows(self) -> None:
        """A contestant that was just added is there to be changed, so it opens."""
        contestants = self._panes.contestants
        count_before, self._row_count = self._row_count, len(contestants)
        if self._row_count == count_before + 1 and contestants[-1].query == self._panes.active.query:
            self._unfold(count_before)
        elif self._row_count != count_before:
            self._unfold(None)

    def _select(self, row: int) -> None:
        if self._panes.contestants[row].has_pane:
            self._panes.activate(row)
        else:
            self._toggle(row)

    def _toggle(self, row: int) -> None:
        self._panes.activate(row)
        self._unfold(None if row == self._details.row and not self._details.isHidden() else row)

    def _unfold(self, row: int | None) -> None:
        self._details.hide()
        self._details.row = row or 0
        if row is not None:
            self._add_rows()
            self._column.removeWidget(self._details)
            self._column.insertWidget(row + 1, self._details)
            self._details.show()
        self.refresh_soon()

    def _tick(self, row: int, has_pane: bool) -> None:
        self._panes.tick(row, has_pane)
        self.refresh()

    def _add_rows(self) -> None:
        for row in range(len(self.rows), len(self._panes.contestants)):
            self.rows.append(
                ContestantRow(*(partial(act, row) for act in (self._tick, self._select, self._toggle)))
            )
            self._column.addWidget(self.rows[-1])

    def refresh(self) -> None:
        panes = self._panes
        self._add_rows()
        readings = [self._standings.readings(contestant) for contestant in panes.contestants]
        measured = "Settled" if self._figure == "Cost" else self._figure
        longest = max(each.get(measured, Reading()).value for each in readings) or 1
        for row, contestant in enumerate(panes.contestants):
            self._show_contestant(row, contestant)
            length = readings[row].get(measured, Reading()).value / longest
            self._show_race(row, contestant, readings[row], length)
        for row, widget in enumerate(self.rows):
            widget.setVisible(row < len(readings))
        show_text(self._failure, self._standings.failure)
        self._again.setVisible(bool(self._standings.failure))

    def _show_contestant(self, row: int, contestant: Contestant) -> None:
        panes, widget = self._panes, self.rows[row]
        titles = pane_titles(contestant, panes.contestants)
        widget.tick.setAccessibleName(titles[0])
        widget.tick.setChecked(contestant.has_pane)
        widget.tick.setEnabled(panes.ticked_rows != [row] and (contestant.has_pane or panes.has_room))
        widget.letter.setText(PANE_LETTERS[panes.ticked_rows.index(row)] if contestant.has_pane else "")
        widget.title.offer(*titles)
        widget.unfold.show_icon("up" if row == self._details.row and not self._details.isHidden() else "down")

    def _show_race(
        self, row: int, contestant: Contestant, readings: dict[str, Reading], length: float
    ) -> None:
        """`length` is that of its bar in the end. Until then, the count of states stands for the cost."""
        widget = self.rows[row]
        search = self._searches.of(contestant) if contestant.has_pane else None
        summary = self._searches.live_summary(contestant) if search else Summary()
        figure = readings.get(self._figure, Reading()).text
        filled = length if search else 0.0
        if search and self._figure in ("Cost", "Settled"):
            settled = self._playback.position(search)
            if settled < search.trace.steps:
                figure = summary.figures[0] if self._figure == "Cost" else f"{settled:,}"
                filled *= settled / search.trace.steps
        mark = " · ".join(filter(None, (summary.place, summary.ratio)))
        warning = self._standings.warning(contestant)
        widget.show_state(row == self._panes.active_row, (filled, length), mark)
        widget.figure.setText(figure)
        widget.verdict.setText(warning[:1])
        tips = (
            widget.tick.accessibleName(),
            MEANINGS["Baseline"] if METHODS[contestant.options.method].flaw else "",
            f"{readings['Settled'].text} settled in all" if readings else "",
            RACE_EXPLAINED if mark else "",
            warning,
        )
        widget.setToolTip("".join(map(tooltip, tips)))
