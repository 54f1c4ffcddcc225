"""What the trip's fields call a pin."""

import re

import numpy as np

from explorer.engine.trip import Place
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas, nearest_line
from explorer.model.geometry.places import place_title, point_of
from explorer.support.memo import memo_by

_NEAR_METRES = 150.0


def pin_title(graph: Graph, atlas: Atlas, place: Place) -> str:
    """Returns its label or street. On a nameless road of a map, it names a street nearby."""
    title = place_title(graph, place)
    is_nameless = graph.lonlat and re.fullmatch(r"(On e|n)-?[0-9]+", title)
    street = _street_near(atlas, graph, place) if is_nameless else ""
    return f"Near {street}" if street else title


@memo_by(lambda graph, place: place, keep=100)
def _street_near(atlas: Atlas, graph: Graph, place: Place) -> str:
    point = point_of(atlas, graph, place)
    if point is None or len(graph.street_names) < 2:
        return ""
    roads = atlas.roads_near(point - _NEAR_METRES, point + _NEAR_METRES)
    named = roads[graph.network.street[atlas.road_edge[roads]] > 0]
    wanted = np.zeros(len(atlas.road_edge), bool)
    wanted[named] = True
    hit = nearest_line(atlas.lines, point, wanted) if len(named) else None
    return graph.street_name(atlas.road_edge.item(hit.road)) if hit and hit.distance < _NEAR_METRES else ""
