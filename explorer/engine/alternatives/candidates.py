"""Via routes: the best way to a state, joined to the best way on from it.

A *plateau* is a stretch that lies in both the tree from the sources and the tree to the targets. All its
states have the same via route, so each plateau is one candidate.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.alternatives.trees import Tree
from explorer.engine.search.labels import MADE, NONE, SETTLED, Labels
from explorer.support.jit import kernel

# Its first state's labels in the two trees, its number of states, and the cost from its first to its last.
_PLATEAU = np.dtype(
    [("forward", np.int32), ("backward", np.int32), ("states", np.int64), ("cost", np.float64)]
)


class ViaRoute(NamedTuple):
    states: np.ndarray
    arrival: np.ndarray  # the cost so far at each state
    cost: float
    plateau_first: int  # positions among the states
    plateau_last: int


class Candidates:
    """The via routes of two trees, by number. The backward one lies within the forward one."""

    def __init__(self, forward: Tree, backward: Tree) -> None:
        self._forward = forward
        self._backward = backward
        found = np.empty(backward.labels.counts[SETTLED], _PLATEAU)
        label_at = np.empty(len(forward.cost), np.int32)
        plateau_of = np.empty(backward.labels.counts[MADE], np.int32)
        self._plateaus = found[: _find_plateaus(forward.labels, backward.labels, label_at, plateau_of, found)]
        self._to = self._plateaus["forward"]
        self._from = self._plateaus["backward"]
        self.cost = forward.labels.cost[self._to] + backward.labels.cost[self._from]
        self.plateau_cost = self._plateaus["cost"]

    def cost_on(self, is_counted: np.ndarray) -> np.ndarray:
        """Returns what each pays for the marked edges, apart from its first edge and a last one in part."""
        return self._forward.cost_on(is_counted)[self._to] + self._backward.cost_on(is_counted)[self._from]

    def route(self, number: int) -> ViaRoute:
        to_label, from_label, states, _ = self._plateaus.item(number)
        before = self._forward.states_to(to_label)
        after = self._backward.states_to(from_label)[-2::-1]
        cost = self.cost.item(number)
        arrival = np.concatenate([self._forward.cost[before], cost - self._backward.cost[after]])
        return ViaRoute(
            np.concatenate([before, after]), arrival, cost, len(before) - 1, len(before) + states - 2
        )


@kernel
def _find_plateaus(
    forward: Labels, backward: Labels, label_at: np.ndarray, plateau_of: np.ndarray, found: np.ndarray
) -> int:
    """Returns their number. In the backward tree's order, each grows from its last state to its first."""
    for label in forward.taken[: forward.counts[SETTLED]]:
        label_at[forward.slot[label]] = label
    count = 0
    for label in backward.taken[: backward.counts[SETTLED]]:
        own, onward = label_at[backward.slot[label]], backward.parent[label]
        if onward != NONE and forward.parent[label_at[backward.slot[onward]]] == own:
            plateau_of[label] = plateau_of[onward]
            plateau = found[plateau_of[label]]
            plateau["states"] += 1
            plateau["cost"] += backward.cost[label] - backward.cost[onward]
        else:
            plateau_of[label] = count
            plateau = found[count]
            plateau["states"] = 1
            plateau["cost"] = 0.0
            count += 1
        plateau["forward"] = own
        plateau["backward"] = label
    return count
