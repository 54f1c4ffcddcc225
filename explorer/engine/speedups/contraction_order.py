"""Preparing a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).

Each round removes states that are no neighbours, so all cores can look for witnesses at once.
The highest one in seventy, a few thousand at most, are not contracted: a table holds the costs between them.
"""

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph, plain_starts
from explorer.engine.speedups.local_search import Local, in_slices, nearest, offer, start_at
from explorer.engine.speedups.shortcuts import Core, Shrinking, local_minima
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.arrays import group_by, raise_to
from explorer.support.hints import natural
from explorer.support.jit import kernel
from explorer.support.progress import Progress, in_parallel
from explorer.support.store import Arrays

_LARGEST_TABLE = 4096
_SETTLED_TO_RATE, _SETTLED_TO_CONTRACT = 60, 500
_PAIRS_TO_RATE = 20_000
# A witness through another state of the same round must be strictly cheaper, or each of two equal
# ways would vouch for the other and both would go.
_DOUBT, _LEAST_DOUBT = 1e-12, 1e-300


@kernel
def _find_shortcuts(
    core: Core, state: int, leaving: np.ndarray, most: int, local: Local, needed: np.ndarray, at: int
) -> tuple[int, int]:
    """Mark the pairs of arcs around a state for which no witness is found. Returns their number and hops."""
    begin, end, shortcuts, hops = core.first_out[state], core.first_out[state + 1], 0, 0
    for into in core.in_arc[core.first_in[state] : core.first_in[state + 1]]:
        source, so_far, waiting = natural(core.tail[into]), core.cost[into], natural(begin)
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
        ins, outs = (
            core.first_in[state + 1] - core.first_in[state],
            core.first_out[state + 1] - core.first_out[state],
        )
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


def _play_round(
    core: Core, shrinking: Shrinking, rating: Arrays, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Choose the states to contract, and find their shortcuts."""
    stale, leaving = np.flatnonzero(rating["stale"]), np.zeros(len(shrinking.states), np.bool_)

    def rate(local: Local, part: slice) -> None:
        _rate(core, stale[part], leaving, local, np.empty(_PAIRS_TO_RATE, np.bool_), rating["growth"])

    in_slices(core, len(stale), rate, progress)
    chosen = local_minima(core, rating["growth"] + rating["depth"])
    leaving[chosen] = True
    first = shrinking.pair_offsets(chosen)
    needed = np.empty(first[-1], np.bool_)
    in_slices(
        core,
        len(chosen),
        lambda local, part: _contract(core, chosen[part], first[part], leaving, local, needed),
        progress,
    )
    return leaving, needed


def contract(graph: StoredGraph, progress: Progress) -> Arrays:
    """The arcs that lead up from each state and down to it, with states numbered by rank."""
    shrinking, total = Shrinking(graph), len(graph.state_node)
    table_size = min(max(total // 70, min(total // 16, 8)), _LARGEST_TABLE)
    rating = {"growth": np.zeros(total), "depth": np.zeros(total), "stale": np.ones(total, bool)}
    order: list[np.ndarray] = []
    arcs = [(graph.head[:0], graph.head[:0], graph.head[:0], graph.cost[:0], graph.head[:0])]

    def report(*_: object) -> None:
        # Later states take longer; this power of what remains runs about evenly in time.
        progress(
            "Contracting", (1 - (len(shrinking.states) / total) ** 0.4) / (1 - (table_size / total) ** 0.4)
        )

    while len(shrinking.states) > table_size:
        report()
        core, states = shrinking.core, shrinking.states
        leaving, needed = _play_round(core, shrinking, rating, report)
        rating["stale"][:] = False
        for down, (low, high) in enumerate(((core.tail, core.head), (core.head, core.tail))):
            gone = np.flatnonzero(leaving[low])
            direction = np.full(len(gone), down, np.int32)
            arcs.append((states[low[gone]], direction, states[high[gone]], core.cost[gone], core.name[gone]))
            rating["stale"][high[gone]] = True
            raise_to(rating["depth"], high[gone], rating["depth"][low[gone]] + 1)
        order.append(states[leaving])
        shrinking.remove(np.flatnonzero(leaving), needed)
        rating = {name: values[~leaving] for name, values in rating.items()}

    by_rank = np.concatenate([*order, shrinking.states])
    rank = np.empty(total, np.int32)
    rank[by_rank] = np.arange(total, dtype=np.int32)
    low, direction, high, cost, name = map(np.concatenate, zip(*arcs, strict=True))
    first, arc = group_by(2 * rank[low] + direction, 2 * total)
    columns = {"first": first, "head": rank[high[arc]], "cost": cost[arc], "leg": shrinking.legs(name[arc])}
    return {"rank": rank, "halves": shrinking.halves(), **columns, **_core_table(shrinking, progress)}


def _core_table(shrinking: Shrinking, progress: Progress) -> Arrays:
    core, size = shrinking.core, len(shrinking.states)
    numbered = np.arange(len(core.head), dtype=np.int32)
    graph = StoredGraph(core.first_out, core.head, core.cost, numbered, np.zeros(size, np.int32))
    cost, last_arc = np.empty((size, size)), np.full((size, size), NONE, np.int32)

    def fill_row(grower: TreeGrower, row: int) -> None:
        labels, tree = grower.grow(row)
        cost[row], last_arc[row, labels.slot[tree]] = labels.best, labels.edge[tree]

    in_parallel(
        "Filling the top table", size, lambda: TreeGrower(graph, plain_starts(size)), fill_row, progress
    )
    return {
        "table": cost,
        "last_arc": last_arc,
        "core_arcs": np.column_stack([core.tail, shrinking.legs(core.name)]),
    }
