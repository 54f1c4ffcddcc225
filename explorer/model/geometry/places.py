"""Between the places of a trip and the map's plane."""

import numpy as np

from explorer.engine.locating import Location, Spot, locate, position_of
from explorer.engine.pins import is_in_pocket
from explorer.engine.trip import Place, node_place, road_place
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of, point_at_share
from explorer.support.errors import InputError
from explorer.support.memo import memo_by

_PLACES_KEPT = 500  # finding an id in a country takes too long for every frame


def place_at(graph: Graph, atlas: Atlas, point: np.ndarray, snap: float) -> Place:
    """Returns the pin for a point of the plane; at a junction if one is within `snap`, or on a diagram."""
    if atlas.is_diagram:
        return place_of_node(graph, atlas.nearest_node(point))
    x, y = atlas.projection.unproject(point).tolist()
    try:
        location = locate(graph, Place(point=(x, y)))
    except InputError:  # no coordinates, or no open road
        return place_of_node(graph, atlas.nearest_node(point))
    _, edge, fraction = location[0]
    if edge >= 0 and min(fraction, 1 - fraction) * length_of(atlas.line_of([edge])) <= snap:
        end = graph.network.tail if fraction < 0.5 else graph.network.head
        location = (Spot(end.item(edge)),)
    return dropped_pin(graph, (x, y), location)


def dropped_pin(graph: Graph, point: tuple[float, float], location: Location) -> Place:
    """Returns a pin that stays at the location. In a pocket it is only the point: the trip decides there."""
    if graph.lonlat and is_in_pocket(graph, location):
        return Place(point=point)
    node, edge, fraction = location[0]
    if edge < 0:
        return place_of_node(graph, node)
    x, y = position_of(graph, location[0]).tolist()
    return road_place(graph, edge, round(fraction, 6), (x, y))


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
    """Returns its label, its own name or its street, or else its id."""
    try:
        spot = locate(graph, place)[0]
    except InputError:
        return str(place)
    if spot.edge >= 0:
        return graph.street_name(spot.edge) or f"On {graph.edge_name(spot.edge)}"
    streets = dict.fromkeys(filter(None, map(graph.street_name, graph.exits(spot.node)[:8])))
    own_text = graph.node_name(spot.node) if len(graph.own_nodes.ours) else ""
    return (
        graph.node_label(spot.node) or own_text or " / ".join(list(streets)[:2]) or graph.node_name(spot.node)
    )
