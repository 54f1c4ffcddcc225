"""Every change to the open graph or its trip goes through here, and so can be undone."""

from collections.abc import Callable, Collection
from dataclasses import replace

from explorer.engine.trip import Trip
from explorer.graph.edits.edit_list import edits_of, with_edits
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit, Misfit, Scope
from explorer.model.document.document import Document
from explorer.model.document.history import Snapshot, UndoStep
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.document.trip_edits import anchored, surviving
from explorer.model.document.variants import Version
from explorer.model.messages import Messages
from explorer.model.search.panes import Panes
from explorer.support.errors import InputError

_RELOADED_EDGES_KEPT = 5_000_000  # in all the graphs that undoing reloads can bring back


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
            version = replace(self._panes.variant.version, graph=graph)
            self._record(title, self._snapshot_of(version), dragging)
        return True

    def drop(self, edit: Edit | Misfit) -> None:
        """Takes one edit back, whenever it was made."""
        version = self._panes.variant.version
        work = replace(version.work, misfits=tuple(each for each in version.work.misfits if each is not edit))
        graph = with_edits(work, (each for each in edits_of(version.graph) if each != edit))
        self._record("dropping an edit", self._snapshot_of(replace(version, graph=graph)))

    def set_scope(self, edits: Collection[Edit], scope: Scope) -> None:
        """Gives edits other vehicles or hours. It tells the user if they then have no effect here."""
        from explorer.formats.osm.edits.signs import checked_hours  # few runs need it

        try:
            scope = scope._replace(hours=checked_hours(scope.hours))
        except InputError as error:
            self._messages.complain(str(error))
            return
        if all(edit.scope == scope for edit in edits):
            return
        version = self._panes.variant.version
        changed = [each._replace(scope=scope) if each in edits else each for each in edits_of(version.graph)]
        graph = with_edits(version.work, changed)
        self._record("whom an edit binds", self._snapshot_of(replace(version, graph=graph)))
        if version.profile.vehicle not in scope.vehicles:
            self._messages.tell(f"The edit holds for {scope}, so this map does not show it.")
        elif scope.hours and version.profile.at is None:
            self._messages.tell("The edit holds only at those hours. Choose a time for the trip to see it.")

    def _snapshot_of(self, version: Version) -> Snapshot:
        document = self._document.current
        return Snapshot(version, surviving(document.trip, version.graph), document.caption)

    def take_reloaded(self, fresh: Document) -> None:
        """Goes to the graph of the document's file as it was just read."""
        document = self._document.current
        after = self._snapshot_of(fresh.version)
        document.mark_reloaded(fresh)
        self._record("the reload", after._replace(caption=fresh.caption) if document.is_project else after)
        document.history.keep_reloads(max(_RELOADED_EDGES_KEPT // max(fresh.version.graph.edge_count, 1), 1))
        self._document.reloaded.emit()

    def set_caption(self, caption: str) -> None:
        if caption != self._document.current.caption:
            self._record("the caption", self._document.current.snapshot._replace(caption=caption))

    def set_policy(self, uturns: str) -> None:
        if uturns != self._panes.graph.uturns:
            self.edit("the U-turn policy", lambda graph: graph.with_bans(graph.bans, uturns))

    def set_trip(self, trip: Trip, change: TripChange = TripChange.PLACED) -> None:
        trip = anchored(trip, self._panes.graph)
        is_dragged = change is TripChange.DRAGGED
        if trip != self._document.trip:
            self._record(
                "the change of pins", self._document.current.snapshot._replace(trip=trip), is_dragged, change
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
        self, title: str, after: Snapshot, dragging: bool = False, change: TripChange = TripChange.ADJUSTED
    ) -> None:
        document = self._document.current
        document.history.record(UndoStep(title, document.snapshot, after), dragging)
        self._go_to(after, change)

    def _go_to(self, moment: Snapshot, change: TripChange = TripChange.ADJUSTED) -> None:
        document = self._document.current
        is_other_trip = moment.trip != document.trip
        document.trip = moment.trip
        if moment.version is not document.version:
            document.go_to(moment.version, self._panes.profiles)
            self._document.edited.emit()
        if moment.caption != document.caption:
            document.caption = moment.caption
            self._document.captioned.emit()
        if is_other_trip:
            self._document.trip_changed.emit(change)
