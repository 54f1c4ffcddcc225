"""Preparing highway hierarchies (Sanders and Schultes, 2005 and 2006).

A level first bypasses its states of low degree. Each state that remains has a neighbourhood: all
within the cost of its H-th nearest. An arc goes up a level if some shortest path uses it outside
the neighbourhoods of both its ends. Raising too many arcs is harmless, so in doubt an arc is raised.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph
from explorer.engine.speedups.local_search import Local, in_slices, nearest, offer, start_at
from explorer.engine.speedups.shortcuts import Core, Shrinking, local_minima
from explorer.graph.arrays import owners, raise_to
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel
from explorer.support.progress import Progress

_LARGEST_NEIGHBOURHOOD = 30
_MOST_LEVELS = 10
_SHORTCUTS_AN_ARC = 1.5
_MOST_HOPS = 16
_WIDE_SEARCH = 20  # neighbourhoods; beyond this many, only the states that matter are expanded
_ROUNDING = 1e-9


class HighwayLevels(NamedTuple):
    """All arcs and shortcuts, each with the highest level that it belongs to."""

    tail: np.ndarray  # int32
    head: np.ndarray  # int32
    cost: np.ndarray  # float64
    link: np.ndarray  # int32
    level: np.ndarray  # int8
    core_level: np.ndarray  # int8, for each state: the highest core that it is in, or -1
    radius: np.ndarray  # float64 (states, levels); infinite where a state is bypassed, and on the top level
    halves: np.ndarray  # int32 (shortcuts, 2)


@inline
def _expand(core: Core, local: Local, state: int) -> float:
    """Returns the highest cost at which a successor now stands."""
    highest = 0.0
    for arc in range(core.first_out[state], core.first_out[state + 1]):
        head = natural(core.head[natural(arc)])
        offer(local, head, local.cost[state] + core.cost[natural(arc)])
        highest = max(highest, local.cost[head])
    return highest


@kernel
def _measure_radii(core: Core, states: np.ndarray, size: int, local: Local, radius: np.ndarray) -> None:
    for state in states:
        start_at(local, state)
        for _ in range(size + 1):
            here = nearest(local, np.inf)
            if here == NONE:
                break
            radius[state] = local.cost[here] * (1 + 1000 * _ROUNDING)
            _expand(core, local, natural(here))


@kernel
def _find_highways(
    core: Core,
    sources: np.ndarray,
    size: int,
    radius: np.ndarray,
    local: Local,
    order: np.ndarray,
    beyond: np.ndarray,
    highway: np.ndarray,
) -> None:
    """Only paths matter that have just left the source's neighbourhood and just enter the end's.

    `beyond[x]` is the highest cost at which an arc lies before the neighbourhood of some state
    that a shortest path reaches through `x`.
    """
    for source in sources:
        border = horizon = 0.0
        for arc in range(core.first_out[source], core.first_out[source + 1]):
            border = max(border, core.cost[arc] + radius[core.head[arc]])
        start_at(local, source)
        settled = 0
        while True:
            found = nearest(local, horizon * (1 + _ROUNDING))
            if found == NONE:
                break
            here = order[settled] = natural(found)
            beyond[here] = local.cost[here] * (1 + _ROUNDING) - radius[here]
            settled += 1
            if local.cost[here] <= (border + radius[here]) * (1 + _ROUNDING):
                horizon = max(horizon, _expand(core, local, here))
            elif settled < _WIDE_SEARCH * size:
                _expand(core, local, here)
        again = True
        while again:  # arcs of no cost can run against the order of settling
            again = False
            for at in range(settled - 1, -1, -1):
                here, flat = natural(order[at]), False
                cost, before = local.cost[here], beyond[here]
                for arc in range(core.first_out[here], core.first_out[here + 1]):
                    head = natural(core.head[natural(arc)])
                    if (
                        cost + core.cost[natural(arc)] <= local.cost[head] * (1 + _ROUNDING)
                        and beyond[head] > -np.inf
                    ):
                        beyond[here] = max(beyond[here], beyond[head])
                        if beyond[head] > cost and local.cost[head] * (1 + _ROUNDING) > radius[source]:
                            highway[arc] = True
                if beyond[here] > before:
                    for into in core.in_arc[core.first_in[here] : core.first_in[here + 1]]:
                        flat |= (
                            cost <= local.cost[core.tail[into]] <= cost * (1 + _ROUNDING) - core.cost[into]
                        )
                again |= flat
        for at in range(settled):
            beyond[order[at]] = -np.inf


def _bypass(shrinking: Shrinking, progress: Progress) -> None:
    """Remove states for as long as that adds few and short shortcuts."""
    level_hops = np.ones_like(shrinking.core.hops)
    shrinking.core = shrinking.core._replace(hops=level_hops)
    while True:
        progress("", None)
        core = shrinking.core
        ins, outs = np.diff(core.first_in).astype(float), np.diff(core.first_out).astype(float)
        longest_in, longest_out = np.zeros((2, len(ins)), np.int32)
        raise_to(longest_in, core.head, core.hops)
        raise_to(longest_out, core.tail, core.hops)
        cheap = (ins * outs <= _SHORTCUTS_AN_ARC * (ins + outs)) & (longest_in + longest_out <= _MOST_HOPS)
        chosen = local_minima(core, np.where(cheap, ins * outs - ins - outs, np.inf))
        if len(chosen) <= len(ins) // 200:
            return
        shrinking.remove(chosen, np.ones(shrinking.pair_offsets(chosen)[-1], np.bool_))


def _highway_arcs(core: Core, size: int, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    count = len(core.first_out) - 1
    states, radius, highway = np.arange(count), np.zeros(count), np.zeros(len(core.head), np.bool_)

    def find(local: Local, part: slice) -> None:
        order, beyond = np.empty(count, np.int32), np.full(count, -np.inf)
        _find_highways(core, states[part], size, radius, local, order, beyond, highway)

    def measure(local: Local, part: slice) -> None:
        _measure_radii(core, states[part], size, local, radius)

    in_slices(core, count, measure, lambda *_: progress("", 0.0))
    in_slices(core, count, find, progress)
    return radius, highway


def build_levels(graph: StoredGraph, progress: Progress) -> HighwayLevels:
    shrinking, total = Shrinking(graph), len(graph.state_node)
    size = min(max(int(math.sqrt(total) / 4), 1), _LARGEST_NEIGHBOURHOOD)
    arcs = [(owners(graph.first_out), graph.head, graph.cost, np.arange(shrinking.names, dtype=np.int32))]
    in_level: list[np.ndarray] = []
    core_level, radii = np.full(total, -1, np.int8), []
    for level in range(_MOST_LEVELS):

        def report(_: str, share: float | None, stage: str = f"Finding highways, level {level + 1}") -> None:
            progress(stage, share)

        known, highways = shrinking.names, shrinking.core.name
        _bypass(shrinking, report)
        core, states = shrinking.core, shrinking.states
        new = core.name >= known
        arcs.append((states[core.tail[new]], states[core.head[new]], core.cost[new], core.name[new]))
        in_level.append(np.concatenate([highways, core.name[new]]))
        core_level[states] = level
        radii.append(np.full(total, np.inf))
        if len(states) <= 2 * size or level == _MOST_LEVELS - 1:
            break
        radii[-1][states], highway = _highway_arcs(core, size, report)
        shrinking.remove(np.zeros(0, np.int64), arcs=highway)
    level_by_name = np.zeros(shrinking.names, np.int8)
    for level, names in enumerate(in_level):
        level_by_name[names] = level
    tail, head, cost, name = map(np.concatenate, zip(*arcs, strict=True))
    return HighwayLevels(
        tail,
        head,
        cost,
        shrinking.links(name),
        level_by_name[name],
        core_level,
        np.column_stack(radii),
        shrinking.halves(),
    )
