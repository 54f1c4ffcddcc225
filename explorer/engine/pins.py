"""Where the pins of a whole trip land. `locating.py` puts each on a road; here it may have to move on.

A pin given by coordinates leaves a pocket that cuts it off from the place before or after it. The window,
the commands and the API all go by this.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

import numpy as np

from explorer.engine.locating import Landing, Location, Spot, land, location_at, position_of, preferred
from explorer.engine.nearest import NearEdge, edges_near
from explorer.engine.pockets import approaches, pocket_beyond
from explorer.engine.search.labels import NONE
from explorer.engine.trip import Place, Trip, node_place, road_place
from explorer.graph.graph import CLOSED, Graph
from explorer.graph.space.geometry import great_circle
from explorer.support.errors import InputError
from explorer.support.memo import memo_by
from explorer.support.text import distance

_FARTHEST = 500.0  # metres: no pin is moved farther, and one that lands farther gets a warning
_SWAP_GAIN = 10  # how many times nearer to a road swapped coordinates must be, to be suggested
_LEAVING, _REACHING = False, True  # as a flood's `backward`

Locations = list[Location]


def locate_trip(graph: Graph, trip: Trip) -> tuple[Locations, Locations, Locations]:
    """The locations of the sources, the targets and the stops."""
    sources, targets, stops = ([land(graph, place) for place in places] for places in trip.places)
    return out_of_pockets(graph, sources, targets, stops)


def out_of_pockets(
    graph: Graph, sources: Sequence[Landing], targets: Sequence[Landing], stops: Sequence[Landing]
) -> tuple[Locations, Locations, Locations]:
    """The locations of these, once each pin that is cut off has moved. That may cut off its neighbour."""
    stages = [list(sources), *([stop] for stop in stops), list(targets)]
    while cut_off := list(_cut_off_pins(graph, stages)):
        for stage, number in cut_off:
            needs = [_REACHING] * (stage > 0) + [_LEAVING] * (stage < len(stages) - 1)
            stages[stage][number] = Landing(_in_network(graph, stages[stage][number], needs))
    first, *between, last = ([landing.location for landing in stage] for stage in stages)
    return first, last, [stop for (stop,) in between]


def _cut_off_pins(graph: Graph, stages: list[list[Landing]]) -> Iterator[tuple[int, int]]:
    """Yields the stage and the number of each pin that may move, and needs to."""
    for stage, landings in enumerate(stages):
        sides = ((_REACHING, stages[stage - 1 : stage]), (_LEAVING, stages[stage + 1 : stage + 2]))
        for number, landing in enumerate(landings):
            if _may_move(graph, landing) and any(
                _is_cut_off(graph, landing.location, others, backward)
                for backward, neighbours in sides
                for others in neighbours
                if others
            ):
                yield stage, number


def _may_move(graph: Graph, landing: Landing) -> bool:
    return graph.lonlat and landing.point is not None


def _pocket(graph: Graph, location: Location, backward: bool) -> np.ndarray | None:
    """The edges that can be driven after the location, or before it; None unless they are a pocket."""
    node, edge, _ = location[0]
    if edge != NONE:
        edges = [spot.edge for spot in location]
    else:
        edges = approaches(graph, node) if backward else list(graph.exits(node))
    edges = [edge for edge in edges if graph.network.access[edge] != CLOSED]
    pocket = pocket_beyond(graph, edges, backward)
    return pocket if pocket is None or edge != NONE else np.append(pocket, np.array(edges, np.int32))


def is_in_pocket(graph: Graph, location: Location) -> bool:
    return any(_pocket(graph, location, backward) is not None for backward in (_LEAVING, _REACHING))


def prepare_pins(graph: Graph) -> None:
    """Builds the indexes and loads the code that the first pin would otherwise wait for."""
    if graph.has_coordinates:
        x, y = graph.network.position[0].tolist()
        if near := preferred(graph, edges_near(graph, x, y)):
            is_in_pocket(graph, location_at(graph, near))


def _is_cut_off(graph: Graph, location: Location, others: Sequence[Landing], backward: bool) -> bool:
    """Whether the location lies in a pocket that holds none of the others."""
    if (pocket := _pocket(graph, location, backward)) is None:
        return False
    edges = [*pocket.tolist(), *(spot.edge for spot in location if spot.edge != NONE)]
    nodes = (graph.network.tail if backward else graph.network.head)[edges]

    def is_met(other: Spot) -> bool:
        if other.edge == NONE:
            return other in location or other.node in nodes
        alongside = (spot.fraction for spot in location if spot.edge == other.edge)
        is_near = any(other.fraction <= own if backward else own <= other.fraction for own in alongside)
        return is_near or other.edge in pocket

    return not any(is_met(spot) for other in others for spot in other.location)


def _in_network(graph: Graph, landing: Landing, needs: Sequence[bool]) -> Location:
    """The nearest location that can be left or reached, as needed; failing that, the landing's own."""
    assert landing.point is not None
    skipped = np.zeros(graph.edge_count, bool)

    def will_do(near: NearEdge) -> bool:
        for backward in needs:
            if (pocket := _pocket(graph, location_at(graph, near), backward)) is not None:
                skipped[pocket] = True
                return False
        return True

    close = takewhile(lambda near: near.distance <= _FARTHEST, edges_near(graph, *landing.point, skipped))
    near = preferred(graph, filter(will_do, close))
    return location_at(graph, near) if near else landing.location


def lone_location(graph: Graph, landing: Landing, is_target: bool) -> Location:
    """Where a pin lies whose routes lead anywhere, or as a target come from anywhere: outside any pocket."""
    backward = _REACHING if is_target else _LEAVING
    return _moved(graph, [landing], np.ones(1, bool), backward).get(0, landing.location)


def matrix_between(
    graph: Graph,
    sources: Sequence[Landing],
    targets: Sequence[Landing],
    matrix: Callable[[Locations, Locations], np.ndarray],
) -> np.ndarray:
    """The cost of each pair as a trip of its own: its pins move only where it has no route otherwise."""
    starts, ends = ([landing.location for landing in landings] for landings in (sources, targets))
    costs = matrix(starts, ends)
    if not any(_may_move(graph, landing) for landing in (*sources, *targets)):
        return costs
    is_missing = np.isinf(costs)
    rows = _moved(graph, sources, is_missing.any(axis=1), _LEAVING)
    columns = _moved(graph, targets, is_missing.any(axis=0), _REACHING)
    starts = [rows.get(row, location) for row, location in enumerate(starts)]
    ends = [columns.get(column, location) for column, location in enumerate(ends)]
    if rows:
        at = list(rows)
        costs[at] = np.where(is_missing[at], matrix(list(rows.values()), ends), costs[at])
    if columns:
        at = list(columns)
        costs[:, at] = np.where(is_missing[:, at], matrix(starts, list(columns.values())), costs[:, at])
    return costs


def _moved(
    graph: Graph, landings: Sequence[Landing], lacks_routes: np.ndarray, backward: bool
) -> dict[int, Location]:
    """The new location of each marked pin that lies in a pocket, by its number."""
    return {
        number: _in_network(graph, landing, [backward])
        for number, landing in enumerate(landings)
        if lacks_routes[number]
        and _may_move(graph, landing)
        and _pocket(graph, landing.location, backward) is not None
    }


def far_warning(graph: Graph, landing: Landing) -> str:
    """What to tell of a pin that lands far from its coordinates; empty for any other."""
    if not graph.lonlat or landing.point is None or landing.distance <= _FARTHEST:
        return ""
    x, y = landing.point
    metres = float(f"{_metres_off(graph, landing):.3g}")
    warning = f"{Place(point=(x, y))} is {distance(metres)} from the nearest road, where its pin lands."
    swapped = Place(point=(y, x))
    if abs(x) <= 90 and _SWAP_GAIN * _metres_off(graph, land(graph, swapped)) < metres:
        warning += f" Are longitude and latitude swapped? The longitude comes first: {swapped}"
    return warning


def _metres_off(graph: Graph, landing: Landing) -> float:
    return float(great_circle(np.array(landing.point), position_of(graph, landing.location[0])))


def far_warnings(graph: Graph, trip: Trip) -> list[str]:
    """Raises InputError if the graph lacks a place."""
    warnings = (far_warning(graph, land(graph, place)) for places in trip.places for place in places)
    return list(dict.fromkeys(filter(None, warnings)))


def place_of(graph: Graph, spot: Spot) -> Place:
    """The spot as a pin: by id, and for either direction of a road."""
    return node_place(graph, spot.node) if spot.edge == NONE else road_place(graph, spot.edge, spot.fraction)


@memo_by(lambda trip: trip)
def landed(graph: Graph, trip: Trip) -> Trip:
    """The trip with each pin tied to the road that it lands on, for drawing it or for a related graph.

    It stays as it is if the graph lacks one of its places.
    """
    try:
        landings = [[land(graph, place) for place in places] for places in trip.places]
    except InputError:
        return trip
    tied = (
        tuple(
            place if landing.point is None else place_of(graph, location[0])
            for place, landing, location in zip(*role, strict=True)
        )
        for role in zip(trip.places, landings, out_of_pockets(graph, *landings), strict=True)
    )
    sources, targets, stops = tied
    return Trip(sources, targets, stops, trip.turn_at_stops)
