"""A part of a graph, with the rules that lie inside it."""

import numpy as np

from explorer.graph.arrays import owners, select_lists
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import Graph
from explorer.graph.runs import Listed


def region_of(graph: Graph, nodes: int) -> Graph:
    """Returns the graph of about so many nodes around the middle. It has no names and no background."""
    network = graph.network
    distance = np.abs(network.position - np.median(network.position[:: 1 + nodes // 1000], axis=0)).max(
        axis=1
    )
    is_inside = distance <= np.partition(distance, nodes)[nodes]
    has_edge = is_inside[network.tail] & is_inside[network.head]
    edges = np.flatnonzero(has_edge)
    draft = Draft(
        edges, network.tail[edges], network.head[edges], network.cost[edges], access=network.access[edges]
    )
    draft.node_ids = np.flatnonzero(is_inside)
    draft.node_position = network.position[is_inside]
    draft.shape_first, points = select_lists(network.shape_first, edges)
    draft.shape_points = network.shape_points[points]
    draft.lonlat, draft.uturns = graph.lonlat, graph.uturns
    bans, prices = _runs_on(graph.bans, has_edge), _runs_on(graph.prices, has_edge)
    draft.ban_first, draft.ban_edge_ids = bans.first, bans.edges
    draft.price_first, draft.price_edge_ids, draft.price_cost = prices.first, prices.edges, prices.cost
    return build_graph(draft)


def _runs_on(runs: Listed, has_edge: np.ndarray) -> Listed:
    return runs.without(owners(runs.first)[~has_edge[runs.edges]])
