"""What can be chosen for one pane, as the card's pickers and the strip's menu both offer it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QMenu

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.model.session import Session
from explorer.ui.widgets import tooltip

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
        options = self._options
        choices = []
        for name, speedup in SPEEDUPS.items():
            objection = Options(options.method, name).objection()
            choose = self._setter(speedup=name)
            sentence = objection or speedup.sentence
            choices.append(
                Choice(name, speedup.title, sentence, name == options.speedup, choose, not objection)
            )
        return choices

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
        self._session.active_pane = self._pane
        self._session.choose(options)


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
