"""What the chosen method does, and what it found."""

from PySide6.QtCore import Qt

from explorer.model.document.open_document import OpenDocument
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.search.summary import FIGURES_EXPLAINED
from explorer.ui.widgets.basics import FittingLabel, box, having, show_text, text_label, tooltip
from explorer.ui.widgets.section import Section


class ResultSection(Section):
    def __init__(self, document: OpenDocument, panes: Panes, searches: Searches) -> None:
        super().__init__(
            document.trip_changed, panes.changed, searches.changed, searches.refined, searches.rerouted
        )
        self._document = document
        self._panes = panes
        self._searches = searches
        self.sentence = text_label(tone="muted", wraps=True)
        self.cost = text_label(tone="large")
        self.length = text_label(tone="muted")
        self.figures = having(FittingLabel("muted"), toolTip=tooltip(FIGURES_EXPLAINED))
        self.winners = text_label(wraps=True)
        self.warning = text_label(tone="warning", wraps=True)
        self._turning = text_label(tone="muted")
        for label in (self.length, self._turning):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        outcome = box(self.cost, None, box(self.length, self._turning, down=True, spacing=0))
        self.setLayout(
            box(self.sentence, outcome, self.figures, self.winners, self.warning, down=True, spacing=4)
        )

    def refresh(self) -> None:
        self.sentence.setText(self._panes.active.options.sentence)
        summary = self._searches.summary(self._panes.active)
        has_trip = self._document.trip.complete
        show_text(
            self.cost, summary.cost or " " * has_trip
        )  # held open while searching, so that nothing jumps
        show_text(self.length, summary.length)
        show_text(self._turning, summary.turning)
        self.figures.setVisible(has_trip)
        self.figures.offer(*summary.figures)
        show_text(self.winners, summary.winners)
        show_text(self.warning, next(iter(summary.warnings), ""))
