"""The line above a pane, which names its contestant and what that has found so far."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.search.summary import PANE_LETTERS, pane_titles
from explorer.model.steps.narration import narrate, numbered
from explorer.ui.widgets.basics import (
    FittingLabel,
    ShortLabel,
    box,
    fitting,
    set_flag,
    show_text,
    text_label,
    tooltip,
)
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.section import Section

_GAP = 10
_LONG_SENTENCE = 190  # letters
_MOST_LINES = 4


@guarded
class PaneHeader(Section):
    def __init__(self, pane: int, panes: Panes, searches: Searches) -> None:
        super().__init__(panes.changed, panes.activated, searches.changed, searches.refined)
        self.setObjectName("pane-header")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._pane = pane
        self._panes = panes
        self._searches = searches
        self._letter = text_label(PANE_LETTERS[pane], "heading")
        self.title = text_label()
        self.warning = text_label(tone="warning")
        self.figures = FittingLabel("muted")
        self.place = text_label(tone="accent")
        self.cost = text_label(tone="heading")
        layout = box(
            self._letter, self.title, self.figures, self.warning, self.place, self.cost, spacing=_GAP
        )
        layout.setStretchFactor(self.figures, 1)
        layout.setContentsMargins(8, 4, 8, 3)
        self.setLayout(layout)
        searches.advanced.connect(self.refresh_now_and_then)

    def refresh(self) -> None:
        """The title gets room first; then the place, the cost, the warning's words, and the figures."""
        shown = self._panes.shown
        if self._pane >= len(shown):
            return
        contestant = shown[self._pane]
        summary = self._searches.live_summary(contestant)
        titles = pane_titles(contestant, shown)
        set_flag(self, "active", len(shown) > 1 and self._pane == self._panes.active_pane)
        metrics = self.title.fontMetrics()
        room = self.width() - self._letter.sizeHint().width() - 6 * _GAP
        show_text(self.place, summary.place)
        room -= metrics.horizontalAdvance(summary.place)
        least_warning = metrics.horizontalAdvance("⚠") if summary.warnings else 0
        self.cost.setText(summary.cost)
        self.cost.setVisible(
            self.cost.sizeHint().width() + metrics.horizontalAdvance(titles[-1]) + least_warning <= room
        )
        room -= 0 if self.cost.isHidden() else self.cost.sizeHint().width()
        is_roomy = metrics.horizontalAdvance("".join([titles[0], *summary.warnings[:1]])) < room
        self.title.setText(fitting(metrics, titles if is_roomy else titles[1:], room - least_warning))
        room -= self.title.sizeHint().width()
        show_text(self.warning, fitting(metrics, summary.warnings, max(room, least_warning)))
        # The more panes, the fewer figures, so that all of them show the same ones.
        figures = summary.figures[-max(4 - len(shown), 1) :]
        if summary.ratio:
            figures = (*(f"{text} · {summary.ratio}" for text in figures), figures[-1])
        self.figures.offer(*figures, *(text.removesuffix(" settled") for text in figures[-1:]), "")
        outcome = (
            summary.length,
            summary.turning,
            summary.winners,
            *summary.warnings[:1],
            *summary.figures[:1],
        )
        self.setToolTip("".join(map(tooltip, (titles[0], *outcome))))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._panes.activate(self._panes.rows[self._pane])


class StepSentence(Section):
    """Beneath a pane: what its search has just done."""

    def __init__(self, pane: int, panes: Panes, searches: Searches, playback: Playback) -> None:
        super().__init__(panes.changed, searches.changed)
        self.setObjectName("pane-footer")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._pane = pane
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._text = ShortLabel(lines=2)
        self._text.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = box(self._text)
        layout.setContentsMargins(8, 2, 8, 3)
        self.setLayout(layout)
        playback.moved.connect(self.refresh_now_and_then)

    def fit(self, width: int, most_height: float) -> bool:
        """Takes the lines that a long sentence needs, as far as it may. Returns whether they are enough."""
        metrics = self._text.fontMetrics()
        needed = math.ceil(_LONG_SENTENCE * metrics.averageCharWidth() / max(width, 1))
        lines = min(needed, _MOST_LINES, int(most_height // metrics.lineSpacing()))
        self._text.set_lines(max(lines, 1))
        return lines >= min(needed, 2)

    def refresh(self) -> None:
        shown = self._panes.shown
        search = self._searches.of(shown[self._pane]) if self._pane < len(shown) else None
        position = self._playback.position(search) if search else 0
        self._text.setText(numbered(narrate(search, position), position) if search else "")
        self.setToolTip(tooltip(self._text.text()))
