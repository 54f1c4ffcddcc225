"""Forbidden shortcuts: routes that are cheaper than the legal one, and legal but for one place.

A way that breaks many rules says where to look. Each place at which it breaks some is then tried alone:
by the best legal route to it, across it, and by the best legal route on.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.engine.engine import Engine
from explorer.engine.trip import Place, Trip
from explorer.features.detours.logic.obstacles import Obstacle, obstacles
from explorer.features.detours.logic.paths import joined, path_cost, path_of, served_like
from explorer.graph.graph import Graph
from explorer.support.progress import Progress


class Shortcut(NamedTuple):
    path: np.ndarray  # from the source to the target
    cost: float
    obstacles: tuple[Obstacle, ...]  # in driving order


def shortcut_along(graph: Graph, opened: Graph, path: np.ndarray, route: np.ndarray) -> Shortcut:
    found = obstacles(graph, opened, served_like(route, path))
    if not found:  # even at the trip's own ends, a route keeps off destination-only roads if it can
        unserved = path.copy()
        unserved["served"] = False
        found = obstacles(graph, opened, unserved)
    return Shortcut(path, path_cost(opened, path), tuple(found))


def single_shortcuts(
    legal: Engine, opened: Graph, trip: Trip, way: Shortcut, route: np.ndarray, progress: Progress
) -> Iterator[Shortcut]:
    """Yields the cheapest route across each place at which the way is forbidden, even if it saves nothing."""
    graph, path = legal.graph, way.path
    stops_before = np.cumulative_sum(path["stops"], include_initial=True)

    def place(at: int, fraction: str) -> tuple[Place]:
        return (Place(edge=opened.network.edge_ids.item(path["edge"][at]), fraction=path[fraction].item(at)),)

    for first, last in _forbidden_stretches(way.obstacles):
        first, last = max(first, 0), min(last, len(path) - 1)
        across = path[first : last + 1]
        if first > 0:
            stops = trip.stops[: stops_before[first]]
            there = legal.query(trip._replace(targets=place(first, "start"), stops=stops), progress)
            if not there.found:
                continue
            across = joined(path_of(there, graph, opened), across)
        if last < len(path) - 1:
            stops = trip.stops[stops_before[last + 1] :]
            onward = legal.query(trip._replace(sources=place(last, "end"), stops=stops), progress)
            if not onward.found:
                continue
            across = joined(across, path_of(onward, graph, opened))
        yield shortcut_along(graph, opened, across, route)


def _forbidden_stretches(found: tuple[Obstacle, ...]) -> list[tuple[int, int]]:
    """Returns the positions of the edges before and after each obstacle. Those that touch count as one."""
    stretches: list[tuple[int, int]] = []
    for obstacle in found:
        first = obstacle.at - 1
        last = first + len(obstacle.edge_ids) + (-1 if obstacle.is_at_junction else 1)
        if stretches and first <= stretches[-1][1]:
            first, earlier_last = stretches.pop()
            last = max(last, earlier_last)
        stretches.append((first, last))
    return stretches
