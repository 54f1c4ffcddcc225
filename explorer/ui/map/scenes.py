"""Makes the scene that the panes show now, and says when it has changed."""

from collections.abc import Callable, Iterable

from psygnal import Signal
from PySide6.QtCore import QObject, QTimer

from explorer.model.document.open_document import OpenDocument
from explorer.model.lanes import SEARCH
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.workspace.display import Display
from explorer.model.workspace.selection import Hover, Selection
from explorer.support.jobs import Jobs
from explorer.ui.layers.stack import LayerStack
from explorer.ui.paint.frame import Layer, PaneContent, Scene
from explorer.ui.widgets.theme import current_theme

_REROUTE_MILLISECONDS = 120  # for which the map waits for an edit's route


class Scenes(QObject):
    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        jobs: Jobs,
        document: OpenDocument,
        panes: Panes,
        searches: Searches,
        playback: Playback,
        display: Display,
        selection: Selection,
        hover: Hover,
    ) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._document = document
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._display = display
        self._selection = selection
        self._hover = hover
        self._sources: list[Callable[[], Iterable[Layer]]] = []
        self._rerouting = QTimer(self, singleShot=True, interval=_REROUTE_MILLISECONDS)
        self._rerouting.timeout.connect(self.redraw)
        self._renew_stack()
        panes.renumbered.connect(self._renew_stack)  # its layers keep what they have measured
        document.edited.connect(self._await_route)
        searches.changed.connect(self._stop_waiting)
        of_the_search = (
            document.trip_changed,
            panes.changed,
            panes.activated,
            searches.refined,
            searches.rerouted,
            playback.moved,
        )
        for signal in (*of_the_search, display.events, selection.events, hover.events.lit, hover.events.edge):
            signal.connect(self.redraw)

    def add_layers(self, source: Callable[[], Iterable[Layer]]) -> None:
        """`source` is asked for each frame. Its layers must hold values only, as exports paint them later."""
        self._sources.append(source)

    def redraw(self) -> None:
        if not self._rerouting.isActive():
            self.changed.emit()

    def current(self) -> Scene | None:
        if not self._document.is_open:
            return None
        panes = self._panes
        contents = tuple(
            PaneContent(
                panes.engines_of(each).graph, panes.variant_of(each).atlas, self._searches.followed(each)
            )
            for each in panes.shown
        )
        return Scene(
            contents,
            current_theme(),
            self._display,
            self._document.trip,
            self._searches.answer,
            self._playback,
            panes.active_pane,
            self._selection,
            self._hover,
            tuple(layer for source in self._sources for layer in source()),
            dims_search=not panes.side_by_side,
            is_thesis_setting=panes.side_by_side and panes.uses_thesis_setting,
        )

    def _renew_stack(self) -> None:
        self.stack = LayerStack(self._jobs, self.redraw)

    def _await_route(self) -> None:
        """A frame with the edit but the old route would only delay the new one."""
        if self._searches.answer and self._jobs.busy(SEARCH) and not self._rerouting.isActive():
            self._rerouting.start()
        self.redraw()

    def _stop_waiting(self) -> None:
        self._rerouting.stop()
        self.redraw()
