"""The panes' searches for one trip, and what they say together. All of this runs in a worker."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.result import Result
from explorer.engine.search.checker import check_route
from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.graph.rules import Breach
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.pane_search import Run, drawn_run
from explorer.model.search.timing import time_text
from explorer.support.progress import Progress
from explorer.support.text import cost_text, plural

# Up to this size, the route without bans comes with the answer; above it, a moment later.
_BLIND_AT_ONCE_NODES = 20_000


class Request(NamedTuple):
    """What one pane wants searched."""

    engines: Engines
    atlas: Atlas
    options: Options


class Blind(NamedTuple):
    """The route if there were no bans."""

    result: Result
    breaches: list[Breach]  # the bans in its way, which are those that shaped the legal route

    @property
    def found(self) -> bool:
        return self.result.found


@dataclass(eq=False)
class Answer:
    """Panes with different profiles have different graphs; `graph` is the active pane's."""

    graph: Graph
    trip: Trip
    runs: list[Run]
    legal_costs: dict[Graph, float]
    blinds: dict[Graph, Blind]
    timed: set[Run] = field(default_factory=set)  # those whose time is a median by now

    def run(self, pane: int) -> Run | None:
        """None for a pane that was just added, whose search is still on its way."""
        return self.runs[pane] if pane < len(self.runs) else None

    def remark(self, run: Run) -> str:
        """What is wrong with a baseline's answer, or why there is no route."""
        if flaw := flaw_of(run.result, self.legal_costs[run.graph], run.graph.unit):
            return f"{flaw}."
        if run.result.found:
            return ""
        if self.blinds[run.graph].found:
            return "Cut off by bans: roads lead there, but no legal way does."
        roads = "no road that is open to this vehicle" if run.graph.mapped else "no road"
        return f"Disconnected: {roads} leads there, even without bans."


def figures(run: Run) -> str:
    result = run.result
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
    trip: Trip, requests: Sequence[Request], progress: Progress, earlier: Answer | None = None
) -> Answer:
    """Whatever an `earlier` answer for this very trip holds is not searched again."""
    graphs = {request.engines.graph: request.engines for request in requests}
    found = Answer(requests[0].engines.graph, trip, [], {}, {})
    known = {(run.graph, run.options): run for run in earlier.runs} if earlier else {}
    for request in requests:
        key = (request.engines.graph, request.options)
        known[key] = known.get(key) or _run(request, trip, progress)
        found.runs.append(known[key])
    for graph, engines in graphs.items():
        if earlier and graph in earlier.legal_costs:
            found.legal_costs[graph] = earlier.legal_costs[graph]
        else:
            found.legal_costs[graph] = _legal_cost(engines, trip, found.runs, progress)
        if earlier and graph in earlier.blinds:
            found.blinds[graph] = earlier.blinds[graph]
        elif graph.node_count <= _BLIND_AT_ONCE_NODES or found.legal_costs[graph] == math.inf:
            found.blinds[graph] = blind_route(engines, trip, progress)
    if earlier:
        found.timed = earlier.timed.intersection(found.runs)
    return found


def blind_route(engines: Engines, trip: Trip, progress: Progress) -> Blind:
    result = engines.without_bans(progress).query(trip, progress)
    verdict = check_route(
        engines.graph, result.edge_numbers, None, result.first_fraction, result.last_fraction
    )
    return Blind(result, verdict.breaches)


def _legal_cost(engines: Engines, trip: Trip, runs: Sequence[Run], progress: Progress) -> float:
    for run in runs:
        if run.graph is engines.graph and not METHODS[run.options.method].flaw:
            return run.result.cost
    return engines.get(Options(), progress).query(trip, progress).cost


def _run(request: Request, trip: Trip, progress: Progress) -> Run:
    engine = request.engines.get(request.options, progress)
    progress("Searching", None)
    result, trace = engine.traced_query(trip, progress)
    progress("Searching", None)
    return drawn_run(engine, result, trace, request.atlas, trip)
