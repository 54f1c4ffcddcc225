"""The card that floats over a single map."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from explorer.engine.catalogue import METHODS, SPEEDUPS
from explorer.features.route.trip_section import Stops
from explorer.model.messages import Change
from explorer.model.search.summary import FIGURES_EXPLAINED, summary_of
from explorer.ui.pickers.choices import Choices
from explorer.ui.pickers.clock import ask_for_moment
from explorer.ui.pickers.picker import ChoicesButton, Picker
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, button, page, show_text, text_label, tooltip

INSET = 12
_WIDTH = 324
_BESIDE_TEXT = 28  # a picker's padding and arrow
_ROOMY_MAP = 420  # below this height, the method's sentence is left to its tooltip


class Card(QFrame):
    """Its controls stand above its texts, so that no result moves them."""

    detour_asked = Signal()

    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)  # or a click on it would place a pin
        self.setFixedWidth(_WIDTH)
        self._stage = stage
        self._session = stage.session
        self._choices = Choices(stage.session, 0)
        self.method = Picker("Method")
        self.speedup = Picker("Speed-up")
        self.vehicle = Picker("Vehicle")
        self.moment = Picker("Day and time")
        self.measure = Picker("Cost")
        self.partners = ChoicesButton("Combine speed-ups", self._choices.partners)
        self.options = ChoicesButton("Options", self._choices.options)
        self.sentence = text_label(tone="muted", wraps=True)
        self.cost = text_label(tone="large")
        self.length = text_label(tone="muted")
        self.figures = text_label(tone="muted", wraps=True)
        self.figures.setToolTip(tooltip(FIGURES_EXPLAINED))
        self.stops = Stops(stage)
        self.detour = button("Why this detour?", self.detour_asked.emit)
        self.detour.setObjectName("link")
        self.detour.setCheckable(True)
        self.detour.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.detour.setCursor(Qt.CursorShape.PointingHandCursor)
        self.winners = text_label(wraps=True)
        self.warning = text_label(tone="warning", wraps=True)
        self._lay_out()
        shown = Change.PANES | Change.PINS | Change.ANSWER | Change.REFINED | Change.DOCUMENT
        self._session.listen(shown, self._refresh)
        self._session.listen(Change.FOCUS, self._offer_detour)
        stage.theme_changed.connect(self._set_icons)
        self._set_icons()
        self._refresh()

    def _lay_out(self) -> None:
        pickers = box(spacing=4)
        for picker, longest in (
            (self.vehicle, "Bicycle"),
            (self.moment, "Wed 08:00"),
            (self.measure, "Free-flow time"),
        ):
            picker.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            pickers.addWidget(picker, self.fontMetrics().horizontalAdvance(longest) + _BESIDE_TEXT)
        self._profile_row = page(pickers, margin=0)
        self._profile_row.setObjectName("profile")
        speedups = box(self.speedup, self.partners, self.options, spacing=2)
        speedups.setStretch(0, 1)
        outcome = box(self.cost, None, self.length)
        rows = (self._profile_row, self.method, speedups, self.sentence, outcome, self.figures)
        self.setLayout(
            box(*rows, self.stops, self.winners, box(self.detour, None), self.warning, down=True, margin=12)
        )

    def _set_icons(self) -> None:
        self.partners.setIcon(self._stage.theme.icon("add"))
        self.options.setIcon(self._stage.theme.icon("options"))

    def float_over(self, beneath: QWidget) -> None:
        self.setParent(beneath)
        self.move(INSET, INSET)
        beneath.installEventFilter(self)
        self.installEventFilter(self)

    def _fit_height(self) -> None:
        height = self.heightForWidth(_WIDTH)  # none while no text wraps
        self.setFixedHeight(height if height > 0 else self.sizeHint().height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self and event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self._fit_height()
        elif watched is not self and event.type() == QEvent.Type.Resize:
            self._refresh()
        return False

    def _offer_detour(self) -> None:
        detours = self._stage.explainer.detours
        self.detour.setVisible(detours.exists)
        self.detour.setChecked(detours.shown)

    def _refresh(self) -> None:
        options = self._session.panes[0]
        self.method.offer(self._choices.methods())
        self.speedup.offer(self._choices.speedups())
        self.partners.setEnabled(SPEEDUPS[options.speedup].combines)
        self._profile_row.setVisible(self._choices.has_profiles)
        if self._choices.has_profiles:
            self.vehicle.offer(self._choices.vehicles())
            self.moment.offer(self._choices.moments(partial(ask_for_moment, self)))
            self.measure.offer(self._choices.costs())
        sentences = [METHODS[options.method].sentence]
        if options.speedup != "none":
            sentences.append(SPEEDUPS[options.speedup].sentence)
        beneath = self.parentWidget()
        self.sentence.setText(" ".join(sentences))
        self.sentence.setVisible(beneath is None or beneath.height() >= _ROOMY_MAP)
        summary = summary_of(self._session, 0)
        held_open = " " if self._session.trip.complete else ""  # while searching, so that the stops stay put
        show_text(self.cost, summary.cost or held_open)
        show_text(self.length, summary.length)
        show_text(self.figures, next(iter(summary.figures), held_open))
        self.stops.refresh()
        self._offer_detour()
        show_text(self.winners, summary.winners)
        show_text(self.warning, next(iter(summary.warnings), ""))
        self._fit_height()
