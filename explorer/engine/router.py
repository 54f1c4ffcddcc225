"""Queries on one graph with one method."""

import warnings
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from threading import Lock
from time import perf_counter

import numpy as np

from explorer.engine.catalogue import DEFAULT_METHOD, METHODS, SPEEDUPS, Options, require_choice
from explorer.engine.locating import locate
from explorer.engine.result import Effort, Result, Route
from explorer.engine.search.dummies import DummySearcher
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.trace import Trace, standstill
from explorer.engine.search.working import Working
from explorer.engine.speedups.site import Site
from explorer.engine.trip import Trip
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.support.errors import InputError
from explorer.support.progress import Progress, silent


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
    ) -> None:
        options = Options(method, speedup, bool(offline), bool(minimised), bool(dummy_nodes)).checked()
        graph = with_policy(graph, uturns)
        if warning := preparation_warning(graph, options):
            warnings.warn(warning, stacklevel=2)
        self._engine = Engine(graph, options)

    def route(self, source: str | Iterable[str], target: str | Iterable[str]) -> Result:
        """The cheapest route from any of the sources to any of the targets."""
        engine = self._engine
        if isinstance(source, str) and isinstance(target, str):  # some queries take only microseconds
            return engine.route([engine.graph.node_index(source)], [engine.graph.node_index(target)])
        return engine.route(self._numbers(source, "source"), self._numbers(target, "target"))

    def _numbers(self, names: str | Iterable[str], role: str) -> list[int]:
        find = self._engine.graph.node_index
        if isinstance(names, str) or not isinstance(names, Iterable):
            return [find(names)]
        if not (numbers := [find(name) for name in names]):
            raise InputError(f"a route needs at least one {role}")
        return numbers


class Engine:
    """What stands behind a Router: nodes by number, progress, and traces."""

    def __init__(
        self, graph: Graph, options: Options, progress: Progress = silent, use_cache: bool = True
    ) -> None:
        self.graph, self.options = graph, options.checked()
        _load_code(options)
        started = perf_counter()
        self.searcher = _build(Site(graph, options, progress, use_cache))
        self.preparation_seconds = perf_counter() - started
        self._lock = Lock()  # kernels release the GIL, and there is one set of scratch arrays

    def route(self, sources: list[int], targets: list[int], progress: Progress = silent) -> Result:
        with self._lock:
            return self._route(sources, targets, progress)

    def traced_route(
        self, sources: list[int], targets: list[int], progress: Progress = silent
    ) -> tuple[Result, Trace]:
        with self._lock:
            result = self._route(sources, targets, progress)
            resting = result._route.resting_node
            return result, self.searcher.trace() if resting == NONE else standstill(resting)

    def _route(self, sources: list[int], targets: list[int], progress: Progress) -> Result:
        if both := set(sources).intersection(targets):  # the edge graph has no state for standing still
            return Result(self.graph, 0.0, Route(resting_node=min(both)), Effort(1), self.unpack)
        source_array, target_array = np.array(sources, np.int32), np.array(targets, np.int32)
        started = perf_counter()
        outcome = self.searcher.search(source_array, target_array, progress)
        effort = Effort(outcome.settled, outcome.relaxed, perf_counter() - started)
        return Result(self.graph, outcome.cost, Route(outcome.legs), effort, self.unpack)

    def _nodes(self, trip: Trip) -> list[list[int]]:
        located = [[locate(self.graph, place)[0] for place in places] for places in trip[:2]]
        if trip.stops or any(spot.edge != NONE for spots in located for spot in spots):
            raise InputError("stops and places on a road are not routed yet")
        return [[spot.node for spot in spots] for spots in located]

    def query(self, trip: Trip, progress: Progress = silent) -> Result:
        sources, targets = self._nodes(trip)
        return self.route(sources, targets, progress)

    def traced_query(self, trip: Trip, progress: Progress = silent) -> tuple[Result, Trace]:
        sources, targets = self._nodes(trip)
        return self.traced_route(sources, targets, progress)

    def insight(self, trip: Trip) -> Insight | None:
        return self.searcher.insight(np.array(self._nodes(trip)[1], np.int32))

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return self.searcher.unpack(links)

    def size(self) -> tuple[int, int]:
        return self.searcher.size()

    @property
    def working(self) -> Working | None:
        return self.searcher.working if METHODS[self.options.method].static else None

    @property
    def halves(self) -> np.ndarray | None:
        return getattr(self.searcher, "_halves", getattr(self.searcher, "_prepared", {}).get("halves"))


def with_policy(graph: Graph, uturns: str | None) -> Graph:
    if uturns is None or uturns == graph.uturns:
        return graph
    require_choice("U-turn policy", uturns, UTURN_POLICIES)
    return graph.with_bans(graph.bans, uturns)


def preparation_warning(graph: Graph, options: Options) -> str:
    return Site(graph, options, silent, use_cache=True).warning()


def working_graph(graph: Graph, options: Options) -> Working:
    """Of a static method, on-line."""
    build = import_module(f"explorer.engine.methods.{METHODS[options.method].module}").build
    return build(graph, minimise=True) if options.minimised else build(graph)


def _build(site: Site) -> Searcher:
    options = site.options
    method, speedup = METHODS[options.method], SPEEDUPS[options.speedup]
    if not method.static:
        return import_module(f"explorer.engine.methods.{method.module}").build(site.graph)
    working = working_graph(site.graph, options)
    if options.offline or speedup.prepares:
        working = working.offline()
    if speedup.module:
        return import_module(f"explorer.engine.speedups.{speedup.module}").build(working, site)
    return DummySearcher(working) if options.dummy_nodes and working.states else DijkstraSearcher(working)


@cache
def _load_code(options: Options) -> None:
    """Run the method once on a small grid, so that no reported time includes compiling.

    The grid has a long ban, and is just large enough for every hierarchy to have levels.
    """
    grid = np.arange(49).reshape(7, 7)
    start, end = np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:])
    edges = np.arange(2 * len(start))
    draft = Draft(edges, np.append(start, end), np.append(end, start), np.ones(len(edges)), uturns="never")
    draft.node_ids, draft.node_position = grid.ravel(), np.column_stack(np.divmod(grid.ravel(), 7.0))
    draft.ban_first, draft.ban_edge_ids = np.array([0, 3]), edges[:3]
    graph = build_graph(draft)
    searcher = _build(Site(graph, options, silent, use_cache=False))
    source, target = (np.array([graph.node_index(name)], np.int32) for name in ("n0", "n48"))
    searcher.unpack(searcher.search(source, target, silent).legs)
