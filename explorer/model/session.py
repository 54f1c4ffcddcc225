"""What is open, what is asked of it, and the answer. The window shows this and calls it."""

import os
from collections.abc import Callable
from enum import Flag, auto
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.router import preparation_warning
from explorer.formats.files import read_graph, write_graph
from explorer.formats.samples import PREFIX, SAMPLES
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.document import Document
from explorer.model.jobs import Jobs
from explorer.model.playback import Playback
from explorer.model.runs import Answer, Engines, Pins, Run, answer
from explorer.support.errors import InputError
from explorer.support.progress import Progress

MOST_PANES = 4


class Change(Flag):
    DOCUMENT = auto()  # another graph is open
    BANS = auto()
    SAVED = auto()
    PINS = auto()
    PANES = auto()
    ANSWER = auto()
    TIME = auto()
    FOCUS = auto()  # what is selected, pointed at or shown


class Message(NamedTuple):
    text: str
    is_error: bool = False
    offers: tuple[tuple[str, Callable[[], None]], ...] = ()


class Session:
    def __init__(self, wake: Callable[[], None], warm_up: Callable[[Atlas], None] = lambda _: None) -> None:
        """`warm_up` runs in the worker before a map is first shown, to compile what draws it."""
        self.jobs = Jobs(wake, self.complain)
        self.document: Document | None = None
        self.engines: Engines | None = None
        self.answer: Answer | None = None
        self.pins, self.panes, self.active_pane = Pins(), [Options()], 0
        self.playback = Playback()
        self.explains_detour = False
        self.on_message: Callable[[Message], None] = lambda _: None
        self._warm_up = warm_up
        self._listeners: list[tuple[Change, Callable[[], None]]] = []
        self._preparing: Options | None = None
        self._accepted: set[str] = set()  # speed-ups whose long preparation the user agreed to
        self._held: set[Options] = set()  # not prepared until the user asks again

    @property
    def opened(self) -> Document:
        """For what can only be reached while a graph is open."""
        assert self.document is not None
        return self.document

    def listen(self, changes: Change, listener: Callable[[], None]) -> None:
        self._listeners.append((changes, listener))

    def announce(self, change: Change) -> None:
        for changes, listener in self._listeners:
            if changes & change:
                listener()

    def complain(self, text: str) -> None:
        self.on_message(Message(text, is_error=True))

    def run(self, pane: int | None = None) -> Run | None:
        return self.answer.runs[self.active_pane if pane is None else pane] if self.answer else None

    # Documents

    def open(
        self,
        location: str,
        sources: tuple[str, ...] = (),
        targets: tuple[str, ...] = (),
        cost: str | None = None,
    ) -> None:
        sample = SAMPLES.get(location.removeprefix(PREFIX).lower()) if location.startswith(PREFIX) else None
        if sample and not sources and not targets:
            sources, targets = sample[1:2], sample[2:]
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
        leaving = self.document.graph if self.document else None

        def work(progress: Progress) -> Document:
            document = make(progress)
            self._warm_up(document.atlas)
            return document

        def done(document: Document) -> None:
            if self.document and self.document.modified and self.document.graph is not leaving:
                offer = ("Open it and lose them", lambda: show(document))
                self.on_message(
                    Message(f"{document.title} is ready, but you have made new edits.", offers=(offer,))
                )
            else:
                show(document)

        def show(document: Document) -> None:
            self.jobs.cancel("study")
            try:
                pins = Pins(*(tuple(map(document.graph.node_index, names)) for names in (sources, targets)))
                message = Message(" ".join(document.graph.report.warnings))
            except InputError as error:
                pins, message = Pins(), Message(str(error), is_error=True)
            self.document, self.pins, self._accepted = document, pins, set()
            self._graph_changed(Change.DOCUMENT | Change.PINS, keep_answer=False)
            self.on_message(message)
            then()

        self.jobs.submit("load", "Opening", work, done)

    def save(self, path: str, then: Callable[[], None] = lambda: None) -> None:
        if not (document := self.document):
            return
        graph = document.graph

        def done(_: None) -> None:
            document.saved, document.location, document.cost = graph, os.path.abspath(path), None
            self.announce(Change.SAVED)
            then()

        self.jobs.submit(
            "files", "Saving", lambda progress: write_graph(graph, path, progress), done, replace=False
        )

    def after_saving(self, act: Callable[[], None]) -> None:
        if self.jobs.busy("files"):
            self.jobs.submit("files", "Saving", lambda _: None, lambda _: act(), replace=False)
        else:
            act()

    def edit(self, title: str, change: Callable[[Graph], Graph]) -> None:
        if self.document and self.document.apply(change(self.document.graph), title):
            self._graph_changed(Change.BANS, keep_answer=True)

    def set_policy(self, uturns: str) -> None:
        self.edit(
            "the U-turn policy",
            lambda graph: graph if graph.uturns == uturns else graph.with_bans(graph.bans, uturns),
        )

    def travel(self, back: bool) -> None:
        if self.document and self.document.travel(back):
            self._graph_changed(Change.BANS, keep_answer=True)

    def _graph_changed(self, change: Change, keep_answer: bool) -> None:
        self.jobs.cancel("prepare")
        self.engines, self._preparing, self._held = Engines(self.opened.graph), None, set()
        self._search(change, play=False, keep_answer=keep_answer)

    # Queries

    def set_pins(self, pins: Pins, play: bool = True, dragging: bool = False) -> None:
        if pins == self.pins:
            return
        self.pins = pins
        if dragging and self.jobs.busy("search"):
            self.announce(Change.PINS)  # replacing the search on every move would never let one finish
        else:
            self._search(Change.PINS, play and not dragging, keep_answer=dragging)

    def set_panes(self, panes: list[Options]) -> None:
        self.panes = [options.checked() for options in panes[:MOST_PANES]]
        self.active_pane, self._held = min(self.active_pane, len(self.panes) - 1), set()
        self._search(Change.PANES, play=True)

    def choose(self, options: Options) -> None:
        """For the active pane."""
        self.set_panes([options if at == self.active_pane else other for at, other in enumerate(self.panes)])

    def add_pane(self) -> None:
        used = {options.method for options in self.panes}
        self.set_panes(
            [*self.panes, Options(next(name for name in ("dijkstra", *METHODS) if name not in used))]
        )

    def explain_detour(self, wanted: bool) -> None:
        if wanted != self.explains_detour:
            self.explains_detour = wanted
            self._search(Change.FOCUS, play=False, keep_answer=True)

    def cancel(self) -> None:
        if self._preparing:
            self._held, self._preparing = set(self.panes), None
        if self.jobs.busy("search"):
            self._show(None, play=False)
        self.jobs.cancel("load", "search", "prepare", "table", "study", "export")
        self.announce(Change.PANES)

    def notice(self, pane: int) -> str:
        """Why a pane shows another search than the one that was asked for."""
        asked, run = self.panes[pane], self.run(pane)
        if run is None or run.options == asked:
            return ""
        state = "is not prepared" if asked in self._held else "is being prepared"
        return f"{SPEEDUPS[asked.speedup].title} {state}. Meanwhile this is the on-line search without it."

    def _show(self, found: Answer | None, play: bool, change: Change = Change.ANSWER) -> None:
        self.answer = found
        self.playback.load(found.runs if found else [], play)
        self.announce(change | Change.ANSWER | Change.TIME)

    def _search(self, change: Change, play: bool, keep_answer: bool = False) -> None:
        self.jobs.cancel("search")
        self._prepare()
        if self.document and (engines := self.engines) and self.pins.complete:
            panes = [Options(asked.method) if engines.must_wait(asked) else asked for asked in self.panes]
            request = (engines, self.document.atlas, self.pins, panes, self.explains_detour)

            def done(found: Answer) -> None:
                self._show(found, play)
                if found.pins != self.pins:
                    self._search(Change.ANSWER, play=False, keep_answer=True)

            def failed(error: str) -> None:
                self._show(None, play=False)
                self.complain(error)

            self.jobs.submit("search", "Searching", lambda progress: answer(*request, progress), done, failed)
        if keep_answer and self.pins.complete:
            self.announce(change)
        else:
            self._show(None, False, change)

    def _prepare(self) -> None:
        engines = self.engines
        wanted = [o for o in self.panes if engines and engines.must_wait(o) and o not in self._held]
        if self._preparing in wanted:
            return
        self.jobs.cancel("prepare")
        self._preparing = None
        if not wanted or engines is None:
            return
        options = self._preparing = wanted[0]
        accepted = options.speedup in self._accepted

        def work(progress: Progress) -> str:
            if not accepted and (warning := preparation_warning(engines.graph, options)):
                return warning
            engines.get(options, progress)
            return ""

        def accept() -> None:
            self._accepted.add(options.speedup)
            self.set_panes(self.panes)

        def stopped(message: Message) -> None:
            self._held.add(options)
            self._prepare()
            self.announce(Change.PANES)
            self.on_message(message)

        def done(warning: str) -> None:
            if warning:
                stopped(Message(warning, offers=(("Prepare it", accept),)))
            else:
                self._search(
                    Change.PANES, play=self.playback.playing or self.answer is None, keep_answer=True
                )

        stage = f"Preparing {SPEEDUPS[options.speedup].title}"
        self.jobs.submit("prepare", stage, work, done, lambda error: stopped(Message(error, is_error=True)))


def document_of(graph: Graph, location: str, progress: Progress, cost: str | None = None) -> Document:
    return Document(graph, Atlas(graph, progress), location, graph, cost)
