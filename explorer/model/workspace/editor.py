"""Every change to the open graph or its trip goes through here, and so can be undone."""

from collections.abc import Callable
from dataclasses import replace

from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.model.document.history import Snapshot, UndoStep
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.document.trip_edits import anchored, surviving
from explorer.model.document.variants import Version
from explorer.model.messages import Messages
from explorer.model.search.panes import Panes
from explorer.support.errors import InputError


class Editor:
    def __init__(self, messages: Messages, document: OpenDocument, panes: Panes) -> None:
        self._messages = messages
        self._document = document
        self._panes = panes

    def edit(self, title: str, change: Callable[[Graph], Graph], dragging: bool = False) -> bool:
        """Changes the active graph. Returns false, with a message, if the change is refused.

        The edits of one drag are undone together; `end_drag` ends it.
        """
        try:
            graph = change(self._panes.graph)
        except InputError as error:
            self._messages.complain(str(error))
            return False
        if graph is not self._panes.graph:
            self.apply(title, replace(self._panes.variant.version, graph=graph), dragging)
        return True

    def apply(self, title: str, version: Version, dragging: bool = False) -> None:
        self._record(title, Snapshot(version, surviving(self._document.trip, version.graph)), dragging)

    def set_policy(self, uturns: str) -> None:
        if uturns != self._panes.graph.uturns:
            self.edit("the U-turn policy", lambda graph: graph.with_bans(graph.bans, uturns))

    def set_trip(self, trip: Trip, change: TripChange = TripChange.PLACED) -> None:
        trip = anchored(trip, self._panes.graph)
        is_dragged = change is TripChange.DRAGGED
        if trip != self._document.trip:
            self._record(
                "the change of pins", Snapshot(self._document.current.version, trip), is_dragged, change
            )
        elif not is_dragged:
            self.end_drag()

    def end_drag(self) -> None:
        if self._document.is_open:
            self._document.current.history.end_gesture()

    def undo(self) -> None:
        if (history := self._document.current.history).done:
            self._go_to(history.undo())

    def redo(self) -> None:
        if (history := self._document.current.history).undone:
            self._go_to(history.redo())

    def _record(
        self, title: str, after: Snapshot, dragging: bool, change: TripChange = TripChange.ADJUSTED
    ) -> None:
        document = self._document.current
        document.history.record(UndoStep(title, Snapshot(document.version, document.trip), after), dragging)
        self._go_to(after, change)

    def _go_to(self, moment: Snapshot, change: TripChange = TripChange.ADJUSTED) -> None:
        document = self._document.current
        is_other_trip = moment.trip != document.trip
        document.trip = moment.trip
        if moment.version is not document.version:
            document.go_to(moment.version, self._panes.profiles)
            self._document.edited.emit()
        if is_other_trip:
            self._document.trip_changed.emit(change)
