"""A route in its source's own ids, and as a table."""

from typing import Any

import numpy as np

from explorer.graph.graph import Graph


def original_nodes(graph: Graph, nodes: np.ndarray) -> list[str]:
    """Returns own ids, which for OpenStreetMap are bare numbers. A node without one goes by our name."""
    ids = graph.network.node_ids[nodes].tolist()
    return [graph.own_nodes.name(each) or (str(each) if graph.profile else f"n{each}") for each in ids]


def original_edges(graph: Graph, edges: np.ndarray) -> list[str]:
    """Returns own ids, which for an extract are those of the ways. An edge without one goes by our name."""
    ids = graph.network.edge_ids[edges].tolist()
    if graph.mapped:
        return [
            str(way) if way else f"e{each}" for each, way in zip(ids, graph.mapped.way_ids(ids), strict=True)
        ]
    return [graph.own_edges.name(each) or f"e{each}" for each in ids]


def edge_rows(
    graph: Graph, edges: np.ndarray, shares: np.ndarray, turn_costs: np.ndarray, lengths: np.ndarray | None
) -> list[dict[str, Any]]:
    """`shares` is how much of each edge is driven, and `turn_costs` what is paid on entering it."""
    network = graph.network
    costs = network.cost[edges] * shares + turn_costs
    columns = {
        "edge": original_edges(graph, edges),
        "source": original_nodes(graph, network.tail[edges]),
        "target": original_nodes(graph, network.head[edges]),
        "name": list(map(graph.street_name, edges.tolist())),
        "length": [None] * len(edges) if lengths is None else (lengths * shares).tolist(),
        "cost": costs.tolist(),
        "turn_cost": turn_costs.tolist(),
        "total_cost": costs.cumsum().tolist(),
    }
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
