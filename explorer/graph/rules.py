"""Which ban forbids a move, and what a move costs extra, read straight from the graph's lists.

This shares no code with the automaton that the searches use, so that it can check them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.bans import Bans
from explorer.graph.graph import OPEN, Graph
from explorer.graph.prices import Prices

POLICY = -1


class Breach(NamedTuple):
    edges: tuple[int, ...]
    ban: int  # its number, or POLICY for a U-turn that only the policy forbids
    start: int  # where in the route it begins


class Charge(NamedTuple):
    """A priced run that a route drives. It is paid on entering the run's last edge."""

    edges: tuple[int, ...]
    start: int  # where in the route it begins
    cost: float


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
    if uturns == "never":
        return True
    network, node = graph.network, graph.network.head[edge]
    if network.node_ids[node] in graph.turning_places:
        return False
    banned = banned_turns(graph, edge)
    public_exits = (e for e in graph.exits(node) if network.access[e] == OPEN)
    return any(e not in banned and not is_uturn(graph, edge, e) for e in public_exits)


def _occurrences(runs: Bans | Prices, driven: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each position in the route at which one of the runs begins and is driven in full; and that run."""
    low = runs.first_edges.searchsorted(driven[:-1])
    counts = runs.first_edges.searchsorted(driven[:-1], "right") - low
    start = np.repeat(np.arange(len(counts)), counts)
    run = np.arange(len(start)) + np.repeat(low + counts - counts.cumsum(), counts)
    goes_on = runs.edges[runs.first[run] + 1] == driven[start + 1]
    start, run = start[goes_on], run[goes_on]
    complete = runs.first[run + 1] - runs.first[run] == 2
    for at in np.flatnonzero(~complete).tolist():
        edges = runs.run(run[at])
        complete[at] = tuple(driven[start[at] : start[at] + len(edges)].tolist()) == edges
    return start[complete], run[complete]


def charges(graph: Graph, route: Sequence[int] | np.ndarray) -> list[Charge]:
    """Every priced run in a connected sequence of edges, once for each place it occurs."""
    prices = graph.prices
    starts, numbers = _occurrences(prices, np.asarray(route, np.int32))
    return [
        Charge(prices.run(price), start, prices.cost.item(price))
        for start, price in zip(starts.tolist(), numbers.tolist(), strict=True)
    ]


def turn_costs(graph: Graph, route: np.ndarray) -> np.ndarray:
    """What is paid on entering each of the edges."""
    prices = graph.prices
    start, price = _occurrences(prices, route)
    last = start + prices.first[price + 1] - prices.first[price] - 1
    return np.bincount(last, prices.cost[price], len(route)).astype(np.float64)


def breaches(graph: Graph, route: Sequence[int] | np.ndarray, uturns: str) -> list[Breach]:
    """Every forbidden run in a connected sequence of edges, once for each place it occurs."""
    driven = np.asarray(route, np.int32)
    edges = tuple(driven.tolist())
    found: dict[tuple[int, int], Breach] = {}
    starts, numbers = _occurrences(graph.bans, driven)
    for start, ban in zip(starts.tolist(), numbers.tolist(), strict=True):
        run = graph.bans.run(ban)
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
