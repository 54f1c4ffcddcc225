"""Opening and saving documents, in the background."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from psygnal import Signal

from explorer.formats.files import is_osm, read_graph, write_graph
from explorer.formats.samples import PREFIX, SAMPLES
from explorer.graph.profile import Profile
from explorer.model.document.document import Document, document_of
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Contestant, Setup, Workspace
from explorer.model.document.stamps import stamp_of
from explorer.model.document.trip_edits import anchored
from explorer.model.geometry.atlas import Atlas
from explorer.model.lanes import LOAD, SAVE
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.mode import Mode
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress

_AS_IT_COMES = Setup()


def read_document(location: str, profile: Profile, progress: Progress) -> Document:
    """Unless told otherwise, the window shows an OSM file with driving times."""
    is_file = location != "-" and not location.startswith(PREFIX)
    home = os.path.abspath(location) if is_file else "" if location == "-" else location
    stamp = stamp_of(home) if is_file else None  # before reading, so that no later change is missed
    driving = replace(profile, cost=profile.cost or "drive")
    if is_osm(location):
        profile = driving
    graph = read_graph(location, profile, progress)
    if graph.mapped and profile != driving:  # a pipe, which could not be looked into beforehand
        profile = driving
        graph = graph.mapped.graph_for(profile, progress)
    document = document_of(graph, home, progress, profile)
    document.stamp = stamp
    return document


class Storage:
    # A save was refused, since the file has changed on disk. It carries what was to follow the save.
    conflicted = Signal(Document, object)

    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        mode: Mode,
        warm_up: Callable[[Atlas], None],
    ) -> None:
        """`warm_up` runs in the worker before a map is first shown, to compile what draws it."""
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._mode = mode
        self._warm_up = warm_up
        self.is_asking: Callable[[], bool] = lambda: False  # while a dialog is open, the graph stays
        self._held_back: Callable[[], None] | None = None

    def present_setup(self) -> Setup:
        """Returns the setup that leads back to what is shown now."""
        panes = self._panes
        return Setup(*self._document.trip, panes.contestants, panes.active_row, self._mode.workspace)

    def open(
        self,
        location: str,
        setup: Setup = _AS_IT_COMES,
        profile: Profile | None = None,
        then: Callable[[], None] = lambda: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        sample = SAMPLES.get(location.removeprefix(PREFIX).lower()) if location.startswith(PREFIX) else None
        if sample and not setup.sources and not setup.targets:
            setup = replace(setup, sources=sample[1:2], targets=sample[2:3])
        self.load(partial(read_document, location, profile or Profile()), lambda: setup, then, failed)

    def load(
        self,
        make: Callable[[Progress], Document],
        setup: Callable[[], Setup] = Setup,
        then: Callable[[], None] = lambda: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        """The open graph stays unless this succeeds. `setup` is asked again just before the change."""
        leaving = self._document.current.version if self._document.is_open else None
        profiles = {contestant.profile for contestant in setup().contestants if contestant.profile.cost}

        def work(progress: Progress) -> Document:
            document = make(progress)
            variant = document.variants[document.version.profile]
            for profile in profiles - set(document.variants) if document.has_profiles else ():
                document.variants[profile] = variant.under(profile, progress)
            self._warm_up(variant.atlas)
            return document

        def arrived(document: Document) -> None:
            if self.is_asking():
                self._held_back = lambda: arrived(document)
            elif self._document.modified and (current := self._document.current).version is not leaving:
                text = f"{document.title} is ready, but you have made new edits."
                offers = (("Open it and lose them", lambda: show(document)),)
                self._messages.post(Message(text, False, offers, lambda: self._document.current is current))
            else:
                show(document)

        def show(document: Document) -> None:
            self._show(document, setup())
            then()

        self._held_back = None
        self._jobs.submit(LOAD, "Opening", work, arrived, failed)

    def _show(self, document: Document, setup: Setup) -> None:
        graph = document.version.graph
        setup = setup if setup.contestants else self._with_present_contestants(setup)
        contestants = tuple(
            each if each.profile in document.variants else each._replace(profile=document.version.profile)
            for each in setup.contestants
        )
        document.setup = replace(setup, contestants=contestants)
        trip, faults = setup.trip_on(graph)
        document.trip = anchored(trip, graph)
        self._jobs.cancel_where(lambda job: not job.lane.outlives_graph)
        self._document.open(document)
        left_out = [f"A pin was left out: {fault}." for fault in faults[:3]]
        self._messages.post(Message(" ".join([*left_out, *graph.report.warnings]), bool(faults)))

    def _with_present_contestants(self, setup: Setup) -> Setup:
        """The methods that the user chose stay for the next graph. Those that a lesson chose go with it."""
        panes = self._panes
        first = self._document.current.setup if self._document.is_open else Setup()
        ticked = [panes.contestants[row].options for row in panes.ticked_rows]
        if first.caption and ticked == [contestant.options for contestant in first.contestants]:
            return replace(setup, contestants=(Contestant(),))
        methods = dict.fromkeys(each.options for each in panes.contestants)
        contestants = tuple(Contestant(options, has_pane=options in ticked) for options in methods)
        active_row = list(methods).index(panes.active.options)
        workspace = Workspace.COMPARE if panes.side_by_side else Workspace.ROUTE
        return replace(setup, contestants=contestants, active_row=active_row, workspace=workspace)

    @property
    def is_loading(self) -> bool:
        return self._jobs.busy(LOAD) or self._held_back is not None

    def resume(self) -> None:
        """Shows the document that arrived while a dialog was open."""
        if arrive := self._held_back:
            self._held_back = None
            arrive()

    def save(
        self,
        document: Document,
        profile: Profile,
        path: str,
        then: Callable[[], None] = lambda: None,
        overwrite: bool = False,
    ) -> None:
        """Unless told to `overwrite`, it leaves the document's own file alone if that changed on disk."""
        version = document.version
        written = document.variants[profile].version
        path = os.path.abspath(path)

        def work(progress: Progress) -> bool:
            is_own = bool(document.path) and os.path.realpath(path) == os.path.realpath(document.path)
            if is_own and not overwrite and stamp_of(path) not in (document.stamp, None):
                return False
            write_graph(written.graph, path, progress)
            # Set here, so that the next job of this lane sees them.
            document.location = path
            document.stamp = stamp_of(path)
            return True

        def done(is_saved: bool) -> None:
            if is_saved:
                document.mark_saved(version, written)
                self._document.saved.emit()
                then()
            else:
                self.conflicted.emit(document, then)

        self._jobs.submit(SAVE, "Saving", work, done)

    def after_saving(self, act: Callable[[], None]) -> None:
        if self._jobs.busy(SAVE):
            self._jobs.submit(SAVE, "Saving", lambda _: None, lambda _: act())
        else:
            act()
