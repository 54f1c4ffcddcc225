"""Turns in words: what a turn and its roads are called."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.graph import rules
from explorer.graph.bans import Bans
from explorer.graph.graph import Graph
from explorer.graph.prices import Prices
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import compass_point, heading_of, length_of

_U_TURN_DEGREES = 150  # for a run through several nodes
# A turn's name, up to so many degrees.
_BENDS = ((25, "Straight"), (55, "Bear {side}"), (140, "{Side}"), (math.inf, "Sharp {side}"))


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
    reach = atlas.typical_length / 3
    headings = [heading_of(atlas.line_of(run[:1])[::-1], reach) + 180]
    for edge in run[1:-1]:
        line = atlas.line_of([edge])
        headings += [heading_of(line, reach), heading_of(line[::-1], reach) + 180] if length_of(line) else []
    headings.append(heading_of(atlas.line_of(run[-1:]), reach))
    return float(((np.diff(headings) + 180) % 360 - 180).sum())


def turn_name(graph: Graph, atlas: Atlas, *run: int) -> str:
    left = turning_left(graph, atlas, run)
    if rules.is_uturn(graph, run[0], run[-1]) or (len(run) > 2 and abs(left) > _U_TURN_DEGREES):
        return "U-turn"
    if not graph.has_coordinates:
        return "On"
    side = "left" if left > 0 else "right"
    words = next(words for limit, words in _BENDS if abs(left) < limit)
    return words.format(side=side, Side=side.title())
