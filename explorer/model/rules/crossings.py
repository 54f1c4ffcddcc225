"""Which nodes make one crossing, as those where two divided roads meet do."""

import math
from heapq import heappop, heappush

from explorer.graph.graph import ROAD_CLASSES
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of
from explorer.support.memo import memo_by

_LONGEST_LINK = 35.0  # metres between two of its nodes
_WIDEST = 60.0
_MOST_NODES = 10
_SERVICE = ROAD_CLASSES.index("service")


@memo_by(lambda node: node, keep=8)
def crossing_nodes(atlas: Atlas, node: int) -> frozenset[int]:
    """Returns the nodes of the crossing around this one. Away from street maps, a node stands alone."""
    if atlas.is_diagram or not atlas.projection.lonlat:
        return frozenset([node])
    nodes: set[int] = set()
    waiting = [(0.0, node)]
    while waiting and len(nodes) < _MOST_NODES:
        distance, nearest = heappop(waiting)
        spread = max((math.dist(atlas.position[nearest], atlas.position[each]) for each in nodes), default=0)
        if nearest not in nodes and spread <= _WIDEST:
            nodes.add(nearest)
            for other, length in _linked(atlas, nearest).items():
                heappush(waiting, (distance + length, other))
    while ends := [each for each in nodes - {node} if _is_loose_end(atlas, each, nodes)]:
        nodes.remove(ends[0])
    return frozenset(nodes)


def _roads_at(atlas: Atlas, node: int) -> dict[int, int]:
    """Returns an edge of each road at the node, by the road's number."""
    exits = range(atlas.network.first_out[node], atlas.network.first_out[node + 1])
    return {atlas.edge_road.item(edge): edge for edge in (*exits, *atlas.approaches(node))}


def _other_end(atlas: Atlas, edge: int, node: int) -> int:
    return atlas.network.tail.item(edge) + atlas.network.head.item(edge) - node


def _streets_at(atlas: Atlas, node: int) -> list[int]:
    """Returns the roads at the node, but for driveways and paths."""
    return [
        road for road, edge in _roads_at(atlas, node).items() if atlas.network.road_class[edge] != _SERVICE
    ]


def _has_one_way(atlas: Atlas, node: int) -> bool:
    return any(atlas.road_reverse[road] < 0 for road in _streets_at(atlas, node))


def _linked(atlas: Atlas, node: int) -> dict[int, float]:
    """Returns the near nodes that may belong to it, with their metres. Only one-ways divide a crossing."""
    linked = {}
    for edge in _roads_at(atlas, node).values():
        other, length = _other_end(atlas, edge, node), length_of(atlas.line_of([edge]))
        is_divided = all(_has_one_way(atlas, end) or len(_roads_at(atlas, end)) == 2 for end in (node, other))
        if length <= _LONGEST_LINK and is_divided:
            linked[other] = length
    return linked


def _is_loose_end(atlas: Atlas, node: int, nodes: set[int]) -> bool:
    """Whether the node lies on a street that leaves the crossing, and no other street meets it there."""
    inside = {_other_end(atlas, edge, node) for edge in _roads_at(atlas, node).values()} & nodes
    return len(inside) <= 1 and len(_streets_at(atlas, node)) <= 2
