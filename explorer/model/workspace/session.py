"""What is open and what is asked of it. The window shows this and calls it.

The work is done by its parts: `storage` opens and saves, `watch` follows the file on disk, `profiles` changes
vehicles, `preparation` builds speed-ups, `searches` keeps the answer current, and the document's `history`
undoes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from explorer.engine.catalogue import Options
from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.model.document.document import Document
from explorer.model.document.engines import Engines
from explorer.model.document.history import Moment, Step
from explorer.model.document.setup import Setup
from explorer.model.document.trip_edits import anchored, surviving
from explorer.model.document.variants import Variant, Version
from explorer.model.geometry.atlas import Atlas
from explorer.model.lanes import SEARCH
from explorer.model.messages import Change, Message
from explorer.model.search.answer import Answer
from explorer.model.search.pane_search import Run
from explorer.model.search.playback import Playback
from explorer.model.search.preparation import Preparation
from explorer.model.search.profiles import Profiles
from explorer.model.search.searches import Searches
from explorer.model.workspace.file_watch import Watch
from explorer.model.workspace.lessons import contrast
from explorer.model.workspace.storage import Storage
from explorer.support.jobs import Jobs

MOST_PANES = 4


@dataclass
class Layout:
    """What a pane shows."""

    options: Options = field(default_factory=Options)
    profile: Profile = field(default_factory=Profile)
    wanted: Profile = field(default_factory=Profile)  # differs from `profile` while its graph is being made
    working: bool = False  # its working graph in place of the roads


class Session:
    def __init__(self, wake: Callable[[], None], warm_up: Callable[[Atlas], None] = lambda _: None) -> None:
        """`warm_up` runs in the worker before a map is first shown, to compile what draws it."""
        self.document: Document | None = None
        self.trip = Trip()
        self.layouts = [Layout()]
        self.active_pane = 0
        self.on_message: Callable[[Message], None] = lambda _: None
        self._listeners: list[tuple[Change, Callable[[], None]]] = []
        self.jobs = Jobs(wake, self.complain)
        self.storage = Storage(self, warm_up)
        self.watch = Watch(self)
        self.profiles = Profiles(self)
        self.preparation = Preparation(self)
        self.searches = Searches(self)
        self.playback = Playback()

    def listen(self, changes: Change, listener: Callable[[], None]) -> None:
        self._listeners.append((changes, listener))

    def announce(self, change: Change) -> None:
        for changes, listener in self._listeners:
            if changes & change:
                listener()

    def complain(self, text: str) -> None:
        self.on_message(Message(text, is_error=True))

    def cancel(self) -> None:
        """Stop all that the user is waiting for."""
        self.preparation.hold()
        searching = self.jobs.busy(SEARCH)
        self.jobs.cancel_where(lambda job: job.shown)
        if searching:
            self.searches.clear()
        self.announce(Change.PANES)

    # The graph

    @property
    def opened(self) -> Document:
        """For what can only be reached while a graph is open."""
        assert self.document is not None
        return self.document

    @property
    def engines(self) -> Engines | None:
        return self.document.variant.engines if self.document else None

    def variant_of(self, pane: int) -> Variant:
        return self.opened.variants[self.layouts[pane].profile]

    def graph_of(self, pane: int) -> Graph:
        """What this pane draws and routes on."""
        return self.variant_of(pane).graph

    def atlas_of(self, pane: int) -> Atlas:
        return self.variant_of(pane).atlas

    def show_document(self, document: Document, trip: Trip, setup: Setup) -> None:
        self.jobs.cancel_where(lambda job: not job.lane.outlives_graph)
        self.document = document
        self.trip = anchored(trip, document.graph)
        self.layouts = [
            Layout(options, document.profile, document.profile, pane in setup.working)
            for pane, options in enumerate(setup.panes or self.panes)
        ]
        self.active_pane = min(self.active_pane, len(self.layouts) - 1)
        self.searches.answer = None
        self.preparation.forget_graph(forget_consent=True)
        self.searches.renew(Change.DOCUMENT | Change.PINS | Change.PANES, play=False)
        if set(setup.profiles) - {document.profile}:
            self.profiles.ask(setup.profiles)

    def setup(self) -> Setup:
        """How to get back to what is shown now."""
        profiles = tuple(layout.profile for layout in self.layouts) if self.opened.has_profiles else ()
        sources, targets, stops = self.trip
        return Setup(sources, targets, tuple(self.panes), stops, profiles, tuple(sorted(self.working_panes)))

    def edit(self, title: str, change: Callable[[Graph], Graph], dragging: bool = False) -> None:
        """The edits of one drag are undone together; `end_drag` ends it."""
        if self.document and (graph := change(self.document.graph)) is not self.document.graph:
            self.apply(title, self.document.edited(graph), dragging)

    def apply(self, title: str, version: Version, dragging: bool = False) -> None:
        after = Moment(version, surviving(self.trip, version.graph))
        self.opened.history.record(Step(title, self._moment(), after), unfinished=dragging)
        self._go_to(after)

    def set_policy(self, uturns: str) -> None:
        self.edit(
            "the U-turn policy",
            lambda graph: graph if graph.uturns == uturns else graph.with_bans(graph.bans, uturns),
        )

    def undo(self) -> None:
        if self.document and self.document.history.done:
            self._go_to(self.document.history.undo())

    def redo(self) -> None:
        if self.document and self.document.history.undone:
            self._go_to(self.document.history.redo())

    def end_drag(self) -> None:
        if self.document:
            self.document.history.end_gesture()

    def _moment(self) -> Moment:
        return Moment(self.opened.version, self.trip)

    def _go_to(self, moment: Moment) -> None:
        document = self.opened
        change = Change.PINS if moment.trip != self.trip else Change(0)
        self.trip = moment.trip
        if moment.version is not document.version:
            atlas = document.atlas
            document.go_to(moment.version, [layout.profile for layout in self.layouts])
            change |= Change.EDIT if document.atlas is atlas else Change.EDIT | Change.ROADS
            self.preparation.forget_graph(forget_consent=False)
        self.searches.renew(change, play=False, keep_answer=Change.ROADS not in change)

    # The trip

    @property
    def answer(self) -> Answer | None:
        return self.searches.answer

    def run(self, pane: int | None = None) -> Run | None:
        """None also while the pane's last search is of other roads than it shows now."""
        pane = self.active_pane if pane is None else pane
        run = self.answer.run(pane) if self.answer and pane < len(self.layouts) else None
        return run if run and run.atlas is self.atlas_of(pane) else None

    def set_trip(self, trip: Trip, play: bool = True, dragging: bool = False) -> None:
        """The moves of one drag are undone together; `end_drag`, or a call without `dragging`, ends it."""
        document = self.opened
        trip = anchored(trip, document.graph)
        if trip == self.trip:
            if not dragging:
                self.end_drag()
            return
        step = Step("the change of pins", self._moment(), Moment(document.version, trip))
        document.history.record(step, unfinished=dragging)
        self.trip = trip
        if dragging and self.jobs.busy(SEARCH):
            self.announce(Change.PINS)  # replacing the search on every move would never let one finish
        else:
            self.searches.renew(Change.PINS, play and not dragging, keep_answer=dragging)

    # The panes

    @property
    def panes(self) -> list[Options]:
        return [layout.options for layout in self.layouts]

    @property
    def working_panes(self) -> frozenset[int]:
        return frozenset(pane for pane, layout in enumerate(self.layouts) if layout.working)

    def set_panes(self, panes: Sequence[Options]) -> None:
        """A new pane has the active one's profile."""
        checked = [options.checked() for options in panes[:MOST_PANES]]
        new = replace(self.layouts[self.active_pane], working=False)
        self._keep_panes(list(range(min(len(checked), len(self.layouts)))))
        layouts = [*self.layouts, *[new] * MOST_PANES]
        self.layouts = [
            replace(layout, options=options) for layout, options in zip(layouts, checked, strict=False)
        ]
        self._panes_changed()

    def choose(self, options: Options, pane: int | None = None) -> None:
        """By default, for the active pane."""
        pane = self.active_pane if pane is None else pane
        self.set_panes([options if at == pane else other for at, other in enumerate(self.panes)])

    def add_pane(self) -> None:
        self.set_panes([*self.panes, contrast(self.panes, self.active_pane)])

    def close_panes(self, closed: Sequence[int]) -> None:
        if kept := [pane for pane in range(len(self.layouts)) if pane not in closed]:
            self._keep_panes(kept)
            self._panes_changed()

    def activate_pane(self, pane: int) -> None:
        if pane != self.active_pane:
            self.active_pane = pane
            self.announce(self._follow_active_pane() | Change.PANES | Change.TIME)

    def show_working(self, pane: int, shown: bool) -> None:
        self.layouts[pane].working = shown
        self.announce(Change.PANES)

    def show_wanted_profiles(self) -> None:
        """Their graphs are ready."""
        for layout in self.layouts:
            layout.profile = layout.wanted
        self._panes_changed(play=False)

    def _keep_panes(self, kept: list[int]) -> None:
        if len(kept) < len(self.layouts):
            self.layouts = [self.layouts[pane] for pane in kept]
            self.active_pane = kept.index(self.active_pane) if self.active_pane in kept else len(kept) - 1
            self.searches.keep_panes(kept)

    def _follow_active_pane(self) -> Change:
        """The panels and the tools work on the active pane's graph. Returns what that changes for them."""
        if (document := self.document) is None:
            return Change(0)
        before = document.variant
        document.show(self.layouts[self.active_pane].profile, [layout.profile for layout in self.layouts])
        self.searches.follow_active_pane()
        if document.variant is before:
            return Change(0)
        return Change.EDIT | Change.ANSWER | (Change(0) if document.atlas is before.atlas else Change.ROADS)

    def _panes_changed(self, play: bool = True) -> None:
        self.preparation.release()
        self.searches.renew(self._follow_active_pane() | Change.PANES | Change.TIME, play, keep_answer=True)
