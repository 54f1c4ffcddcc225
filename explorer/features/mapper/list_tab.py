"""What the lists of bans, problems and edits have in common."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from psygnal import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from explorer.features.mapper.details import Details
from explorer.features.mapper.logic.spots import NO_SPOTS, Spots
from explorer.features.mapper.spots_layer import paint_spots
from explorer.graph.graph import Graph
from explorer.graph.names import folded
from explorer.graph.source.mapped import Restriction
from explorer.model.document.setup import Workspace
from explorer.model.geometry.curves import lengths_along
from explorer.model.online.links import is_from_osm
from explorer.model.rules.members import Members, members_of
from explorer.model.search.panes import Panes
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import NOTHING, Selection
from explorer.support.jobs import Jobs
from explorer.ui.map.camera import Camera
from explorer.ui.online.editor_menu import OsmEditors
from explorer.ui.paint.frame import Layer
from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.table import Table

_LEAST_POINTS = 70  # of a member on the screen, to leave room for its name
_MOST_ZOOM = 4


class ListContext(NamedTuple):
    """What every list uses."""

    jobs: Jobs
    panes: Panes
    mode: Mode
    selection: Selection
    camera: Camera
    osm_editors: OsmEditors


class ListTab(QWidget):
    """A subclass lists the rows of `graph` that pass the filter. It works only in the Turns workspace."""

    listed = Signal()

    def __init__(self, title: str, context: ListContext) -> None:
        super().__init__()
        self._title = title
        self.jobs, self.panes, self._mode, self.selection, self.camera, osm_editors = context
        self.graph: Graph | None = None
        self._spots = NO_SPOTS
        self._scrolled: int | None = 0  # where the list is to come back to; none while it stands
        self.filter = QLineEdit(
            placeholderText="Filter by street, id, sign or reason", clearButtonEnabled=True
        )
        self.filter.setAccessibleName("Filter")
        self.filter.textChanged.connect(lambda _: self.refilter())
        self.note = text_label(tone="muted", wraps=True)
        self.note.hide()
        self.details = Details(osm_editors)

    def lay_out(self, table: Table, *controls: QWidget, below_details: QWidget | None = None) -> None:
        """For the end of a subclass's constructor."""
        self.table = table
        table.allow_two_lines()
        layout = box(
            self.filter, self.note, table, self.details, box(*controls, None, self.details.editors), down=True
        )
        if below_details:
            layout.insertWidget(layout.count() - 1, below_details)
        layout.setStretchFactor(table, 1)
        self.setLayout(layout)
        self.panes.graph_changed.connect(self._follow_graph)
        self._mode.changed.connect(self._follow_graph)
        self.selection.events.marked.connect(self._follow_selection)
        self._follow_graph()

    def layers(self) -> Iterator[Layer]:
        if self.isVisible() and len(self._spots.points):
            yield Layer("spots", partial(paint_spots, self._spots))

    def _follow_graph(self) -> None:
        """Rows go by numbers of edges and bans, so those of the last graph must go at once."""
        graph = self.panes.graph if self._mode.workspace is Workspace.TURNS else None
        if graph is self.graph:
            return
        if self._scrolled is None or graph is None:  # after an edit, the list comes back where it was
            self._scrolled = self.table.verticalScrollBar().value() if graph else 0
        self.graph = graph
        self.table.show_rows([])
        self.details.clear()
        self.announce(None)
        self.forget()
        if graph:
            self.details.editors.setVisible(is_from_osm(graph))
            self.examine(graph)

    def _follow_selection(self) -> None:
        """Once the mark has gone from the map, or another list has made one, no row here claims it."""
        if self.selection.marked == NOTHING or not self.isVisible():
            self.details.clear()

    def passes_filter(self, text: str) -> bool:
        return all(word in folded(text) for word in folded(self.filter.text()).split())

    def announce(self, count: int | None, spots: Spots = NO_SPOTS) -> None:
        """The rows are listed; or, with no count, they are being worked out."""
        self._spots = spots
        self.setWindowTitle(f"{self._title} {count:,}" if count else self._title)
        if count is not None and self._scrolled is not None:
            self.table.doItemsLayout()
            self.table.verticalScrollBar().setValue(self._scrolled)
            self._scrolled = None
        self.listed.emit()

    def members(self, restriction: Restriction | None) -> Members | None:
        return members_of(self.panes.graph, self.panes.atlas, restriction) if restriction else None

    def close_in_on_members(self) -> None:
        """The ways inside a large junction are only metres long."""
        members = self.selection.marked.members
        lengths = [lengths_along(line)[-1] for _, line in members.parts if len(line) > 1] if members else []
        shortest = min(lengths, default=0) * self.camera.state().scale
        if 0 < shortest < _LEAST_POINTS:
            self.camera.zoom(min(_LEAST_POINTS / shortest, _MOST_ZOOM))

    def forget(self) -> None:
        """Stops all work on the last graph, and lets go of what came of it."""
        raise NotImplementedError

    def examine(self, graph: Graph) -> None:
        raise NotImplementedError

    def refilter(self) -> None:
        raise NotImplementedError
