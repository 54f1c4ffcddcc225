"""Chooses a trip's alternative routes."""

from collections.abc import Callable
from functools import partial
from threading import Lock
from time import perf_counter

import numpy as np

from explorer.engine.alternatives.candidates import Candidates, ViaRoute
from explorer.engine.alternatives.local_optimality import ROUNDING, LocalTest
from explorer.engine.alternatives.terrains import Terrain, Terrains
from explorer.engine.alternatives.trees import NO_GOALS, Tree
from explorer.engine.building import turns_only_graph
from explorer.engine.catalogue import Options
from explorer.engine.journey import Numbered
from explorer.engine.legs import Finish, Legs, Walk
from explorer.engine.methods import edge_graph
from explorer.engine.penalties import End, WholeGraph
from explorer.engine.result import Effort, Result, Route
from explorer.graph.graph import Graph
from explorer.support import uncompiled
from explorer.support.clock import cpu_time
from explorer.support.progress import Progress

# The three conditions, each as a share of the best route's cost.
MOST_COST = 1.25
MOST_SHARED = 0.8
LOCALLY_OPTIMAL_OVER = 0.25

_MOST_FAILURES = 6  # candidates in a row, after which the rest are not worth their tests


class AlternativeFinder:
    """Finds alternatives on one graph, whatever method found the best route."""

    def __init__(self, graph: Graph, progress: Progress) -> None:
        self._graph = graph
        working = edge_graph.build(graph, progress)
        whole = WholeGraph(graph, partial(turns_only_graph, graph, Options("edge-graph")))
        self._legs = Legs(graph, working, whole)
        self._terrains = terrains = Terrains(graph, whole.turns_only.offline(progress).stored)
        assert isinstance(working.adapter, edge_graph.EdgeGraph)
        self._state_edge = edge = working.adapter.roads.edge
        self._trees = Tree(terrains.forward), Tree(terrains.backward), Tree(terrains.forward)
        self._forward, self._backward, spare = self._trees
        self._test = LocalTest(spare, self._backward, graph.network.cost[edge], np.bincount(edge)[edge] > 1)
        self._lock = Lock()

    def find(
        self, best: Result, sources: Numbered, targets: Numbered, count: int, progress: Progress
    ) -> list[Result]:
        """Returns up to `count` alternatives to the best route, the cheapest first.

        Each has the effort that all of them took together.
        """
        legs = self._legs
        walks, destinations = legs.departures(sources), legs.targets(targets)
        if any(legs.without_search(walk, destination) for walk in walks for destination in destinations):
            return []  # both ends lie on one edge
        source, walk_at = legs.starts(walks)
        target, finish_at = legs.goals(finish for each in destinations for finish in legs.finishes(each))
        with self._lock:
            calls, cpu_started, started = uncompiled.calls(), cpu_time(), perf_counter()
            counted = self._counts()
            terrain = self._grow_trees(source, target, best.cost * MOST_COST * (1 + ROUNDING), progress)
            found = self._chosen(best, terrain, partial(self._result, walk_at, finish_at), count, progress)
            settled, relaxed = (self._counts() - counted).tolist()
            effort = Effort(
                settled,
                relaxed,
                perf_counter() - started,
                cpu_time() - cpu_started,
                uncompiled.calls() == calls,
            )
        for result in found:
            result.settled, result.relaxed, result.seconds, result.cpu_seconds, result.compiled = effort
        return sorted(found, key=lambda result: result.cost)

    def _counts(self) -> np.ndarray:
        return np.sum([tree.effort for tree in self._trees], axis=0)

    def _grow_trees(self, source: End, target: End, limit: float, progress: Progress) -> Terrain:
        """Grows both over all routes that cost less than the limit. Returns where they have grown."""
        terrain = self._terrains.without_penalties(source, target)
        self._forward.grow(terrain.forward, terrain.starts, limit, progress)
        if not np.any(self._forward.cost[terrain.goals["state"]] + terrain.goals["cost"] < limit):
            terrain = self._terrains.with_fewest_penalties(source, target, self._forward, progress)
            self._forward.grow(terrain.forward, terrain.starts, limit, progress)
        self._backward.confine(self._forward, limit)
        self._backward.search(terrain.backward, terrain.goals, NO_GOALS, limit, progress)
        return terrain

    def _chosen(
        self,
        best: Result,
        terrain: Terrain,
        result_of: Callable[[ViaRoute], Result],
        count: int,
        progress: Progress,
    ) -> list[Result]:
        candidates = Candidates(self._forward, self._backward)
        reach, most_shared = LOCALLY_OPTIMAL_OVER * best.cost, MOST_SHARED * best.cost * (1 + ROUNDING)
        shared = np.zeros(len(candidates.cost))  # the most that each shares with one of the chosen routes
        chosen = [best]

        def admitted(route: ViaRoute) -> Result | None:
            progress("Looking for alternatives", None)
            if not self._test.passes(terrain, route, reach, progress):
                return None
            result = result_of(route)
            is_distinct = all(
                max(self._shared_cost(result, other), self._shared_cost(other, result)) <= most_shared
                for other in chosen
            )
            has_free_loop = len(set(route.states.tolist())) < len(route.states)
            return result if is_distinct and not has_free_loop else None

        while len(chosen) <= count:
            shared = np.maximum(shared, candidates.cost_on(self._edges_of(chosen[-1])))
            eligible = np.flatnonzero(shared <= most_shared)
            # Cheap and distinct is good, and a long plateau is likely to pass the test.
            demerit = (2 * candidates.cost + shared - candidates.plateau_cost)[eligible]
            for number in eligible[demerit.argsort(kind="stable")[:_MOST_FAILURES]].tolist():
                shared[number] = np.inf
                if result := admitted(candidates.route(number)):
                    chosen.append(result)
                    break
            else:
                break
        return chosen[1:]

    def _edges_of(self, result: Result) -> np.ndarray:
        is_driven = np.zeros(self._graph.edge_count, np.bool_)
        is_driven[result.edge_numbers] = True
        return is_driven

    def _result(self, walk_at: dict[int, Walk], finish_at: dict[int, Finish], route: ViaRoute) -> Result:
        walk, finish = walk_at[route.states.item(0)], finish_at[route.states.item(-1)]
        edges = self._state_edge[route.states[len(walk.links) :]]  # a walk on an edge has that already
        walk = self._legs.after_search(walk, walk.score, edges, finish)
        found = Route(walk.links, walk.cuts, walk.spot.node, walk.source_index, finish.destination.index)
        result = Result(self._graph, route.cost, found, Effort(), np.asarray)
        result.cost = result.true_cost()
        return result

    def _shared_cost(self, result: Result, other: Result) -> float:
        """Returns what the result pays for the edges that both drive, and for the turns onto them."""
        paid = self._graph.network.cost[result.edge_numbers] * np.diff(result.spans)[:, 0]
        if self._graph.prices.size:
            paid += result.turn_costs
        return float(paid[self._edges_of(other)[result.edge_numbers]].sum())
