"""The cost from one place, or to it, of every node and every point of every edge.

Each is the cost of the route between the two, so it makes the fewest returns from destination-only roads
first. Whether a dearer route makes fewer is only known at the end, and so the whole graph is flooded.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from threading import Lock
from typing import NamedTuple

import numpy as np

from explorer.engine.building import turns_only_graph
from explorer.engine.catalogue import Options
from explorer.engine.locating import Location
from explorer.engine.metric import metric_of
from explorer.engine.penalties import Flood, Flooder, Tier
from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import TERMINAL
from explorer.engine.search.working import transposed
from explorer.graph.arrays import owners
from explorer.graph.graph import CLOSED, Graph
from explorer.support.errors import InputError, printable
from explorer.support.jit import kernel
from explorer.support.progress import Progress, silent

_NO_BUDGET = 2**62


class Scores(NamedTuple):
    """Both are infinite where there is no route."""

    penalties: np.ndarray
    cost: np.ndarray


def _no_scores(count: int) -> Scores:
    return Scores(np.full(count, np.inf), np.full(count, np.inf))


@dataclass(frozen=True, eq=False)
class CostField:
    graph: Graph
    pin: Location
    reverse: bool  # the costs are those to the pin
    node_cost: np.ndarray
    # For each edge: up to its start, with the turn onto it; in reverse, onward from its end.
    # The penalties are plain counts of returns. A last entry, for the edge NONE, has no route.
    edges: Scores

    def along(self, edge: np.ndarray, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, ...]:
        """Returns the penalties, and the costs at both fractions, of parts of edges with no pin inside."""
        penalties, base = self.edges.penalties[edge], self.edges.cost[edge]
        origin = np.full(len(edge), float(self.reverse))
        for spot in sorted(self.pin, key=lambda spot: spot.fraction, reverse=self.reverse):
            if spot.edge != NONE:
                parts = np.flatnonzero(edge == spot.edge)
                is_ahead = (start[parts] + end[parts]) / 2 > spot.fraction
                direct = parts[is_ahead != self.reverse]
                penalties[direct] = base[direct] = 0
                origin[direct] = spot.fraction
        edge_cost = self.graph.network.cost[edge] if self.graph.edge_count else 0.0
        return penalties, base + abs(start - origin) * edge_cost, base + abs(end - origin) * edge_cost

    def costs_within(self, limit: float) -> dict[str, float]:
        """Returns the name and the cost of each node that costs at most the limit, the cheapest first."""
        nodes = np.flatnonzero((self.node_cost <= limit) & np.isfinite(self.node_cost))
        nodes = nodes[np.lexsort((self.graph.network.node_ids[nodes], self.node_cost[nodes]))]
        names = map(self.graph.node_name, nodes.tolist())
        return dict(zip(names, self.node_cost[nodes].tolist(), strict=True))


def checked_limit(limit: object) -> float:
    if not (isinstance(limit, Real) and float(limit) >= 0):
        raise InputError(f"the limit must be a number, 0 or more, not {printable(repr(limit))}")
    return float(limit)


class FieldFinder:
    """Finds cost fields on one graph. It shares no memory with an engine, so no route waits for it."""

    def __init__(self, graph: Graph, progress: Progress = silent) -> None:
        self.graph = graph
        # The split graph. An arc costs just its turn, and a node's own number is the state of starting there.
        self._turns = turns = turns_only_graph(graph, Options()).offline(progress).stored
        self._arc_tail = owners(turns.first_out)
        starting = slice(turns.first_out[graph.node_count])
        self._state_after = np.full(graph.edge_count, NONE, np.int32)  # having driven only that edge
        self._state_after[turns.edge[starting]] = turns.head[starting]
        public_roads = metric_of(graph).public_roads
        self._penalties = public_roads.penalties if public_roads else np.zeros(graph.edge_count, np.int32)
        self._depth = public_roads.depth if public_roads else np.zeros(graph.node_count, np.int32)
        self._flooders: dict[bool, Flooder] = {}
        self._lock = Lock()

    def field(self, pin: Location, reverse: bool = False, progress: Progress = silent) -> CostField:
        network, turns = self.graph.network, self._turns
        pin = tuple(spot for spot in pin if spot.edge == NONE or network.access[spot.edge] != CLOSED)
        states = self._flood(self._goals(pin) if reverse else self._starts(pin), reverse, progress)
        edges = _no_scores(self.graph.edge_count + 1)
        if reverse:
            node_cost = states.cost[: self.graph.node_count]
            edges.cost[:-1] = states.cost[self._state_after]
            edges.penalties[:-1] = states.penalties[self._state_after] + self._penalties
            edges.penalties[:-1] -= self._depth[network.tail]
        else:
            nodes = _no_scores(self.graph.node_count)
            _keep_least(turns.state_node, states, nodes)
            node_cost = nodes.cost
            arcs = Scores(states.penalties[self._arc_tail], states.cost[self._arc_tail] + turns.cost)
            _keep_least(turns.edge, arcs, edges)
            edges.penalties[:-1] += self._depth[network.tail]
        return CostField(self.graph, pin, reverse, node_cost, edges)

    def _starts(self, pin: Location) -> Iterator[tuple[int, float, int]]:
        """Yields the penalties, the cost and the state of each terminal."""
        for node, edge, fraction in pin:
            if edge == NONE:
                yield -self._depth.item(node), 0.0, node
            else:
                penalties = self._penalties.item(edge) - self._depth.item(node)
                rest = (1 - fraction) * self.graph.network.cost.item(edge)
                yield penalties, rest, self._state_after.item(edge)

    def _goals(self, pin: Location) -> Iterator[tuple[int, float, int]]:
        for node, edge, fraction in pin:
            if edge == NONE:
                for state in np.flatnonzero(self._turns.state_node == node).tolist():
                    yield self._depth.item(node), 0.0, state
            else:
                part = fraction * self.graph.network.cost.item(edge)
                for arc in np.flatnonzero(self._turns.edge == edge).tolist():
                    yield self._depth.item(node), self._turns.cost.item(arc) + part, self._arc_tail.item(arc)

    def _flood(self, ends: Iterator[tuple[int, float, int]], reverse: bool, progress: Progress) -> Scores:
        """Returns each state's score, and a last one for the state NONE. It floods tier after tier."""
        by_penalties = defaultdict(list)
        for penalties, cost, state in ends:
            by_penalties[penalties].append((cost, state, NONE))
        tiers = [Tier(penalties, np.array(listed, TERMINAL)) for penalties, listed in by_penalties.items()]
        states = _no_scores(len(self._turns.state_node) + 1)
        floods: list[Flood] = []
        with self._lock:
            while tiers:
                progress("Searching", None)
                fewest = min(tier.penalties for tier in tiers)
                roots = [tier for tier in tiers if tier.penalties == fewest]
                found = self._flooder(reverse).flood(roots, floods, _NO_BUDGET, progress)
                assert found is not None
                flood, rim = found
                floods.append(flood)
                labels = Scores(np.full(len(flood.cost), float(fewest)), flood.cost)
                _keep_least(flood.state.view(np.int32), labels, states)
                tiers = [tier for tier in (*tiers, *rim) if tier.penalties > fewest]
        return states

    def _flooder(self, reverse: bool) -> Flooder:
        if reverse not in self._flooders:
            arcs = self._turns._replace(cost=self._turns.cost + self.graph.network.cost[self._turns.edge])
            self._flooders[reverse] = Flooder(transposed(arcs)[0] if reverse else arcs, self._penalties)
        return self._flooders[reverse]


@kernel
def _keep_least(keys: np.ndarray, offers: Scores, best: Scores) -> None:
    for at, key in enumerate(keys):
        penalties, cost = offers.penalties[at], offers.cost[at]
        if penalties < best.penalties[key] or (penalties == best.penalties[key] and cost < best.cost[key]):
            best.penalties[key] = penalties
            best.cost[key] = cost
