"""From places on the roads to terminals of a search, and from its outcome back onto the roads."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from explorer.engine.locating import Location, Spot
from explorer.engine.metric import metric_of
from explorer.engine.result import Cut
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import NO_LINKS, Outcome
from explorer.engine.search.terminals import TERMINAL
from explorer.engine.search.working import StateSpace
from explorer.graph.graph import Graph


class Walk(NamedTuple):
    """A trip so far: the cheapest way to one spot in one state of the method."""

    cost: float  # with penalties
    spot: Spot
    state: int  # at the head of the spot's edge; NONE on a node
    source_index: int
    links: np.ndarray
    cuts: tuple[Cut, ...]


class Destination(NamedTuple):
    """A spot at which a leg may end."""

    spot: Spot
    index: int = 0  # type: ignore[assignment]  # of its target
    extra: float = 0.0  # its waived penalties, less the least of those among the targets
    at_junction: bool = False  # it is the very start of an exit, and stands for a stop at that node


class Finish(NamedTuple):
    """How to get from a state to a destination."""

    cost: float
    goal_state: int
    destination: Destination
    state_after: int


class Legs:
    """Turns spots into terminals and outcomes into walks, for one method on one graph. It never searches."""

    def __init__(self, graph: Graph, space: StateSpace) -> None:
        self._graph = graph
        self._space = space
        self.metric = metric_of(graph)

    def departures(self, sources: Iterable[tuple[int, Location]]) -> list[Walk]:
        """A walk at each source. One on an edge counts as having driven that edge, and nothing before."""
        spots = [(index, spot) for index, location in sources for spot in location if self._is_open(spot)]
        deepest = max((self.metric.waived_penalties(spot.node) for _, spot in spots), default=0.0)
        walks = []
        for index, spot in spots:
            cost = deepest - self.metric.waived_penalties(spot.node)
            if spot.edge == NONE:
                walks.append(Walk(cost, spot, NONE, index, NO_LINKS, (Cut(0),)))
            else:
                state = self._space.after(spot.node, spot.edge)
                links = np.array([spot.edge], np.int32)
                walks.append(Walk(cost, spot, state, index, links, (Cut(1, spot.fraction),)))
        return walks

    def targets(self, targets: Iterable[tuple[int, Location]]) -> list[Destination]:
        spots = [(index, spot) for index, location in targets for spot in location if self._is_open(spot)]
        shallowest = min((self.metric.waived_penalties(spot.node) for _, spot in spots), default=0.0)
        return [
            Destination(spot, index, self.metric.waived_penalties(spot.node) - shallowest)
            for index, spot in spots
        ]

    def stop(self, location: Location) -> list[Destination]:
        """The destinations that count as passing a stop: for a node, the start of each of its exits.

        Asking for every arrival instead would search the whole graph whenever one cannot be reached.
        """
        node, edge, _ = location[0]
        if edge == NONE:
            exits = (Spot(node, exit_edge) for exit_edge in self._graph.exits(node))
            return [Destination(spot, at_junction=True) for spot in exits if self._is_open(spot)]
        return [Destination(spot) for spot in location if self._is_open(spot)]

    def _is_open(self, spot: Spot) -> bool:
        return spot.edge == NONE or self.metric.edge_cost[spot.edge] < np.inf

    def _cost_along(self, spot: Spot, share: float) -> float:
        return share * self._graph.network.cost.item(spot.edge)

    def starts(self, walks: Iterable[Walk]) -> tuple[np.ndarray, dict[int, Walk]]:
        """The terminals at which the walks go on, and the walk behind each one's state."""
        cheapest: dict[int, tuple[float, int, int]] = {}
        walk_at = {}
        for walk in walks:
            spot = walk.spot
            if spot.edge == NONE:
                onward = self._space.starts.at(spot.node).tolist()
            else:
                rest = self._cost_along(spot, 1 - spot.fraction) + self.metric.penalty_of(spot.edge)
                onward = [(rest, walk.state, NONE)]
            for cost, state, edge in onward:
                if state not in cheapest or walk.cost + cost < cheapest[state][0]:
                    cheapest[state] = (walk.cost + cost, state, edge)
                    walk_at[state] = walk
        return np.array(list(cheapest.values()), TERMINAL), walk_at

    def finishes(self, destination: Destination) -> list[Finish]:
        """Each way to end there. A destination on an edge needs a legal turn onto it, and pays that turn."""
        spot = destination.spot
        states = self._space.goals.at(spot.node)["state"].tolist()
        if spot.edge == NONE:
            return [Finish(destination.extra, state, destination, NONE) for state in states]
        part = self._cost_along(spot, spot.fraction) + destination.extra
        finishes = []
        for state in states:
            after, cost = self._space.drive(state, spot.edge)
            if after != NONE:
                turn = cost - self.metric.edge_cost.item(spot.edge)
                finishes.append(Finish(turn + part, state, destination, after))
        return finishes

    @staticmethod
    def goals(finishes: Iterable[Finish]) -> tuple[np.ndarray, dict[int, Finish]]:
        """The terminals, and the cheapest finish from each one's state."""
        finish_at: dict[int, Finish] = {}
        for finish in finishes:
            if finish.goal_state not in finish_at or finish.cost < finish_at[finish.goal_state].cost:
                finish_at[finish.goal_state] = finish
        goals = [(finish.cost, state, NONE) for state, finish in finish_at.items()]
        return np.array(goals, TERMINAL), finish_at

    @staticmethod
    def cannot_miss(walk: Walk, destination: Destination) -> bool:
        """Whether the destination is where the walk stands, or ahead on its edge."""
        here, there = walk.spot, destination.spot
        if here.edge == NONE:
            return here == there
        return here.edge == there.edge and here.fraction <= there.fraction and not destination.at_junction

    def without_search(self, walk: Walk, destination: Destination) -> Walk | None:
        """The walk, taken on to a destination that it cannot miss or that lies on an exit of its node."""
        here, there = walk.spot, destination.spot
        cost = walk.cost + destination.extra
        if self.cannot_miss(walk, destination):
            if here.edge != NONE:
                cost += self._cost_along(here, there.fraction - here.fraction)
            cut = Cut(len(walk.links), None if there.edge == NONE else there.fraction)
            return walk._replace(cost=cost, spot=there, cuts=(*walk.cuts, cut))
        if here.edge == NONE and here.node == there.node:  # the edge graph has no state for standing still
            state = self._space.after(there.node, there.edge)
            return self._extended(
                walk, cost + self._cost_along(there, there.fraction), NO_LINKS, destination, state
            )
        return None

    def after_search(self, walk: Walk, outcome: Outcome, finish: Finish) -> Walk:
        return self._extended(walk, outcome.cost, outcome.links, finish.destination, finish.state_after)

    @staticmethod
    def _extended(walk: Walk, cost: float, links: np.ndarray, destination: Destination, state: int) -> Walk:
        spot = destination.spot
        links = np.concatenate([walk.links, links])
        cut = Cut(len(links))
        if spot.edge != NONE:
            links = np.append(links, np.int32(spot.edge))
            cut = cut if destination.at_junction else Cut(len(links), spot.fraction)
        return Walk(cost, spot, state, walk.source_index, links, (*walk.cuts, cut))
