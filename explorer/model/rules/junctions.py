"""Turns in words: what a turn and its roads are called."""

from collections.abc import Sequence

import numpy as np

from explorer.engine.directions.manoeuvre import UTURN_DEGREES, modifier_of
from explorer.graph import rules
from explorer.graph.bans import Bans
from explorer.graph.graph import Graph
from explorer.graph.prices import Prices
from explorer.graph.space.geometry import compass_point, degrees_turned, heading_of
from explorer.model.geometry.atlas import Atlas


def long_runs_through(runs: Bans | Prices, approach: int) -> list[int]:
    """Returns the runs of more than two edges that go on after this one."""
    places = np.flatnonzero(runs.edges == approach).astype(np.int32)
    run = runs.first.searchsorted(places, "right") - 1
    is_long = runs.first[run + 1] - runs.first[run] > 2
    return np.unique(run[is_long & (places + 1 < runs.first[run + 1])]).tolist()


def node_title(graph: Graph, node: int) -> str:
    return graph.node_label(node) or graph.node_name(node)


def road_name(graph: Graph, edge: int) -> str:
    if name := graph.street_name(edge) or graph.road_number(edge):
        return name
    edge_id = graph.network.edge_ids.item(edge)
    way = graph.mapped.way_of(edge_id) if graph.mapped and edge_id > 0 else None  # added edges are negative
    return f"way {way.id}" if way else graph.edge_name(edge)


def run_name(graph: Graph, edges: Sequence[int]) -> str:
    return " → ".join(road_name(graph, edge) for edge in edges)


def is_street_map(graph: Graph) -> bool:
    """Returns whether its roads go by names, so that an id would tell a driver nothing."""
    return graph.lonlat and len(graph.street_names) > 1


def run_place(graph: Graph, edges: Sequence[int]) -> str:
    """Returns `run_name`, or "on Main Street" for a run that stays on one street."""
    streets = {graph.street_name(edge) for edge in edges}
    return f"on {min(streets)}" if len(streets) == 1 and all(streets) else run_name(graph, edges)


def coming_from(atlas: Atlas, edge: int) -> str:
    return compass_point(heading_of(atlas.line_of([edge])[::-1], atlas.typical_length / 3))


def turning_left(graph: Graph, atlas: Atlas, run: Sequence[int]) -> float:
    """Returns the degrees that a run turns to the left, from its first edge's end to its last one's start."""
    if rules.is_uturn(graph, run[0], run[-1]):
        return 180.0
    return degrees_turned([atlas.line_of([edge]) for edge in run], atlas.typical_length / 3)


def turn_name(graph: Graph, atlas: Atlas, *run: int) -> str:
    left = turning_left(graph, atlas, run)
    if rules.is_uturn(graph, run[0], run[-1]) or (len(run) > 2 and abs(left) > UTURN_DEGREES):
        return "U-turn"
    if not graph.has_coordinates:
        return "On"
    return modifier_of(left).replace("slight", "bear").capitalize()
