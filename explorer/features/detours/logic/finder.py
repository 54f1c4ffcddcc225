"""Why the route is not cheaper, and why it does not go where the user expected. This runs in a worker.

Both search the graph with its rules lifted, and then ask the real graph what it has against the way found.
"""

import math
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.locating import edge_line, locate
from explorer.engine.nearest import edges_near
from explorer.engine.pins import landed, locate_trip, place_of
from explorer.engine.result import Result
from explorer.engine.trip import Place, Trip, road_place
from explorer.features.detours.logic import driver, lifting
from explorer.features.detours.logic.obstacles import Obstacle, closed_road, obstacles
from explorer.features.detours.logic.other_way import OtherWay
from explorer.features.detours.logic.paths import path_cost, path_of, served_like, spliced
from explorer.features.detours.logic.shortcuts import Shortcut, shortcut_along, single_shortcuts
from explorer.graph.graph import CLOSED, OPEN, Graph
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas, nearest_line
from explorer.model.geometry.curves import between, length_of, point_at_share
from explorer.model.search.answer import ban_free_route
from explorer.model.search.pane_search import PaneSearch
from explorer.support.progress import Progress
from explorer.support.text import cost_text, plural

_NO_DETOUR = "There is no detour: nothing forbids the cheapest way."
_NO_FELT_DETOUR = "No forbidden way that a driver might try was found to save much."
_NO_ROUTE = "There is no route, even with every ban and closure lifted."
_BETTER = {"s": "quicker", "m": "shorter", "dm": "shorter"}  # by unit
_MOST_SHORTCUTS = 3
_MOST_TOGETHER = 3  # obstacles on one way, beyond which nobody would take it for the cause
_LISTED_SHARE = 0.02  # of a saving that is felt; a ban that costs less is not worth a row
_ROUNDING = 1e-9


class BannedWay(NamedTuple):
    """A forbidden shortcut that a single ban stands in."""

    ban: Obstacle
    cost: float
    other_way: OtherWay


class Explanation(NamedTuple):
    sentence: str
    obstacles: tuple[Obstacle, ...] = ()
    other_way: OtherWay | None = None
    banned_ways: tuple[BannedWay, ...] = ()  # the cheapest first; also those that save too little to explain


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

    @cached_property
    def _tempted_engine(self) -> Engine:
        """Breaks a rule only where that pays well, and where a driver might."""
        tempting = lifting.roads_only(self.graph, lifting.with_surcharges(self.graph, self._open_graph))
        tempting.network.access[driver.unthinkable_edges(self.graph, self._open_graph)] = CLOSED
        return Engine(tempting, Options())

    def _best(self, search: PaneSearch, trip: Trip, progress: Progress) -> Result:
        if METHODS[search.options.method].flaw:
            return self._engines.get(Options(), progress).query(trip, progress)
        return search.result

    def _pinned(self, trip: Trip) -> Trip:
        """Returns the trip tied to its roads, or its points would find other roads in the open graph."""

        def pinned(place: Place) -> Place:
            is_directed = place.edge is not None and not place.either_way
            return place_of(self.graph, locate(self.graph, place)[0])._replace(either_way=not is_directed)

        return landed(self.graph, trip).with_each(pinned)

    def detour(self, search: PaneSearch, trip: Trip, progress: Progress) -> Explanation:
        """Returns why the route is not cheaper. It has obstacles only if there is a detour that matters."""
        best, graph = self._best(search, trip, progress), self.graph
        has_rules = graph.bans.size or graph.uturns != "anywhere" or graph.network.access.any()
        if not (self.adds_roads or has_rules):
            return Explanation(_NO_DETOUR if best.found else _NO_ROUTE)
        trip = self._pinned(trip)
        if not best.found:
            return self._why_no_route(trip, best, progress)
        ban_free = ban_free_route(self._engines, trip, progress).result
        felt = 0.0 if self._atlas.is_diagram else driver.least_felt_saving(graph, best.cost)
        lifted = (self._tempted_engine if self.adds_roads else self._open_engine).query(trip, progress)
        ways = _saving([self._shortcut(lifted, self._open_graph, best)], best, felt)
        ways += _saving([self._shortcut(ban_free, graph, best)], best, _LISTED_SHARE * felt)
        legal = self._engines.get(Options(), progress)
        route = path_of(best, graph, self._open_graph)
        singles = [
            each
            for way in ways
            for each in single_shortcuts(legal, self._open_graph, trip, way, route, progress)
        ]
        shortcuts = self._tempting(_saving(singles, best, felt), _saving(ways, best, felt))
        explanation = self._explained(shortcuts, best) if shortcuts else self._without_detour(best, ban_free)
        return explanation._replace(
            banned_ways=self._banned_ways(_saving(singles, best, _LISTED_SHARE * felt), best)
        )

    def _without_detour(self, best: Result, ban_free: Result) -> Explanation:
        if self._atlas.is_diagram:
            return Explanation(_NO_DETOUR)
        if ban_free.cost < best.cost * (1 - _ROUNDING):
            return Explanation(
                f"{_NO_FELT_DETOUR} All bans together cost {self._cost(best.cost - ban_free.cost)}."
            )
        return Explanation(_NO_FELT_DETOUR)

    def _why_no_route(self, trip: Trip, best: Result, progress: Progress) -> Explanation:
        lifted = self._open_engine.query(trip, progress)
        if not lifted.found:
            return Explanation(_NO_ROUTE)
        way = self._shortcut(lifted, self._open_graph, best)
        sentence = f"{self._opening('A way', way)} No legal route is left."
        other_way = self._other_way(way.path, way.obstacles, best)
        return Explanation(sentence, way.obstacles, other_way, self._banned_ways([way], best))

    def _shortcut(self, result: Result, graph: Graph, best: Result) -> Shortcut:
        opened = self._open_graph
        return shortcut_along(
            self.graph, opened, path_of(result, graph, opened), path_of(best, self.graph, opened)
        )

    def _tempting(self, singles: list[Shortcut], ways: list[Shortcut]) -> list[Shortcut]:
        """Returns the first few that a driver might try."""

        def tempts(shortcut: Shortcut) -> bool:
            return not driver.takes_opposite_carriageway(self.graph, self._open_graph, shortcut)

        if found := list(filter(tempts, singles)):
            return _without_repeats(found)[:_MOST_SHORTCUTS]
        # Some obstacles only count together.
        simple = (way for way in ways if self._atlas.is_diagram or len(way.obstacles) <= _MOST_TOGETHER)
        return list(filter(tempts, simple))[:1]

    def _banned_ways(self, shortcuts: list[Shortcut], best: Result) -> tuple[BannedWay, ...]:
        by_ban: dict[tuple[int, ...], Shortcut] = {}
        for shortcut in shortcuts:
            if len(shortcut.obstacles) == 1 and shortcut.obstacles[0].sign:
                by_ban.setdefault(shortcut.obstacles[0].edge_ids, shortcut)
        return tuple(
            BannedWay(each.obstacles[0], each.cost, self._other_way(each.path, each.obstacles, best))
            for each in list(by_ban.values())[:_MOST_SHORTCUTS]
        )

    def _explained(self, shortcuts: list[Shortcut], best: Result) -> Explanation:
        first, *others = shortcuts
        subject = f"A {_BETTER.get(self.graph.unit, 'cheaper')} way"
        share = (
            f", or {best.cost / first.cost - 1:.0%}" if first.cost and best.cost >= 1.005 * first.cost else ""
        )
        sentence = (
            f"{self._opening(subject, first)} Obeying costs {self._cost(best.cost - first.cost)} more{share}."
        )
        ways = reduce(
            OtherWay.joined, (self._other_way(each.path, each.obstacles, best) for each in shortcuts)
        )
        if not others:
            return Explanation(sentence, first.obstacles, ways)
        listed: list[Obstacle] = []
        for shortcut in shortcuts:
            numbers = range(len(listed) + 1, len(listed) + len(shortcut.obstacles) + 1)
            who = (
                "Costs"
                if len(numbers) == 1
                else f"{numbers[0]} {'and' if len(numbers) == 2 else 'to'} {numbers[-1]} together cost"
            )
            loss = f"{who} {self._cost(best.cost - shortcut.cost)}"
            listed += [obstacle._replace(loss=loss) for obstacle in shortcut.obstacles]
        return Explanation(
            f"{sentence} {plural(len(others), 'other way')} would save less.", tuple(listed), ways
        )

    def _opening(self, subject: str, way: Shortcut) -> str:
        return (
            f"{subject} (dotted) costs {self._cost(way.cost)}, but {_obstacles_stand(way.obstacles)} in it."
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
        opened = self._open_graph
        route = path_of(best, self.graph, opened)
        path, at = path_of(lifted, opened, opened, skipped=stop), lifted.legs[stop].end - 1
        if at >= 0 and path["edge"][at] in route["edge"]:
            return Explanation("The route already goes this way. Drag to another road.")
        if at >= 0 and not trip.stops and route["edge"].min(initial=0) >= 0:
            path = spliced(path, at, route)
        cost, found = path_cost(opened, path), tuple(obstacles(self.graph, opened, served_like(route, path)))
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
            x, y = self._atlas.projection.unproject(point).tolist()
            near = next(edges_near(self._open_graph, x, y))
            return road_place(self._open_graph, near.edge, min(max(near.fraction, 0.02), 0.98))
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

    def _other_way(self, path: np.ndarray, found: tuple[Obstacle, ...], best: Result) -> OtherWay:
        lines = [self._line(edge) for edge in path["edge"].tolist()]
        if not lines:
            return OtherWay(np.zeros((0, 2)), np.zeros(0, bool), np.zeros((0, 2)))
        for at in np.flatnonzero(path["end"] - path["start"] < 1).tolist():
            length = length_of(lines[at])
            lines[at] = between(lines[at], length * path["start"][at], length * path["end"][at])
        points = [_spot(obstacle, lines[obstacle.at]) for obstacle in found]
        driven = self.graph.network.edge_ids[best.edge_numbers]
        apart = ~np.isin(self._open_graph.network.edge_ids[path["edge"]], driven)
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


def _saving(shortcuts: list[Shortcut], best: Result, least: float) -> list[Shortcut]:
    """Returns those that are forbidden and save more than so much, the cheapest first."""
    paying = (
        each for each in shortcuts if each.obstacles and each.cost < (best.cost - least) * (1 - _ROUNDING)
    )
    return sorted(paying, key=lambda shortcut: shortcut.cost)


def _without_repeats(shortcuts: list[Shortcut]) -> list[Shortcut]:
    """Leaves out each that shares an obstacle with one before it."""
    kept, seen = [], set[int]()
    for shortcut in shortcuts:
        barred = {edge for each in shortcut.obstacles for edge in each.edge_ids[each.is_at_junction :]}
        if barred.isdisjoint(seen):
            kept.append(shortcut)
            seen |= barred
    return kept


def _through(engine: Engine, trip: Trip, place: Place, progress: Progress) -> tuple[Result, int]:
    """Returns the cheapest route that drives on through one more stop, and the number of that stop."""
    results = []
    for at in range(len(trip.stops) + 1):
        longer = trip._replace(stops=(*trip.stops[:at], place, *trip.stops[at:]))
        turning = set(longer.turning_stops) - {at}
        results.append(
            engine.between(*locate_trip(engine.graph, longer), progress=progress, turning_stops=turning)
        )
    stop = min(range(len(results)), key=lambda at: results[at].cost)
    return results[stop], stop


def _spot(obstacle: Obstacle, line: np.ndarray) -> np.ndarray:
    """Returns where to mark it: at the junction for a ban or a barrier, otherwise in the road's middle."""
    return line[0] if obstacle.is_at_junction else point_at_share(line, 0.5)
