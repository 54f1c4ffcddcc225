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


class _Path(NamedTuple):
    """A path through the graph without rules, by that graph's edge numbers."""

    edges: np.ndarray
    first_fraction: float
    last_fraction: float
    served: set[int]  # the positions of the edges at the trip's places


class DetourFinder:
    """Explains the routes on one version of a graph. `original` is that graph without the user's edits."""

    def __init__(self, engines: Engines, atlas: Atlas, original: Graph) -> None:
        self.graph = graph = engines.graph
        self._engines = engines
        self._atlas = atlas
        self._original = original
        self.adds_roads = lifting.has_more_roads(graph, atlas)

    @cached_property
    def _open_graph(self) -> Graph:
        return lifting.without_rules(self.graph, self._atlas, self._original)

    @cached_property
    def _open_engine(self) -> Engine:
        return Engine(lifting.roads_only(self.graph, self._open_graph), Options())

    @cached_property
    def _surcharged_engine(self) -> Engine:
        return Engine(lifting.with_surcharges(self.graph, self._open_graph), Options())

    def _best(self, search: PaneSearch, trip: Trip, progress: Progress) -> Result:
        if METHODS[search.options.method].flaw:
            return self._engines.get(Options(), progress).query(trip, progress)
        return search.result

    def _pinned(self, trip: Trip) -> Trip:
        """Returns the trip tied to its roads, or its points would find other roads in the open graph."""

        def pinned(place: Place) -> Place:
            spot = locate(self.graph, place)[0]
            if spot.edge < 0:
                return node_place(self.graph, spot.node)
            is_directed = place.edge is not None and not place.either_way
            return road_place(self.graph, spot.edge, spot.fraction)._replace(either_way=not is_directed)

        return Trip(*(tuple(map(pinned, places)) for places in trip))

    def detour(self, search: PaneSearch, trip: Trip, progress: Progress) -> Explanation:
        """Returns why the route is not shorter. The explanation has obstacles only if there is a detour."""
        best, graph = self._best(search, trip, progress), self.graph
        has_rules = graph.bans.size or graph.uturns != "anywhere" or graph.network.access.any()
        if not (self.adds_roads or has_rules):
            return Explanation(_NO_DETOUR if best.found else _NO_ROUTE)
        explained = self._simplest_shorter_way(self._pinned(trip), best, progress)
        return self._with_shaping_bans(explained, ban_free_route(self._engines, trip, progress).result, best)

    def _with_shaping_bans(self, explained: Explanation, ban_free: Result, best: Result) -> Explanation:
        """Adds the bans that the map stresses: those on the ban-free route, shown as a second way."""
        edges = self._open_graph.find_edges(self.graph.network.edge_ids[ban_free.edge_numbers])
        path = _path_of(ban_free)._replace(edges=edges)
        listed = {obstacle.edge_ids for obstacle in explained.obstacles}
        more = tuple(
            each for each in self._obstacles(path) if each.is_at_junction and each.edge_ids not in listed
        )
        if not more:
            return explained
        other_way = self._other_way(path, more, best)
        if explained.other_way is None:
            opening = f"Another way (dotted) costs {self._cost(ban_free.cost)}"
            return Explanation(f"{opening}, but {_obstacles_stand(more)} in it.", more, other_way)
        first, last = len(explained.obstacles) + 1, len(explained.obstacles) + len(more)
        numbers = f"number {first} stands" if first == last else f"numbers {first} to {last} stand"
        other = f"With only the bans lifted, another way costs {self._cost(ban_free.cost)}"
        sentence = f"{explained.sentence} {other}; {numbers} in that one."
        return Explanation(sentence, explained.obstacles + more, explained.other_way.joined(other_way))

    def _simplest_shorter_way(self, trip: Trip, best: Result, progress: Progress) -> Explanation:
        # The very shortest way through a town goes up a dozen one-ways for a second each, which hides
        # what matters. So first look for one that breaks a rule only where that pays well.
        if self.adds_roads and best.found:
            explained = self._shorter(self._surcharged_engine.query(trip, progress), best, "A shorter way")
            if explained.obstacles and all(obstacle.kind != "road" for obstacle in explained.obstacles):
                return explained
        return self._shorter(self._open_engine.query(trip, progress), best, "The shortest way")

    def _shorter(self, lifted: Result, best: Result, subject: str) -> Explanation:
        if not lifted.found:
            return Explanation(_NO_ROUTE)
        path = _path_of(lifted)
        cost = route_cost(self._open_graph, path.edges, path.first_fraction, path.last_fraction)
        if cost >= best.cost * (1 - 1e-9):
            return Explanation(_NO_DETOUR)
        # Even at the trip's own ends, a route keeps off destination-only roads if it can.
        if not (found := self._obstacles(path) or self._obstacles(path._replace(served=set()))):
            return Explanation(_NO_DETOUR)
        other_way = self._other_way(path, found, best)
        opening = f"{subject} (dotted) costs {self._cost(cost)}, but {_obstacles_stand(found)} in it."
        if not best.found:
            return Explanation(f"{opening} No legal route is left.", found, other_way)
        share = f", or {best.cost / cost - 1:.0%}" if cost and best.cost >= 1.005 * cost else ""
        return Explanation(
            f"{opening} Obeying costs {self._cost(best.cost - cost)} more{share}.", found, other_way
        )

    def why_not(self, search: PaneSearch, trip: Trip, point: np.ndarray, progress: Progress) -> Explanation:
        """Returns why the route does not pass a point of the plane."""
        best, trip = self._best(search, trip, progress), self._pinned(trip)
        if not self._open_graph.edge_count:
            return Explanation("There is no road here.")
        if not self.graph.mapped and (closed := self._closed_road_at(point)):
            return closed
        place = self._place_at(point)
        lifted, stop = _through(self._surcharged_engine, trip, place, progress)
        if not lifted.found:
            lifted, stop = _through(self._open_engine, trip, place, progress)
        if not lifted.found:
            return Explanation("No road leads through there to the target, even with every rule lifted.")
        route = self._open_graph.find_edges(self.graph.network.edge_ids[best.edge_numbers])
        path, at = _path_of(lifted, skipped=stop), lifted.legs[stop].end - 1
        if at >= 0 and path.edges[at] in route:
            return Explanation("The route already goes this way. Drag to another road.")
        if at >= 0 and not trip.stops and route.min(initial=0) >= 0:
            path = _spliced(path, at, _Path(route, best.first_fraction, best.last_fraction, set()))
        cost = route_cost(self._open_graph, path.edges, path.first_fraction, path.last_fraction)
        found = self._obstacles(path)
        other_way = self._other_way(path, found, best)._replace(through=point)
        if not found:
            return Explanation(
                f"That way (dotted) is allowed, but {self._compared(cost, best.cost)}.", (), other_way
            )
        sentence = f"That way (dotted) is forbidden: {_obstacles_stand(found)} in it."
        if best.found:
            worse = " anyway" if cost > best.cost else ""
            sentence += f" It {self._compared(cost, best.cost, 'would cost')}{worse}."
        return Explanation(sentence + self._legal_instead(trip, place, best, progress), found, other_way)

    def _closed_road_at(self, point: np.ndarray) -> Explanation | None:
        """Explains a closed road here. A converted file knows where it lies, but not what it joins."""
        road, shut = self._atlas.nearest_road(point), nearest_line(self._atlas.closed, point)
        if shut is None or (road is not None and road.distance <= shut.distance):
            return None
        roads, index = self.graph.closed_roads, self._atlas.closed_index[shut.road]
        obstacle = closed_road(roads.closures[roads.closure[index]], "", 0, (roads.edge_ids.item(index),))
        line = self._atlas.projection.project(roads.points[roads.first[index] : roads.first[index + 1]])
        other_way = OtherWay(line, np.ones(len(line), bool), _spot(obstacle, line)[None], point)
        return Explanation("That road (dotted) is closed to this vehicle.", (obstacle,), other_way)

    def _place_at(self, point: np.ndarray) -> Place:
        if not self._atlas.is_diagram and self._open_graph.has_coordinates:
            spot = nearest(self._open_graph, *self._atlas.projection.unproject(point[None])[0].tolist())[0]
            if spot.edge < 0:
                return node_place(self._open_graph, spot.node)
            return road_place(self._open_graph, spot.edge, min(max(spot.fraction, 0.02), 0.98))
        hit = self._atlas.nearest_road(point)
        assert hit is not None
        return Place(edge=self.graph.network.edge_ids.item(self._atlas.road_edge[hit.road]), fraction=0.5)

    def _legal_instead(self, trip: Trip, place: Place, best: Result, progress: Progress) -> str:
        spots = [spot for spot in locate(self._open_graph, place) if spot.edge >= 0]
        edge_ids = [self._open_graph.network.edge_ids[spot.edge] for spot in spots]
        edges = self.graph.find_edges(edge_ids).tolist()
        for spot, edge in zip(spots, edges, strict=True):
            if edge >= 0 and self.graph.network.access[edge] == OPEN and best.found:
                there = road_place(self.graph, edge, spot.fraction)._replace(either_way=place.either_way)
                legal = _through(self._engines.get(Options(), progress), trip, there, progress)[0]
                if not legal.found:
                    return " No legal route passes there."
                return f" The best legal route through there {self._compared(legal.cost, best.cost)}."
        return ""

    def _cost(self, cost: float) -> str:
        return cost_text(cost, self.graph.unit)

    def _compared(self, cost: float, best: float, verb: str = "costs") -> str:
        if math.isclose(cost, best, rel_tol=1e-9):
            return f"{verb} just the same as the route"
        return f"{verb} {self._cost(abs(cost - best))} {'more' if cost > best else 'less'}"

    def _obstacles(self, path: _Path) -> tuple[Obstacle, ...]:
        return tuple(obstacles(self.graph, self._open_graph, path.edges, path.served))

    def _other_way(self, path: _Path, found: tuple[Obstacle, ...], best: Result) -> OtherWay:
        lines = [self._line(edge) for edge in path.edges.tolist()]
        if not lines:
            return OtherWay(np.zeros((0, 2)), np.zeros(0, bool), np.zeros((0, 2)))
        shares = [(0.0, 1.0)] * len(lines)
        shares[0] = (path.first_fraction, 1.0)
        shares[-1] = (shares[-1][0], path.last_fraction)
        for at in {0, len(lines) - 1}:
            lines[at] = between(lines[at], *(length_of(lines[at]) * share for share in shares[at]))
        points = [_spot(obstacle, lines[obstacle.at]) for obstacle in found]
        driven = self.graph.network.edge_ids[best.edge_numbers]
        apart = ~np.isin(self._open_graph.network.edge_ids[path.edges], driven)
        if not apart.any():  # the route makes a loop that this way leaves out
            for obstacle in found:
                apart[max(obstacle.at - 1, 0) : obstacle.at + 1] = True
        if not apart.any():
            apart[:] = True
        return OtherWay(
            np.concatenate(lines), np.repeat(apart, list(map(len, lines))), np.reshape(points, (-1, 2))
        )

    def _line(self, edge: int) -> np.ndarray:
        if not self.adds_roads:
            return self._atlas.line_of([edge])
        return self._atlas.projection.project(edge_line(self._open_graph, edge))


def _obstacles_stand(found: tuple[Obstacle, ...]) -> str:
    noun = "ban" if all(obstacle.kind == "ban" for obstacle in found) else "obstacle"
    return f"{plural(len(found), noun)} {'stands' if len(found) == 1 else 'stand'}"


def _path_of(result: Result, skipped: int | None = None) -> _Path:
    """Returns a result's path. The stop numbered `skipped` does not count as a place of the trip."""
    ends = [leg.end for number, leg in enumerate(result.legs) if number != skipped]
    served = {0, *(end - 1 for end in ends), *ends[:-1]}
    return _Path(result.edge_numbers, result.first_fraction, result.last_fraction, served)


def _through(engine: Engine, trip: Trip, place: Place, progress: Progress) -> tuple[Result, int]:
    """Returns the cheapest route with one more stop, and the number of that stop."""
    orders = [(*trip.stops[:at], place, *trip.stops[at:]) for at in range(len(trip.stops) + 1)]
    results = [engine.query(trip._replace(stops=stops), progress) for stops in orders]
    stop = min(range(len(results)), key=lambda at: results[at].cost)
    return results[stop], stop


def _spliced(path: _Path, at: int, route: _Path) -> _Path:
    """Returns the route with a single departure: the part of the path around its edge at `at`."""
    position = {edge: number for number, edge in enumerate(route.edges.tolist())}
    shared = [number for number, edge in enumerate(path.edges.tolist()) if edge in position]
    leaves = max((number for number in shared if number < at), default=-1)
    rejoins = min((number for number in shared if number > at), default=len(path.edges))
    before = route.edges[: position[path.edges[leaves]] + 1] if leaves >= 0 else route.edges[:0]
    after = route.edges[position[path.edges[rejoins]] :] if rejoins < len(path.edges) else route.edges[:0]
    edges = np.concatenate([before, path.edges[leaves + 1 : rejoins], after])
    first_fraction = route.first_fraction if len(before) else path.first_fraction
    last_fraction = route.last_fraction if len(after) else path.last_fraction
    return _Path(edges, first_fraction, last_fraction, {0, len(edges) - 1})


def _spot(obstacle: Obstacle, line: np.ndarray) -> np.ndarray:
    """Returns where to mark it: at the junction for a ban or a barrier, otherwise in the road's middle."""
    return line[0] if obstacle.is_at_junction else point_at_share(line, 0.5)
