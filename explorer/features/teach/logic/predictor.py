"""Runs the game of predicting on the active pane, for as long as its tool is in use."""

from typing import NamedTuple

import numpy as np
from psygnal import Signal

from explorer.features.teach.logic.prediction import Prediction, question
from explorer.model.document.setup import Pace
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.workspace.mode import Mode

PREDICT = "predict"  # the tool


class Guess(NamedTuple):
    point: np.ndarray  # in the plane
    is_right: bool


class Predictor:
    changed = Signal()

    def __init__(self, panes: Panes, searches: Searches, playback: Playback, mode: Mode) -> None:
        self._searches = searches
        self._playback = playback
        self._mode = mode
        self._search: PaneSearch | None = None  # while a game is on
        self._position = 0
        self.game = Prediction()
        self.last_guess: Guess | None = None
        for signal in (mode.changed, panes.activated, playback.moved):
            signal.connect(self._follow)
        searches.changed.connect(self._start_again)

    @property
    def is_on(self) -> bool:
        return self._mode.tool == PREDICT

    def prompt(self) -> str:
        if self._search is None:
            return "Place a source and a target first."
        return " ".join(filter(None, [self.game.remark, question(self._search, self._position)]))

    def guess(self, point: np.ndarray, node: int, edge: int | None = None) -> None:
        """A right guess takes the step."""
        search = self._search
        if search is None or self._position >= search.trace.steps:
            return
        self.last_guess = Guess(point, self.game.guess(search, self._position, node, edge))
        if self.last_guess.is_right:
            self._go_to(search, self._position + 1)
        self.changed.emit()

    def _go_to(self, search: PaneSearch, position: int) -> None:
        if self._playback.axis != "steps":  # by cost, entries of one cost would be settled together
            self._playback.set_pace(Pace.AUTOMATIC)
        self._position = position
        self._playback.go_to(search, position)

    def _start_again(self) -> None:
        """A new answer has reset the timeline."""
        self._search = None
        self._follow()

    def _follow(self) -> None:
        search = self._searches.active if self.is_on else None
        position = self._playback.position(search) if search else 0
        if search is self._search and position == self._position:
            return
        self.last_guess = None
        self._position = position
        if search is self._search:  # the user has moved along the timeline
            self.game.remark = ""
        else:
            self._search = search
            self.game = Prediction()
            if search:
                self._go_to(
                    search, position if 0 < position < search.trace.steps else _first_open_question(search)
                )
        self.changed.emit()


def _first_open_question(search: PaneSearch) -> int:
    """With only the source in the queue there is nothing to guess."""
    return int(search.trace.steps > 1 and len(search.trace.queue_at(0)) == 1)
