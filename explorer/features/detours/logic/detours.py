"""Keeps the explanation of the active pane's detour current, and asks about ways that the user expected."""

import numpy as np

from explorer.features.detours.logic.finder import DetourFinder, Explanation
from explorer.features.detours.logic.other_way import WHY_NOT
from explorer.model.lanes import Lane, patience_for
from explorer.model.messages import Change
from explorer.model.search.pane_search import Run
from explorer.model.workspace.focus import ROUTE, Focus
from explorer.model.workspace.session import Session

_DETOUR = Lane("detour")
# Beyond this, closed roads and directions are put back only on request: that doubles the graph in memory.
_MOST_EDGES_UNASKED = 1_500_000


class DetourWatch:
    def __init__(self, session: Session, focus: Focus) -> None:
        self._session = session
        self._focus = focus
        self._finder: DetourFinder | None = None
        self._run: Run | None = None
        self._detour: Explanation | None = None
        self._expectation: Explanation | None = None
        self._expected: np.ndarray | None = None  # a point that has yet to be asked about
        self.shown = False
        self.exists = False  # as last found, so that the card's offer does not flicker while a pin moves
        session.listen(Change.DOCUMENT, self._new_document)
        session.listen(Change.ANSWER | Change.PANES, self._follow)
        session.listen(Change.FOCUS, self._follow_tool)

    @property
    def explanation(self) -> Explanation | None:
        """What there is to show."""
        if self._focus.look.tool == WHY_NOT:
            return self._expectation
        return self._detour if self.shown else None

    def show(self, wanted: bool) -> None:
        self.shown = wanted
        if wanted and self._focus.look.tool == WHY_NOT:
            self._focus.choose_tool(ROUTE)
        self._ask()
        self._publish()

    def expect(self, point: np.ndarray) -> None:
        """Ask about the way through a point of the plane. During a drag, the latest point waits its turn."""
        self._expected = point
        self._ask()

    def _new_document(self) -> None:
        self.shown = False
        self._finder = None
        self._follow()

    def _follow(self) -> None:
        if (run := self._session.run()) is self._run:
            return
        self._session.jobs.cancel(_DETOUR)
        existed, was_shown = self.exists, self.explanation is not None
        self._run = run
        self.exists = self.exists and run is not None
        self._detour = self._expectation = self._expected = None
        if run is None or (self._finder and self._finder.graph is not run.graph):
            self._finder = None
        self._ask()
        if was_shown or self.exists != existed:
            self._publish()

    def _follow_tool(self) -> None:
        if self._focus.look.tool != WHY_NOT:
            self._expectation = self._expected = None
        explanation = self.explanation
        self._focus.look.explained.ghost = explanation.ghost if explanation else None

    def _publish(self) -> None:
        self._follow_tool()
        self._session.announce(Change.FOCUS)

    def _ask(self) -> None:
        session, run = self._session, self._run
        if (
            run is None
            or session.answer is None
            or run.graph is not session.opened.graph
            or session.jobs.busy(_DETOUR)
        ):
            return
        if self._finder is None:
            self._finder = DetourFinder(session.opened.variant.engines, run.atlas, session.opened.original)
        finder, trip, point = self._finder, session.answer.trip, self._expected
        is_cheap = not finder.adds_roads or run.graph.edge_count <= _MOST_EDGES_UNASKED
        if point is not None:
            self._expected = None
            session.jobs.submit(
                _DETOUR,
                "",
                lambda progress: finder.expectation(run, trip, point, progress),
                self._expectation_found,
            )
        elif self._detour is None and (self.shown or is_cheap):
            stage = "Looking for the detour" if self.shown else ""
            session.jobs.submit(
                _DETOUR,
                stage,
                lambda progress: finder.detour(run, trip, progress),
                self._detour_found,
                patience=patience_for(run.graph),
            )

    def _detour_found(self, found: Explanation) -> None:
        existed = self.exists
        self._detour = found
        self.exists = bool(found.obstacles)
        self._ask()
        if self.shown or self.exists != existed:
            self._publish()

    def _expectation_found(self, found: Explanation) -> None:
        self._expectation = found
        self._ask()
        self._publish()
