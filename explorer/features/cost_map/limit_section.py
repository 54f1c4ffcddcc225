"""With a lone pin: whether the roads are coloured by cost, from it or to it, and up to which limit."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QSlider

from explorer.features.cost_map.logic.cost_map import CostMap
from explorer.features.cost_map.logic.questions import has_lone_pin
from explorer.features.cost_map.logic.scales import limit_text
from explorer.model.document.open_document import OpenDocument
from explorer.model.workspace.display import Display
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import box, having, text_label, tooltip
from explorer.ui.widgets.section import Section

_TITLE = "Colour by cost"


class LimitSection(Section):
    def __init__(
        self, cost_map: CostMap, document: OpenDocument, display: Display, swap: Callable[[], None]
    ) -> None:
        super().__init__(cost_map.changed, document.opened, document.trip_changed, display.events.within)
        self._cost_map = cost_map
        self._document = document
        self._display = display
        self._swap = swap
        tip = tooltip("Until the trip has both ends, shows how far one gets by legal routes.")
        self._switch = having(QCheckBox(_TITLE), accessibleName=_TITLE, toolTip=tip)
        self._switch.clicked.connect(lambda is_on: setattr(display, "within", is_on))
        self._direction = Picker("Direction", self._directions)
        self._slider = having(QSlider(Qt.Orientation.Horizontal), accessibleName="Limit", pageStep=3)
        self._slider.valueChanged.connect(cost_map.choose_limit)
        self._limit = text_label()
        self._limit.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._limit.setMinimumWidth(self._limit.fontMetrics().horizontalAdvance("9 h 30 min"))
        choices = box(self._switch, self._direction)
        choices.setStretch(1, 1)
        self.setLayout(box(choices, box(text_label("Within", "muted"), self._slider, self._limit), down=True))
        for signal in (document.opened, document.trip_changed):
            signal.connect(self._follow_trip)
        if not has_lone_pin(document.trip):
            self.hide()

    def _follow_trip(self) -> None:
        self.setVisible(has_lone_pin(self._document.trip))

    def _directions(self) -> list[Choice]:
        def choice(title: str, sentence: str, is_chosen: bool) -> Choice:
            return Choice(title, title, sentence, is_chosen, (lambda: None) if is_chosen else self._swap)

        is_source = bool(self._document.trip.sources)
        return [
            choice("from the pin", "The pin is the source.", is_source),
            choice("to the pin", "The pin is the target.", not is_source),
        ]

    def refresh(self) -> None:
        self._switch.setChecked(self._display.within)
        self._direction.refresh()
        within = self._cost_map.within
        self._slider.setEnabled(within is not None)
        self._limit.clear()
        if within:
            number = self._cost_map.limit_number(within)
            with QSignalBlocker(self._slider):
                self._slider.setRange(0, len(within.limits) - 1)
                self._slider.setValue(number)
            self._limit.setText(limit_text(within.limits[number], within.question.graph.unit))
