"""A working graph as an ordinary graph, on which any Dijkstra routes legally."""

from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.router import working_graph
from explorer.graph.arrays import among, owners
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import Graph


class Exported(NamedTuple):
    """Route from a road node's own id to the id under its `arrival`."""

    graph: Graph
    node_columns: dict[str, np.ndarray]
    edge_columns: dict[str, np.ndarray]


def as_plain_graph(graph: Graph, options: Options) -> Exported:
    working, network, nodes = working_graph(graph, options), graph.network, graph.node_count
    stored, starts = working.stored, working.starts
    # The road nodes come first. Where they are not states themselves, their exits lead to the start states.
    own = 0 if options.method != "edge-graph" else nodes
    first_arcs = slice(0, starts.first[-1] if own else 0)
    node = np.concatenate([np.arange(own), stored.state_node])
    shared = np.flatnonzero(np.bincount(node, minlength=nodes) > 1)
    arrival = np.arange(nodes)
    arrival[shared] = len(node) + np.arange(len(shared))
    arriving = np.flatnonzero(arrival[node] >= len(node))
    tail = np.concatenate([owners(stored.first_out) + own, owners(starts.first)[first_arcs], arriving])
    head = np.concatenate([stored.head + own, starts.state[first_arcs] + own, arrival[node[arriving]]])
    cost = np.concatenate([stored.cost, starts.cost[first_arcs], np.zeros(len(arriving))])
    edge = np.concatenate([stored.edge, starts.edge[first_arcs], np.full(len(arriving), -1)])
    node = np.concatenate([node, shared])

    unused = np.flatnonzero(~among(np.arange(1, len(node) + 1), network.node_ids)) + 1
    ids = np.concatenate([network.node_ids, unused[: len(node) - nodes]])
    draft = Draft(np.arange(1, len(tail) + 1), ids[tail], ids[head], cost, node_ids=ids)
    draft.node_position = network.position[node] if graph.has_coordinates else np.full((len(node), 2), np.nan)
    draft.street, draft.street_names = np.append(network.street, 0)[edge], graph.street_names
    draft.road_class = np.append(network.road_class, 0)[edge]
    draft.name, draft.unit = f"{graph.name} ({options.method} working graph)".strip(), graph.unit
    draft.attribution, draft.lonlat = graph.attribution, graph.lonlat
    plain = build_graph(draft)
    road_node = np.empty_like(node)
    road_node[plain.network.nodes_by_id] = node[np.argsort(ids)]
    node_columns = {"road_node": network.node_ids[road_node], "arrival": ids[arrival[road_node]]}
    return Exported(
        plain, node_columns, {"road_edge": np.append(network.edge_ids, -1)[edge[plain.network.edge_ids - 1]]}
    )
