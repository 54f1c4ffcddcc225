"""A graph with its rules lifted, on which to find the ways that the rules forbid."""

from dataclasses import replace

import numpy as np

from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.bans import bans_of
from explorer.graph.draft import Draft, build_graph
from explorer.graph.edits.difference import difference
from explorer.graph.edits.editing import apply_what_fits
from explorer.graph.graph import CLOSED, OPEN, Graph
from explorer.model.geometry.atlas import Atlas
from explorer.support.limits import LARGEST_ID

# With surcharges, a way takes a closed road only if that is so many times shorter than going round.
_SURCHARGE = 1.5
_SURCHARGE_OFF_ROAD = 6.0  # for what is no road for the vehicle


def has_more_roads(graph: Graph, atlas: Atlas) -> bool:
    """Returns whether lifting the rules adds edges. A diagram's edges are no one-way streets."""
    is_street_map = graph.lonlat and not atlas.is_diagram
    return bool(graph.mapped or (is_street_map and (atlas.road_reverse < 0).any()))


def without_rules(graph: Graph, atlas: Atlas, original: Graph) -> Graph:
    """Returns the graph with every road open both ways and no bans. Edited costs and turn costs stay."""
    opened = graph
    if graph.mapped:
        opened = apply_what_fits(graph.mapped.opened(), difference(original, graph))[0]
    elif has_more_roads(graph, atlas):
        opened = _with_reverses(graph, atlas.road_edge[atlas.road_reverse < 0])
    network = opened.network._replace(access=np.full(opened.edge_count, OPEN, np.uint8))
    return replace(opened, network=network).with_bans(bans_of([]), "anywhere")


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


def _off_road(graph: Graph, opened: Graph) -> np.ndarray:
    """Returns the edges of the open graph that are no road for the vehicle at all."""
    if not graph.mapped:
        return np.zeros(0, np.int32)
    closed = graph.mapped.closed
    is_off_road = np.array([closure.kind == "road" for closure in closed.closures], bool)
    edges = opened.find_edges(closed.edge_ids[is_off_road[closed.closure]])
    return edges[edges >= 0]


def roads_only(graph: Graph, opened: Graph) -> Graph:
    """Closes what is no road for the vehicle, so that a bicycle's avoiding a motorway is no detour."""
    access = opened.network.access.copy()
    access[_off_road(graph, opened)] = CLOSED
    return replace(opened, network=opened.network._replace(access=access))


def with_surcharges(graph: Graph, opened: Graph) -> Graph:
    """Makes closed roads dearer. The U-turn policy stays, or a way would turn just behind a dragged point."""
    factor = np.ones(opened.edge_count)
    if opened.network.edge_ids is not graph.network.edge_ids:
        factor[graph.find_edges(opened.network.edge_ids) < 0] = _SURCHARGE
    factor[_off_road(graph, opened)] = _SURCHARGE_OFF_ROAD
    network = opened.network._replace(cost=factor * opened.network.cost)
    return replace(opened, network=network, uturns=graph.uturns, turning_places=graph.turning_places)
