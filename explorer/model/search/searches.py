"""Keeps the answer in step with the graph, the trip and the panes."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from explorer.engine.catalogue import Options
from explorer.graph.graph import Graph
from explorer.model.document.engines import Engines
from explorer.model.lanes import REFINE, SEARCH, patience_for
from explorer.model.messages import Change
from explorer.model.search.answer import Answer, Blind, Request, answer_for, blind_route
from explorer.model.search.pane_search import Run
from explorer.model.search.timing import median_seconds
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.workspace.session import Session

_A_FRAME_SECONDS = 0.02
# After an edit, the on-line search stands in for a speed-up only if repairing that takes longer than this.
# A repair that ends sooner starts a new search, which cancels the waiting one.
_A_REPAIR_SECONDS = 0.4


class Searches:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self.answer: Answer | None = None
        self.will_play = False  # whether the search under way is replayed when it arrives

    def renew(self, change: Change, play: bool, keep_answer: bool = False) -> None:
        """Search again, and announce `change`. With `keep_answer`, the old one is shown meanwhile."""
        session = self._session
        session.jobs.cancel(SEARCH, REFINE)
        session.preparation.keep_up()
        if session.document and session.trip.complete:
            self._submit(play, is_after_edit=Change.EDIT in change)
        if keep_answer and session.trip.complete:
            session.announce(change)
        else:
            self.clear(change)
            if Change.ROADS in change and session.opened.atlas.is_diagram:
                session.jobs.await_briefly(SEARCH, _A_FRAME_SECONDS)  # or a dragged node's route would blink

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

    def follow_active_pane(self) -> None:
        if self.answer and (run := self._session.run()) and run.graph is not self.answer.graph:
            self.answer = replace(self.answer, graph=run.graph)

    def _requests(self) -> list[Request]:
        requests = []
        for pane, asked in enumerate(self._session.panes):
            variant = self._session.variant_of(pane)
            options = Options(asked.method) if variant.engines.must_wait(asked) else asked
            requests.append(Request(variant.engines, variant.atlas, options))
        return requests

    def _submit(self, play: bool, is_after_edit: bool) -> None:
        session = self._session
        requests = self._requests()
        earlier = self.answer if self.answer and self.answer.trip == session.trip else None
        known = earlier.runs if earlier else []

        def ended() -> None:
            self.will_play = False

        def done(found: Answer) -> None:
            ended()
            self.answer = found
            self.follow_active_pane()
            if all(run in known for run in found.runs):
                session.playback.swap(found.runs)
            else:
                session.playback.load(found.runs, play, resting=known)
            session.announce(Change.ANSWER | Change.TIME)
            if found.trip != session.trip:  # a pin was dragged on meanwhile
                self.renew(Change.ANSWER, play=False, keep_answer=True)
            elif not session.jobs.busy(SEARCH):
                self._refine(found, [request.engines for request in requests])

        def failed(error: str) -> None:
            ended()
            self.clear()
            session.complain(error)

        repairs = any(
            request.engines.awaits_repair(asked)
            for request, asked in zip(requests, session.panes, strict=True)
        )
        patience = _A_REPAIR_SECONDS if repairs and is_after_edit else 0.0

        work = partial(answer_for, session.trip, requests, earlier=earlier)
        session.jobs.submit(SEARCH, "Searching", work, done, failed, ended, patience)
        self.will_play = play

    def _refine(self, found: Answer, engines: list[Engines]) -> None:
        """What can wait until the route is on the screen: the routes without bans, and steadier times."""
        lacking = {each for each in engines if each.graph not in found.blinds and each.graph.bans.size}
        patience = patience_for(found.graph)
        untimed = set(found.runs) - found.timed

        def find_blinds(progress: Progress) -> dict[Graph, Blind]:
            return {each.graph: blind_route(each, found.trip, progress) for each in lacking}

        def measure(progress: Progress) -> dict[Run, float]:
            return {run: median_seconds(run.engine, found.trip, run.result, progress) for run in untimed}

        def blinds_found(blinds: dict[Graph, Blind]) -> None:
            found.blinds.update(blinds)
            self._session.announce(Change.REFINED)
            self._session.jobs.submit(REFINE, "", measure, measured)

        def measured(times: dict[Run, float]) -> None:
            for run, seconds in times.items():
                run.result.seconds = seconds
            found.timed.update(times)
            self._session.announce(Change.REFINED)

        if lacking:
            self._session.jobs.submit(REFINE, "", find_blinds, blinds_found, patience=patience)
        elif untimed:
            self._session.jobs.submit(REFINE, "", measure, measured, patience=patience)
