"""Keeps the answer in step with the graph, the trip and the panes."""

from collections.abc import Hashable
from enum import Enum, auto
from functools import partial

from psygnal import Signal

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.document.setup import Contestant
from explorer.model.lanes import SEARCH, patience_for
from explorer.model.messages import Messages
from explorer.model.search.answer import Answer, BanFreeRoute, Request, answer_for, ban_free_route
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.preparation import Preparation
from explorer.model.search.race import place_text, ratio_text
from explorer.model.search.summary import Summary, summary_of, summary_so_far
from explorer.model.search.timing import median_seconds
from explorer.support.jobs import Jobs, Lane
from explorer.support.progress import Progress

_REFINE = Lane("refine")
_A_FRAME_SECONDS = 0.02
# After an edit, the on-line search stands in for a speed-up only if repairing that takes longer than this.
# A repair that ends sooner starts a new search, which cancels the waiting one.
_A_REPAIR_SECONDS = 0.4


class Replay(Enum):
    """What is replayed when an answer arrives."""

    NOTHING = auto()
    NEW = auto()  # the searches that were on the screen stay drawn in full
    ALL = auto()


class Searches:
    changed = Signal()
    refined = Signal()  # the answer has gained its routes without bans, steadier times, or a notice
    rerouted = Signal()  # the user has taken an alternative, or is back on the best route
    advanced = Signal()  # the live summaries are those of another moment

    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        preparation: Preparation,
        playback: Playback,
    ) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._preparation = preparation
        self._playback = playback
        self.answer: Answer | None = None
        self._taken: dict[PaneSearch, PaneSearch] = {}  # for one search at most, the alternative in its place
        self._replay = Replay.NOTHING  # of the search under way
        self._searched_trip: Trip | None = None  # of the search under way
        self._race = (False, False)  # whether the panes were side by side, and in the thesis's setting
        document.closing.connect(self._clear)
        document.edited.connect(self._follow_edit)
        document.trip_changed.connect(self._follow_trip)
        panes.changed.connect(self._follow_panes)
        preparation.finished.connect(self._use_preparation)
        preparation.changed.connect(self.refined)
        playback.moved.connect(self.advanced)
        playback.moved.connect(self._review_taken)  # it also moves with each new answer, and with the panes
        jobs.interrupting.connect(self._give_up)

    def of(self, contestant: Contestant) -> PaneSearch | None:
        """Returns its last search, unless that was on other roads than it has now."""
        search = self.answer.searches.get(contestant.query) if self.answer else None
        return search if search and search.atlas is self._panes.variant_of(contestant).atlas else None

    @property
    def active(self) -> PaneSearch | None:
        return self.of(self._panes.active)

    @property
    def shown(self) -> list[PaneSearch]:
        return [search for search in map(self.of, self._panes.shown) if search]

    def followed(self, contestant: Contestant) -> PaneSearch | None:
        """Returns its search with the route that the user follows: its own, or the alternative taken."""
        search = self.of(contestant)
        return search and self._taken.get(search, search)

    def take(self, route: PaneSearch) -> None:
        """Follows an alternative of the active search, or that search itself again."""
        self._playback.seek(1.0)
        if self.active and route is not self.followed(self._panes.active):
            self._taken = {self.active: route} if route.alternative else {}
            self.rerouted.emit()

    def _review_taken(self) -> None:
        """A replay and a comparison are about what the search found, so they end on its own route."""
        for search in self._taken:
            if (
                search is not self.active
                or self._panes.side_by_side
                or self._playback.route_share(search) < 1
            ):
                self._taken = {}
                self.rerouted.emit()

    def summary(self, contestant: Contestant) -> Summary:
        if self.answer is None or (search := self.followed(contestant)) is None:
            return Summary()
        return summary_of(self.answer, search, self._preparation.notice(contestant, search))

    def live_summary(self, contestant: Contestant) -> Summary:
        """Returns a pane's summary as far as the replay has come, and its place once it has finished."""
        if (search := self.of(contestant)) is None:
            return Summary()
        if (settled := self._playback.position(search)) < search.trace.steps:
            return summary_so_far(settled, self._preparation.notice(contestant, search))
        summary, shown = self.summary(contestant), self._panes.shown
        if len(shown) < 2:
            return summary
        first = self.of(shown[0])
        ratio = ratio_text(search, first) if first and contestant is not shown[0] else ""
        return summary._replace(place=place_text(search, self._sound_searches()), ratio=ratio)

    def _sound_searches(self) -> list[PaneSearch]:
        """Returns those on the screen that are exact, and that do not stand in for a speed-up."""
        pairs = ((contestant.options, self.of(contestant)) for contestant in self._panes.shown)
        return [
            search
            for asked, search in pairs
            if search and search.options == asked and not METHODS[asked.method].flaw
        ]

    def _follow_edit(self) -> None:
        is_renumbered = self.answer is not None and not self.shown
        self._renew(Replay.NOTHING, keep_answer=not is_renumbered, is_after_edit=True)
        if self.answer is None and self._panes.atlas.is_diagram:
            self._jobs.await_briefly(SEARCH, _A_FRAME_SECONDS)  # or a dragged node's route would blink

    def _follow_trip(self, change: TripChange) -> None:
        if change is TripChange.DRAGGED and self._jobs.busy(SEARCH):
            return  # replacing the search on every move would never let one finish
        if change is TripChange.PLACED:
            self._renew(Replay.ALL, keep_answer=False)
        elif self._searched_trip != self._document.trip:
            self._renew(Replay.NOTHING)

    def _follow_panes(self) -> None:
        panes = self._panes
        race_before, self._race = self._race, (panes.side_by_side, panes.uses_thesis_setting)
        is_new_race = panes.side_by_side and self._race != race_before
        if not self._document.is_open:
            return
        self._playback.swap(self.shown)
        if self.answer is None:
            self._renew(self._replay)
        elif self.answer.serves(self._document.trip, self._requests()):
            self._jobs.cancel(SEARCH)
            self._refine(self.answer)
        elif is_new_race:
            self._renew(Replay.ALL)
        else:
            earlier = {options for options, _ in self.answer.searches}
            has_new_method = any(contestant.options not in earlier for contestant in panes.shown)
            self._renew(Replay.NEW if has_new_method else self._replay)

    def _use_preparation(self) -> None:
        self._renew(Replay.NEW if self._playback.playing else self._replay)

    def _give_up(self) -> None:
        if self._jobs.busy(SEARCH):
            self._clear()

    def _clear(self) -> None:
        self._jobs.cancel(SEARCH, _REFINE)
        self._forget_answer()

    def _forget_answer(self) -> None:
        self.answer = None
        self._playback.load([], play=False)
        self.changed.emit()

    def _renew(self, replay: Replay, keep_answer: bool = True, is_after_edit: bool = False) -> None:
        """Searches again. With `keep_answer`, the old one is shown meanwhile."""
        self._jobs.cancel(SEARCH, _REFINE)
        if self._document.trip.complete:
            self._submit(replay, is_after_edit)
        if not (keep_answer and self._document.trip.complete):
            self._forget_answer()

    def _requests(self) -> dict[Hashable, Request]:
        requests: dict[Hashable, Request] = {}
        for contestant in self._panes.shown:
            engines, atlas = self._panes.engines_of(contestant), self._panes.variant_of(contestant).atlas
            asked = contestant.options
            options = Options(asked.method) if engines.must_wait(asked) else asked
            requests[contestant.query] = Request(engines, atlas, options)
        return requests

    def _submit(self, replay: Replay, is_after_edit: bool) -> None:
        trip = self._document.trip
        requests = self._requests()
        earlier = self.answer if self.answer and self.answer.trip == trip else None
        known = list(earlier.searches.values()) if earlier else []

        def ended() -> None:
            self._replay = Replay.NOTHING
            self._searched_trip = None

        def done(found: Answer) -> None:
            ended()
            self.answer = found
            if all(search in known for search in self.shown):
                self._playback.swap(self.shown)
            else:
                resting = known if replay is Replay.NEW else []
                self._playback.load(self.shown, replay is not Replay.NOTHING, resting)
            self.changed.emit()
            if found.trip != self._document.trip:  # a pin was dragged on meanwhile
                self._renew(Replay.NOTHING)
            elif not self._jobs.busy(SEARCH):
                self._refine(found)

        def failed(error: str) -> None:
            ended()
            if trip != self._document.trip:  # a pin was dragged on meanwhile
                self._renew(Replay.NOTHING)
            else:
                self._forget_answer()
                self._messages.complain(error)

        repairs = any(requests[each.query].engines.awaits_repair(each.options) for each in self._panes.shown)
        patience = _A_REPAIR_SECONDS if repairs and is_after_edit else 0.0
        work = partial(answer_for, trip, requests, earlier=earlier)
        self._jobs.submit(SEARCH, "Searching", work, done, failed, ended, patience)
        self._replay = replay
        self._searched_trip = trip

    def _refine(self, found: Answer) -> None:
        """Does what can wait until the route is on the screen: the routes without bans, and the timing."""
        engines = {request.engines for request in self._requests().values()}
        lacking = {
            each for each in engines if each.graph not in found.ban_free_routes and each.graph.bans.size
        }
        patience = patience_for(self._panes.graph)
        untimed = set(found.searches.values()) - found.timed

        def route_without_bans(progress: Progress) -> dict[Graph, BanFreeRoute]:
            return {each.graph: ban_free_route(each, found.trip, progress) for each in lacking}

        def measure(progress: Progress) -> dict[PaneSearch, float]:
            return {each: median_seconds(each.engine, found.trip, each.result, progress) for each in untimed}

        def routed(routes: dict[Graph, BanFreeRoute]) -> None:
            found.ban_free_routes.update(routes)
            self.refined.emit()
            self._jobs.submit(_REFINE, "", measure, measured)

        def measured(times: dict[PaneSearch, float]) -> None:
            for search, seconds in times.items():
                search.result.seconds = seconds
            found.timed.update(times)
            self.refined.emit()

        if lacking:
            self._jobs.submit(_REFINE, "", route_without_bans, routed, patience=patience)
        elif untimed:
            self._jobs.submit(_REFINE, "", measure, measured, patience=patience)
