"""Why the road under the pointer is closed."""

import numpy as np

from explorer.graph.graph import CLOSED, DESTINATION, Graph
from explorer.graph.source.mapped import Closure
from explorer.model.geometry.atlas import Atlas, nearest_line

DESTINATION_ONLY = "destination-only"
BY_EDIT = Closure("edit", "", "closed by an edit")


def closure_of(graph: Graph, edge: int) -> Closure | None:
    """Returns what keeps routes off an edge of the graph: an edit, or that it is destination-only."""
    if graph.network.access[edge] == DESTINATION:
        tag = graph.mapped.destination_only_tag(graph.network.edge_ids.item(edge)) if graph.mapped else ""
        return Closure(DESTINATION_ONLY, tag, "no through traffic")
    return BY_EDIT if graph.network.access[edge] == CLOSED else None


def _said(closure: Closure) -> str:
    return closure.words[:1].upper() + closure.words[1:] + (f" ({closure.tag})" if closure.tag else "")


def closure_at(graph: Graph, atlas: Atlas, point: np.ndarray, within: float) -> str:
    """Returns why the road at this point is closed; empty for an open road, and where there is none."""
    road, shut = atlas.nearest_road(point), nearest_line(atlas.closed, point)
    reach = min(within, road.distance + within / 10) if road else within  # one line may be both
    if shut and shut.distance <= reach:
        closed, index = graph.closed_roads, atlas.closed_index[shut.road]
        one_way = ", in one direction" if closed.reverse_is_open[index] else ""
        return _said(closed.closures[closed.closure[index]]) + one_way
    if road is None or road.distance > within:
        return ""
    network, edges = graph.network, atlas.directions(road.road)
    node = atlas.nearest_node(point)
    barrier = graph.mapped.barriers.get(network.node_ids.item(node)) if graph.mapped else None
    if barrier and np.hypot(*(atlas.position[node] - point)) <= within:
        return _said(barrier)
    closures = [closure for edge in edges if (closure := closure_of(graph, edge))]
    if BY_EDIT in closures:
        return _said(BY_EDIT) + ("" if closures.count(BY_EDIT) == len(edges) else ", in one direction")
    return _said(closures[0]) if closures else ""
