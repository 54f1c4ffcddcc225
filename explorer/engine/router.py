"""The public face of the engine: places by name, and checked arguments."""

import warnings
from collections.abc import Iterable

import numpy as np

from explorer.engine.catalogue import DEFAULT_METHOD, Options
from explorer.engine.cost_field import FieldFinder, checked_limit
from explorer.engine.engine import Engine
from explorer.engine.locating import Landing, land
from explorer.engine.pins import far_warning, lone_location, matrix_between, out_of_pockets
from explorer.engine.result import Result
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.trip import place_named
from explorer.graph.graph import Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.support.errors import InputError, require_choice
from explorer.support.progress import silent

Names = str | Iterable[str]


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
        self._fields: FieldFinder | None = None

    def _engine_for(self, graph: Graph, previous: Engine | None = None) -> Engine:
        if not isinstance(graph, Graph):
            raise InputError(f"a router needs a graph from explorer.load(), not {type(graph).__name__}")
        graph = with_policy(graph, self._uturns)
        if warning := preparation_warning(graph, self._options):
            warnings.warn(warning, stacklevel=3)
        return Engine(graph, self._options, previous=previous)

    def update(self, graph: Graph) -> None:
        """Route on this graph from now on. Results found before stay as they are."""
        self._engine = self._engine_for(graph, self._engine)

    def route(
        self, source: Names, target: Names, via: Names | None = None, turn_at_stops: bool = False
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

    def matrix(self, sources: Names, targets: Names) -> np.ndarray:
        """The cost from each source (a row) to each target; infinite where there is no route."""
        engine = self._engine
        graph = engine.graph
        return matrix_between(graph, _landings(graph, sources), _landings(graph, targets), engine.matrix)

    def within(self, source: str, limit: float, reverse: bool = False) -> dict[str, float]:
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


def _landings(graph: Graph, names: Names) -> list[Landing]:
    if isinstance(names, str | bytes) or not isinstance(names, Iterable):
        names = [names]
    landings = [land(graph, place_named(graph, name)) for name in names]
    for landing in landings:
        if warning := far_warning(graph, landing):
            warnings.warn(warning, stacklevel=3)
    return landings


def with_policy(graph: Graph, uturns: str | None) -> Graph:
    if uturns is None:
        return graph
    require_choice("U-turn policy", uturns, UTURN_POLICIES)
    return graph if uturns == graph.uturns else graph.with_bans(graph.bans, uturns)


def preparation_warning(graph: Graph, options: Options) -> str:
    return Preparation(graph, options, silent, use_cache=True).warning()


def expected_seconds(graph: Graph, options: Options) -> float:
    """Roughly how long the preparation takes, if the cache does not hold it."""
    return Preparation(graph, options, silent, use_cache=True).estimate()
