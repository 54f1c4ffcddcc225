"""Keeps the roads' colours in step with the pins, the selection, the edits and the panes."""

from collections.abc import Sequence
from functools import partial

from psygnal import Signal

from explorer.engine.trip import node_place
from explorer.features.cost_map.logic import questions
from explorer.features.cost_map.logic.colourings import STAGE, RecentFields, Shadow, Within, colourings
from explorer.features.cost_map.logic.questions import Question
from explorer.features.cost_map.logic.scales import band_limits
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.document.setup import Workspace
from explorer.model.document.variants import Version
from explorer.model.lanes import SEARCH, patience_for
from explorer.model.messages import Messages
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.workspace.display import Display, View
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import Selection
from explorer.support.jobs import Jobs, Lane

_COLOURING = Lane("cost map")
_AN_EVENT_SECONDS = 0.004  # one act of the user may change the question several times
# On so large a graph the work waits for a second pin, and its memory is given back as soon as it can be.
_LARGE_EDGES = 1_000_000
_SECOND_PIN_SECONDS = 1.0


class CostMap:
    changed = Signal()

    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        searches: Searches,
        mode: Mode,
        display: Display,
        selection: Selection,
    ) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._mode = mode
        self._display = display
        self._selection = selection
        self._forget()
        document.closing.connect(self._forget)
        document.opened.connect(self._warm_up)
        document.trip_changed.connect(self._note_trip, priority=1)  # before the searches tell of it
        panes.graph_changed.connect(self._follow_graph)
        mode.changed.connect(self._follow_mode)
        selection.events.junction.connect(self._end_edit)
        of_the_search = (document.edited, document.trip_changed, panes.changed, searches.changed)
        for signal in (*of_the_search, selection.events, display.events.view, display.events.within):
            signal.connect(self._follow)

    def _forget(self) -> None:
        self._jobs.cancel(_COLOURING)
        self.shown: Sequence[Within | Shadow] = ()
        self._asked: list[Question] = []
        self._recent = RecentFields()
        self._limits: dict[str, float] = {}  # that the user has set, by unit
        self._version: Version | None = None
        self._before_edit: Version | None = None
        self._workspace = self._mode.workspace
        self._is_dragged = False

    def _warm_up(self) -> None:
        """On a city, loading the code and storing the graph would double the first pin's wait."""
        graph = self._panes.graph
        patience = patience_for(graph)
        if patience and graph.edge_count <= _LARGE_EDGES and not self._jobs.busy(_COLOURING, SEARCH):
            question = Question("", graph, self._panes.atlas, node_place(graph, 0))
            self._jobs.submit(
                _COLOURING, "", partial(colourings, [question], self._recent), patience=patience
            )

    # The limit

    @property
    def within(self) -> Within | None:
        return next((each for each in self.shown if isinstance(each, Within)), None)

    def limit_number(self, within: Within) -> int:
        """Returns the place of the limit among those that can be chosen."""
        wanted = self._limits.get(within.question.graph.unit, within.usual_limit)
        return min(sum(limit < wanted for limit in within.limits), len(within.limits) - 1)

    def band_ends(self, within: Within) -> list[float]:
        limit = within.limits[self.limit_number(within)]
        return band_limits(limit, within.question.graph.unit, least_width=within.narrowest_band)

    def choose_limit(self, number: int) -> None:
        if within := self.within:
            self._limits[within.question.graph.unit] = within.limits[number]
            self.changed.emit()

    # What is asked

    def _note_trip(self, change: TripChange) -> None:
        self._is_dragged = change is TripChange.DRAGGED
        self._end_edit()

    def _follow_graph(self) -> None:
        old, new = self._version, self._panes.variant.version
        is_edit = old is not None and old.profile == new.profile and old.source is new.source
        self._version = new
        self._is_dragged = False
        self._before_edit = old if is_edit else None
        self._selection.last_edit = is_edit and not self._panes.side_by_side
        self._follow()

    def _follow_mode(self) -> None:
        if self._workspace is not self._mode.workspace:
            self._workspace = self._mode.workspace
            self._end_edit()
        self._follow()

    def _end_edit(self) -> None:
        self._selection.last_edit = False

    def _questions(self) -> list[Question]:
        if not self._document.is_open:
            return []
        panes, trip, tool = self._panes, self._document.trip, self._mode.tool
        if panes.side_by_side:
            return questions.about_profiles(panes, trip) if self._display.view is View.DIFFERENCE else []
        if tool and panes.atlas.is_diagram:  # colours would flash up with every stroke of a drawing
            return []
        if not tool and (ban := questions.about_ban(panes, trip, self._selection.marked)):
            return [ban]
        if self._mode.workspace is Workspace.ROUTE and self._display.within and questions.has_lone_pin(trip):
            return [questions.about_pin(panes, trip)]
        if self._selection.last_edit and self._before_edit:
            return [questions.about_edit(panes, trip, self._before_edit.graph)]
        return []

    def _follow(self) -> None:
        """Asks anew if the question has changed. While a route is searched for, it waits for that."""
        wanted, is_routing = self._questions(), self._jobs.busy(SEARCH)
        if wanted == self._asked and (self.shown or not is_routing):
            return
        follows_drag = self._is_dragged and _without_pins(wanted) == _without_pins(self._asked)
        if follows_drag and wanted and self._jobs.busy(_COLOURING, SEARCH):
            return  # replacing the job on every move would never let one finish
        if not follows_drag:
            self._jobs.cancel(_COLOURING)
            self._show(())
        self._asked = [] if is_routing else wanted
        is_large = self._document.is_open and self._panes.graph.edge_count > _LARGE_EDGES
        if self._asked:
            awaits_second_pin = is_large and not (follows_drag or wanted[0].is_shadow)
            self._submit(_SECOND_PIN_SECONDS if awaits_second_pin else _AN_EVENT_SECONDS)
        elif is_large:
            self._recent = RecentFields()

    def _submit(self, patience: float) -> None:
        work = partial(colourings, self._asked, self._recent)
        self._jobs.submit(_COLOURING, STAGE, work, self._done, self._failed, lambda: self._show(()), patience)

    def _done(self, found: Sequence[Within | Shadow]) -> None:
        self._show(found)
        self._follow()

    def _failed(self, error: str) -> None:
        self._show(())
        self._messages.complain(error)

    def _show(self, found: Sequence[Within | Shadow]) -> None:
        if found or self.shown:
            self.shown = found
            self.changed.emit()


def _without_pins(asked: list[Question]) -> list[Question]:
    return [question._replace(pin=None, pin_before=None) for question in asked]
