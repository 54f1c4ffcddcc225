"""Turns in words: what a junction allows, and the streets of a route."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph import rules
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.curves import point_at

ALLOWED, BANNED, MANDATORY = "allowed", "banned", "mandatory"
_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


class Exit(NamedTuple):
    edge: int
    status: str
    origin: str
    by_policy: bool


class Stretch(NamedTuple):
    turn: str
    street: str
    cost: float
    edges: list[int]


def exits_after(graph: Graph, approach: int) -> list[Exit]:
    """An exit is mandatory where bans leave no other, a U-turn included."""
    banned, edges = rules.banned_turns(graph, approach), graph.exits(graph.network.head[approach])
    exits = []
    for edge in edges:
        if edge in banned:
            exits.append(Exit(edge, BANNED, graph.bans.origin(banned[edge]), False))
        elif rules.policy_forbids(graph, approach, edge, graph.uturns):
            exits.append(Exit(edge, BANNED, rules.origin(graph, rules.POLICY), True))
        elif banned and len(banned) == len(edges) - 1:
            exits.append(
                Exit(edge, MANDATORY, ", ".join(sorted(set(map(graph.bans.origin, banned.values())))), False)
            )
        else:
            exits.append(Exit(edge, ALLOWED, "", False))
    return exits


def long_bans_through(graph: Graph, approach: int) -> list[int]:
    bans = graph.bans
    places = np.flatnonzero(bans.edges == approach).astype(np.int32)
    ban = bans.first.searchsorted(places, "right") - 1
    return np.unique(
        ban[(bans.first[ban + 1] - bans.first[ban] > 2) & (places + 1 < bans.first[ban + 1])]
    ).tolist()


def road_name(graph: Graph, edge: int) -> str:
    return graph.street_name(edge) or graph.edge_name(edge)


def run_name(graph: Graph, edges: Sequence[int]) -> str:
    return " → ".join(road_name(graph, edge) for edge in edges)


def _angle(line: np.ndarray, reach: float) -> float:
    across, up = point_at(line, reach)[0] - line[0]
    return math.degrees(math.atan2(up, across))


def coming_from(atlas: Atlas, edge: int) -> str:
    return _COMPASS[round(_angle(atlas.line_of([edge])[::-1], atlas.typical_length / 3) / 45) % 8]


def turn_name(graph: Graph, atlas: Atlas, approach: int, onward: int) -> str:
    if rules.is_uturn(graph, approach, onward):
        return "U-turn"
    if not graph.has_coordinates:
        return "On"
    reach = atlas.typical_length / 3
    left = (
        _angle(atlas.line_of([onward]), reach) - _angle(atlas.line_of([approach])[::-1], reach)
    ) % 360 - 180
    side = "left" if left > 0 else "right"
    return (
        "Straight"
        if abs(left) < 25
        else f"Bear {side}"
        if abs(left) < 55
        else side.title()
        if abs(left) < 140
        else f"Sharp {side}"
    )


def directions(graph: Graph, atlas: Atlas, route: Sequence[int]) -> list[Stretch]:
    """A new line for each new street, and for each real turn at a junction."""
    stretches: list[Stretch] = []
    for at, edge in enumerate(route):
        cost, street = float(graph.network.cost[edge]), graph.street_name(edge)
        same = at > 0 and not atlas.is_diagram and street == graph.street_name(route[at - 1])
        choice = len(graph.exits(graph.network.tail[edge])) > 2 or (
            at and rules.is_uturn(graph, route[at - 1], edge)
        )
        turn = (
            "Start"
            if not at
            else turn_name(graph, atlas, route[at - 1], edge)
            if choice or not same
            else "On"
        )
        if same and turn.startswith(("On", "Straight", "Bear")):
            stretches[-1].edges.append(edge)
            stretches[-1] = stretches[-1]._replace(cost=stretches[-1].cost + cost)
        else:
            stretches.append(Stretch(turn, road_name(graph, edge), cost, [edge]))
    return stretches
