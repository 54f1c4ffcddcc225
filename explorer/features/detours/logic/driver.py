"""A driver's view of a forbidden way: whether it would tempt anyone, and whether its saving is felt."""

import math
from itertools import takewhile

import numpy as np

from explorer.engine.locating import edge_part, opposite_spots, spot_on
from explorer.engine.nearest import edges_near
from explorer.features.detours.logic.shortcuts import Shortcut
from explorer.graph.arrays import among
from explorer.graph.graph import ROAD_CLASSES, Graph

# A saving is felt from this share of the route's cost on; never below the least, always from ten times that.
_FELT_SHARE = 0.1
_LEAST_FELT = {"s": 30.0, "m": 250.0, "dm": 2500.0}  # by unit
_FAST_ROADS = [ROAD_CLASSES.index(name) for name in ("motorway", "trunk")]
_WIDEST_MEDIAN = 50.0  # metres
_WIDEST_NAMELESS_MEDIAN = 25.0  # a nameless road farther off may well be the next street
_ALONGSIDE = math.cos(math.radians(30))


def least_felt_saving(graph: Graph, route_cost: float) -> float:
    if graph.unit not in _LEAST_FELT:
        return _FELT_SHARE * route_cost
    least = _LEAST_FELT[graph.unit]
    return min(max(_FELT_SHARE * route_cost, least), 10 * least)


def unthinkable_edges(graph: Graph, opened: Graph) -> np.ndarray:
    """Returns the edges of `opened` that go the wrong way along a fast road, a ramp or a roundabout."""
    network, layout = graph.network, graph.road_layout
    is_strict = np.isin(network.road_class, _FAST_ROADS)
    is_strict |= among(network.edge_ids, np.concatenate([layout.links, layout.roundabouts]))
    added = np.flatnonzero(graph.find_edges(opened.network.edge_ids) < 0)
    strict = opened.find_edges(network.edge_ids[is_strict])
    tail, head = opened.network.tail.astype(np.int64), opened.network.head.astype(np.int64)
    backwards = head[strict] * opened.node_count + tail[strict]
    return added[among(tail[added] * opened.node_count + head[added], backwards)]


def takes_opposite_carriageway(graph: Graph, opened: Graph, shortcut: Shortcut) -> bool:
    """Returns whether it goes against a one-way that has its street's other direction alongside."""
    one_ways = (obstacle for obstacle in shortcut.obstacles if obstacle.kind == "one-way")
    stretches = (shortcut.path["edge"][each.at : each.at + len(each.edge_ids)] for each in one_ways)
    return any(_has_own_side(graph, opened, edge) for stretch in stretches for edge in stretch.tolist())


def _has_own_side(graph: Graph, opened: Graph, wrong_way: int) -> bool:
    (x, y), heading = _heading_at(opened, wrong_way, 0.5)
    name = opened.street_name(wrong_way)
    widest = _WIDEST_MEDIAN if name else _WIDEST_NAMELESS_MEDIAN
    by_distance = edges_near(graph, x, y)
    return any(
        graph.street_name(edge) == name
        and 0 < fraction < 1
        and not opposite_spots(graph, spot_on(graph, edge, fraction))
        and _heading_at(graph, edge, fraction)[1] @ heading > _ALONGSIDE
        for edge, fraction, _ in takewhile(lambda near: near.distance < widest, by_distance)
    )


def _heading_at(graph: Graph, edge: int, fraction: float) -> tuple[np.ndarray, np.ndarray]:
    """Returns that point of the edge, and the direction of driving there as a unit vector."""
    point, ahead = edge_part(graph, edge, fraction, min(fraction + 0.01, 1.0))[[0, -1]]
    step = (ahead - point) * (math.cos(math.radians(point[1])), 1.0)
    return point, step / (np.hypot(*step) or 1.0)
