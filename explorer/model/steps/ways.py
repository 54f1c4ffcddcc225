"""The whole routes that a search comes upon: where its two sides meet, or where it reaches a goal."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import Search, Trace
from explorer.model.search.pane_search import PaneSearch
from explorer.support.memo import memo


class TurnRule(Enum):
    """How a search decides which side takes the next step."""

    FORWARD_ONLY = auto()
    SHORTER_QUEUE = auto()
    CHEAPER_HEAD = auto()
    LOWEST_RANK = auto()


class Way(NamedTuple):
    """A route that beats those found before."""

    position: int  # from which it is known
    cost: float
    label: int  # that completed it
    other_label: int = NONE  # of the other side, at a meeting
    group: int = 0  # of goals


def turn_rule(options: Options) -> TurnRule:
    speedup = SPEEDUPS[options.speedup]
    if speedup.repairs:
        return TurnRule.LOWEST_RANK
    if speedup.module and not speedup.combines:
        return TurnRule.CHEAPER_HEAD
    return TurnRule.SHORTER_QUEUE if speedup.two_way else TurnRule.FORWARD_ONLY


def is_steered(options: Options) -> bool:
    """Returns whether an estimate of what remains is added to each cost, to order the queue."""
    return any(SPEEDUPS[name].role == "potential" for name in SPEEDUPS[options.speedup].parts)


def goals_of(part: Search) -> list[dict[int, float]]:
    """Returns each group's goal states, each with the cost that remains after it."""
    return [
        dict(zip(group["state"].tolist(), group["cost"].tolist(), strict=True)) for group in part.trace.goals
    ]


def final_goals(search: PaneSearch, part: Search) -> list[dict[int, float]]:
    """Returns the goals at which a forward search ends. With dummy nodes, that is the dummy target."""
    if search.options.dummy_nodes and part.trace.goals:
        return [{len(search.engine.space.state_node) + 1: 0.0}]
    return goals_of(part)


def ways_of(search: PaneSearch, part: Search) -> list[Way]:
    return _all_ways(search)[part.trace]


def bound_at(search: PaneSearch, part: Search, position: int) -> float:
    """Returns the cost that an entry must beat to matter; infinity while some group has no way."""
    best = list(part.trace.limits)
    for way in ways_of(search, part):
        if way.position <= position:
            best[way.group] = way.cost
    return max(best, default=math.inf)


@memo
def _all_ways(search: PaneSearch) -> dict[Trace, list[Way]]:
    find = _arrivals if turn_rule(search.options) == TurnRule.FORWARD_ONLY else _meetings
    found: dict[Trace, list[Way]] = {}
    for part in search.trace.searches:
        best = list(part.trace.limits)
        improving = found.setdefault(part.trace, [])
        for way in find(search, part) if best else ():
            if way.cost < best[way.group]:
                best[way.group] = way.cost
                improving.append(way)
    return found


def _arrivals(search: PaneSearch, part: Search) -> Iterator[Way]:
    trace, groups = part.trace, final_goals(search, part)
    goal_states = [state for group in groups for state in group]
    for step in np.flatnonzero(np.isin(trace.exact_state[trace.taken], goal_states)).tolist():
        label = trace.taken.item(step)
        for number, group in enumerate(groups):
            cost = trace.cost.item(label) + group.get(trace.exact_state.item(label), math.inf)
            yield Way(part.first_step + step + 1, cost, part.first_label + label, group=number)


def _meetings(search: PaneSearch, part: Search) -> Iterator[Way]:
    """Sides meet as soon as both have queued a state; but going by rank, once both have taken it."""
    trace = part.trace
    by_rank = turn_rule(search.options) == TurnRule.LOWEST_RANK
    labels = trace.taken if by_rank else np.arange(len(trace.state))
    known_at = trace.settled_at if by_rank else trace.queued_at
    sides = np.zeros((2, trace.state.max(initial=0) + 1), bool)
    sides[trace.backward.view(np.uint8), trace.state] = True
    latest: dict[tuple[int, bool], int] = {}
    for label in labels[(sides[0] & sides[1])[trace.state[labels]]].tolist():
        state, backward = trace.state.item(label), trace.backward.item(label)
        latest[state, backward] = label
        if (other := latest.get((state, not backward))) is not None:
            cost = trace.cost.item(label) + trace.cost.item(other)
            yield Way(
                part.first_step + known_at.item(label),
                cost,
                part.first_label + label,
                part.first_label + other,
            )
