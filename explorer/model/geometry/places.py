"""Between the places of a trip and the map's plane, and the ways in which pins change a trip."""

from typing import Literal

import numpy as np

from explorer.engine.locating import locate
from explorer.engine.trip import Place, Trip, node_place, road_place
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import lengths_along, point_at
from explorer.model.search.pane_search import Run
from explorer.support.errors import InputError

Role = Literal["sources", "targets", "stops"]
_POINTS_KEPT = 500


def place_at(graph: Graph, atlas: Atlas, point: np.ndarray, snap: float, main_within: float) -> Place:
    """On the preferred road; at a junction if one is within `snap`, and always on a small graph."""
    hit = None if atlas.is_diagram else atlas.preferred_road(point, main_within)
    if hit is None:
        return place_of_node(graph, atlas.nearest_node(point))
    edge = int(atlas.road_edge[hit.road])
    length = lengths_along(line := atlas.line_of([edge]))[-1]
    if min(hit.along, 1 - hit.along) * length <= snap:
        return place_of_node(
            graph, int((graph.network.tail if hit.along < 0.5 else graph.network.head)[edge])
        )
    x, y = atlas.projection.unproject(point_at(line, hit.along * length)[0]).tolist()
    return road_place(graph, edge, round(hit.along, 6), (x, y) if graph.has_coordinates else None)


def place_of_node(graph: Graph, node: int) -> Place:
    """In an extract it carries its position, for a vehicle whose graph lacks this node."""
    if graph.mapped is None:
        return node_place(graph, node)
    x, y = graph.network.position[node].tolist()
    return node_place(graph, node)._replace(point=(x, y))


def point_of(graph: Graph, atlas: Atlas, place: Place) -> np.ndarray | None:
    """None if the graph has no such place."""
    known = atlas.points_of_places  # finding an id in a country takes too long for every frame
    if place not in known:
        if len(known) > _POINTS_KEPT:
            known.clear()
        known[place] = point = _find_point(graph, atlas, place)
        return point
    return known.get(place)


def _find_point(graph: Graph, atlas: Atlas, place: Place) -> np.ndarray | None:
    try:
        spot = locate(graph, place)[0]
    except InputError:
        return None
    if spot.edge < 0:
        return atlas.position[spot.node]
    line = atlas.line_of([spot.edge])
    return point_at(line, spot.fraction * lengths_along(line)[-1])[0]


def nearest_on(line: np.ndarray, point: np.ndarray) -> np.ndarray:
    """The point of a line that is nearest to another."""
    if len(line) < 2:
        return line[0] if len(line) else np.full(2, np.inf)
    spans = np.diff(line, axis=0)
    shares = ((point - line[:-1]) * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-300)
    feet = line[:-1] + shares.clip(0, 1)[:, None] * spans
    return feet[np.hypot(*(feet - point).T).argmin()]


def leg_at(run: Run, point: np.ndarray) -> int:
    """The leg of the route that passes nearest. A stop put there gets this number."""
    edges = run.result.edge_numbers
    lines = (
        run.atlas.line_of(edges[leg.begin : leg.end], leg.first_fraction, leg.last_fraction)
        for leg in run.result.legs
    )
    return int(np.argmin([np.hypot(*(nearest_on(line, point) - point)) for line in lines]))


def spliced(trip: Trip, role: Role, start: int, end: int, *places: Place) -> Trip:
    """With these places in place of those from `start` to `end`."""
    old = getattr(trip, role)
    return trip._replace(**{role: (*old[:start], *places, *old[end:])})


def with_stops_swapped(trip: Trip, first: int) -> Trip:
    """This stop and the next."""
    return spliced(trip, "stops", first, first + 2, *trip.stops[first : first + 2][::-1])
