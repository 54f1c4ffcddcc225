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
from explorer.graph.arrays import inverse, offsets
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, inline, kernel
from explorer.support.progress import Progress, in_parallel

# The last states take the longest to contract, and are in nearly every query's search space. Leaving one in
# seventy to the table saves most of both, while its size grows with the square: 200 MB at the largest.
# A graph of a few hundred states still gets a small core, so that the table can be seen at work.
_STATES_A_CORE_STATE = 70
_LARGEST_CORE = 4096
_SMALL_CORE = 8
_STATES_A_SMALL_CORE_STATE = 16
# A witness search that gives up adds a needless shortcut, never a wrong one. It covers only a share of the
# cost to beat, since the ends' own arcs usually bridge the rest. Rating only compares states, and is repeated
# as their neighbours go, so it gives up sooner.
_SETTLED_TO_RATE = 4
_SETTLED_TO_CONTRACT = 500
_SEARCHED_SHARE = 0.6
_PAIRS_TO_RATE = 20_000
_LOST_SHARE_TO_RATE_AGAIN = 0.15  # of a state's arcs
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
    """What decides the order of contraction, for each remaining state. All are float64.

    The shares still predict well when a few arcs have changed, so most ratings need not be repeated.
    """

    needed_share: np.ndarray  # of its pairs of arcs, those for which no witness was found
    hop_share: np.ndarray  # likewise, weighted by the edges that they stand for
    depth: np.ndarray  # of the hierarchy below it
    lost_arcs: np.ndarray  # since it was rated


@inline
def _dearest_unwitnessed(core: Core, local: Local, state: int, so_far: float) -> tuple[float, int]:
    """Returns the highest cost through the state to a neighbour that has no witness yet, and that one."""
    limit, dearest = -1.0, state
    for onward in range(core.first_out[state], core.first_out[state + 1]):
        target, through = natural(core.head[natural(onward)]), so_far + core.cost[natural(onward)]
        if limit < through < local.cost[target]:
            limit, dearest = through, target
    return limit, natural(dearest)


@inline
def _cost_beyond(local: Local, leaving: np.ndarray, here: int, limit: float) -> float:
    return local.cost[here] + leaving[here] * (limit * _DOUBT + _LEAST_DOUBT)


@inline
def _search_witnesses(
    core: Core, state: int, into: int, leaving: np.ndarray, most: int, local: Local
) -> None:
    so_far = core.cost[into]
    start_at(local, natural(core.tail[into]))
    limit, dearest = _dearest_unwitnessed(core, local, state, so_far)
    for _ in range(most):
        here = nearest(local, limit * _SEARCHED_SHARE)
        if here == NONE:
            break
        cost = _cost_beyond(local, leaving, natural(here), limit)
        for arc in range(core.first_out[natural(here)], core.first_out[natural(here + 1)]):
            head, further = natural(core.head[natural(arc)]), cost + core.cost[natural(arc)]
            if further <= limit and head != state:
                offer(local, head, further)
        if local.cost[dearest] <= limit:
            limit, dearest = _dearest_unwitnessed(core, local, state, so_far)


@inline
def _has_witness(core: Core, leaving: np.ndarray, local: Local, target: int, limit: float) -> bool:
    """Whether the search has reached the target within the limit, or one arc before it."""
    cheapest = local.cost[target]
    if cheapest > limit:
        for number in range(core.first_in[target], core.first_in[target + 1]):
            last = natural(core.in_arc[natural(number)])
            cheapest = min(
                cheapest, _cost_beyond(local, leaving, natural(core.tail[last]), limit) + core.cost[last]
            )
    return cheapest <= limit


@kernel
def _find_shortcuts(
    core: Core,
    states: np.ndarray,
    first: np.ndarray,
    leaving: np.ndarray,
    most: int,
    local: Local,
    needed: np.ndarray,
    rating: _Rating,
) -> None:
    """Mark the pairs of arcs around each state for which no witness is found, and rate the state by them."""
    for number in range(len(states)):
        state, at = natural(states[number]), natural(first[number])
        shortcuts = hops = all_hops = 0
        for into in core.in_arc[core.first_in[state] : core.first_in[state + 1]]:
            _search_witnesses(core, state, natural(into), leaving, most, local)
            for onward in range(core.first_out[state], core.first_out[state + 1]):
                arc = natural(onward)
                through = core.cost[into] + core.cost[arc]
                needed[at] = not _has_witness(core, leaving, local, natural(core.head[arc]), through)
                shortcuts += needed[at]
                hops += needed[at] * (core.hops[into] + core.hops[arc])
                all_hops += core.hops[into] + core.hops[arc]
                at += 1
        rating.needed_share[state] = shortcuts / max(at - first[number], 1)
        rating.hop_share[state] = hops / max(all_hops, 1)
        rating.lost_arcs[state] = 0


@allocating_kernel
def _stale_states(core: Core, rating: _Rating) -> np.ndarray:
    is_stale = np.empty(len(rating.depth), np.bool_)
    for state in range(len(is_stale)):
        ins = core.first_in[state + 1] - core.first_in[state]
        outs = core.first_out[state + 1] - core.first_out[state]
        has_changed = rating.lost_arcs[state] >= 1 + _LOST_SHARE_TO_RATE_AGAIN * (ins + outs)
        is_stale[state] = has_changed and ins * outs <= _PAIRS_TO_RATE
    return np.flatnonzero(is_stale)


@kernel
def _prioritise(core: Core, rating: _Rating, priority: np.ndarray) -> None:
    """What contracting each state would add, relative to what it would remove; plus its depth."""
    for state in range(len(priority)):
        ins = core.first_in[state + 1] - core.first_in[state]
        outs = core.first_out[state + 1] - core.first_out[state]
        hops_in = hops_out = 0
        for at in range(core.first_in[state], core.first_in[state + 1]):
            hops_in += core.hops[natural(core.in_arc[natural(at)])]
        for arc in range(core.first_out[state], core.first_out[state + 1]):
            hops_out += core.hops[natural(arc)]
        shortcuts = rating.needed_share[state] * ins * outs
        hops = rating.hop_share[state] * (hops_in * outs + hops_out * ins)
        growth = 3 * shortcuts / (1 + ins + outs) + 2 * hops / (1 + hops_in + hops_out)
        priority[state] = growth + rating.depth[state]


def _choose_and_bridge(
    shrinking: Shrinking, rating: _Rating, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the states to contract, and which of their pairs of arcs need a shortcut."""
    core, stale = shrinking.core, _stale_states(shrinking.core, rating)
    leaving = np.zeros(len(shrinking.states), np.bool_)

    def rate(local: Local, part: slice) -> None:
        states, unused = stale[part], np.empty(_PAIRS_TO_RATE, np.bool_)
        _find_shortcuts(core, states, np.zeros_like(states), leaving, _SETTLED_TO_RATE, local, unused, rating)

    in_slices(core, len(stale), rate, progress)
    priority = np.empty(len(leaving))
    _prioritise(core, rating, priority)
    chosen = local_minima(core, priority)
    leaving[chosen] = True
    first = shrinking.pair_offsets(chosen)
    needed = np.empty(first[-1], np.bool_)

    def bridge(local: Local, part: slice) -> None:
        _find_shortcuts(core, chosen[part], first[part], leaving, _SETTLED_TO_CONTRACT, local, needed, rating)

    in_slices(core, len(chosen), bridge, progress)
    return chosen, needed


@allocating_kernel
def _take_arcs(
    core: Core, chosen: np.ndarray, states: np.ndarray, rating: _Rating
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the length of each chosen state's two lists, and their arcs; and tells the neighbours' ratings.

    An arc has its head as a state of the working graph, and its name in place of a link.
    """
    lengths = np.empty(2 * len(chosen), np.int32)
    for at, state in enumerate(chosen):
        lengths[2 * at + UP] = core.first_out[state + 1] - core.first_out[state]
        lengths[2 * at + DOWN] = core.first_in[state + 1] - core.first_in[state]
    arcs, used = np.empty(lengths.sum(), ARC), 0
    for at, state in enumerate(chosen):
        outs = lengths[2 * at + UP]
        for number in range(outs + lengths[2 * at + DOWN]):
            if number < outs:
                arc = core.first_out[state] + number
                neighbour = core.head[arc]
            else:
                arc = core.in_arc[core.first_in[state] + number - outs]
                neighbour = core.tail[arc]
            arcs[used]["cost"] = core.cost[arc]
            arcs[used]["head"] = states[neighbour]
            arcs[used]["link"] = core.name[arc]
            used += 1
            rating.lost_arcs[neighbour] += 1
            rating.depth[neighbour] = max(rating.depth[neighbour], rating.depth[state] + 1)
    return lengths, arcs


def _core_size(states: int) -> int:
    small_core = min(states // _STATES_A_SMALL_CORE_STATE, _SMALL_CORE)
    return min(max(states // _STATES_A_CORE_STATE, small_core), _LARGEST_CORE)


def contract(graph: StoredGraph, progress: Progress, has_table: bool = True) -> Hierarchy:
    shrinking = Shrinking(graph)
    total = len(graph.state_node)
    core_size = _core_size(total) if has_table else 0
    rating = _Rating(np.ones(total), np.ones(total), np.zeros(total), np.full(total, np.inf))
    order: list[np.ndarray] = []
    lists = [(np.zeros(0, np.int32), np.zeros(0, ARC))]

    def report(*_: object) -> None:
        # Later states take longer; this power of what remains runs about evenly in time.
        progress(
            "Contracting", (1 - (len(shrinking.states) / total) ** 0.4) / (1 - (core_size / total) ** 0.4)
        )

    while len(shrinking.states) > core_size:
        report()
        chosen, needed = _choose_and_bridge(shrinking, rating, report)
        lists.append(_take_arcs(shrinking.core, chosen, shrinking.states, rating))
        order.append(shrinking.states[chosen])
        stays = shrinking.remove(chosen, needed)
        rating = _Rating(*(values[stays] for values in rating))

    rank = inverse(np.concatenate([*order, shrinking.states]))
    lengths, listed = map(np.concatenate, zip(*lists, strict=True))
    first = offsets(np.pad(lengths, (0, 2 * total - len(lengths))))
    listed["head"] = rank[listed["head"]]
    listed["link"] = shrinking.links(listed["link"])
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
