"""The panes' searches for one trip, and what they say together. All of this runs in a worker."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.pins import landed
from explorer.engine.result import Result
from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.graph.rules import Breach
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.pane_search import PaneSearch, ready_to_draw
from explorer.model.search.timing import time_text
from explorer.support.progress import Progress
from explorer.support.text import cost_text, plural

# Up to this size, the route without bans comes with the answer; above it, a moment later.
_BAN_FREE_AT_ONCE_NODES = 20_000


class Request(NamedTuple):
    """What one pane wants searched."""

    engines: Engines
    atlas: Atlas
    options: Options

    @property
    def subject(self) -> tuple[Graph, Atlas, Options]:
        """Requests with the same subject share a search. Undo may bring a graph back with a new atlas."""
        return self.engines.graph, self.atlas, self.options


def _subject_of(search: PaneSearch) -> tuple[Graph, Atlas, Options]:
    return search.graph, search.atlas, search.options


class BanFreeRoute(NamedTuple):
    """The route if there were no bans."""

    result: Result
    breaches: list[Breach]  # the bans in its way, which are those that shaped the legal route

    @property
    def found(self) -> bool:
        return self.result.found


@dataclass(eq=False)
class Answer:
    """Panes with different profiles have different graphs."""

    trip: Trip
    searches: dict[Any, PaneSearch] = field(default_factory=dict)  # by the key of their request
    legal_costs: dict[Graph, float] = field(default_factory=dict)
    ban_free_routes: dict[Graph, BanFreeRoute] = field(default_factory=dict)
    timed: set[PaneSearch] = field(default_factory=set)  # those whose time is a median by now

    def serves(self, trip: Trip, requests: Mapping[Hashable, Request]) -> bool:
        """Returns whether it holds all that these requests would find."""
        held = {key: _subject_of(search) for key, search in self.searches.items()}
        return trip == self.trip and all(held.get(key) == each.subject for key, each in requests.items())

    def remark(self, search: PaneSearch) -> str:
        """What is wrong with a baseline's answer, or why there is no route."""
        if flaw := flaw_of(search.result, self.legal_costs[search.graph], search.graph.unit):
            return f"{flaw}."
        if search.result.found:
            return ""
        if self.ban_free_routes[search.graph].found:
            return "Cut off by bans: roads lead there, but no legal way does."
        roads = "no road that is open to this vehicle" if search.graph.mapped else "no road"
        return f"Disconnected: {roads} leads there, even without bans."


def figures(search: PaneSearch) -> str:
    result = search.result
    return f"{result.settled:,} settled · {result.relaxed:,} relaxed · {time_text(result)}"


def flaw_of(result: Result, legal_cost: float, unit: str) -> str:
    if not result.legal:
        return f"Illegal: breaks {plural(len(result.broken_bans), 'ban')}"
    if not result.found:
        return f"Missed a legal route of {cost_text(legal_cost, unit)}" if legal_cost < math.inf else ""
    if result.cost > legal_cost * (1 + 1e-9):
        return f"Longer than the best by {cost_text(result.cost - legal_cost, unit)}"
    return ""


def answer_for(
    trip: Trip, requests: Mapping[Hashable, Request], progress: Progress, earlier: Answer | None = None
) -> Answer:
    """Whatever an `earlier` answer for this very trip holds is not searched again."""
    graphs = {request.engines.graph: request.engines for request in requests.values()}
    found = Answer(trip)
    known = {_subject_of(each): each for each in earlier.searches.values()} if earlier else {}
    for key, request in requests.items():
        if request.subject not in known:
            known[request.subject] = _search(request, trip, progress)
        found.searches[key] = known[request.subject]
    for graph, engines in graphs.items():
        if earlier and graph in earlier.legal_costs:
            found.legal_costs[graph] = earlier.legal_costs[graph]
        else:
            found.legal_costs[graph] = _legal_cost(engines, trip, found.searches.values(), progress)
        if earlier and graph in earlier.ban_free_routes:
            found.ban_free_routes[graph] = earlier.ban_free_routes[graph]
        elif graph.node_count <= _BAN_FREE_AT_ONCE_NODES or found.legal_costs[graph] == math.inf:
            found.ban_free_routes[graph] = ban_free_route(engines, trip, progress)
    if earlier:
        found.timed = earlier.timed.intersection(found.searches.values())
    return found


def ban_free_route(engines: Engines, trip: Trip, progress: Progress) -> BanFreeRoute:
    result = engines.without_bans(progress).query(landed(engines.graph, trip), progress)
    return BanFreeRoute(result, result.judged_by(engines.graph).breaches)


def _legal_cost(engines: Engines, trip: Trip, searches: Iterable[PaneSearch], progress: Progress) -> float:
    for search in searches:
        if search.graph is engines.graph and not METHODS[search.options.method].flaw:
            return search.result.cost
    return engines.get(Options(), progress).query(trip, progress).cost


def _search(request: Request, trip: Trip, progress: Progress) -> PaneSearch:
    engine = request.engines.get(request.options, progress)
    progress("Searching", None)
    result, trace = engine.traced_query(trip, progress)
    progress("Searching", None)
    return ready_to_draw(engine, result, trace, request.atlas, trip)
