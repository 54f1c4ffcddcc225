"""An edit in words, with the names of its roads."""

from explorer.graph import commands
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit
from explorer.model.rules.junctions import road_name
from explorer.support.text import cost_text


def edit_title(graph: Graph, edit: Edit) -> str:
    """Returns such as "ban Main Street → Mill Lane", also where this vehicle's graph lacks the roads."""
    command = edit.command
    edge_ids = commands.edges_named(command)
    numbers = graph.find_edges(edge_ids).tolist()
    roads = " → ".join(_road(graph, *pair) for pair in zip(edge_ids, numbers, strict=True))
    match command:
        case commands.Ban() | commands.Allow():
            return f"{type(command).__name__.lower()} {roads}"
        case commands.SetPrice(cost=cost) | commands.SetCost(cost=cost):
            return f"set the cost of {roads} to {cost_text(cost, edit.unit)}"
        case commands.SetAccess(edge=edge_id):
            return str(command).removesuffix(f"e{edge_id}") + roads
    return str(command)


def _road(graph: Graph, edge_id: int, edge: int) -> str:
    if edge >= 0:
        return road_name(graph, edge)
    way = graph.mapped.way_of(edge_id) if graph.mapped else None
    return way.tags.get("name") or f"way {way.id}" if way else f"e{edge_id}"
