"""Which ban forbids a move, read straight from the ban list.

This shares no code with the automaton that the searches use, so that it can check them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.graph import Graph

POLICY = -1


class Breach(NamedTuple):
    edges: tuple[int, ...]
    ban: int  # its number, or POLICY for a U-turn that only the policy forbids
    start: int  # where in the route it begins


def is_uturn(graph: Graph, edge: int, following: int) -> bool:
    tail, head = graph.network.tail, graph.network.head
    if head[following] != tail[edge] or tail[following] != head[edge] or tail[edge] == head[edge]:
        return False
    return np.array_equal(graph.shape(edge), graph.shape(following)[::-1])


def banned_turns(graph: Graph, edge: int) -> dict[int, int]:
    """The exits that a turn ban closes after this edge, each with its ban."""
    runs = ((graph.bans.run(ban), ban) for ban in reversed(graph.bans_from(edge)))
    return {run[1]: ban for run, ban in runs if len(run) == 2}


def policy_forbids(graph: Graph, edge: int, following: int, uturns: str) -> bool:
    if uturns == "anywhere" or not is_uturn(graph, edge, following):
        return False
    banned = banned_turns(graph, edge)
    exits = graph.exits(graph.network.head[edge])
    return uturns == "never" or any(e not in banned and not is_uturn(graph, edge, e) for e in exits)


def breaches(graph: Graph, route: Sequence[int] | np.ndarray, uturns: str) -> list[Breach]:
    """Every forbidden run in a connected sequence of edges, once for each place it occurs."""
    driven = np.asarray(route, np.int32)
    edges = tuple(driven.tolist())
    found: dict[tuple[int, int], Breach] = {}
    for start, edge in enumerate(edges[:-1]):
        for ban in graph.bans_from(edge):
            run = graph.bans.run(ban)
            if edges[start : start + len(run)] == run:
                found.setdefault((start, len(run)), Breach(run, ban, start))
    for start in np.flatnonzero(graph.network.tail[driven[:-1]] == graph.network.head[driven[1:]]).tolist():
        if policy_forbids(graph, edges[start], edges[start + 1], uturns):
            found.setdefault((start, 2), Breach(edges[start : start + 2], POLICY, start))
    return [found[place] for place in sorted(found)]


def refusal(graph: Graph, driven: Sequence[int], following: int, uturns: str) -> Breach | None:
    """The ban that forbids going on with `following`, if any."""
    route = [*driven, following]
    return next((b for b in breaches(graph, route, uturns) if b.start + len(b.edges) == len(route)), None)


def origin(graph: Graph, ban: int) -> str:
    return "U-turn policy" if ban == POLICY else graph.bans.origin(ban)
