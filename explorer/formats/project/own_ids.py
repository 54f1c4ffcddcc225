"""Edits on a source whose ids are texts. Ours only count those, so they change when a row is added."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace

from explorer.formats.project.roads import NoFit, Road
from explorer.graph.commands import Command, nodes_named
from explorer.graph.graph import Graph


def own_ids_in(graph: Graph, command: Command, roads: Sequence[Road]) -> dict[str, str]:
    """Returns the own id of each node and edge that an edit names, by our name, such as {"n3": "depot"}."""
    nodes = [*nodes_named(command), *(node for road in roads for node in road.nodes)]
    names = {f"n{node}": graph.own_nodes.name(node) for node in nodes if len(graph.own_nodes.ours)}
    if len(graph.own_edges.ours):
        names |= {f"e{road.edge}": graph.own_edges.name(road.edge) for road in roads if road.edge is not None}
    return {ours: own for ours, own in names.items() if own}


def by_own_ids(
    graph: Graph, command: Command, roads: Sequence[Road], own_ids: Mapping[str, str]
) -> tuple[Command, tuple[Road, ...]]:
    """Returns a stored edit with the ids that its own ones have now. Raises NoFit."""

    def node_now(node: int) -> int:
        if (own := own_ids.get(f"n{node}")) is None:
            return node
        if not (found := graph.own_nodes.find(own)) or graph.find_node(found[0]) is None:
            raise NoFit(f"the node {own} is gone")
        return found[0]

    def road_now(road: Road) -> Road:
        ends = tuple(map(node_now, road.nodes))
        if (own := own_ids.get(f"e{road.edge}")) is None:
            return road._replace(nodes=ends)
        for edge_id in graph.own_edges.find(own):
            if (edge := graph.find_edge(edge_id)) is not None and graph.end_ids(edge) == ends:
                return Road(edge_id, ends)
        raise NoFit(f"the edge {own} is gone, or has other ends")

    named = [each.name for each in fields(command) if each.name in ("node", "tail", "head")]
    nodes = {name: node_now(getattr(command, name)) for name in named}
    return replace(command, **nodes), tuple(map(road_now, roads))  # type: ignore[arg-type]
