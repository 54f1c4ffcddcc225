"""One method, ready for queries on one graph: by number, with progress and with traces."""

import math
from collections.abc import Container, Sequence
from functools import partial
from threading import Lock
from time import perf_counter

import numpy as np

from explorer.engine.alternatives.finder import AlternativeFinder
from explorer.engine.building import build_searcher, load_code, turns_only_graph
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.journey import Journey, Numbered
from explorer.engine.legs import Legs
from explorer.engine.locating import Location, Spot
from explorer.engine.matrix import cost_matrix, recounted_matrix
from explorer.engine.penalties import WholeGraph
from explorer.engine.pins import locate_trip
from explorer.engine.result import Effort, Result, Route
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Searcher
from explorer.engine.search.steering import Insight
from explorer.engine.search.trace import JoinedTrace, Trace, standstill
from explorer.engine.search.working import StateSpace, Working
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.trip import Trip
from explorer.graph.graph import OPEN, Graph
from explorer.support import uncompiled
from explorer.support.clock import cpu_time
from explorer.support.dispatch import is_small
from explorer.support.progress import Progress, silent

# What a query's arrays take in all, roughly. It decides whether a graph may run uncompiled.
_BYTES_AN_EDGE = 400


class Engine:
    def __init__(
        self,
        graph: Graph,
        options: Options,
        progress: Progress = silent,
        use_cache: bool = True,
        previous: "Engine | None" = None,
    ) -> None:
        """A speed-up may take over what `previous` has prepared for another version of the graph."""
        self.graph = graph
        self.options = options.checked()
        load_code(options, must_compile=not is_small(_BYTES_AN_EDGE * graph.edge_count))
        calls, started = uncompiled.calls(), perf_counter()
        reusable = previous._searcher if previous and previous.options == options else None
        self._searcher: Searcher = build_searcher(Preparation(graph, options, progress, use_cache, reusable))
        self._starts, self._goals = self._searcher.space.starts, self._searcher.space.goals
        whole = WholeGraph(graph, partial(turns_only_graph, graph, options))
        self._legs = Legs(graph, self._searcher.space, whole)
        self.preparation_seconds = perf_counter() - started
        self.preparation_compiled = uncompiled.calls() == calls
        self._searcher.warm_up(may_compile=self.preparation_compiled)
        self._misses_prices = METHODS[options.method].ignores_bans and graph.prices.size > 0
        self._alternatives: AlternativeFinder | None = None
        self._lock = Lock()  # kernels release the GIL, and there is one set of scratch arrays

    @property
    def working(self) -> Working | None:
        """The working graph, if the method is static. Its states are numbered as in a trace."""
        return self._searcher.working

    @property
    def space(self) -> StateSpace:
        """What the states of a trace mean on the roads."""
        return self._searcher.space

    @property
    def halves(self) -> np.ndarray | None:
        """The two links of each shortcut; shortcut `s` is link `-2 - s`."""
        return self._searcher.halves

    @property
    def prepared_bytes(self) -> int:
        return self._searcher.prepared_bytes

    def size(self) -> tuple[int, int]:
        """States and arcs of the graph that is searched."""
        return self._searcher.size()

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return self._searcher.unpack(links)

    def insight(self, trip: Trip) -> Insight | None:
        """What the speed-up has prepared, as it bears on the trip's targets."""
        nodes = {spot.node for location in locate_trip(self.graph, trip)[1] for spot in location}
        states = [state for node in sorted(nodes) for state in self._goals.at(node)["state"].tolist()]
        return self._searcher.insight(np.array(states, np.int32))

    def query(self, trip: Trip, progress: Progress = silent) -> Result:
        return self.between(
            *locate_trip(self.graph, trip), progress=progress, turning_stops=trip.turning_stops
        )

    def traced_query(self, trip: Trip, progress: Progress = silent) -> tuple[Result, Trace]:
        return self._traced(*locate_trip(self.graph, trip), progress, trip.turning_stops)

    def between(
        self,
        sources: Sequence[Location],
        targets: Sequence[Location],
        stops: Sequence[Location] = (),
        limit: float = math.inf,
        progress: Progress = silent,
        turning_stops: Container[int] = (),
    ) -> Result:
        """The best route. With a limit, the search gives up at that cost, and so at any penalty."""
        with self._lock:
            journey = Journey(self._legs, self._searcher, progress, turning_stops=turning_stops)
            return self._best_result(journey, sources, targets, stops, limit)

    def route(self, sources: Sequence[int], targets: Sequence[int], progress: Progress = silent) -> Result:
        """The best route between nodes, given by number.

        With no target, it searches all that it can reach without a penalty.
        """
        public_roads = self._legs.metric.public_roads
        is_plain = len(sources) == 1 and len(targets) <= 1 and sources[0] not in targets
        if is_plain and not (public_roads and targets and not public_roads.in_main[sources[0]]):
            with self._lock:
                result = self._from_node(sources[0], targets, progress)
            if result.cost < math.inf or not (public_roads and targets):
                return result
        return self.between(_at_nodes(sources), _at_nodes(targets), progress=progress)

    def traced_route(
        self, sources: Sequence[int], targets: Sequence[int], progress: Progress = silent
    ) -> tuple[Result, Trace]:
        if targets:
            return self._traced(_at_nodes(sources), _at_nodes(targets), (), progress)
        with self._lock:
            return self._from_node(sources[0], (), progress), self._searcher.trace()

    def alternatives(self, best: Result, trip: Trip, count: int, progress: Progress = silent) -> list[Result]:
        """Up to `count` alternatives to the trip's best route. Queries may run meanwhile.

        A trip with stops has none. Nor has a baseline, whose route may not be the best legal one.
        """
        if trip.stops or METHODS[self.options.method].flaw or not (count and 0 < best.cost < math.inf):
            return []
        sources, targets, _ = locate_trip(self.graph, trip)
        rival_sources, rival_targets = (
            next(group for group in self._search_groups(locations) if chosen in dict(group))
            for locations, chosen in ((sources, best.source_index), (targets, best.target_index))
        )
        self._alternatives = self._alternatives or AlternativeFinder(self.graph, progress)
        return self._alternatives.find(best, rival_sources, rival_targets, count, progress)

    def matrix(
        self, sources: Sequence[Location], targets: Sequence[Location], progress: Progress = silent
    ) -> np.ndarray:
        if not (sources and targets):
            return np.empty((len(sources), len(targets)))
        with self._lock:
            if self._misses_prices:
                return recounted_matrix(self.graph, self._legs, self._searcher, sources, targets, progress)
            return cost_matrix(self._legs, self._searcher, sources, targets, progress)

    def _from_node(self, source: int, targets: Sequence[int], progress: Progress) -> Result:
        """A query from one node, without legs: making them would dominate a query of microseconds."""
        starts = self._starts.at(source)
        goals = self._goals.at(targets[0]) if targets else self._goals.terminals[:0]
        cpu_clock = perf_counter if self._searcher.is_instant else cpu_time
        calls, cpu_started, started = uncompiled.calls(), cpu_clock(), perf_counter()
        cost, links, _, _, settled, relaxed = self._searcher.search(starts, goals, math.inf, progress)
        seconds, cpu_seconds = perf_counter() - started, cpu_clock() - cpu_started
        effort = Effort(settled, relaxed, seconds, cpu_seconds, uncompiled.calls() == calls)
        result = Result(self.graph, cost, Route(links), effort, self._searcher.unpack)
        if self._misses_prices and cost < math.inf:
            result.cost = result.true_cost()
        return result

    def _traced(
        self,
        sources: Sequence[Location],
        targets: Sequence[Location],
        stops: Sequence[Location],
        progress: Progress,
        turning_stops: Container[int] = (),
    ) -> tuple[Result, Trace]:
        with self._lock:
            journey = Journey(self._legs, self._searcher, progress, traced=True, turning_stops=turning_stops)
            result = self._best_result(journey, sources, targets, stops, math.inf)
        if not journey.traces:
            return result, standstill(result.node_numbers[: result.settled].tolist())
        return result, journey.traces[0] if len(journey.traces) == 1 else JoinedTrace(journey.traces)

    def _best_result(
        self,
        journey: Journey,
        sources: Sequence[Location],
        targets: Sequence[Location],
        stops: Sequence[Location],
        limit: float,
    ) -> Result:
        best_cost, best_route = math.inf, Route()
        for some_sources in self._search_groups(sources):
            for some_targets in self._search_groups(targets):
                cost, route = journey.best(some_sources, stops, some_targets, limit)
                in_parts = bool(stops) or any(cut.fraction is not None for cut in route.cuts)
                if cost < math.inf and (in_parts or self._misses_prices):  # parts add up inexactly
                    cost = Result(self.graph, cost, route, Effort(), self.unpack).true_cost()
                if cost < best_cost:
                    best_cost, best_route = cost, route
        stays = best_cost < math.inf and not journey.searched and not len(best_route.links)
        effort = Effort(settled=1) if stays else journey.effort
        return Result(self.graph, best_cost, best_route, effort, self._searcher.unpack)

    def _search_groups(self, locations: Sequence[Location]) -> list[Numbered]:
        """The sources, or the targets, split into groups that can each share one search.

        One outside the main public network incurs penalties whatever its route, which would bias the
        choice, so it is a group of its own.
        """
        public_roads, access = self._legs.metric.public_roads, self.graph.network.access
        numbered = list(enumerate(locations))
        if public_roads is None or len(numbered) < 2:
            return [numbered]
        public, alone = [], []
        for index, location in numbered:
            in_main = all(public_roads.in_main[spot.node] for spot in location)
            if in_main and all(spot.edge == NONE or access[spot.edge] == OPEN for spot in location):
                public.append((index, location))
            else:
                alone.append([(index, location)])
        return [public, *alone] if public else [*alone]


def _at_nodes(nodes: Sequence[int]) -> list[Location]:
    return [(Spot(int(node)),) for node in nodes]
