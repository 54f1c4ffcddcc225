"""Turns in words: what a junction allows, at what cost, and what its roads are called."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph import rules
from explorer.graph.bans import Bans
from explorer.graph.graph import CLOSED, Graph
from explorer.graph.prices import Prices
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import compass_point, heading_of

ALLOWED, BANNED, MANDATORY = "allowed", "banned", "mandatory"
# A turn's name, up to so many degrees.
_BENDS = ((25, "Straight"), (55, "Bear {side}"), (140, "{Side}"), (math.inf, "Sharp {side}"))


class Exit(NamedTuple):
    edge: int
    status: str  # of the turn by itself
    origin: str = ""
    by_policy: bool = False
    cost: float = 0.0  # of the turn
    depends_on: tuple[int, ...] = ()  # the long bans that end with this turn, and so forbid it to some
    is_closed: bool = False  # the road, to all arrivals


def exits_after(graph: Graph, approach: int) -> list[Exit]:
    """Returns each exit with its status. One is mandatory where bans leave no other, a U-turn included."""
    banned = rules.banned_turns(graph, approach)
    edges = graph.exits(graph.network.head[approach])
    ending: dict[int, list[int]] = {}
    for ban in long_runs_through(graph.bans, approach):
        *_, before, last = graph.bans.run(ban)
        if before == approach:
            ending.setdefault(last, []).append(ban)
    exits = []
    for edge in edges:
        if edge in banned:
            found = Exit(edge, BANNED, graph.bans.origin(banned[edge]))
        elif rules.policy_forbids(graph, approach, edge, graph.uturns):
            found = Exit(edge, BANNED, rules.origin(graph, rules.POLICY), by_policy=True)
        elif banned and len(banned) == len(edges) - 1:
            found = Exit(edge, MANDATORY, ", ".join(sorted(set(map(graph.bans.origin, banned.values())))))
        else:
            found = Exit(edge, ALLOWED)
        exits.append(
            found._replace(
                cost=graph.price_of((approach, edge)),
                depends_on=() if found.status == BANNED else tuple(ending.get(edge, ())),
                is_closed=bool(graph.network.access[edge] == CLOSED),
            )
        )
    return exits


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


def turn_name(graph: Graph, atlas: Atlas, approach: int, onward: int) -> str:
    if rules.is_uturn(graph, approach, onward):
        return "U-turn"
    if not graph.has_coordinates:
        return "On"
    reach = atlas.typical_length / 3
    behind = heading_of(atlas.line_of([approach])[::-1], reach)
    left = (heading_of(atlas.line_of([onward]), reach) - behind) % 360 - 180
    side = "left" if left > 0 else "right"
    words = next(words for limit, words in _BENDS if abs(left) < limit)
    return words.format(side=side, Side=side.title())
