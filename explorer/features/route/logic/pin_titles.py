"""What the trip's fields call a pin."""

import math
import re

from explorer.engine.trip import Place
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.places import nearest_on, place_title, point_of
from explorer.support.memo import memo_by

_NEAR_METRES = 150.0


@memo_by(lambda atlas, place: place, keep=100)
def pin_title(graph: Graph, atlas: Atlas, place: Place) -> str:
    """Returns its label or street. On a nameless road of a map, it names a street nearby."""
    title = place_title(graph, place)
    point = point_of(atlas, graph, place)
    if point is None or not graph.lonlat or not re.fullmatch(r"(On e|n)-?[0-9]+", title):
        return title
    roads = atlas.roads_near(point - _NEAR_METRES, point + _NEAR_METRES)
    edges = atlas.road_edge[roads]
    named = edges[graph.network.street[edges] > 0].tolist() if len(graph.street_names) > 1 else []
    gaps = [math.dist(nearest_on(atlas.line_of([edge]), point), point) for edge in named]
    gap, edge = min(zip(gaps, named, strict=True), default=(math.inf, 0))
    return f"Near {graph.street_name(edge)}" if gap < _NEAR_METRES else title
