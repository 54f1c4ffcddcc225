"""Opening and saving the session's document, in the background."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from explorer.formats.files import read_graph, write_graph
from explorer.formats.samples import PREFIX, SAMPLES
from explorer.model.atlas import Atlas
from explorer.model.changes import Change, Message
from explorer.model.document import Document, document_of
from explorer.model.lanes import LOAD, SAVE
from explorer.model.runs import Pins
from explorer.support.errors import InputError
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.session import Session


class Storage:
    def __init__(self, session: "Session", warm_up: Callable[[Atlas], None]) -> None:
        self._session = session
        self._warm_up = warm_up

    def open(
        self,
        location: str,
        sources: tuple[str, ...] = (),
        targets: tuple[str, ...] = (),
        cost: str | None = None,
    ) -> None:
        sample = SAMPLES.get(location.removeprefix(PREFIX).lower()) if location.startswith(PREFIX) else None
        if sample and not sources and not targets:
            sources, targets = sample[1:2], sample[2:3]
        home = "" if location == "-" else location if sample else os.path.abspath(location)
        self.load(
            lambda progress: document_of(read_graph(location, cost, progress), home, progress, cost),
            sources,
            targets,
        )

    def load(
        self,
        make: Callable[[Progress], Document],
        sources: tuple[str, ...] = (),
        targets: tuple[str, ...] = (),
        then: Callable[[], None] = lambda: None,
    ) -> None:
        """The open graph stays as it is unless this succeeds."""
        session = self._session
        leaving = session.document.graph if session.document else None

        def work(progress: Progress) -> Document:
            document = make(progress)
            self._warm_up(document.atlas)
            return document

        def done(document: Document) -> None:
            if session.document and session.document.modified and session.document.graph is not leaving:
                offer = ("Open it and lose them", lambda: show(document))
                text = f"{document.title} is ready, but you have made new edits."
                session.on_message(Message(text, offers=(offer,)))
            else:
                show(document)

        def show(document: Document) -> None:
            try:
                pins = Pins(*(tuple(map(document.graph.node_index, names)) for names in (sources, targets)))
                message = Message(" ".join(document.graph.report.warnings))
            except InputError as error:
                pins = Pins()
                message = Message(str(error), is_error=True)
            session.show_document(document, pins)
            session.on_message(message)
            then()

        session.jobs.submit(LOAD, "Opening", work, done)

    def save(self, path: str, then: Callable[[], None] = lambda: None) -> None:
        document = self._session.opened
        graph = document.graph

        def done(_: None) -> None:
            document.saved = graph
            document.location = os.path.abspath(path)
            document.cost = None
            self._session.announce(Change.SAVED)
            then()

        self._session.jobs.submit(SAVE, "Saving", lambda progress: write_graph(graph, path, progress), done)

    def after_saving(self, act: Callable[[], None]) -> None:
        if self._session.jobs.busy(SAVE):
            self._session.jobs.submit(SAVE, "Saving", lambda _: None, lambda _: act())
        else:
            act()
