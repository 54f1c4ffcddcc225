"""What can be chosen for one pane, as the card's pickers and the strip's menu both offer it."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QMenu

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options, combined
from explorer.engine.router import expected_seconds
from explorer.graph.profile import VEHICLES, Profile
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.timing import rough_duration
from explorer.model.workspace.session import Session
from explorer.ui.widgets.basics import tooltip

COSTS = {
    "drive": ("Driving time", "Realistic speeds, with traffic signals and the time that turns take."),
    "time": ("Free-flow time", "At the speed limit all the way, with no waiting and free turns."),
    "length": ("Distance", "The shortest way, however slow."),
}
_USUAL_HOURS = (8, 17, 23)
_FLAGS = {
    "offline": ("Build the working graph first", "Off-line: the whole graph is stored before the search."),
    "minimised": ("Merge equal split nodes", "Minimised: approaches with the same bans share one copy."),
    "dummy_nodes": (
        "Dummy nodes for several pins",
        "Joins all sources to one extra node, and all targets to another.",
    ),
}


class Choice(NamedTuple):
    value: Any
    title: str
    sentence: str  # what it does, or why it cannot be had
    chosen: bool
    choose: Callable[[], None]
    possible: bool = True


class Choices:
    def __init__(self, session: Session, pane: int) -> None:
        self._session = session
        self._pane = pane

    @property
    def _options(self) -> Options:
        return self._session.panes[self._pane]

    def methods(self) -> list[Choice]:
        return [
            Choice(
                name, method.label, method.sentence, name == self._options.method, self._setter(method=name)
            )
            for name, method in METHODS.items()
        ]

    def speedups(self) -> list[Choice]:
        """The single ones, and the combination that is in use."""
        chosen = self._options.speedup
        return [
            self._speedup_choice(name, SPEEDUPS[name].title, name, name == chosen)
            for name in dict.fromkeys([*SPEEDUPS, chosen])
        ]

    def partners(self) -> list[Choice]:
        """The speed-ups that can be ticked together."""
        ticked = set(SPEEDUPS[self._options.speedup].parts)
        return [
            self._speedup_choice(name, speedup.title, combined(ticked ^ {name}), name in ticked)
            for name, speedup in SPEEDUPS.items()
            if speedup.role
        ]

    def _speedup_choice(self, name: str, title: str, leads_to: str, chosen: bool) -> Choice:
        options = Options(self._options.method, leads_to)
        objection = options.objection()
        if not chosen and not objection:
            title += self._wait_for(options)
        sentence = objection or SPEEDUPS[name].sentence
        return Choice(name, title, sentence, chosen, self._setter(speedup=leads_to), not objection)

    def _wait_for(self, options: Options) -> str:
        """The time to prepare, if it is worth a warning."""
        if self._session.document is None:
            return ""
        engines = self._session.variant_of(self._pane).engines
        is_new = engines.must_wait(options) and not engines.awaits_repair(options)
        seconds = expected_seconds(engines.graph, options) if is_new else 0.0
        return f"  (about {rough_duration(seconds)} to prepare)" if seconds >= 1 else ""

    def flags(self) -> list[Choice]:
        choices = []
        for flag, (title, sentence) in _FLAGS.items():
            is_on = getattr(self._options, flag)
            switched_on: dict[str, Any] = {flag: True}
            objection = self._options._replace(**switched_on).objection()
            flip = self._setter(**{flag: not is_on})
            choices.append(Choice(flag, title, objection or sentence, is_on, flip, not objection))
        return choices

    def _setter(self, **change: Any) -> Callable[[], None]:
        return partial(self._choose, change)

    def _choose(self, change: dict[str, Any]) -> None:
        """What no longer fits the new choice is switched off."""
        options = Options(self._options.method)._replace(**change)
        for field, value in self._options._asdict().items():
            if field not in change and not options._replace(**{field: value}).objection():
                options = options._replace(**{field: value})
        self._session.activate_pane(self._pane)
        self._session.choose(options)

    def working_graph(self) -> Choice:
        is_on = self._pane in self._session.working_panes
        flip = partial(self._session.show_working, self._pane, not is_on)
        return Choice("working", "Show the working graph", MEANINGS["Working graph"], is_on, flip)

    # What only an OSM file offers

    @property
    def has_profiles(self) -> bool:
        return self._session.document is not None and self._session.document.has_profiles

    @property
    def _profile(self) -> Profile:
        return self._session.layouts[self._pane].wanted

    def _profile_setter(self, **change: Any) -> Callable[[], None]:
        return partial(self._session.profiles.change, self._pane, **change)

    def vehicles(self) -> list[Choice]:
        chosen = self._profile.vehicle
        sentence = "Which roads, barriers and restrictions apply."
        return [
            Choice(name, name.title(), sentence, name == chosen, self._profile_setter(vehicle=name))
            for name in VEHICLES
        ]

    def costs(self) -> list[Choice]:
        return [
            Choice(name, title, sentence, name == self._profile.cost, self._profile_setter(cost=name))
            for name, (title, sentence) in COSTS.items()
        ]

    def moments(self, ask: Callable[[datetime], datetime | None]) -> list[Choice]:
        """`ask` lets the user change the moment that it is given."""
        at = self._profile.at
        now = datetime.now().replace(second=0, microsecond=0)
        day = at or now
        usual = {day.replace(hour=hour, minute=0, second=0) for hour in _USUAL_HOURS}

        def ask_and_set() -> None:
            if moment := ask(day):
                self._profile_setter(at=moment)()

        def choice(moment: datetime | None, sentence: str) -> Choice:
            return Choice(
                str(moment), moment_text(moment), sentence, moment == at, self._profile_setter(at=moment)
            )

        return [
            choice(None, "Rules that hold only at certain hours are left out."),
            *(
                choice(each, f"The rules of {each:%Y-%m-%d %H:%M}, local time.")
                for each in sorted({day, *usual})
            ),
            Choice("other", "Another day or time…", "", False, ask_and_set),
        ]

    def options(self) -> list[Choice]:
        return [self.working_graph(), *self.flags()]


def moment_text(moment: datetime | None) -> str:
    return f"{moment:%a %H:%M}" if moment else "Any time"


def profile_words(profile: Profile, others: Sequence[Profile]) -> list[str]:
    """What sets a pane's profile apart from the other panes'."""
    dates = {other.at.date() for other in others if other.at}
    moment = f"{profile.at:%a %d %b %H:%M}" if profile.at and len(dates) > 1 else moment_text(profile.at)
    words = {
        "vehicle": profile.vehicle.title(),
        "at": moment,
        "cost": COSTS.get(profile.cost or "", ("",))[0],
    }
    return [word for field, word in words.items() if len({getattr(other, field) for other in others}) > 1]


def fill_menu(menu: QMenu, choices: list[Choice]) -> None:
    menu.setToolTipsVisible(True)
    for choice in choices:
        action = menu.addAction(choice.title)
        action.setData(choice.value)
        action.setCheckable(True)
        action.setChecked(choice.chosen)
        action.setEnabled(choice.possible)
        action.setToolTip(tooltip(choice.sentence))
        action.triggered.connect(lambda _=False, choose=choice.choose: choose())
