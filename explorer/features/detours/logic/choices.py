"""The list of other ways: the alternatives to the route, and the shortcuts that one ban forbids."""

from functools import partial

from psygnal import Signal

from explorer.engine.catalogue import METHODS
from explorer.features.detours.logic.alternatives import RouteChoice, route_choices
from explorer.features.detours.logic.detours import MOST_EDGES_UNASKED, Detours
from explorer.features.detours.logic.finder import BannedWay
from explorer.model.document import edits
from explorer.model.document.setup import Workspace
from explorer.model.lanes import SEARCH, patience_for
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import Selection
from explorer.support.jobs import Jobs, Lane

Choice = RouteChoice | BannedWay

_ALTERNATIVES = Lane("alternatives")


class Choices:
    changed = Signal()
    chosen = Signal()  # the user has picked a row or a line
    previewing = Signal()

    def __init__(
        self,
        jobs: Jobs,
        panes: Panes,
        searches: Searches,
        editor: Editor,
        selection: Selection,
        mode: Mode,
        detours: Detours,
    ) -> None:
        self._jobs = jobs
        self._panes = panes
        self._searches = searches
        self._editor = editor
        self._selection = selection
        self._mode = mode
        self._detours = detours
        self.search: PaneSearch | None = (
            None  # none for a baseline, whose route may not be the best legal one
        )
        self._routes: list[RouteChoice] | None = None  # until they are asked for
        self._pointed: BannedWay | None = None
        for signal in (detours.changed, searches.rerouted):  # the first also follows searches, panes and mode
            signal.connect(self._follow)
        selection.events.marked.connect(self._follow_mark)

    @property
    def rows(self) -> list[Choice]:
        return [*(self._routes or ()), *self._detours.banned_ways] if self.search else []

    @property
    def is_looking(self) -> bool:
        return self._jobs.busy(SEARCH) or self._jobs.busy(_ALTERNATIVES) or self._detours.is_looking

    @property
    def not_taken(self) -> list[RouteChoice]:
        followed = self._searches.followed(self._panes.active)
        return [route for route in self._routes or () if route.search is not followed]

    @property
    def current(self) -> Choice | None:
        """The shortcut whose ban is selected, or else the route that is taken."""
        followed, marked = self._searches.followed(self._panes.active), self._selection.marked.edges
        if not self.search:
            return None
        # Every frame asks, and finding an edge by its id takes a scan of the graph.
        marked_ids = tuple(map(self._panes.graph.network.edge_ids.item, marked))
        for row in reversed(self.rows):
            if row.search is followed if isinstance(row, RouteChoice) else row.ban.edge_ids == marked_ids:
                return row
        return None

    @property
    def previewed(self) -> BannedWay | None:
        """The shortcut to show on the map."""
        shown = self._pointed or self.current
        return shown if isinstance(shown, BannedWay) else None

    def edges_of(self, row: Choice) -> tuple[int, ...]:
        """Returns those of a route, or of a shortcut's ban."""
        if isinstance(row, RouteChoice):
            return tuple(row.search.result.edge_numbers.tolist())
        return tuple(self._panes.graph.find_edges(row.ban.edge_ids).tolist())

    def point_at(self, row: Choice | None) -> None:
        self._pointed = row if isinstance(row, BannedWay) else None
        self.previewing.emit()

    def choose(self, row: Choice) -> None:
        """Takes a route; or shows a shortcut, beside the best route that it is measured against."""
        self.chosen.emit()
        if isinstance(row, RouteChoice):
            self._selection.mark()
            self._searches.take(row.search)
        else:
            self.take_best()
            self._selection.mark(self.edges_of(row))

    def take_best(self) -> None:
        if self.search:
            self._searches.take(self.search)

    def lift(self, row: BannedWay) -> None:
        if any(row is each for each in self.rows):  # its button may outlast it by a moment
            self._selection.mark()
            self._editor.edit("lift a ban", partial(edits.allow, run=self.edges_of(row)))

    def _follow_mark(self) -> None:
        if self._detours.banned_ways:
            self.changed.emit()

    def _follow(self) -> None:
        search, answer = self._searches.active, self._searches.answer
        if search and (METHODS[search.options.method].flaw or search.graph is not self._panes.graph):
            search = None
        if search is not self.search:
            self._jobs.cancel(_ALTERNATIVES)
            self.search, self._routes = search, None
        if not any(self._pointed is row for row in self.rows):
            self._pointed = None
        is_wanted = self._routes is None and self._mode.workspace is Workspace.ROUTE
        if search and answer and is_wanted and search.graph.edge_count <= MOST_EDGES_UNASKED:
            self._routes = []
            work = partial(route_choices, self._panes.variant.engines, search, answer.trip)
            patience = patience_for(search.graph)
            self._jobs.submit(
                _ALTERNATIVES, "", work, self._found, cancelled=self.changed.emit, patience=patience
            )
        self.changed.emit()

    def _found(self, routes: list[RouteChoice]) -> None:
        self._routes = routes
        self.changed.emit()
