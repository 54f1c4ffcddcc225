"""A search's route and its alternatives, made ready to be listed and drawn. This runs in a worker."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.trip import Trip
from explorer.model.document.engines import Engines
from explorer.model.geometry.curves import distance_to, lengths_along, point_at_share, points_at
from explorer.model.rules.junctions import is_street_map, road_name
from explorer.model.search.pane_search import PaneSearch, with_alternative
from explorer.model.search.summary import extra_cost
from explorer.support.progress import Progress
from explorer.support.text import cost_text

_ALTERNATIVES = 2
_TAG_POINTS = 48


class RouteChoice(NamedTuple):
    search: PaneSearch  # with this route
    road: str  # the one that sets it apart
    tag: str  # its extra cost, or that it is the best
    tag_points: np.ndarray  # where that may stand, the farthest from the other routes first


def route_choices(engines: Engines, search: PaneSearch, trip: Trip, progress: Progress) -> list[RouteChoice]:
    """Returns the search's own route and then its alternatives; nothing if it has none."""
    # Every exact method has the same alternatives, so one engine keeps what they need.
    found = engines.get(Options(), progress).alternatives(search.result, trip, _ALTERNATIVES, progress)
    routes = [search, *(with_alternative(search, result, number) for number, result in enumerate(found, 1))]
    choices: list[RouteChoice] = []
    for route in routes if found else ():
        others = [other for other in routes if other is not route]
        road = _own_road(route, others, {choice.road for choice in choices})
        extra = cost_text(extra_cost(route.result.cost, search.result.cost), search.graph.unit)
        tag = f"+{extra}" if route.alternative else "Best"
        choices.append(RouteChoice(route, road, tag, _tag_points(route, others)))
    return choices


def _own_road(route: PaneSearch, others: list[PaneSearch], used: set[str]) -> str:
    """Returns the name of the road that it spends most on, where the fewest others drive too."""
    graph, edges = route.graph, route.result.edge_numbers
    company = np.sum([np.isin(edges, other.result.edge_numbers) for other in others], axis=0)
    spent: Counter[str] = Counter()
    own = edges[company == company.min()].tolist()
    for edge in own:
        spent[graph.road_number(edge) or graph.street_name(edge)] += graph.network.cost.item(edge)
    names = (name for name, _ in spent.most_common() if name and name not in used)
    return next(names, "unnamed roads" if is_street_map(graph) else road_name(graph, own[len(own) // 2]))


def _tag_points(route: PaneSearch, others: list[PaneSearch]) -> np.ndarray:
    if route.atlas.is_diagram:  # between an edge's own label and its nodes
        lines = (route.atlas.line_of([edge]) for edge in route.result.edge_numbers[:_TAG_POINTS].tolist())
        points = np.array([point_at_share(line, share) for line in lines for share in (0.28, 0.72)])
    else:
        along = lengths_along(route.route)
        points = points_at(route.route, along, np.linspace(0, along[-1], _TAG_POINTS))
    clearance = np.array([min(distance_to(other.route, point) for other in others) for point in points])
    order = np.argsort(-clearance, kind="stable")
    return points[order[clearance[order] >= 0.1 * clearance.max()]]
