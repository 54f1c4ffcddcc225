"""Keeps the answer in step with the graph, the pins and the panes."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from explorer.engine.catalogue import Options
from explorer.model.changes import Change
from explorer.model.drawing import Run
from explorer.model.lanes import SEARCH
from explorer.model.runs import Answer, answer

if TYPE_CHECKING:
    from explorer.model.session import Session


class Searches:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self.answer: Answer | None = None
        self.will_play = False  # whether the search under way is replayed when it arrives

    def renew(self, change: Change, play: bool, keep_answer: bool = False) -> None:
        """Search again, and announce `change`. With `keep_answer`, the old one is shown meanwhile."""
        session = self._session
        session.jobs.cancel(SEARCH)
        session.preparation.keep_up()
        if session.document and session.pins.complete:
            self._submit(play)
        if keep_answer and session.pins.complete:
            session.announce(change)
        else:
            self.clear(change)

    def clear(self, change: Change = Change.ANSWER) -> None:
        self.answer = None
        self._session.playback.load([], play=False)
        self._session.announce(change | Change.ANSWER | Change.TIME)

    def keep_panes(self, kept: list[int]) -> None:
        """Panes were closed: the runs of these others move up with them."""
        if self.answer:
            runs = [run for pane in kept if (run := self.answer.run(pane))]
            self.answer = replace(self.answer, runs=runs) if runs else None
            self._session.playback.swap(runs)

    def _still_valid(self) -> list[Run]:
        session = self._session
        if self.answer and self.answer.pins == session.pins and self.answer.graph is session.opened.graph:
            return self.answer.runs
        return []

    def _submit(self, play: bool) -> None:
        session = self._session
        engines = session.engines
        assert engines is not None
        panes = [Options(asked.method) if engines.must_wait(asked) else asked for asked in session.panes]
        known = self._still_valid()
        atlas = session.opened.atlas
        work = partial(answer, engines, atlas, session.pins, panes, session.explains_detour, known=known)

        def ended() -> None:
            self.will_play = False

        def done(found: Answer) -> None:
            ended()
            self.answer = found
            if all(run in known for run in found.runs):
                session.playback.swap(found.runs)
            else:
                session.playback.load(found.runs, play, resting=known)
            session.announce(Change.ANSWER | Change.TIME)
            if found.pins != session.pins:  # they were dragged on meanwhile
                self.renew(Change.ANSWER, play=False, keep_answer=True)

        def failed(error: str) -> None:
            ended()
            self.clear()
            session.complain(error)

        session.jobs.submit(SEARCH, "Searching", work, done, failed, ended)
        self.will_play = play
