"""Why the route is not shorter, and why it does not go where the user expected. This runs in a worker.

Both search the graph with its rules lifted, and then ask the real graph what it has against the way found.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.locating import edge_line, locate, nearest
from explorer.engine.result import Result
from explorer.engine.search.checker import route_cost
from explorer.engine.trip import Place, Trip, node_place, road_place
from explorer.features.detours.logic import lifting
from explorer.features.detours.logic.obstacles import Obstacle, closed_road, obstacles
from explorer.features.detours.logic.other_way import OtherWay
from explorer.graph.graph import OPEN, Graph
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas, nearest_line
from explorer.model.geometry.curves import between, length_of, point_at_share
from explorer.model.search.answer import ban_free_route
from explorer.model.search.pane_search import PaneSearch
from explorer.support.progress import Progress
from explorer.support.text import cost_text, plural

_NO_DETOUR = "There is no detour: nothing forbids the shortest way."
_NO_ROUTE = "There is no route, even with every ban and closure lifted."


class Explanation(NamedTuple):
    sentence: str
    obstacles: tuple[Obstacle, ...] = ()
    other_way: OtherWay | None = None


class _Way(NamedTuple):
    """By the numbers of the graph without rules."""

    edges: np.ndarray
    first_fraction: float
    last_fraction: float
    served: set[int]  # the positions of the edges at the trip's places


class DetourFinder:
    """For one version of a graph. `original` is the same without the user's edits."""

    def __init__(self, engines: Engines, atlas: Atlas, original: Graph) -> None:
        self.graph = graph = engines.graph
        self._engines = engines
        self._atlas = atlas
        self._original = original
        self.adds_roads = lifting.has_more_roads(graph, atlas)

    @cached_property
    def _free(self) -> Graph:
        return lifting.lifted(self.graph, self._atlas, self._original)

    @cached_property
    def _lawless(self) -> Engine:
        return Engine(lifting.roads_only(self.graph, self._free), Options())

    @cached_property
    def _hesitant(self) -> Engine:
        return Engine(lifting.hesitant(self.graph, self._free), Options())

    def _best(self, search: PaneSearch, trip: Trip, progress: Progress) -> Result:
        if METHODS[search.options.method].flaw:
            return self._engines.get(Options(), progress).query(trip, progress)
        return search.result

    def _pinned(self, trip: Trip) -> Trip:
        """The same places on the free graph, where a point would otherwise find another nearest road."""

        def pinned(place: Place) -> Place:
            spot = locate(self.graph, place)[0]
            if spot.edge < 0:
                return node_place(self.graph, spot.node)
            is_directed = place.edge is not None and not place.either_way
            return road_place(self.graph, spot.edge, spot.fraction)._replace(either_way=not is_directed)

        return Trip(*(tuple(map(pinned, places)) for places in trip))

    def detour(self, search: PaneSearch, trip: Trip, progress: Progress) -> Explanation:
        """It has obstacles only if there is a detour."""
        best, graph = self._best(search, trip, progress), self.graph
        has_rules = graph.bans.size or graph.uturns != "anywhere" or graph.network.access.any()
        if not (self.adds_roads or has_rules):
            return Explanation(_NO_DETOUR if best.found else _NO_ROUTE)
        told = self._plainest(self._pinned(trip), best, progress)
        return self._with_shaping_bans(told, ban_free_route(self._engines, trip, progress).result, best)

    def _with_shaping_bans(self, told: Explanation, ban_free: Result, best: Result) -> Explanation:
        """Adds the bans on the route without bans, which the map stresses, if need be by a second way."""
        edges = self._free.find_edges(self.graph.network.edge_ids[ban_free.edge_numbers])
        way = _way_of(ban_free)._replace(edges=edges)
        listed = {obstacle.edge_ids for obstacle in told.obstacles}
        more = tuple(
            each for each in self._obstacles(way) if each.is_at_junction and each.edge_ids not in listed
        )
        if not more:
            return told
        other_way = self._ghost(way, more, best)
        if told.other_way is None:
            sentence = f"Another way (dotted) costs {self._cost(ban_free.cost)}, but {_stand(more)} in it."
            return Explanation(sentence, more, other_way)
        first, last = len(told.obstacles) + 1, len(told.obstacles) + len(more)
        numbers = f"number {first} stands" if first == last else f"numbers {first} to {last} stand"
        other = f"With only the bans lifted, another way costs {self._cost(ban_free.cost)}"
        sentence = f"{told.sentence} {other}; {numbers} in that one."
        return Explanation(sentence, told.obstacles + more, told.other_way.joined(other_way))

    def _plainest(self, trip: Trip, best: Result, progress: Progress) -> Explanation:
        # The very shortest way through a town goes up a dozen one-ways for a second each, which hides
        # what matters. So first look for one that breaks a rule only where that pays well.
        if self.adds_roads and best.found:
            told = self._shorter(self._hesitant.query(trip, progress), best, "A shorter way")
            if told.obstacles and all(obstacle.kind != "road" for obstacle in told.obstacles):
                return told
        return self._shorter(self._lawless.query(trip, progress), best, "The shortest way")

    def _shorter(self, free: Result, best: Result, subject: str) -> Explanation:
        if not free.found:
            return Explanation(_NO_ROUTE)
        way = _way_of(free)
        cost = route_cost(self._free, way.edges, way.first_fraction, way.last_fraction)
        if cost >= best.cost * (1 - 1e-9):
            return Explanation(_NO_DETOUR)
        # Even at the trip's own ends, a route keeps off destination-only roads if it can.
        if not (found := self._obstacles(way) or self._obstacles(way._replace(served=set()))):
            return Explanation(_NO_DETOUR)
        other_way = self._ghost(way, found, best)
        opening = f"{subject} (dotted) costs {self._cost(cost)}, but {_stand(found)} in it."
        if not best.found:
            return Explanation(f"{opening} No legal route is left.", found, other_way)
        share = f", or {best.cost / cost - 1:.0%}" if cost and best.cost >= 1.005 * cost else ""
        return Explanation(
            f"{opening} Obeying costs {self._cost(best.cost - cost)} more{share}.", found, other_way
        )

    def expectation(
        self, search: PaneSearch, trip: Trip, point: np.ndarray, progress: Progress
    ) -> Explanation:
        """Of the way through a point of the plane."""
        best, trip = self._best(search, trip, progress), self._pinned(trip)
        if not self._free.edge_count:
            return Explanation("There is no road here.")
        if not self.graph.mapped and (closed := self._closed_road_at(point)):
            return closed
        place = self._place_at(point)
        free, stop = _through(self._hesitant, trip, place, progress)
        if not free.found:
            free, stop = _through(self._lawless, trip, place, progress)
        if not free.found:
            return Explanation("No road leads through there to the target, even with every rule lifted.")
        route = self._free.find_edges(self.graph.network.edge_ids[best.edge_numbers])
        way, at = _way_of(free, skipped=stop), free.legs[stop].end - 1
        if at >= 0 and way.edges[at] in route:
            return Explanation("The route already goes this way. Drag to another road.")
        if at >= 0 and not trip.stops and route.min(initial=0) >= 0:
            way = _spliced(way, at, _Way(route, best.first_fraction, best.last_fraction, set()))
        cost = route_cost(self._free, way.edges, way.first_fraction, way.last_fraction)
        found = self._obstacles(way)
        other_way = self._ghost(way, found, best)._replace(through=point)
        if not found:
            return Explanation(
                f"That way (dotted) is allowed, but {self._against(cost, best.cost)}.", (), other_way
            )
        sentence = f"That way (dotted) is forbidden: {_stand(found)} in it."
        if best.found:
            worse = " anyway" if cost > best.cost else ""
            sentence += f" It {self._against(cost, best.cost, 'would cost')}{worse}."
        return Explanation(sentence + self._legal_instead(trip, place, best, progress), found, other_way)

    def _closed_road_at(self, point: np.ndarray) -> Explanation | None:
        """A converted file knows where closed roads lie, but not how they join the others."""
        road, shut = self._atlas.nearest_road(point), nearest_line(self._atlas.closed, point)
        if shut is None or (road is not None and road.distance <= shut.distance):
            return None
        roads, index = self.graph.closed_roads, self._atlas.closed_index[shut.road]
        obstacle = closed_road(roads.closures[roads.closure[index]], "", 0, (roads.edge_ids.item(index),))
        line = self._atlas.projection.project(roads.points[roads.first[index] : roads.first[index + 1]])
        other_way = OtherWay(line, np.ones(len(line), bool), _spot(obstacle, line)[None], point)
        return Explanation("That road (dotted) is closed to this vehicle.", (obstacle,), other_way)

    def _place_at(self, point: np.ndarray) -> Place:
        if not self._atlas.is_diagram and self._free.has_coordinates:
            spot = nearest(self._free, *self._atlas.projection.unproject(point[None])[0].tolist())[0]
            if spot.edge < 0:
                return node_place(self._free, spot.node)
            return road_place(self._free, spot.edge, min(max(spot.fraction, 0.02), 0.98))
        hit = self._atlas.nearest_road(point)
        assert hit is not None
        return Place(edge=self.graph.network.edge_ids.item(self._atlas.road_edge[hit.road]), fraction=0.5)

    def _legal_instead(self, trip: Trip, place: Place, best: Result, progress: Progress) -> str:
        spots = [spot for spot in locate(self._free, place) if spot.edge >= 0]
        edges = self.graph.find_edges([self._free.network.edge_ids[spot.edge] for spot in spots]).tolist()
        for spot, edge in zip(spots, edges, strict=True):
            if edge >= 0 and self.graph.network.access[edge] == OPEN and best.found:
                there = road_place(self.graph, edge, spot.fraction)._replace(either_way=place.either_way)
                legal = _through(self._engines.get(Options(), progress), trip, there, progress)[0]
                if not legal.found:
                    return " No legal route passes there."
                return f" The best legal route through there {self._against(legal.cost, best.cost)}."
        return ""

    def _cost(self, cost: float) -> str:
        return cost_text(cost, self.graph.unit)

    def _against(self, cost: float, best: float, verb: str = "costs") -> str:
        if math.isclose(cost, best, rel_tol=1e-9):
            return f"{verb} just the same as the route"
        return f"{verb} {self._cost(abs(cost - best))} {'more' if cost > best else 'less'}"

    def _obstacles(self, way: _Way) -> tuple[Obstacle, ...]:
        return tuple(obstacles(self.graph, self._free, way.edges, way.served))

    def _ghost(self, way: _Way, found: tuple[Obstacle, ...], best: Result) -> OtherWay:
        lines = [self._line(edge) for edge in way.edges.tolist()]
        if not lines:
            return OtherWay(np.zeros((0, 2)), np.zeros(0, bool), np.zeros((0, 2)))
        shares = [(0.0, 1.0)] * len(lines)
        shares[0] = (way.first_fraction, 1.0)
        shares[-1] = (shares[-1][0], way.last_fraction)
        for at in {0, len(lines) - 1}:
            lines[at] = between(lines[at], *(length_of(lines[at]) * share for share in shares[at]))
        points = [_spot(obstacle, lines[obstacle.at]) for obstacle in found]
        driven = self.graph.network.edge_ids[best.edge_numbers]
        apart = ~np.isin(self._free.network.edge_ids[way.edges], driven)
        if not apart.any():  # the route makes a loop that this way leaves out
            apart[:] = True
        return OtherWay(
            np.concatenate(lines), np.repeat(apart, list(map(len, lines))), np.reshape(points, (-1, 2))
        )

    def _line(self, edge: int) -> np.ndarray:
        if not self.adds_roads:
            return self._atlas.line_of([edge])
        return self._atlas.projection.project(edge_line(self._free, edge))


def _stand(found: tuple[Obstacle, ...]) -> str:
    noun = "ban" if all(obstacle.kind == "ban" for obstacle in found) else "obstacle"
    return f"{plural(len(found), noun)} {'stands' if len(found) == 1 else 'stand'}"


def _way_of(result: Result, skipped: int | None = None) -> _Way:
    """`skipped` is a stop that is no place of the trip's own."""
    ends = [leg.end for number, leg in enumerate(result.legs) if number != skipped]
    served = {0, *(end - 1 for end in ends), *ends[:-1]}
    return _Way(result.edge_numbers, result.first_fraction, result.last_fraction, served)


def _through(engine: Engine, trip: Trip, place: Place, progress: Progress) -> tuple[Result, int]:
    """The cheapest route with one more stop, and which of the stops that is."""
    orders = [(*trip.stops[:at], place, *trip.stops[at:]) for at in range(len(trip.stops) + 1)]
    results = [engine.query(trip._replace(stops=stops), progress) for stops in orders]
    stop = min(range(len(results)), key=lambda at: results[at].cost)
    return results[stop], stop


def _spliced(way: _Way, at: int, route: _Way) -> _Way:
    """The route, left only for the part of the way around one edge. The rest is not what was asked about."""
    position = {edge: number for number, edge in enumerate(route.edges.tolist())}
    shared = [number for number, edge in enumerate(way.edges.tolist()) if edge in position]
    leaves = max((number for number in shared if number < at), default=-1)
    rejoins = min((number for number in shared if number > at), default=len(way.edges))
    before = route.edges[: position[way.edges[leaves]] + 1] if leaves >= 0 else route.edges[:0]
    after = route.edges[position[way.edges[rejoins]] :] if rejoins < len(way.edges) else route.edges[:0]
    edges = np.concatenate([before, way.edges[leaves + 1 : rejoins], after])
    first_fraction = route.first_fraction if len(before) else way.first_fraction
    last_fraction = route.last_fraction if len(after) else way.last_fraction
    return _Way(edges, first_fraction, last_fraction, {0, len(edges) - 1})


def _spot(obstacle: Obstacle, line: np.ndarray) -> np.ndarray:
    """At the junction of a banned turn or a barrier, and otherwise in the middle of the road."""
    return line[0] if obstacle.is_at_junction else point_at_share(line, 0.5)
