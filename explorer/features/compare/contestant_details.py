"""What an opened row shows: all the contestant's figures, and its choices."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel

from explorer.engine.catalogue import SPEEDUPS
from explorer.features.compare.logic.standings import FIGURE_NAMES, Reading, Standings
from explorer.model.search.expected_waits import ExpectedWaits
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.panes import Panes
from explorer.model.search.profiles import ProfileSwitch
from explorer.model.search.searches import Searches
from explorer.ui.pickers.method_picker import MethodPicker
from explorer.ui.pickers.profile_picker import ProfilePicker
from explorer.ui.widgets.basics import box, button, having, text_label, tooltip
from explorer.ui.widgets.section import Section


class ContestantDetails(Section):
    def __init__(
        self,
        waits: ExpectedWaits,
        panes: Panes,
        profiles: ProfileSwitch,
        searches: Searches,
        standings: Standings,
    ) -> None:
        super().__init__(standings.changed, searches.refined)
        self.setObjectName("details")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.row = 0
        self._panes = panes
        self._profiles = profiles
        self._standings = standings
        self._verdict = having(text_label(wraps=True), toolTip=tooltip(MEANINGS["Verdict"]))
        self._remove = button("Remove", lambda: panes.remove(self.row))
        self._profile = ProfilePicker(panes, profiles, self._row)
        self.values: dict[str, QLabel] = {}
        grid = QGridLayout()
        grid.setSpacing(0)
        grid.setColumnMinimumWidth(2, 14)
        for at, name in enumerate(FIGURE_NAMES):
            row, column = at % 4, 3 * (at // 4)
            self.values[name] = text_label()
            grid.addWidget(having(text_label(name, "muted"), toolTip=tooltip(MEANINGS[name])), row, column)
            grid.addWidget(self.values[name], row, column + 1, Qt.AlignmentFlag.AlignRight)
        foot = box(self._verdict, self._remove)
        foot.setStretch(0, 1)
        layout = box(
            MethodPicker(waits, panes, self._row), self._profile, foot, down=True, margin=6, spacing=4
        )
        layout.insertLayout(2, grid)
        self.setLayout(layout)

    def _row(self) -> int:
        return min(self.row, len(self._panes.contestants) - 1)

    def refresh(self) -> None:
        contestant = self._panes.contestants[self._row()]
        self._profile.setVisible(self._profiles.is_possible)
        self._remove.setEnabled(self._panes.ticked_rows != [self.row])
        figures = self._standings.of(contestant)
        readings = self._standings.readings(contestant)
        for name, label in self.values.items():
            label.setText(readings.get(name, Reading()).text)
        if figures:
            verdict = f"⚠ {figures.verdict}" if figures.flawed else figures.verdict
            self._verdict.setText(
                verdict if figures.result.compiled else f"{verdict}. * Uncompiled, so far slower than later."
            )
        else:
            is_unprepared = SPEEDUPS[contestant.options.speedup].prepares and not contestant.has_pane
            self._verdict.setText(
                "Tick it to prepare its speed-up." if is_unprepared else self._standings.warning(contestant)
            )
