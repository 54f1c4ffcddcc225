"""The public face of the engine: places by name, and checked arguments."""

import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from explorer.engine.catalogue import DEFAULT_METHOD, Options
from explorer.engine.cost_field import FieldFinder, checked_limit
from explorer.engine.crew import Crew
from explorer.engine.engine import Engine
from explorer.engine.estimates import preparation_warning
from explorer.engine.locating import Landing, land
from explorer.engine.pins import far_warning, far_warnings, lone_location, matrix_between, out_of_pockets
from explorer.engine.result import Result
from explorer.engine.trip import Trip, is_point, place_named, trip_named
from explorer.graph.graph import Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.support.errors import InputError, require_choice

Place = str | int | tuple[float, float]
Places = Place | Iterable[Place]
_END_HEADINGS = (("source", "target"), ("from", "to"), ("origin", "destination"))


class Router:
    """Finds shortest routes. Building one prepares its method, so keep it for many queries."""

    def __init__(
        self,
        graph: Graph,
        method: str = DEFAULT_METHOD,
        speedup: str = "none",
        offline: bool = False,
        uturns: str | None = None,
        *,
        minimised: bool = False,
        dummy_nodes: bool = False,
        core_table: bool = True,
    ) -> None:
        options = Options(method, speedup, bool(offline), bool(minimised), bool(dummy_nodes)).checked()
        self._options = options.with_core_table(bool(core_table))
        self._uturns = uturns
        self._engine = self._engine_for(graph)
        self._crew = Crew(self._engine)
        self._fields: FieldFinder | None = None

    def _engine_for(self, graph: Graph, previous: Engine | None = None) -> Engine:
        if not isinstance(graph, Graph):
            raise InputError(f"a router needs a Graph, as from explorer.load(), not {type(graph).__name__}")
        graph = with_policy(graph, self._uturns)
        if warning := preparation_warning(graph, self._options):
            warnings.warn(warning, stacklevel=3)
        return Engine(graph, self._options, previous=previous)

    def update(self, graph: Graph) -> None:
        """Route on this graph from now on. Results found before stay as they are."""
        self._engine = self._engine_for(graph, self._engine)
        self._crew = Crew(self._engine)

    def route(
        self, source: Places, target: Places, via: Places | None = None, turn_at_stops: bool = False
    ) -> Result:
        """The cheapest route from any of the sources, through the stops in order, to any of the targets.

        With `turn_at_stops` it may turn round at a stop.
        """
        engine = self._engine
        if via is None and isinstance(source, str) and isinstance(target, str):
            try:  # some queries take only microseconds, and most are between nodes
                nodes = [engine.graph.node_index(source)], [engine.graph.node_index(target)]
            except InputError:
                pass
            else:
                return engine.route(*nodes)
        graph = engine.graph
        sources, targets = _landings(graph, source), _landings(graph, target)
        if not (sources and targets):
            raise InputError(f"a route needs at least one {'target' if sources else 'source'}")
        stops = [] if via is None else _landings(graph, via)
        turning_stops = range(len(stops) if turn_at_stops else 0)
        return engine.between(*out_of_pockets(graph, sources, targets, stops), turning_stops=turning_stops)

    def routes(self, trips: Any) -> list[Result]:
        """The cheapest route for each trip, found on all cores.

        `trips` is a DataFrame or a dict with the columns `source` and `target`, or a list of such pairs.
        """
        crew = self._crew
        graph = crew.engine.graph
        asked = []
        for row, ends in enumerate(_ends_of(trips), 1):
            try:
                asked.append(_trip_between(graph, *ends))
                for warning in far_warnings(graph, asked[-1]):
                    warnings.warn(f"trip {row}: {warning}", stacklevel=2)
            except InputError as error:
                raise InputError(f"trip {row}: {error}") from None
        return list(crew.results(asked))

    def alternatives(self, source: Places, target: Places, count: int = 3) -> list[Result]:
        """The best route and then its alternatives: at most `count` in all, and none if there is no route."""
        if not isinstance(count, Integral) or count < 1:
            raise InputError("the count of routes must be a whole number, 1 or more")
        engine = self._engine
        trip = _trip_between(engine.graph, source, target)
        if not trip.complete:
            raise InputError(f"a route needs at least one {'target' if trip.sources else 'source'}")
        for warning in far_warnings(engine.graph, trip):
            warnings.warn(warning, stacklevel=2)
        best = engine.query(trip)
        return [best, *engine.alternatives(best, trip, count - 1)] if best.found else []

    def matrix(self, sources: Places, targets: Places) -> np.ndarray:
        """The cost from each source (a row) to each target; infinite where there is no route."""
        engine = self._engine
        graph = engine.graph
        return matrix_between(graph, _landings(graph, sources), _landings(graph, targets), engine.matrix)

    def within(self, source: Place, limit: float, reverse: bool = False) -> dict[str, float]:
        """The cost of each node that is at most `limit` from the place, or with `reverse` to it.

        The cheapest comes first. The costs are those of legal routes, whatever the router's method.
        """
        graph, fields = self._engine.graph, self._fields
        limit, landings = checked_limit(limit), _landings(graph, source)
        if len(landings) != 1:
            raise InputError(f"within takes one place, not {len(landings)}")
        if fields is None or fields.graph is not graph:
            fields = self._fields = FieldFinder(graph)
        field = fields.field(lone_location(graph, landings[0], bool(reverse)), bool(reverse))
        return field.costs_within(limit)


def _listed(graph: Graph, names: Any) -> Iterable[Any]:
    is_one = isinstance(names, str | bytes) or not isinstance(names, Iterable)
    is_own_tuple = isinstance(names, tuple) and graph.own_nodes.find(str(names))  # as NetworkX's grids have
    return [names] if is_one or is_own_tuple or is_point(graph, names) else names


def _trip_between(graph: Graph, source: Places, target: Places) -> Trip:
    return trip_named(graph, _listed(graph, source), _listed(graph, target))


def _landings(graph: Graph, names: Places) -> list[Landing]:
    landings = [land(graph, place_named(graph, name)) for name in _listed(graph, names)]
    for landing in landings:
        if warning := far_warning(graph, landing):
            warnings.warn(warning, stacklevel=3)
    return landings


def _ends_of(trips: Any) -> list[tuple[Any, Any]]:
    """Returns each trip's source and target."""
    if hasattr(trips, "items"):
        columns = {str(heading).strip().lower(): column for heading, column in trips.items()}
        for source, target in _END_HEADINGS:
            if source in columns and target in columns and len(columns[source]) == len(columns[target]):
                return list(zip(columns[source], columns[target], strict=True))
        raise InputError("a table of trips needs the columns 'source' and 'target', of one length")
    try:
        return [
            (trip["source"], trip["target"]) if isinstance(trip, Mapping) else _pair(*trip) for trip in trips
        ]
    except (TypeError, KeyError):
        raise InputError("trips are a table, or a list of pairs of a source and a target") from None


def _pair(source: Any, target: Any) -> tuple[Any, Any]:
    return source, target


def with_policy(graph: Graph, uturns: str | None) -> Graph:
    if uturns is None:
        return graph
    require_choice("U-turn policy", uturns, UTURN_POLICIES)
    return graph if uturns == graph.uturns else graph.with_bans(graph.bans, uturns)
