"""The costs from many places to many places."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from explorer.engine.journey import Journey
from explorer.engine.legs import Destination, Legs
from explorer.engine.locating import Location
from explorer.engine.search.checker import route_cost
from explorer.engine.search.searcher import Searcher
from explorer.graph.graph import Graph
from explorer.support.progress import Progress, silent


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
    costs = searcher.table(starts, goals, progress)

    at_node: dict[int, list[Destination]] = defaultdict(list)
    for each in destinations:
        for destination in each:
            at_node[destination.spot.node].append(destination)
    for row, walks in enumerate(departures):
        for walk in walks:
            for destination in at_node.get(walk.spot.node, ()):
                if arrived := legs.without_search(walk, destination):
                    costs[row, destination.index] = min(costs[row, destination.index], arrived.cost)
    return legs.metric.without_penalties(costs)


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
