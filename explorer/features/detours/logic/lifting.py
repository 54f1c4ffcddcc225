"""A graph with its rules lifted, on which to find the ways that the rules forbid."""

from dataclasses import replace

import numpy as np

from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.bans import bans_of
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import CLOSED, OPEN, Graph
from explorer.model.document import edits
from explorer.model.geometry.atlas import Atlas
from explorer.support.limits import LARGEST_ID

# A hesitant way takes a closed road only if that is so many times shorter than going round.
_RELUCTANCE = 1.5
_RELUCTANCE_OFF_ROAD = 6.0  # for what is no road for the vehicle


def has_more_roads(graph: Graph, atlas: Atlas) -> bool:
    """Whether lifting the rules adds edges. On a diagram, an edge with no reverse is no one-way street."""
    is_street_map = graph.lonlat and not atlas.is_diagram
    return bool(graph.mapped or (is_street_map and (atlas.road_reverse < 0).any()))


def lifted(graph: Graph, atlas: Atlas, original: Graph) -> Graph:
    """Every road open both ways, and no bans. Costs and turn costs stay, as the user has edited them."""
    free = graph
    if graph.mapped:
        free = graph.mapped.opened()
        if graph is not original:
            free = edits.carry_over(original, graph, free)[0]
    elif has_more_roads(graph, atlas):
        free = _with_reverses(graph, atlas.road_edge[atlas.road_reverse < 0])
    network = free.network._replace(access=np.full(free.edge_count, OPEN, np.uint8))
    return replace(free, network=network).with_bans(bans_of([]), "anywhere")


def _with_reverses(graph: Graph, one_ways: np.ndarray) -> Graph:
    network, prices = graph.network, graph.prices
    first_id = int(network.edge_ids.max()) + 1
    if first_id + len(one_ways) > LARGEST_ID:
        return graph
    edges = np.concatenate([np.arange(graph.edge_count), one_ways])
    first, bends = select_lists(network.shape_first, one_ways)
    backwards = (first[:-1] + first[1:] - 1)[owners(first)] - np.arange(len(bends))
    draft = Draft(
        np.concatenate([network.edge_ids, first_id + np.arange(len(one_ways))]),
        network.node_ids[np.concatenate([network.tail, network.head[one_ways]])],
        network.node_ids[np.concatenate([network.head, network.tail[one_ways]])],
        network.cost[edges],
        street=network.street[edges],
        street_names=graph.street_names,
        shape_first=offsets(np.diff(network.shape_first)[edges]),
        shape_points=np.concatenate([network.shape_points, network.shape_points[bends[backwards]]]),
        node_ids=network.node_ids,
        node_position=network.position,
        unit=graph.unit,
        lonlat=True,
        price_first=prices.first,
        price_edge_ids=network.edge_ids[prices.edges],
        price_cost=prices.cost,
        price_line=prices.line,
    )
    return build_graph(draft)


def _off_road(graph: Graph, free: Graph) -> np.ndarray:
    """The edges of the free graph that are no road for the vehicle at all."""
    if not graph.mapped:
        return np.zeros(0, np.int32)
    closed = graph.mapped.closed
    is_off_road = np.array([closure.kind == "road" for closure in closed.closures], bool)
    edges = free.find_edges(closed.edge_ids[is_off_road[closed.closure]])
    return edges[edges >= 0]


def roads_only(graph: Graph, free: Graph) -> Graph:
    """Nobody calls it a detour that a bicycle keeps off the motorway."""
    access = free.network.access.copy()
    access[_off_road(graph, free)] = CLOSED
    return replace(free, network=free.network._replace(access=access))


def hesitant(graph: Graph, free: Graph) -> Graph:
    """Closed roads cost more. The U-turn policy stays, or a way would turn just behind a dragged point."""
    factor = np.ones(free.edge_count)
    if free.network.edge_ids is not graph.network.edge_ids:
        factor[graph.find_edges(free.network.edge_ids) < 0] = _RELUCTANCE
    factor[_off_road(graph, free)] = _RELUCTANCE_OFF_ROAD
    return replace(free, network=free.network._replace(cost=factor * free.network.cost), uturns=graph.uturns)
