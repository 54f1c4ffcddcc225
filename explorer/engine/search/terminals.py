"""Where searches begin and end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.graph.arrays import group_by
from explorer.support.jit import kernel

# `cost` is what a start has cost so far, or what remains after a goal. A start may have driven an `edge`.
TERMINAL = np.dtype([("cost", np.float64), ("state", np.int32), ("edge", np.int32)])


def terminals(state: np.ndarray, cost: np.ndarray | float = 0.0, edge: np.ndarray | int = NONE) -> np.ndarray:
    made = np.empty(len(state), TERMINAL)
    made["cost"] = cost
    made["state"] = state
    made["edge"] = edge
    return made


class Ends(NamedTuple):
    """The terminals of each node."""

    first: np.ndarray  # int32
    terminals: np.ndarray  # TERMINAL

    def at(self, node: int) -> np.ndarray:
        return self.terminals[self.first.item(node) : self.first.item(node + 1)]


def free_ends(first: np.ndarray, state: np.ndarray) -> Ends:
    return Ends(first, terminals(state))


def plain_starts(nodes: int) -> Ends:
    numbers = np.arange(nodes + 1, dtype=np.int32)
    return free_ends(numbers, numbers[:-1])


def states_by_node(state_node: np.ndarray, nodes: int) -> Ends:
    return free_ends(*group_by(state_node, nodes))


class Goals(NamedTuple):
    """The goals of a search in one direction, in groups. It ends once it knows the best way to each group."""

    marked: np.ndarray  # bool, for each state: whether it is a goal
    state: np.ndarray  # int32, for each goal; ascending
    cost: np.ndarray  # float64, for each goal
    group: np.ndarray  # int32, for each goal
    best: np.ndarray  # float64, for each group: the cheapest way so far, or the cost to beat
    label: np.ndarray  # int32, for each group: the end of that way, or NONE
    bound: np.ndarray  # one float64: the highest of `best`


def goals_of(marked: np.ndarray, groups: Sequence[np.ndarray], limits: Sequence[float]) -> Goals:
    """These groups of terminals as goals, each with its limit. The caller sets and clears `marked`."""
    joined = groups[0] if len(groups) == 1 else np.concatenate(groups)
    group = np.repeat(np.arange(len(groups), dtype=np.int32), [len(goals) for goals in groups])
    order = joined["state"].argsort(kind="stable")
    return Goals(
        marked,
        joined["state"][order],
        joined["cost"][order],
        group[order],
        np.array(limits, np.float64),
        np.full(len(groups), NONE, np.int32),
        np.array([max(limits)], np.float64),
    )


def no_goals(states: int) -> Goals:
    """Empty goals, with which a search settles all that it can reach."""
    return goals_of(np.zeros(states, np.bool_), [np.zeros(0, TERMINAL)], [np.inf])


@kernel
def arrive(goals: Goals, state: int, label: int, cost: float) -> float:
    """A goal's state has been settled. Returns the new bound. Inlined, this slows the loop around it."""
    low, high = 0, len(goals.state)
    while low < high:
        middle = (low + high) >> 1
        if goals.state[middle] < state:
            low = middle + 1
        else:
            high = middle
    while low < len(goals.state) and goals.state[low] == state:
        group = goals.group[low]
        if cost + goals.cost[low] < goals.best[group]:
            goals.best[group] = cost + goals.cost[low]
            goals.label[group] = label
        low += 1
    bound = 0.0
    for best in goals.best:
        bound = max(bound, best)
        if bound == np.inf:
            break
    goals.bound[0] = bound
    return bound
