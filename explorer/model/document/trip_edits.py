"""The ways in which a trip is changed. Each returns a new trip."""

from typing import Any, Literal

from explorer.engine.locating import locate, position_of
from explorer.engine.trip import Place, Trip
from explorer.graph.graph import Graph
from explorer.model.document.setup import Setup

Role = Literal["sources", "targets", "stops"]


def anchored(trip: Trip, graph: Graph) -> Trip:
    """Gives each place its coordinates, which stand in where another vehicle's graph lacks its road."""

    def with_point(place: Place) -> Place:
        if place.point is not None:
            return place
        x, y = position_of(graph, locate(graph, place)[0]).tolist()
        return place._replace(point=(x, y))

    return trip.with_each(with_point) if graph.mapped else trip


def surviving(trip: Trip, graph: Graph) -> Trip:
    """Drops the places that an edit deleted."""
    return Setup(*trip.places, turn_at_stops=trip.turn_at_stops).trip_on(graph)[0]


def with_stop_moved(trip: Trip, stop: int, to: int) -> Trip:
    stops = list(trip.stops)
    stops.insert(to, stops.pop(stop))
    return trip._replace(stops=tuple(stops))


def with_place(trip: Trip, role: Role, number: int, place: Place) -> Trip:
    """Replaces the place of this number. One past the last is added."""
    return _spliced(trip, role, number, number + 1, place)


def with_new_place(trip: Trip, role: Role, place: Place, number: int | None = None) -> Trip:
    """Inserts a place before the one of this number, or else after the last. No end is there twice."""
    if role != "stops" and str(place) in map(str, getattr(trip, role)):
        return trip
    at = len(getattr(trip, role)) if number is None else number
    return _spliced(trip, role, at, at, place)


def with_only(trip: Trip, role: Role, place: Place) -> Trip:
    return _spliced(trip, role, 0, len(getattr(trip, role)), place)


def without_place(trip: Trip, role: Role, number: int) -> Trip:
    return _spliced(trip, role, number, number + 1)


def _spliced(trip: Trip, role: Role, start: int, end: int, *places: Place) -> Trip:
    old = getattr(trip, role)
    changed: dict[str, Any] = {role: (*old[:start], *places, *old[end:])}
    return trip._replace(**changed)
