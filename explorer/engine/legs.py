"""From places on the roads to terminals of a search, and from its outcome back onto the roads."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from explorer.engine.locating import Location, Spot, opposite_spots, spot_on
from explorer.engine.metric import metric_of
from explorer.engine.penalties import End, Score, WholeGraph
from explorer.engine.pockets import approaches
from explorer.engine.result import Cut
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import NO_LINKS
from explorer.engine.search.steering import BACKWARD, FORWARD
from explorer.engine.search.working import StateSpace
from explorer.graph.graph import CLOSED, Graph

# Taking a turn's cost out of an arc's loses digits of the edge's. Below this share of the edge, that shows.
_LEAST_SHARE = 1 / 64


class Walk(NamedTuple):
    """A trip so far: the cheapest way to one spot in one state of the method."""

    score: Score
    spot: Spot
    state: int  # at the head of the spot's edge; NONE on a node
    source_index: int
    links: np.ndarray
    cuts: tuple[Cut, ...]


class Destination(NamedTuple):
    """A spot at which a leg may end."""

    spot: Spot
    index: int = 0  # type: ignore[assignment]  # of its target
    penalties: int = 0  # its waived penalties, less the least of those among the targets
    at_junction: bool = False  # it is the very start of an exit, and stands for a stop at that node
    turns_round: bool = False  # it is the very end of an approach, and stands for turning round at that node


class Finish(NamedTuple):
    """How to get from a state to a destination."""

    score: Score
    goal_state: int
    destination: Destination
    state_after: int


class Legs:
    """Turns spots into terminals and outcomes into walks, for one method on one graph. It never searches."""

    def __init__(self, graph: Graph, space: StateSpace, whole: WholeGraph) -> None:
        self._graph = graph
        self._space = space
        self._whole = whole
        self.metric = metric_of(graph)

    def departures(self, sources: Iterable[tuple[int, Location]]) -> list[Walk]:
        """A walk at each source. One on an edge counts as having driven that edge, and nothing before."""
        spots = [(index, spot) for index, location in sources for spot in location if self._is_open(spot)]
        deepest = max((self.metric.waived_penalties(spot.node) for _, spot in spots), default=0)
        walks = []
        for index, spot in spots:
            score = Score(deepest - self.metric.waived_penalties(spot.node), 0.0)
            if spot.edge == NONE:
                walks.append(Walk(score, spot, NONE, index, NO_LINKS, (Cut(0),)))
            else:
                state = self._after(spot)
                links = np.array([spot.edge], np.int32)
                walks.append(Walk(score, spot, state, index, links, (Cut(1, spot.fraction),)))
        return walks

    def targets(self, targets: Iterable[tuple[int, Location]]) -> list[Destination]:
        spots = [(index, spot) for index, location in targets for spot in location if self._is_open(spot)]
        shallowest = min((self.metric.waived_penalties(spot.node) for _, spot in spots), default=0)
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

    def turning_approaches(self, stop: Location) -> list[Destination]:
        """For a stop at a node, the end of each approach on which a route may turn round."""
        node, edge, _ = stop[0]
        ends = (
            [spot_on(self._graph, approach, 1.0) for approach in approaches(self._graph, node)]
            if edge == NONE
            else []
        )
        return [
            Destination(end, turns_round=True)
            for end in ends
            if self._is_open(end) and self._uturns_after(end)
        ]

    def _uturns_after(self, end: Spot) -> list[Spot]:
        """The start of each open exit that retraces an approach, unless a ban holds that U-turn."""
        bans = self._graph.bans
        following = (np.flatnonzero(bans.edges == end.edge) + 1).tolist()
        banned = [bans.edges[at] for at in following if at not in bans.first]
        return [
            back
            for back in opposite_spots(self._graph, end)
            if self._is_open(back) and back.edge not in banned
        ]

    def turned_at_junction(self, walk: Walk) -> list[Walk]:
        """The walk at the end of an approach, after each U-turn there. It pays the turn's own price."""
        edge, cut = walk.spot.edge, Cut(len(walk.links), turns_round=True)
        penalties = walk.score.penalties + self.metric.penalties_of(edge)
        return [
            self._turned(
                walk, Score(penalties, walk.score.cost + self._graph.price_of((edge, back.edge))), back, cut
            )
            for back in self._uturns_after(walk.spot)
        ]

    def turned_on_road(self, walk: Walk) -> list[Walk]:
        """The walk at a stop on an edge, after each way of turning round there."""
        waived, cut = self.metric.waived_penalties, walk.cuts[-1]._replace(turns_round=True)
        turned = []
        for back in filter(self._is_open, opposite_spots(self._graph, walk.spot)):
            # A walk's penalties are shifted by the depth of its edge's tail, which is another node now.
            penalties = walk.score.penalties + waived(walk.spot.node) - waived(back.node)
            turned.append(self._turned(walk, Score(penalties, walk.score.cost), back, cut))
        return turned

    def _turned(self, walk: Walk, score: Score, back: Spot, cut: Cut) -> Walk:
        """Like a source, it counts as having driven its new edge, and nothing before."""
        links = np.append(walk.links, np.int32(back.edge))
        return Walk(score, back, self._after(back), walk.source_index, links, (*walk.cuts[:-1], cut))

    def _is_open(self, spot: Spot) -> bool:
        return spot.edge == NONE or self._graph.network.access[spot.edge] != CLOSED

    def _after(self, spot: Spot) -> int:
        """The state of a route that has driven nothing but the spot's edge."""
        space = self._whole.turns_only if self.metric.penalties_of(spot.edge) else self._space
        return space.after(spot.node, spot.edge)

    def _turn_onto(self, spot: Spot, state: int) -> tuple[int, float]:
        """The state after the spot's edge (NONE if it may not be taken), and the cost of the turn alone."""
        if self.metric.penalties_of(spot.edge) or (spot.fraction < _LEAST_SHARE and self._graph.prices.size):
            return self._whole.turns_only.drive(state, spot.edge)
        after, cost = self._space.drive(state, spot.edge)
        return after, cost - self.metric.edge_cost.item(spot.edge)

    def _cost_along(self, spot: Spot, share: float) -> float:
        return share * self._graph.network.cost.item(spot.edge)

    def _onward(self, spot: Spot, state: int) -> list[tuple[int, float, int, int]]:
        """The penalties, cost, state and driven edge of each terminal at which a walk goes on."""
        penalties_of = self.metric.penalties_of
        if spot.edge != NONE:
            return [(penalties_of(spot.edge), self._cost_along(spot, 1 - spot.fraction), state, NONE)]
        return [
            (penalties_of(edge), self._graph.network.cost.item(edge), start, edge)
            if edge != NONE and penalties_of(edge)
            else (0, cost, start, edge)
            for cost, start, edge in self._space.starts.at(spot.node).tolist()
        ]

    def starts(self, walks: Iterable[Walk]) -> tuple[End, dict[int, Walk]]:
        """The terminals at which the walks go on, and the walk behind each one's state."""
        best: dict[int, tuple[Score, int]] = {}
        walk_at = {}
        for walk in walks:
            for penalties, cost, state, edge in self._onward(walk.spot, walk.state):
                score = Score(walk.score.penalties + penalties, walk.score.cost + cost)
                if state not in best or score < best[state][0]:
                    best[state] = (score, edge)
                    walk_at[state] = walk
        return self._end(FORWARD, best), walk_at

    def finishes(self, destination: Destination) -> list[Finish]:
        """Each way to end there. A destination on an edge needs a legal turn onto it, and pays that turn."""
        spot, penalties = destination.spot, destination.penalties
        states = self._space.goals.at(spot.node)["state"].tolist()
        if spot.edge == NONE:
            return [Finish(Score(penalties, 0.0), state, destination, NONE) for state in states]
        part = self._cost_along(spot, spot.fraction)
        finishes = []
        for state in states:
            after, turn = self._turn_onto(spot, state)
            if after != NONE:
                finishes.append(Finish(Score(penalties, turn + part), state, destination, after))
        return finishes

    def goals(self, finishes: Iterable[Finish]) -> tuple[End, dict[int, Finish]]:
        """The terminals, and the best finish from each one's state."""
        finish_at: dict[int, Finish] = {}
        for finish in finishes:
            if finish.goal_state not in finish_at or finish.score < finish_at[finish.goal_state].score:
                finish_at[finish.goal_state] = finish
        best = {state: (finish.score, NONE) for state, finish in finish_at.items()}
        return self._end(BACKWARD, best), finish_at

    def _end(self, direction: int, score_and_edge: dict[int, tuple[Score, int]]) -> End:
        by_penalties = defaultdict(list)
        for state, (score, edge) in score_and_edge.items():
            by_penalties[int(score.penalties)].append((score.cost, state, edge))
        return End(self._whole, direction, by_penalties)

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
        penalties, cost = walk.score.penalties + destination.penalties, walk.score.cost
        if self.cannot_miss(walk, destination):
            if here.edge != NONE:
                cost += self._cost_along(here, there.fraction - here.fraction)
            cut = Cut(len(walk.links), None if there.edge == NONE else there.fraction)
            return walk._replace(score=Score(penalties, cost), spot=there, cuts=(*walk.cuts, cut))
        if here.edge == NONE and here.node == there.node:  # the edge graph has no state for standing still
            score = Score(penalties, cost + self._cost_along(there, there.fraction))
            return self._extended(walk, score, NO_LINKS, destination, self._after(there))
        return None

    def after_search(self, walk: Walk, score: Score, links: np.ndarray, finish: Finish) -> Walk:
        return self._extended(walk, score, links, finish.destination, finish.state_after)

    @staticmethod
    def _extended(walk: Walk, score: Score, links: np.ndarray, destination: Destination, state: int) -> Walk:
        spot = destination.spot
        links = np.concatenate([walk.links, links])
        cut = Cut(len(links))
        if spot.edge != NONE:
            links = np.append(links, np.int32(spot.edge))
            cut = cut if destination.at_junction else Cut(len(links), spot.fraction)
        return Walk(score, spot, state, walk.source_index, links, (*walk.cuts, cut))
