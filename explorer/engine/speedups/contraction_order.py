"""Preparing a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).

Each round removes states that are no neighbours, so all cores can look for witnesses at once.
As published, all states are removed. With a table, those of highest rank remain as the *core*, and the
table holds the costs between them.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph
from explorer.engine.speedups.local_search import Local, in_slices, nearest, offer, start_at
from explorer.engine.speedups.shortcuts import Core, Shrinking, local_minima
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.arrays import group_by, inverse, raise_to
from explorer.support.hints import natural
from explorer.support.jit import kernel
from explorer.support.progress import Progress, in_parallel

# The last states take the longest to contract, and are in nearly every query's search space. Leaving one in
# seventy to the table saves most of both, while its size grows with the square: 200 MB at the largest.
# A graph of a few hundred states still gets a small core, so that the table can be seen at work.
_STATES_A_CORE_STATE = 70
_LARGEST_CORE = 4096
_SMALL_CORE = 8
_STATES_A_SMALL_CORE_STATE = 16
# A witness search that gives up adds a needless shortcut, never a wrong one. Rating only compares
# states, and is repeated for every neighbour, so it gives up sooner.
_SETTLED_TO_RATE = 60
_SETTLED_TO_CONTRACT = 500
_PAIRS_TO_RATE = 20_000
# A witness through another state of the same round must be strictly cheaper, or each of two equal
# ways would vouch for the other and both would go.
_DOUBT = 1e-12
_LEAST_DOUBT = 1e-300

UP, DOWN = 0, 1
ARC = np.dtype([("cost", np.float64), ("head", np.int32), ("link", np.int32)])


class Hierarchy(NamedTuple):
    """States are numbered by rank. A query waits for memory, so all of a state's arcs lie together.

    List `2 * state + UP` leads to higher states, and list `2 * state + DOWN` comes down from them.
    The core's states have no lists.
    """

    rank: np.ndarray  # int32, for each state of the working graph
    first_arc: np.ndarray  # int32, for each list
    arcs: np.ndarray  # ARC
    halves: np.ndarray  # int32 (shortcuts, 2)
    core_cost: np.ndarray  # float64 (core, core)
    core_last_arc: np.ndarray  # int32 (core, core): the last of the core's arcs on that way
    core_tail: np.ndarray  # int32, for each of the core's arcs
    core_link: np.ndarray  # int32


class _Rating(NamedTuple):
    """What decides the order of contraction, for each remaining state."""

    growth: np.ndarray  # float64
    depth: np.ndarray  # float64: of the hierarchy below it
    stale: np.ndarray  # bool: whether a neighbour has gone since it was rated


@kernel
def _find_shortcuts(
    core: Core, state: int, leaving: np.ndarray, most: int, local: Local, needed: np.ndarray, at: int
) -> tuple[int, int]:
    """Mark the pairs of arcs around a state for which no witness is found. Returns their number and hops."""
    begin, end = core.first_out[state], core.first_out[state + 1]
    shortcuts = hops = 0
    for into in core.in_arc[core.first_in[state] : core.first_in[state + 1]]:
        source, so_far = natural(core.tail[into]), core.cost[into]
        waiting = natural(begin)  # the first arc out that has no witness yet
        limit = -1.0
        for onward in range(begin, end):
            if core.head[onward] != source:
                limit = max(limit, so_far + core.cost[onward])
        start_at(local, source)
        for _ in range(most):
            here = nearest(local, limit)
            if here == NONE:
                break
            cost = local.cost[natural(here)] + (
                limit * _DOUBT + _LEAST_DOUBT if leaving[natural(here)] else 0.0
            )
            for arc in range(core.first_out[natural(here)], core.first_out[natural(here + 1)]):
                head, further = natural(core.head[natural(arc)]), cost + core.cost[natural(arc)]
                if further <= limit and head != state:
                    offer(local, head, further)
            while waiting < end and local.cost[core.head[waiting]] <= so_far + core.cost[waiting]:
                waiting += 1
            if waiting == end:
                break
        for onward in range(begin, end):
            needed[at] = local.cost[core.head[onward]] > so_far + core.cost[onward]
            shortcuts += needed[at]
            hops += needed[at] * (core.hops[into] + core.hops[onward])
            at += 1
    return shortcuts, hops


@kernel
def _rate(
    core: Core, states: np.ndarray, leaving: np.ndarray, local: Local, needed: np.ndarray, growth: np.ndarray
) -> None:
    """What contracting each state would add, relative to what it would remove."""
    for state in states:
        ins = core.first_in[state + 1] - core.first_in[state]
        outs = core.first_out[state + 1] - core.first_out[state]
        if ins * outs > len(needed):
            growth[state] = ins * outs
            continue
        shortcuts, hops = _find_shortcuts(core, state, leaving, _SETTLED_TO_RATE, local, needed, 0)
        old_hops = 1
        for at in range(ins):
            old_hops += core.hops[core.in_arc[core.first_in[state] + at]]
        for at in range(outs):
            old_hops += core.hops[core.first_out[state] + at]
        growth[state] = 3 * shortcuts / (1 + ins + outs) + 2 * hops / old_hops


@kernel
def _contract(
    core: Core, states: np.ndarray, first: np.ndarray, leaving: np.ndarray, local: Local, needed: np.ndarray
) -> None:
    for at, state in enumerate(states):
        _find_shortcuts(core, state, leaving, _SETTLED_TO_CONTRACT, local, needed, first[at])


def _choose_and_bridge(
    core: Core, shrinking: Shrinking, rating: _Rating, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Choose the states to contract, and find their shortcuts."""
    stale = np.flatnonzero(rating.stale)
    leaving = np.zeros(len(shrinking.states), np.bool_)

    def rate(local: Local, part: slice) -> None:
        _rate(core, stale[part], leaving, local, np.empty(_PAIRS_TO_RATE, np.bool_), rating.growth)

    in_slices(core, len(stale), rate, progress)
    chosen = local_minima(core, rating.growth + rating.depth)
    leaving[chosen] = True
    first = shrinking.pair_offsets(chosen)
    needed = np.empty(first[-1], np.bool_)

    def bridge(local: Local, part: slice) -> None:
        _contract(core, chosen[part], first[part], leaving, local, needed)

    in_slices(core, len(chosen), bridge, progress)
    return leaving, needed


def _core_size(states: int) -> int:
    small_core = min(states // _STATES_A_SMALL_CORE_STATE, _SMALL_CORE)
    return min(max(states // _STATES_A_CORE_STATE, small_core), _LARGEST_CORE)


def contract(graph: StoredGraph, progress: Progress, has_table: bool = True) -> Hierarchy:
    shrinking = Shrinking(graph)
    total = len(graph.state_node)
    core_size = _core_size(total) if has_table else 0
    rating = _Rating(np.zeros(total), np.zeros(total), np.ones(total, bool))
    order: list[np.ndarray] = []
    arcs = [(graph.head[:0], graph.head[:0], graph.head[:0], graph.cost[:0], graph.head[:0])]

    def report(*_: object) -> None:
        # Later states take longer; this power of what remains runs about evenly in time.
        progress(
            "Contracting", (1 - (len(shrinking.states) / total) ** 0.4) / (1 - (core_size / total) ** 0.4)
        )

    while len(shrinking.states) > core_size:
        report()
        core, states = shrinking.core, shrinking.states
        leaving, needed = _choose_and_bridge(core, shrinking, rating, report)
        rating.stale[:] = False
        for way, low, high in ((UP, core.tail, core.head), (DOWN, core.head, core.tail)):
            gone = np.flatnonzero(leaving[low])
            direction = np.full(len(gone), way, np.int32)
            arcs.append((states[low[gone]], direction, states[high[gone]], core.cost[gone], core.name[gone]))
            rating.stale[high[gone]] = True
            raise_to(rating.depth, high[gone], rating.depth[low[gone]] + 1)
        order.append(states[leaving])
        shrinking.remove(np.flatnonzero(leaving), needed)
        rating = _Rating(*(values[~leaving] for values in rating))

    rank = inverse(np.concatenate([*order, shrinking.states]))
    low, direction, high, cost, name = map(np.concatenate, zip(*arcs, strict=True))
    first, arc = group_by(2 * rank[low] + direction, 2 * total)
    listed = np.empty(len(arc), ARC)
    listed["cost"] = cost[arc]
    listed["head"] = rank[high[arc]]
    listed["link"] = shrinking.links(name[arc])
    core = shrinking.core
    table = _core_table(core, progress)
    return Hierarchy(rank, first, listed, shrinking.halves(), *table, core.tail, shrinking.links(core.name))


def _core_table(core: Core, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    size = len(core.first_out) - 1
    numbered = np.arange(len(core.head), dtype=np.int32)
    graph = StoredGraph(core.first_out, core.head, core.cost, numbered, np.zeros(size, np.int32))
    cost = np.empty((size, size))
    last_arc = np.full((size, size), NONE, np.int32)

    def fill_row(grower: TreeGrower, row: int) -> None:
        labels, tree = grower.grow(row)
        cost[row] = labels.best
        last_arc[row, labels.slot[tree]] = labels.edge[tree]

    in_parallel("Filling the core's table", size, lambda: TreeGrower(graph), fill_row, progress)
    return cost, last_arc
