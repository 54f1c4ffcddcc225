"""The costs from many places to many places."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from explorer.engine.journey import Journey
from explorer.engine.legs import Destination, Legs
from explorer.engine.locating import Location
from explorer.engine.penalties import End, Score, Tier, flood_smaller
from explorer.engine.search.checker import route_cost
from explorer.engine.search.searcher import Searcher
from explorer.graph.graph import Graph
from explorer.support.jit import kernel
from explorer.support.progress import Progress, silent

_Numbered = list[tuple[int, Tier]]  # each with its row or column


class _Table:
    """The best score so far from each source to each target."""

    def __init__(
        self, searcher: Searcher, sources: list[End], targets: list[End], progress: Progress
    ) -> None:
        self._searcher = searcher
        self._sources = sources
        self._targets = targets
        self._progress = progress
        self._penalties = np.full((len(sources), len(targets)), np.inf, np.float32)
        self._cost = np.full((len(sources), len(targets)), np.inf)

    def offer(self, row: int, column: int, score: Score) -> None:
        if score < (self._penalties[row, column], self._cost[row, column]):
            self._penalties[row, column], self._cost[row, column] = score

    def filled(self) -> np.ndarray:
        """The costs, once no flood can lead to a route with fewer penalties."""
        sources, targets = dict(enumerate(self._sources)), dict(enumerate(self._targets))
        self._search(_tiers(sources), _tiers(targets))
        while True:
            unflooded = ([end.unflooded for end in ends] for ends in (self._sources, self._targets))
            undecided = self._penalties > np.add.outer(*unflooded)
            if not undecided.any():
                return self._cost
            sources = {row: self._sources[row] for row in np.flatnonzero(undecided.any(1)).tolist()}
            targets = {column: self._targets[column] for column in np.flatnonzero(undecided.any(0)).tolist()}
            old_starts = _tiers(sources)
            starts_known, goals_known = _tier_counts(sources), _tier_counts(targets)
            self._flood(undecided)
            self._search(_tiers(sources, starts_known), _tiers(targets))
            self._search(old_starts, _tiers(targets, goals_known))

    def _flood(self, undecided: np.ndarray) -> None:
        """Flood one tier at the source or the target of each undecided entry."""
        is_waiting = np.ones(len(self._targets), bool)
        for row, source in enumerate(self._sources):
            self._progress("Leaving destination-only roads", row / len(self._sources))
            before = source.unflooded
            for column in np.flatnonzero(undecided[row] & is_waiting).tolist():
                flood_smaller(source, self._targets[column], self._progress)
                if source.unflooded > before:
                    break
                is_waiting[column] = False

    def _search(self, starts: _Numbered, goals: _Numbered) -> None:
        if not (starts and goals):
            return
        costs = self._searcher.table(
            [tier.terminals for _, tier in starts], [tier.terminals for _, tier in goals], self._progress
        )
        rows, columns = (np.array([(at, tier.penalties) for at, tier in tiers]) for tiers in (starts, goals))
        _keep_best(costs, rows, columns, self._penalties, self._cost)


def _tier_counts(ends: dict[int, End]) -> dict[int, int]:
    return {number: len(end.tiers) for number, end in ends.items()}


def _tiers(ends: dict[int, End], known: dict[int, int] | None = None) -> _Numbered:
    """The ends' tiers, but for the first ones that are known."""
    return [
        (number, tier) for number, end in ends.items() for tier in end.tiers[known[number] if known else 0 :]
    ]


@kernel
def _keep_best(
    costs: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    best_penalties: np.ndarray,
    best_cost: np.ndarray,
) -> None:
    """`rows` and `columns` hold each tier's place in the table, and its penalties."""
    for start in range(len(rows)):
        for goal in range(len(columns)):
            entry = rows[start, 0], columns[goal, 0]
            penalties, cost = rows[start, 1] + columns[goal, 1], costs[start, goal]
            is_cheaper = penalties == best_penalties[entry] and cost < best_cost[entry]
            if is_cheaper or (penalties < best_penalties[entry] and cost < np.inf):
                best_penalties[entry] = penalties
                best_cost[entry] = cost


def cost_matrix(
    legs: Legs,
    searcher: Searcher,
    sources: Sequence[Location],
    targets: Sequence[Location],
    progress: Progress,
) -> np.ndarray:
    departures = [legs.departures([source]) for source in enumerate(sources)]
    destinations = [legs.targets([target]) for target in enumerate(targets)]
    starts = [legs.starts(walks)[0] for walks in departures]
    goals = [legs.goals(finish for one in each for finish in legs.finishes(one))[0] for each in destinations]
    table = _Table(searcher, starts, goals, progress)

    at_node: dict[int, list[Destination]] = defaultdict(list)
    for each in destinations:
        for destination in each:
            at_node[destination.spot.node].append(destination)
    for row, walks in enumerate(departures):
        for walk in walks:
            for destination in at_node.get(walk.spot.node, ()):
                if arrived := legs.without_search(walk, destination):
                    table.offer(row, destination.index, arrived.score)
    return table.filled()


def recounted_matrix(
    graph: Graph,
    legs: Legs,
    searcher: Searcher,
    sources: Sequence[Location],
    targets: Sequence[Location],
    progress: Progress,
) -> np.ndarray:
    """The matrix for a method that ignores turn costs: each route is found, and priced afterwards."""
    costs = np.full((len(sources), len(targets)), np.inf)
    destinations = [destination for target in enumerate(targets) for destination in legs.targets([target])]
    for row, source in enumerate(sources):
        progress("Filling the matrix", row / len(sources))
        walks = legs.departures([(row, source)])
        journey = Journey(legs, searcher, silent)
        arrivals = journey.arrivals(
            walks, destinations, lambda destination, _: destination.index, may_miss=True
        )
        for walk, destination in arrivals.values():
            first, last = walk.cuts[0].fraction or 0.0, walk.cuts[-1].fraction
            edges = searcher.unpack(walk.links)
            costs[row, destination.index] = route_cost(graph, edges, first, 1.0 if last is None else last)
    return costs
