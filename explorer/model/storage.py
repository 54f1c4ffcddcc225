"""Opening and saving the session's document, in the background."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from explorer.formats.files import read_graph, write_graph
from explorer.formats.samples import PREFIX, SAMPLES
from explorer.model.atlas import Atlas
from explorer.model.changes import Change, Message
from explorer.model.document import Document, document_of
from explorer.model.lanes import LOAD, SAVE
from explorer.model.setup import Setup
from explorer.model.stamps import stamp_of
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.session import Session

_AS_IT_COMES = Setup()


def read_document(location: str, cost: str | None, progress: Progress) -> Document:
    is_file = location != "-" and not location.startswith(PREFIX)
    home = os.path.abspath(location) if is_file else "" if location == "-" else location
    stamp = stamp_of(home) if is_file else None  # before reading, so that no later change is missed
    document = document_of(read_graph(location, cost, progress), home, progress, cost)
    document.stamp = stamp
    return document


class Storage:
    def __init__(self, session: "Session", warm_up: Callable[[Atlas], None]) -> None:
        self._session = session
        self._warm_up = warm_up
        self.is_asking: Callable[[], bool] = lambda: False  # while a dialog is open, the graph stays
        self._held_back: Callable[[], None] | None = None

    def open(
        self,
        location: str,
        setup: Setup = _AS_IT_COMES,
        cost: str | None = None,
        then: Callable[[], None] = lambda: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        sample = SAMPLES.get(location.removeprefix(PREFIX).lower()) if location.startswith(PREFIX) else None
        if sample and not setup.sources and not setup.targets:
            setup = replace(setup, sources=sample[1:2], targets=sample[2:3])
        self.load(lambda progress: read_document(location, cost, progress), lambda: setup, then, failed)

    def load(
        self,
        make: Callable[[Progress], Document],
        setup: Callable[[], Setup] = Setup,
        then: Callable[[], None] = lambda: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        """The open graph stays as it is unless this succeeds. `setup` is asked just before the change."""
        session = self._session
        leaving = session.document.graph if session.document else None

        def work(progress: Progress) -> Document:
            document = make(progress)
            self._warm_up(document.atlas)
            return document

        def arrived(document: Document) -> None:
            current = session.document
            if self.is_asking():
                self._held_back = lambda: arrived(document)
            elif current and current.modified and current.graph is not leaving:
                offer = ("Open it and lose them", lambda: show(document))
                text = f"{document.title} is ready, but you have made new edits."
                session.on_message(Message(text, offers=(offer,), lasts=lambda: session.document is current))
            else:
                show(document)

        def show(document: Document) -> None:
            wanted = setup()
            pins, faults = wanted.pins_on(document.graph)
            session.show_document(document, pins, wanted.panes)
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
        graph = document.graph
        path = os.path.abspath(path)

        def work(progress: Progress) -> bool:
            is_own = bool(document.path) and os.path.realpath(path) == os.path.realpath(document.path)
            if is_own and not overwrite and stamp_of(path) not in (document.stamp, None):
                return False
            write_graph(graph, path, progress)
            # Set here, so that the next job of this lane sees them.
            document.location = path
            document.stamp = stamp_of(path)
            return True

        def done(written: bool) -> None:
            if not written:
                session.watch.offer_choices(document, "Not saved: ", then)
                return
            document.saved = graph
            document.cost = None
            session.announce(Change.SAVED)
            then()

        session.jobs.submit(SAVE, "Saving", work, done)

    def after_saving(self, act: Callable[[], None]) -> None:
        if self._session.jobs.busy(SAVE):
            self._session.jobs.submit(SAVE, "Saving", lambda _: None, lambda _: act())
        else:
            act()
