"""Whether a via route has a short stretch that could be replaced to make it cheaper.

Up to the end of its plateau the route is a best way from the sources, and from the plateau's start a best
way to the targets. So only stretches that span the whole plateau need a search.
"""

import numpy as np

from explorer.engine.alternatives.candidates import ViaRoute
from explorer.engine.alternatives.terrains import Terrain
from explorer.engine.alternatives.trees import Tree
from explorer.engine.search.terminals import terminals
from explorer.support.progress import Progress

ROUNDING = 1e-12  # of a route's cost


class LocalTest:
    """A *span* is the positions of the states before and after a stretch.

    Position -1 stands for all the sources, and the one past the last state for all the targets.
    """

    def __init__(self, tree: Tree, backward: Tree, edge_cost: np.ndarray, has_copies: np.ndarray) -> None:
        """For each state: the cost of its edge, and whether a long run gives that edge further states."""
        self._tree = tree
        self._backward = backward
        self._edge_cost = edge_cost
        self._has_copies = has_copies

    def passes(self, terrain: Terrain, route: ViaRoute, reach: float, progress: Progress) -> bool:
        """Returns whether no stretch that costs up to `reach` can be bettered."""

        def can_be_bettered(first: int, last: int) -> bool:
            from_sources, to_targets = first < 0, last == len(route.states)
            roots = terrain.starts if from_sources else terminals(route.states[[first]], route.arrival[first])
            goals = terrain.goals if to_targets else terminals(route.states[[last]])
            to_beat = (route.cost if to_targets else route.arrival.item(last)) - ROUNDING * route.cost
            self._tree.confine(self._backward, route.cost)
            return self._tree.search(terrain.forward, roots, goals, to_beat, progress)

        def all_hold(spans: np.ndarray) -> bool:
            """One search clears them all, if it clears the span that covers them."""
            if not len(spans) or not can_be_bettered(spans.item(0, 0), spans.item(-1, 1)):
                return True
            return len(spans) > 1 and halves_hold(spans)

        def halves_hold(spans: np.ndarray) -> bool:
            """The middle one comes first, since it is the likeliest to fail."""
            middle = len(spans) // 2
            return all(map(all_hold, (spans[middle : middle + 1], spans[:middle], spans[middle + 1 :])))

        return halves_hold(self._spans(route, reach + ROUNDING * route.cost))

    def _spans(self, route: ViaRoute, reach: float) -> np.ndarray:
        """Returns, in driving order, the spans of the longest stretches within reach across the plateau."""
        states, arrival = route.states, route.arrival
        inner = slice(route.plateau_first + 1)  # the states with which such a stretch may begin
        entered = np.maximum(arrival[inner] - self._edge_cost[states[inner]], np.append(0.0, arrival)[inner])
        last = arrival.searchsorted(entered + reach, "right")
        # Inside a long run, a better way may arrive in another state. It has merged by the next plain one.
        plain = np.append(np.flatnonzero(~self._has_copies[states]), len(states))
        last = plain[plain.searchsorted(last)]
        is_longest = np.diff(last, prepend=-1) > 0
        first = np.flatnonzero(is_longest & (last > route.plateau_last))
        return np.column_stack([first - 1, last[first]])
