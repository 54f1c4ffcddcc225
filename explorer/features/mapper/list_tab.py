"""What the three lists of the Bans panel have in common."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from explorer.features.mapper.details import Details
from explorer.features.mapper.logic.spots import NO_SPOTS, Spots
from explorer.graph.graph import Graph
from explorer.ui.stage import Stage
from explorer.ui.widgets.table import Table


class Tab(QWidget):
    """A subclass lists the rows of `graph` that pass `filter_text`, and says so by `listed`."""

    listed = Signal()
    table: Table

    def __init__(self, stage: Stage, details: Details, filter_text: Callable[[], str]) -> None:
        super().__init__()
        self.stage = stage
        self.session = stage.session
        self.focus = stage.focus
        self.details = details
        self.filter_text = filter_text
        self.graph: Graph | None = None
        self.count: int | None = None  # unknown while it is being worked out
        self.spots: Spots = NO_SPOTS
        self._scrolled = 0
        self.controls = QWidget()  # shown at the foot of the panel

    def show_graph(self, graph: Graph | None) -> None:
        """Rows go by numbers of edges and bans, so those of the last graph must go at once."""
        if self.count is not None or graph is None:  # after an edit, the list comes back where it was
            self._scrolled = self.table.verticalScrollBar().value() if graph else 0
        self.graph = graph
        self.table.show_rows([])
        self.announce(None)
        self.forget()
        if graph:
            self.examine(graph)

    def announce(self, count: int | None, spots: Spots = NO_SPOTS) -> None:
        self.count = count
        self.spots = spots
        if count is not None and self._scrolled:
            self.table.doItemsLayout()
            self.table.verticalScrollBar().setValue(self._scrolled)
            self._scrolled = 0
        self.listed.emit()

    def forget(self) -> None:
        """Stop all work on the last graph, and let go of what came of it."""
        raise NotImplementedError

    def examine(self, graph: Graph) -> None:
        raise NotImplementedError

    def refilter(self) -> None:
        raise NotImplementedError
