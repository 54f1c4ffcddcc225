"""Runs the game of predicting on the active pane, for as long as its tool is chosen."""

import numpy as np

from explorer.features.detours.logic.other_way import PREDICT, Guess
from explorer.features.teach.logic.prediction import Prediction, question
from explorer.model.messages import Change
from explorer.model.search.pane_search import Run
from explorer.model.workspace.focus import Focus
from explorer.model.workspace.session import Session


class Predictor:
    def __init__(self, session: Session, focus: Focus) -> None:
        self._session = session
        self._focus = focus
        self._run: Run | None = None  # while a game is on
        self._position = 0
        self.game = Prediction()
        session.listen(Change.FOCUS | Change.ANSWER | Change.PANES | Change.TIME, self._follow)

    @property
    def is_on(self) -> bool:
        return self._focus.look.tool == PREDICT

    def prompt(self) -> str:
        if self._run is None:
            return "Place a source and a target first."
        return " ".join(filter(None, [self.game.remark, question(self._run, self._position)]))

    def guess(self, point: np.ndarray, node: int, edge: int | None = None) -> None:
        """A right guess takes the step."""
        run = self._run
        if run is None or self._position >= run.trace.steps:
            return
        is_right = self.game.guess(run, self._position, node, edge)
        self._focus.look.explained.guess = Guess(point, is_right)
        if is_right:
            self._go_to(run, self._position + 1)
        self._session.announce(Change.FOCUS)

    def _go_to(self, run: Run, position: int) -> None:
        playback = self._session.playback
        if playback.axis != "steps":  # by distance, entries of one cost would be settled together
            playback.set_axis("steps")
        self._position = position
        playback.go_to(run, position)
        self._session.announce(Change.TIME)

    def _follow(self) -> None:
        run = self._session.run() if self.is_on else None
        position = self._session.playback.position(run) if run else 0
        if run is not self._run:
            self._run = run
            self.game = Prediction()
            self._focus.look.explained.guess = None
            if run:
                self._go_to(run, position if 0 < position < run.trace.steps else _first_open_question(run))
                self._session.announce(Change.FOCUS)
        elif position != self._position:  # the user has moved along the timeline
            self._position = position
            self.game.remark = ""
            self._focus.look.explained.guess = None


def _first_open_question(run: Run) -> int:
    """With only the source in the queue there is nothing to guess."""
    return int(run.trace.steps > 1 and len(run.trace.queue_at(0)) == 1)
