"""The places of a trip, as the window keeps and names them."""

from explorer.engine.locating import edge_part, locate
from explorer.engine.trip import Place, Trip
from explorer.graph.graph import Graph
from explorer.model.document.setup import Setup
from explorer.support.errors import InputError


def anchored(trip: Trip, graph: Graph) -> Trip:
    """Each place with its coordinates, which stand in where another vehicle's graph lacks its road."""

    def with_point(place: Place) -> Place:
        if place.point is not None:
            return place
        spot = locate(graph, place)[0]
        on_edge = spot.edge >= 0
        x, y = (
            edge_part(graph, spot.edge, spot.fraction, spot.fraction)[0]
            if on_edge
            else graph.network.position[spot.node]
        )
        return place._replace(point=(float(x), float(y)))

    return Trip(*(tuple(map(with_point, places)) for places in trip)) if graph.mapped else trip


def surviving(trip: Trip, graph: Graph) -> Trip:
    """Without the places that an edit deleted."""
    return Setup(trip.sources, trip.targets, stops=trip.stops).trip_on(graph)[0]


def place_title(graph: Graph, place: Place) -> str:
    """Its label or its street, if it has one."""
    try:
        spot = locate(graph, place)[0]
    except InputError:
        return str(place)
    if spot.edge >= 0:
        return graph.street_name(spot.edge) or f"On {graph.edge_name(spot.edge)}"
    streets = dict.fromkeys(filter(None, map(graph.street_name, graph.exits(spot.node)[:8])))
    return graph.node_label(spot.node) or " / ".join(list(streets)[:2]) or graph.node_name(spot.node)


def with_stop_moved(trip: Trip, stop: int, to: int) -> Trip:
    stops = list(trip.stops)
    stops.insert(to, stops.pop(stop))
    return trip._replace(stops=tuple(stops))


def without_stop(trip: Trip, stop: int) -> Trip:
    return trip._replace(stops=trip.stops[:stop] + trip.stops[stop + 1 :])
