"""Between the places of a trip and the map's plane."""

import numpy as np

from explorer.engine.locating import locate
from explorer.engine.trip import Place, node_place, road_place
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of, point_at, point_at_share
from explorer.support.errors import InputError
from explorer.support.memo import memo_by

_PLACES_KEPT = 500  # finding an id in a country takes too long for every frame


def place_at(graph: Graph, atlas: Atlas, point: np.ndarray, snap: float, main_within: float) -> Place:
    """Returns the place on the preferred road; a junction if one is within `snap`, or on a diagram."""
    hit = None if atlas.is_diagram else atlas.preferred_road(point, main_within)
    if hit is None:
        return place_of_node(graph, atlas.nearest_node(point))
    edge = int(atlas.road_edge[hit.road])
    length = length_of(line := atlas.line_of([edge]))
    if min(hit.along, 1 - hit.along) * length <= snap:
        return place_of_node(graph, atlas.nearer_end(hit))
    x, y = atlas.projection.unproject(point_at(line, hit.along * length)[0]).tolist()
    return road_place(graph, edge, round(hit.along, 6), (x, y) if graph.has_coordinates else None)


def place_of_node(graph: Graph, node: int) -> Place:
    """Returns the node as a place. In an extract it has a position, for vehicles that lack the node."""
    if graph.mapped is None:
        return node_place(graph, node)
    x, y = graph.network.position[node].tolist()
    return node_place(graph, node)._replace(point=(x, y))


@memo_by(lambda graph, place: place, keep=_PLACES_KEPT)
def point_of(atlas: Atlas, graph: Graph, place: Place) -> np.ndarray | None:
    """Returns where the place lies in the plane, or None if the graph has no such place."""
    try:
        spot = locate(graph, place)[0]
    except InputError:
        return None
    if spot.edge < 0:
        return atlas.position[spot.node]
    return point_at_share(atlas.line_of([spot.edge]), spot.fraction)


@memo_by(lambda place: place, keep=_PLACES_KEPT)
def place_title(graph: Graph, place: Place) -> str:
    """Returns its label or its street, or else its id."""
    try:
        spot = locate(graph, place)[0]
    except InputError:
        return str(place)
    if spot.edge >= 0:
        return graph.street_name(spot.edge) or f"On {graph.edge_name(spot.edge)}"
    streets = dict.fromkeys(filter(None, map(graph.street_name, graph.exits(spot.node)[:8])))
    return graph.node_label(spot.node) or " / ".join(list(streets)[:2]) or graph.node_name(spot.node)
