"""Finding places in one graph, by its own numbers of nodes and edges."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from explorer.engine.nearest import NearEdge, edges_near
from explorer.engine.search.labels import NONE
from explorer.engine.sharing import shared_by
from explorer.engine.trip import Place
from explorer.graph.graph import ROAD_CLASSES, Graph
from explorer.graph.space.geometry import edge_line, step_lengths
from explorer.support.errors import InputError, printable

_ORDINARY_WITHIN = 50.0  # metres
_FERRY = ROAD_CLASSES.index("ferry")
# Beyond this many look-ups of an edge's id, sorting the ids once is quicker than scanning them each time.
_SCANS_A_SORT = 20


class Spot(NamedTuple):
    """A node, or a position on one directed edge."""

    node: int  # for an edge, its tail
    edge: int = NONE
    fraction: float = 0.0


Location = tuple[Spot, ...]  # the spots that count as one place


def spot_on(graph: Graph, edge: int, fraction: float) -> Spot:
    return Spot(graph.network.tail.item(edge), int(edge), float(fraction))


class Landing(NamedTuple):
    """Where a place lies; and if coordinates decided that, what they are and how far off."""

    location: Location
    point: tuple[float, float] | None = None
    distance: float = 0.0


def locate(graph: Graph, place: Place) -> Location:
    """The spots that a place stands for, taken alone. Raises InputError if the graph lacks the place."""
    return land(graph, place).location


def land(graph: Graph, place: Place) -> Landing:
    if place.node is not None:
        if (node := graph.find_node(place.node)) is not None:
            return Landing((Spot(node),))
        if bends := graph.find_bends(place.node):
            return Landing(
                tuple(spot_on(graph, edge, _fractions(graph, edge)[bend + 1]) for edge, bend in bends)
            )
    elif place.edge is not None and (edge := _find_edge(graph, place.edge)) is not None:
        spot = spot_on(graph, edge, place.fraction)
        return Landing(_in_either_direction(graph, spot) if place.either_way else (spot,))
    if place.point is not None:
        return _land_point(graph, *place.point)
    missing = f"node 'n{place.node}'" if place.node is not None else f"edge 'e{place.edge}'"
    raise InputError(f"unknown {missing} in {printable(graph.name) or 'the graph'}")


def _land_point(graph: Graph, x: float, y: float) -> Landing:
    name = Place(point=(x, y))
    if not graph.has_coordinates:
        raise InputError(f"{name}: {printable(graph.name) or 'the graph'} has no coordinates")
    if graph.lonlat and (abs(x) > 180 or abs(y) > 90):
        raise InputError(f"{name}: the longitude (first) must be within ±180, and the latitude within ±90")
    near = preferred(graph, edges_near(graph, x, y))
    if near is None:
        raise InputError(f"{name}: there is no road near this point")
    return Landing(location_at(graph, near), (x, y), near.distance)


def preferred(graph: Graph, by_distance: Iterable[NearEdge]) -> NearEdge | None:
    """The first edge; but on a map, an ordinary road close by goes before a tunnel or a ferry."""
    nearest = None
    for near in by_distance:
        if nearest and near.distance > _ORDINARY_WITHIN:
            break
        if not graph.lonlat or _is_ordinary(graph, near.edge):
            return near
        nearest = nearest or near
    return nearest


def _is_ordinary(graph: Graph, edge: int) -> bool:
    tunnels, edge_id = graph.road_layout.tunnels, graph.network.edge_ids[edge]
    rank = tunnels.searchsorted(edge_id)
    is_tunnel = rank < len(tunnels) and tunnels[rank] == edge_id
    return not is_tunnel and graph.network.road_class[edge] != _FERRY


def location_at(graph: Graph, near: NearEdge) -> Location:
    """That point of the edge's road, in either direction; a node if that is where it lies."""
    if 0 < near.fraction < 1:
        return _in_either_direction(graph, spot_on(graph, near.edge, near.fraction))
    return (Spot((graph.network.tail if near.fraction <= 0 else graph.network.head).item(near.edge)),)


class _EdgeFinder:
    def __init__(self) -> None:
        self.scans = 0
        self.by_id: np.ndarray | None = None


def _find_edge(graph: Graph, edge_id: int) -> int | None:
    ids = graph.network.edge_ids
    finder = shared_by(ids, "edge finder", _EdgeFinder)
    if finder.by_id is None:
        finder.scans += 1
        if finder.scans <= _SCANS_A_SORT:
            return graph.find_edge(edge_id)
        finder.by_id = np.argsort(ids)
    rank = ids.searchsorted(edge_id, sorter=finder.by_id)
    return finder.by_id.item(rank) if rank < len(ids) and ids[finder.by_id[rank]] == edge_id else None


def _in_either_direction(graph: Graph, spot: Spot) -> Location:
    """The same position on every edge that runs along the spot's edge, either way."""
    along = _edges_along(graph, spot.node, graph.shape(spot.edge), graph.network.head.item(spot.edge))
    parallel = [spot._replace(edge=edge) for edge in along]
    return tuple(dict.fromkeys([spot, *parallel, *opposite_spots(graph, spot)]))


def opposite_spots(graph: Graph, spot: Spot) -> list[Spot]:
    """The same position on each edge that retraces the spot's edge."""
    head = graph.network.head.item(spot.edge)
    against = _edges_along(graph, head, graph.shape(spot.edge)[::-1], spot.node)
    return [Spot(head, edge, 1 - spot.fraction) for edge in against if edge != spot.edge]


def _edges_along(graph: Graph, tail: int, shape: np.ndarray, head: int) -> list[int]:
    heads, points = graph.network.head, shape.tolist()  # short lists compare sooner than arrays
    return [
        edge
        for edge in graph.exits(tail)
        if heads.item(edge) == head and graph.shape(edge).tolist() == points
    ]


def _fractions(graph: Graph, edge: int) -> np.ndarray:
    """How far along the edge each point of its line is. Cost is spread evenly over the length."""
    along = np.cumulative_sum(step_lengths(graph, edge_line(graph, edge)), include_initial=True)
    return along / along[-1] if along[-1] else np.linspace(0, 1, len(along))


def edge_part(graph: Graph, edge: int, start: float, end: float) -> np.ndarray:
    """The line of an edge between two fractions."""
    line, fractions = edge_line(graph, edge), _fractions(graph, edge)
    if graph.lonlat:
        line[:, 0] = np.unwrap(line[:, 0], period=360)
    ends = np.column_stack([np.interp([start, end], fractions, axis) for axis in line.T])
    part = np.concatenate([ends[:1], line[(start < fractions) & (fractions < end)], ends[1:]])
    if graph.lonlat:
        part[:, 0] -= 360 * np.sign(part[:, 0]) * (np.abs(part[:, 0]) > 180)
    return part


def position_of(graph: Graph, spot: Spot) -> np.ndarray:
    """Where the spot lies, in the file's coordinates."""
    if spot.edge == NONE:
        return graph.network.position[spot.node]
    return edge_part(graph, spot.edge, spot.fraction, spot.fraction)[0]
