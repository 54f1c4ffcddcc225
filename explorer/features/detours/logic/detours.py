"""Keeps the explanation of the route's detour current, and asks about ways that the user expected."""

from functools import partial

import numpy as np
from psygnal import Signal

from explorer.features.detours.logic.finder import BannedWay, DetourFinder, Explanation
from explorer.model.document.setup import Workspace
from explorer.model.lanes import patience_for
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.workspace.mode import Mode
from explorer.support.jobs import Jobs, Lane

WHY_NOT = "why-not"  # the tool
WHY_NOT_PROMPT = "Drag the route to where you expected it, or click a road."

_DETOUR = Lane("detour")
# Beyond this, closed roads and directions are put back only on request: that doubles the graph in memory.
MOST_EDGES_UNASKED = 1_500_000


class Detours:
    changed = Signal()

    def __init__(self, jobs: Jobs, panes: Panes, searches: Searches, mode: Mode) -> None:
        self._jobs = jobs
        self._panes = panes
        self._searches = searches
        self._mode = mode
        self._finder: DetourFinder | None = None
        self._search: PaneSearch | None = None
        self._detour: Explanation | None = None
        self._expectation: Explanation | None = None
        self._expected: np.ndarray | None = None  # a point that has yet to be asked about
        self.is_shown = False
        self.exists = False  # as last found, so that the tab's title does not flicker while a pin moves
        for signal in (searches.changed, panes.changed, mode.changed):
            signal.connect(self._follow)

    @property
    def explanation(self) -> Explanation | None:
        """What there is to show."""
        if self._mode.tool == WHY_NOT:
            return self._expectation
        return self._detour if self.is_shown else None

    @property
    def banned_ways(self) -> tuple[BannedWay, ...]:
        is_current = self._search is not None and self._search.graph is self._panes.graph
        return self._detour.banned_ways if self._detour and is_current else ()

    @property
    def is_looking(self) -> bool:
        return self._detour is None and self._jobs.busy(_DETOUR)

    @property
    def prompt(self) -> str:
        """What to say while there is no explanation."""
        if self._search is None:
            return "Place a source and a target first."
        return WHY_NOT_PROMPT if self._mode.tool == WHY_NOT else "Looking for a better way…"

    def show(self, wanted: bool) -> None:
        self.is_shown = wanted
        self._go_on()

    def ask_about(self, point: np.ndarray) -> None:
        """Asks about the way through a point of the plane. During a drag, the latest point waits its turn."""
        self._expected = point
        self._ask()

    def _follow(self) -> None:
        search = self._searches.active if self._mode.workspace is Workspace.ROUTE else None
        if search is not self._search or self._mode.tool != WHY_NOT:
            self._expectation = self._expected = None
        if search is not self._search:
            self._jobs.cancel(_DETOUR)
            self._search = search
            self._detour = None
            self.exists = self.exists and search is not None
            if search is None or (self._finder and self._finder.graph is not search.graph):
                self._finder = None
        self._go_on()

    def _go_on(self) -> None:
        self._ask()
        self.changed.emit()

    def _ask(self) -> None:
        search, answer = self._search, self._searches.answer
        if (
            search is None
            or answer is None
            or search.graph is not self._panes.graph
            or self._jobs.busy(_DETOUR)
        ):
            return
        variant = self._panes.variant
        finder = self._finder = self._finder or DetourFinder(
            variant.engines, variant.atlas, variant.version.original
        )
        is_cheap = not finder.adds_roads or search.graph.edge_count <= MOST_EDGES_UNASKED
        if self._expected is not None:
            work = partial(finder.why_not, search, answer.trip, self._expected)
            self._expected = None
            self._jobs.submit(_DETOUR, "", work, self._expectation_found)
        elif self._detour is None and (self.is_shown or is_cheap):
            stage = "Looking for the detour" if self.is_shown else ""
            work = partial(finder.detour, search, answer.trip)
            self._jobs.submit(_DETOUR, stage, work, self._detour_found, patience=patience_for(search.graph))

    def _detour_found(self, found: Explanation) -> None:
        self._detour = found
        self.exists = bool(found.obstacles)
        self._go_on()

    def _expectation_found(self, found: Explanation) -> None:
        self._expectation = found
        self._go_on()
