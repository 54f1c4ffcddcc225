"""The row that chooses a vehicle, a time and a cost. Only an OpenStreetMap extract has it."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from explorer.graph.source.profile import VEHICLES, Profile
from explorer.model.search.panes import Panes
from explorer.model.search.profiles import ProfileSwitch
from explorer.model.search.summary import COST_TITLES, moment_text
from explorer.ui.pickers.moment_dialog import ask_for_moment
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import box
from explorer.ui.widgets.section import Section

_COST_SENTENCES = {
    "drive": "Realistic speeds, with traffic signals and the time that turns take.",
    "time": "At the speed limit all the way, with no waiting and free turns.",
    "length": "The shortest way, however slow.",
}
_USUAL_HOURS = (8, 17, 23)
_BESIDE_TEXT = 28  # a picker's padding and arrow


class ProfilePicker(Section):
    def __init__(self, panes: Panes, profiles: ProfileSwitch, row: Callable[[], int] | None = None) -> None:
        """With no row it shows the active profile, and changes that in every contestant who has it."""
        super().__init__(panes.changed, panes.activated, profiles.changed)
        self.setObjectName("profile")
        self._panes = panes
        self._profiles = profiles
        self._row = row
        self._pickers = {
            "Bicycle": Picker("Vehicle", self._vehicles),
            "Wed 08:00": Picker("Day and time", self._moments),
            "Free-flow time": Picker("Cost", self._costs),
        }
        layout = box(spacing=4)
        for longest, picker in self._pickers.items():
            layout.addWidget(picker, self.fontMetrics().horizontalAdvance(longest) + _BESIDE_TEXT)
        self.setLayout(layout)

    def refresh(self) -> None:
        for picker in self._pickers.values():
            picker.refresh()

    @property
    def _profile(self) -> Profile:
        return self._profiles.wanted()[self._row() if self._row else self._panes.active_row]

    def _choose(self, **change: Any) -> None:
        self._profiles.change(self._row() if self._row else None, **change)

    def _vehicles(self) -> list[Choice]:
        chosen = self._profile.vehicle
        sentence = "Which roads, barriers and restrictions apply."
        return [
            Choice(name, name.title(), sentence, name == chosen, partial(self._choose, vehicle=name))
            for name in VEHICLES
        ]

    def _costs(self) -> list[Choice]:
        chosen = self._profile.cost
        return [
            Choice(name, COST_TITLES[name], sentence, name == chosen, partial(self._choose, cost=name))
            for name, sentence in _COST_SENTENCES.items()
        ]

    def _moments(self) -> list[Choice]:
        chosen = self._profile.at
        day = chosen or datetime.now().replace(second=0, microsecond=0)
        moments = sorted({day, *(day.replace(hour=hour, minute=0, second=0) for hour in _USUAL_HOURS)})
        sentences: dict[datetime | None, str] = {None: "Rules that hold only at certain hours are left out."}
        sentences |= {moment: f"The rules of {moment:%Y-%m-%d %H:%M}, local time." for moment in moments}
        choices = [
            Choice(
                str(moment), moment_text(moment), sentence, moment == chosen, partial(self._choose, at=moment)
            )
            for moment, sentence in sentences.items()
        ]
        return [*choices, Choice("other", "Another day or time…", "", False, partial(self._ask, day))]

    def _ask(self, offered: datetime) -> None:
        if moment := ask_for_moment(self, offered):
            self._choose(at=moment)
