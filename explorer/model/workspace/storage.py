"""Opening and saving the session's document, in the background."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from explorer.formats.files import is_osm, read_graph, write_graph
from explorer.formats.samples import PREFIX, SAMPLES
from explorer.graph.profile import Profile
from explorer.model.document.document import Document, document_of
from explorer.model.document.setup import Setup
from explorer.model.document.stamps import stamp_of
from explorer.model.geometry.atlas import Atlas
from explorer.model.lanes import LOAD, SAVE
from explorer.model.messages import Change, Message
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.workspace.session import Session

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
    def __init__(self, session: "Session", warm_up: Callable[[Atlas], None]) -> None:
        self._session = session
        self._warm_up = warm_up
        self.is_asking: Callable[[], bool] = lambda: False  # while a dialog is open, the graph stays
        self.adjust_setup: Callable[[Setup], Setup] = lambda setup: setup
        self._held_back: Callable[[], None] | None = None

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
        """The open graph stays as it is unless this succeeds. `setup` is asked just before the change."""
        session = self._session
        leaving = session.document.version if session.document else None

        def work(progress: Progress) -> Document:
            document = make(progress)
            self._warm_up(document.atlas)
            return document

        def arrived(document: Document) -> None:
            current = session.document
            if self.is_asking():
                self._held_back = lambda: arrived(document)
            elif current and current.modified and current.version is not leaving:
                offer = ("Open it and lose them", lambda: show(document))
                text = f"{document.title} is ready, but you have made new edits."
                session.on_message(Message(text, offers=(offer,), lasts=lambda: session.document is current))
            else:
                show(document)

        def show(document: Document) -> None:
            wanted = self.adjust_setup(setup())
            trip, faults = wanted.trip_on(document.graph)
            session.show_document(document, trip, wanted)
            left_out = [f"A pin was left out: {fault}." for fault in faults[:3]]
            session.on_message(Message(" ".join([*left_out, *document.graph.report.warnings]), bool(faults)))
            then()

        self._held_back = None
        session.jobs.submit(LOAD, "Opening", work, arrived, failed)

    @property
    def is_loading(self) -> bool:
        return self._session.jobs.busy(LOAD) or self._held_back is not None

    def resume(self) -> None:
        """The dialog has closed, and what it asked for is under way."""
        if arrive := self._held_back:
            self._held_back = None
            arrive()

    def save(
        self, document: Document, path: str, then: Callable[[], None] = lambda: None, overwrite: bool = False
    ) -> None:
        """Unless told to `overwrite`, it leaves the document's own file alone if that changed on disk."""
        session = self._session
        version = document.version
        written = document.variant.version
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
            if not is_saved:
                session.watch.offer_choices(document, "Not saved: ", then)
                return
            document.mark_saved(version, written)
            session.announce(Change.SAVED)
            then()

        session.jobs.submit(SAVE, "Saving", work, done)

    def after_saving(self, act: Callable[[], None]) -> None:
        if self._session.jobs.busy(SAVE):
            self._session.jobs.submit(SAVE, "Saving", lambda _: None, lambda _: act())
        else:
            act()
