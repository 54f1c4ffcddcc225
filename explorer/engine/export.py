"""A working graph as an ordinary graph, on which any Dijkstra routes legally and pays every turn cost."""

from typing import NamedTuple

import numpy as np

from explorer.engine.building import working_graph
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.metric import all_public, metric_of
from explorer.engine.search.labels import NONE
from explorer.engine.speedups.combining import ArcList
from explorer.graph.arrays import among, owners
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import DESTINATION, OPEN, Graph


class Exported(NamedTuple):
    """The graph and its extra columns. Route from a road node's own id to the id in its `arrival` column."""

    graph: Graph
    node_columns: dict[str, np.ndarray]
    edge_columns: dict[str, np.ndarray]


def _states_and_arcs(graph: Graph, options: Options) -> tuple[np.ndarray, ArcList]:
    """Each state's road node, and the arcs at their true cost. The road nodes come first."""
    working = working_graph(all_public(graph), options)
    stored = working.stored
    arcs = ArcList(owners(stored.first_out), stored.head, stored.cost, stored.edge)
    if METHODS[options.method].queues != "edges":
        return stored.state_node, arcs
    # The road nodes are no states here, so they are added, and their exits lead to the start states.
    nodes = graph.node_count
    is_open = working.starts.terminals["cost"] < np.inf
    starts = working.starts.terminals[is_open]
    departures = ArcList(
        owners(working.starts.first)[is_open], starts["state"] + nodes, starts["cost"], starts["edge"]
    )
    arcs = arcs._replace(tail=arcs.tail + nodes, head=arcs.head + nodes)
    return np.concatenate([np.arange(nodes), stored.state_node]), _joined(arcs, departures)


def _joined(arcs: ArcList, more: ArcList) -> ArcList:
    return ArcList(*map(np.concatenate, zip(arcs, more, strict=True)))


def as_plain_graph(graph: Graph, options: Options) -> Exported:
    network, nodes = graph.network, graph.node_count
    node, arcs = _states_and_arcs(graph, options)
    # A road node with several states gets one more, which they all lead to by arcs with no edge.
    shared = np.flatnonzero(np.bincount(node, minlength=nodes) > 1)
    arrival = np.arange(nodes)
    arrival[shared] = len(node) + np.arange(len(shared))
    arriving = np.flatnonzero(arrival[node] >= len(node))
    arcs = _joined(
        arcs,
        ArcList(arriving, arrival[node[arriving]], np.zeros(len(arriving)), np.full(len(arriving), NONE)),
    )
    node = np.concatenate([node, shared])

    unused = np.flatnonzero(~among(np.arange(1, len(node) + 1), network.node_ids)) + 1
    ids = np.concatenate([network.node_ids, unused[: len(node) - nodes]])
    draft = Draft(np.arange(1, len(arcs.tail) + 1), ids[arcs.tail], ids[arcs.head], arcs.cost, node_ids=ids)
    draft.node_position = network.position[node] if graph.has_coordinates else np.full((len(node), 2), np.nan)
    draft.street = np.append(network.street, 0)[arcs.link]
    draft.street_names = graph.street_names
    draft.road_class = np.append(network.road_class, 0)[arcs.link]
    # An arrival at a node that no public road touches must not make it look public.
    public_roads = metric_of(graph).public_roads
    is_private = ~public_roads.is_public[node[arcs.head]] if public_roads else False
    draft.access = np.where(
        is_private, np.uint8(DESTINATION), np.append(network.access, np.uint8(OPEN))[arcs.link]
    )
    draft.name = f"{graph.name} ({options.method} working graph)".strip()
    draft.unit = graph.unit
    draft.attribution = graph.attribution
    draft.lonlat = graph.lonlat
    draft.may_be_empty = True
    plain = build_graph(draft)
    road_node = np.empty_like(node)
    road_node[plain.network.nodes_by_id] = node[np.argsort(ids)]
    node_columns = {"road_node": network.node_ids[road_node], "arrival": ids[arrival[road_node]]}
    road_edge = np.append(network.edge_ids, -1)[arcs.link[plain.network.edge_ids - 1]]
    return Exported(plain, node_columns, {"road_edge": road_edge})
