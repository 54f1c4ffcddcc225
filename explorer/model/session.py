"""What is open and what is asked of it. The window shows this and calls it.

The work is done by its parts: `storage` opens and saves, `watch` follows the file on disk, `preparation`
builds speed-ups, `searches` keeps the answer current, and the document's `history` undoes.
"""

from collections.abc import Callable, Sequence

from explorer.engine.catalogue import METHODS, Options
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.changes import Change as Change
from explorer.model.changes import Message as Message
from explorer.model.document import Document
from explorer.model.document import document_of as document_of
from explorer.model.drawing import Run
from explorer.model.engines import Engines
from explorer.model.history import Moment, Step
from explorer.model.jobs import Jobs
from explorer.model.lanes import SEARCH
from explorer.model.playback import Playback
from explorer.model.preparation import Preparation
from explorer.model.runs import Answer, Pins
from explorer.model.searches import Searches
from explorer.model.setup import Setup
from explorer.model.storage import Storage
from explorer.model.watch import Watch
from explorer.support.progress import silent

MOST_PANES = 4


class Session:
    def __init__(self, wake: Callable[[], None], warm_up: Callable[[Atlas], None] = lambda _: None) -> None:
        """`warm_up` runs in the worker before a map is first shown, to compile what draws it."""
        self.jobs = Jobs(wake, self.complain)
        self.storage = Storage(self, warm_up)
        self.preparation = Preparation(self)
        self.searches = Searches(self)
        self.playback = Playback()
        self.document: Document | None = None
        self.engines: Engines | None = None
        self.pins = Pins()
        self.panes = [Options()]
        self.active_pane = 0
        self.explains_detour = False
        self.on_message: Callable[[Message], None] = lambda _: None
        self._listeners: list[tuple[Change, Callable[[], None]]] = []
        self.watch = Watch(self)
        self.open = self.storage.open
        self.load = self.storage.load
        self.notice = self.preparation.notice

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

    def graph_of(self, pane: int) -> Graph:
        """What this pane draws and routes on."""
        return self.opened.graph

    def atlas_of(self, pane: int) -> Atlas:
        return self.opened.atlas

    def show_document(self, document: Document, pins: Pins, panes: Sequence[Options] = ()) -> None:
        self.jobs.cancel_where(lambda job: not job.lane.outlives_graph)
        self.document = document
        self.pins = pins
        self.panes = list(panes or self.panes)
        self.active_pane = min(self.active_pane, len(self.panes) - 1)
        self.explains_detour = False
        self.engines = Engines(document.graph)
        self.preparation.forget_graph(forget_consent=True)
        self.searches.renew(Change.DOCUMENT | Change.PINS | Change.PANES, play=False)

    def setup(self) -> Setup:
        """How to get back to what is shown now."""
        sources, targets = (tuple(map(self.opened.graph.node_name, nodes)) for nodes in self.pins)
        return Setup(sources, targets, tuple(self.panes))

    def edit(self, title: str, change: Callable[[Graph], Graph], dragging: bool = False) -> None:
        """The edits of one drag are undone together; `end_drag` ends it."""
        if self.document and (graph := change(self.document.graph)) is not self.document.graph:
            after = Moment(graph, self.pins)
            self.document.history.record(Step(title, self._moment(), after), unfinished=dragging)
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

    def travel(self, back: bool) -> None:
        self.undo() if back else self.redo()

    def end_drag(self) -> None:
        if self.document:
            self.document.history.end_gesture()

    def _moment(self) -> Moment:
        return Moment(self.opened.graph, self.pins)

    def _go_to(self, moment: Moment) -> None:
        document = self.opened
        change = Change.PINS if moment.pins != self.pins else Change(0)
        self.pins = moment.pins
        if moment.graph is not document.graph:
            change |= Change.EDIT
            if not _looks_alike(moment.graph, document.graph):
                change |= Change.ROADS
                document.atlas = Atlas(moment.graph, silent)
            document.graph = moment.graph
            self.engines = Engines(moment.graph)
            self.preparation.forget_graph(forget_consent=False)
        self.searches.renew(change, play=False, keep_answer=Change.ROADS not in change)

    # The query

    @property
    def answer(self) -> Answer | None:
        return self.searches.answer

    def run(self, pane: int | None = None) -> Run | None:
        return self.answer.run(self.active_pane if pane is None else pane) if self.answer else None

    def set_pins(self, pins: Pins, play: bool = True, dragging: bool = False) -> None:
        """The moves of one drag are undone together; `end_drag`, or a call without `dragging`, ends it."""
        if pins == self.pins:
            if not dragging:
                self.end_drag()
            return
        if self.document:
            step = Step("the change of pins", self._moment(), Moment(self.document.graph, pins))
            self.document.history.record(step, unfinished=dragging)
        self.pins = pins
        if dragging and self.jobs.busy(SEARCH):
            self.announce(Change.PINS)  # replacing the search on every move would never let one finish
        else:
            self.searches.renew(Change.PINS, play and not dragging, keep_answer=dragging)

    def explain_detour(self, wanted: bool) -> None:
        if wanted != self.explains_detour:
            self.explains_detour = wanted
            self.searches.renew(Change.FOCUS, play=False, keep_answer=True)

    # The panes

    def set_panes(self, panes: Sequence[Options]) -> None:
        checked = [options.checked() for options in panes[:MOST_PANES]]
        self._keep_panes(list(range(min(len(checked), len(self.panes)))))
        self.panes = checked
        self._panes_changed()

    def choose(self, options: Options) -> None:
        """For the active pane."""
        self.set_panes([options if at == self.active_pane else other for at, other in enumerate(self.panes)])

    def add_pane(self) -> None:
        used = {options.method for options in self.panes}
        self.set_panes(
            [*self.panes, Options(next(name for name in ("dijkstra", *METHODS) if name not in used))]
        )

    def close_panes(self, closed: Sequence[int]) -> None:
        if kept := [pane for pane in range(len(self.panes)) if pane not in closed]:
            self._keep_panes(kept)
            self._panes_changed()

    def activate_pane(self, pane: int) -> None:
        if pane != self.active_pane:
            self.active_pane = pane
            self.announce(Change.PANES | Change.TIME)

    def _keep_panes(self, kept: list[int]) -> None:
        if len(kept) < len(self.panes):
            self.panes = [self.panes[pane] for pane in kept]
            self.active_pane = kept.index(self.active_pane) if self.active_pane in kept else len(kept) - 1
            self.searches.keep_panes(kept)

    def _panes_changed(self) -> None:
        self.preparation.release()
        self.searches.renew(Change.PANES | Change.TIME, play=True, keep_answer=True)


def _looks_alike(graph: Graph, other: Graph) -> bool:
    """Whether one atlas serves both."""
    return graph.network.head is other.network.head and graph.network.position is other.network.position
