"""The part of a working graph that is open to a trip's alternatives.

An alternative may not return from destination-only roads more often than the best route does. So it drives
no edge with a penalty, unless every route must.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.alternatives.trees import Tree
from explorer.engine.metric import metric_of
from explorer.engine.penalties import End
from explorer.engine.search.terminals import terminals
from explorer.engine.search.working import StoredGraph, transposed
from explorer.graph.arrays import owners
from explorer.graph.graph import Graph
from explorer.support.progress import Progress


class Terrain(NamedTuple):
    """All ways from its starts to its goals pay the same number of penalties."""

    forward: StoredGraph
    backward: StoredGraph
    starts: np.ndarray  # TERMINAL
    goals: np.ndarray  # TERMINAL


class Terrains:
    def __init__(self, graph: Graph, turns_only: StoredGraph) -> None:
        """`turns_only` has every arc, at the cost of its turn."""
        self.forward = turns_only._replace(cost=turns_only.cost + graph.network.cost[turns_only.edge])
        self.backward, self._forward_arc = transposed(self.forward)
        self._free = self.forward, self.backward
        if public_roads := metric_of(graph).public_roads:
            self._penalties = public_roads.penalties[self.forward.edge].astype(np.float64)
            self._free = self._with_only(self._penalties == 0)

    def _with_only(self, is_open: np.ndarray) -> tuple[StoredGraph, StoredGraph]:
        cost = np.where(is_open, self.forward.cost, np.inf)
        return self.forward._replace(cost=cost), self.backward._replace(cost=cost[self._forward_arc])

    def without_penalties(self, source: End, target: End) -> Terrain:
        return Terrain(*self._free, source.tiers[0].terminals, target.tiers[0].terminals)

    def with_fewest_penalties(self, source: End, target: End, tree: Tree, progress: Progress) -> Terrain:
        """Keeps the arcs that lie on a way with the fewest penalties to their head. `tree` is overwritten."""
        (starts, start_penalties), (goals, goal_penalties) = _all_tiers(source), _all_tiers(target)
        counting = self.forward._replace(cost=self._penalties)
        tree.grow(counting, terminals(starts["state"], start_penalties), np.inf, progress)
        fewest = tree.cost
        is_open = fewest[owners(counting.first_out)] + counting.cost == fewest[counting.head]
        in_all = fewest[goals["state"]] + goal_penalties
        return Terrain(
            *self._with_only(is_open),
            starts[start_penalties == fewest[starts["state"]]],
            goals[in_all == in_all.min(initial=np.inf)],
        )


def _all_tiers(end: End) -> tuple[np.ndarray, np.ndarray]:
    """Returns the terminals that are open, and the penalties of each."""
    joined = np.concatenate([tier.terminals for tier in end.tiers])
    penalties = np.repeat([tier.penalties for tier in end.tiers], [len(tier.terminals) for tier in end.tiers])
    is_open = joined["cost"] < np.inf
    return joined[is_open], penalties[is_open]
