"""The one control that chooses a method, its speed-ups and its options."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options, combined
from explorer.model.document.setup import Contestant
from explorer.model.search.expected_waits import ExpectedWaits
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.panes import Panes
from explorer.model.search.timing import rough_duration
from explorer.ui.pickers.picker import Choice, Picker, TickMenuButton
from explorer.ui.widgets.basics import box
from explorer.ui.widgets.section import Section

_FLAGS = {
    "offline": ("Build the working graph first", "Off-line: the whole graph is stored before the search."),
    "minimised": ("Merge equal split nodes", "Minimised: approaches with the same bans share one copy."),
    "dummy_nodes": (
        "Dummy nodes for several pins",
        "Joins all sources to one extra node, and all targets to another.",
    ),
    "core_table": (
        "Join the top ranks by a table",
        "Core table: both sides stop at the highest ranks, whose costs to one another are stored. "
        "It answers sooner than the published method, but the sides seldom meet.",
    ),
}


class MethodPicker(Section):
    def __init__(self, waits: ExpectedWaits, panes: Panes, row: Callable[[], int]) -> None:
        super().__init__(panes.changed, panes.activated, waits.changed)
        self._waits = waits
        self._panes = panes
        self._row = row
        self._method = Picker("Method", self._methods)
        self._speedup = Picker("Speed-up", self._speedups)
        self._speedup.opening.connect(self._estimate)
        self._partners = TickMenuButton("add", "Combine speed-ups", self._partner_choices)
        options = TickMenuButton("options", "Options", self._option_choices)
        speedups = box(self._speedup, self._partners, options, spacing=2)
        speedups.setStretch(0, 1)
        self.setLayout(box(self._method, speedups, down=True, spacing=4))

    def refresh(self) -> None:
        self._method.refresh()
        self._speedup.refresh()
        self._partners.setEnabled(SPEEDUPS[self._options.speedup].combines)

    @property
    def _contestant(self) -> Contestant:
        return self._panes.contestants[self._row()]

    @property
    def _options(self) -> Options:
        return self._contestant.options

    def _choose(self, **change: Any) -> None:
        """What no longer fits the new choice is switched off."""
        options = Options(self._options.method)._replace(**change)
        for name, value in self._options._asdict().items():
            if name not in change and not options._replace(**{name: value}).objection():
                options = options._replace(**{name: value})
        self._panes.choose(self._row(), options)

    def _methods(self) -> list[Choice]:
        chosen = self._options.method
        return [
            Choice(
                name,
                method.label,
                self._sentence_of(name),
                name == chosen,
                partial(self._choose, method=name),
            )
            for name, method in METHODS.items()
        ]

    def _sentence_of(self, method: str) -> str:
        """Returns what choosing the method would search, with the speed-up if that stays."""
        options = Options(method, self._options.speedup)
        return (Options(method) if options.objection() else options).sentence

    def _speedups(self) -> list[Choice]:
        """Returns the single ones, and the combination that is in use."""
        chosen = self._options.speedup
        names = dict.fromkeys([*SPEEDUPS, chosen])
        return [self._speedup_choice(name, leads_to=name, is_chosen=name == chosen) for name in names]

    def _partner_choices(self) -> list[Choice]:
        ticked = set(SPEEDUPS[self._options.speedup].parts)
        return [
            self._speedup_choice(name, leads_to=combined(ticked ^ {name}), is_chosen=name in ticked)
            for name, speedup in SPEEDUPS.items()
            if speedup.role
        ]

    def _speedup_choice(self, name: str, leads_to: str, is_chosen: bool) -> Choice:
        options = Options(self._options.method, leads_to)
        objection = options.objection()
        title = SPEEDUPS[name].title + ("" if is_chosen or objection else self._wait_for(options))
        choose = partial(self._choose, speedup=leads_to)
        return Choice(name, title, objection or SPEEDUPS[name].sentence, is_chosen, choose, not objection)

    def _wait_for(self, options: Options) -> str:
        """Returns the time to prepare, if it is worth a warning."""
        seconds = self._waits.seconds_for(self._contestant, options)
        if seconds is None:
            return "  (estimating the time to prepare…)"
        return f"  (about {rough_duration(seconds)} to prepare)" if seconds >= 1 else ""

    def _estimate(self) -> None:
        self._waits.estimate(self._contestant, [Options(self._options.method, name) for name in SPEEDUPS])

    def _option_choices(self) -> list[Choice]:
        is_on = self._contestant.shows_working_graph
        flip = partial(self._panes.show_working_graph, self._row(), not is_on)
        choices = [Choice("working", "Show the working graph", MEANINGS["Working graph"], is_on, flip)]
        for flag, (title, sentence) in _FLAGS.items():
            is_on = getattr(self._options, flag)
            switched_on: dict[str, Any] = {flag: True}
            objection = self._options._replace(**switched_on).objection()
            flip = partial(self._choose, **{flag: not is_on})
            choices.append(Choice(flag, title, objection or sentence, is_on, flip, not objection))
        return choices
