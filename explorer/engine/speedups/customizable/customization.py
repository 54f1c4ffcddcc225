"""Giving every arc its weights: the cheapest of its inputs and of the ways through a lower state."""

from functools import partial
from queue import SimpleQueue
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.speedups.customizable.hierarchy import (
    DOWN,
    UP,
    Hierarchy,
    Inputs,
    arc_at,
    degree_of,
    rows_below,
    subtree_sizes,
)
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel
from explorer.support.progress import THREADS, Progress, in_parallel

# Subtrees are independent. They are cut this many times smaller than the graph, to keep all threads busy.
_TASKS = 64
_LEAST_STATES_A_TASK = 4096
_ROWS_A_TASK = 256  # above the subtrees, where each row is much work and a kernel cannot be cancelled
_VECTOR = 8  # shorter rows are quicker one number at a time

Ranges = list[tuple[int, int]]


class Weights(NamedTuple):
    input: np.ndarray  # float64
    arc: np.ndarray  # float64, (2, arcs): UP and DOWN


class RowScratch(NamedTuple):
    arc_to: np.ndarray  # int32, for each rank: the arc to it from the row in hand
    cheapest: np.ndarray  # float64, as long as a block's list of members


def row_scratch(hierarchy: Hierarchy, widest: int) -> RowScratch:
    return RowScratch(np.empty(len(hierarchy.rank), np.int32), np.empty(widest))


def schedule(parent: np.ndarray) -> list[Ranges]:
    """Ranges of ranks, grouped in waves. A wave depends only on earlier ones, so it can run in parallel."""
    states = len(parent)
    most = max(states // _TASKS, _LEAST_STATES_A_TASK)
    if states <= most:
        return [[(0, states)]]
    size = subtree_sizes(parent)
    is_top = np.append(size > most, True)
    ends = np.flatnonzero(~is_top[:-1] & is_top[parent]) + 1
    begins = ends - size[ends - 1]
    is_apart = np.append(True, (begins[1:] != ends[:-1]) | (begins[1:] // most != begins[:-1] // most))
    waves = [list(zip(begins[is_apart].tolist(), ends[np.roll(is_apart, -1)].tolist(), strict=True))]

    top = np.flatnonzero(is_top[:-1])
    top_children = np.bincount(parent[top], minlength=states + 1)
    starts_chain = (top_children[top] != 1) | ~is_top[top - 1] | (top % _ROWS_A_TASK == 0)
    chains = zip(top[starts_chain].tolist(), (top[np.roll(starts_chain, -1)] + 1).tolist(), strict=True)
    wave_at: dict[int, int] = {}
    for begin, end in chains:
        wave = wave_at.get(begin, 1)
        if wave == len(waves):
            waves.append([])
        waves[wave].append((begin, end))
        wave_at[parent.item(end - 1)] = max(wave_at.get(parent.item(end - 1), 0), wave + 1)
    return waves


def customize(
    hierarchy: Hierarchy,
    inputs: Inputs,
    weights: Weights,
    waves: list[Ranges],
    widest: int,
    progress: Progress,
) -> None:
    stage = "Weighing the shortcuts"
    spare: SimpleQueue[RowScratch] = SimpleQueue()
    for _ in range(THREADS):
        spare.put(row_scratch(hierarchy, widest))  # untouched pages are free

    def work(ranges: Ranges, _: object, task: int) -> None:
        scratch = spare.get()
        _customize_rows(hierarchy, inputs, weights, scratch, *ranges[task])
        spare.put(scratch)

    def report(wave: int, _: str, share: float | None) -> None:
        progress(stage, 0.5 + 0.5 * wave / len(waves) if wave else 0.5 * (share or 0.0))

    for wave, ranges in enumerate(waves):
        report(wave, stage, 0.0)
        if len(ranges) == 1:
            work(ranges, None, 0)
        else:
            in_parallel(stage, len(ranges), tuple, partial(work, ranges), partial(report, wave))


@kernel
def _customize_rows(
    hierarchy: Hierarchy, inputs: Inputs, weights: Weights, scratch: RowScratch, begin: int, end: int
) -> None:
    for rank in range(begin, end):
        customize_row(hierarchy, inputs, weights, scratch, natural(rank))


@inline
def relax_row(costs: np.ndarray, so_far: float, row: np.ndarray) -> None:
    """The compiler turns this into vector instructions."""
    for at in range(len(row)):
        cost = so_far + row[at]
        costs[at] = cost if cost < costs[at] else costs[at]


@inline
def customize_row(
    hierarchy: Hierarchy, inputs: Inputs, weights: Weights, scratch: RowScratch, rank: int
) -> None:
    """All lower rows must be done."""
    up, down = weights.arc[UP], weights.arc[DOWN]
    first_arc, first_upper = hierarchy.first_arc[rank], hierarchy.first_upper[rank]
    for number in range(degree_of(hierarchy, rank)):
        arc = natural(first_arc + number)
        up[arc] = down[arc] = np.inf
        scratch.arc_to[natural(hierarchy.member[natural(first_upper + number)])] = arc
    for at in range(inputs.first[rank], inputs.first[rank + 1]):
        own, arc = weights.arc[inputs.direction[natural(at)]], natural(inputs.arc[natural(at)])
        own[arc] = min(own[arc], weights.input[natural(at)])
    for at in range(hierarchy.first_lower[rank], hierarchy.first_lower[rank + 1]):
        block, place = (
            natural(hierarchy.lower_block[natural(at)]),
            natural(hierarchy.lower_place[natural(at)]),
        )
        higher = hierarchy.member[natural(place + 1) : natural(hierarchy.first_member[block + 1])]
        begin, end = rows_below(hierarchy, block, rank)
        if len(higher) >= _VECTOR and end - begin > 1:
            _through_block(hierarchy, up, down, scratch, begin, end, place, higher)
            _through_block(hierarchy, down, up, scratch, begin, end, place, higher)
        elif len(higher):
            for lower in range(begin, end):
                arc = arc_at(hierarchy, lower, place)
                _through_state(up, down[arc], arc, scratch.arc_to, higher)
                _through_state(down, up[arc], arc, scratch.arc_to, higher)


@inline
def _through_state(own: np.ndarray, so_far: float, arc: int, arc_to: np.ndarray, higher: np.ndarray) -> None:
    if so_far < np.inf:
        for number in range(len(higher)):
            target = natural(arc_to[natural(higher[number])])
            cost = so_far + own[natural(arc + 1 + number)]
            own[target] = cost if cost < own[target] else own[target]


@inline
def _through_block(
    hierarchy: Hierarchy,
    own: np.ndarray,
    opposite: np.ndarray,
    scratch: RowScratch,
    begin: int,
    end: int,
    place: int,
    higher: np.ndarray,
) -> None:
    """Edges cross a cut one way only, so about half of these rows cannot be reached, and are skipped."""
    cheapest = scratch.cheapest[: len(higher)]
    for number in range(len(higher)):
        cheapest[number] = np.inf
    for lower in range(begin, end):
        arc = arc_at(hierarchy, lower, place)
        if opposite[arc] < np.inf:
            relax_row(cheapest, opposite[arc], own[natural(arc + 1) : natural(arc + 1 + len(higher))])
    for number in range(len(higher)):
        target = natural(scratch.arc_to[natural(higher[number])])
        own[target] = cheapest[number] if cheapest[number] < own[target] else own[target]


@inline
def cheapest_input(
    inputs: Inputs, weights: Weights, rank: int, arc: int, direction: int
) -> tuple[float, int]:
    """Its weight and its edge."""
    cost = np.inf
    edge = NONE
    for at in range(inputs.first[rank], inputs.first[rank + 1]):
        if inputs.arc[at] == arc and inputs.direction[at] == direction and weights.input[at] < cost:
            cost = weights.input[at]
            edge = inputs.edge[at]
    return cost, edge


@inline
def cheapest_triangle(
    hierarchy: Hierarchy, weights: Weights, rank: int, higher: int, direction: int, enough: float
) -> tuple[float, int, int, int]:
    """The cheapest way between two neighbours through a lower state, or the first that costs just `enough`.

    Returns its cost, that state, and the state's arcs to `rank` and to `higher`.
    """
    own, opposite = weights.arc[direction], weights.arc[1 - direction]
    best = (np.inf, NONE, NONE, NONE)
    # From the highest block down, since most shortcuts go through a state just below.
    at, other = hierarchy.first_lower[rank + 1] - 1, hierarchy.first_lower[higher + 1] - 1
    while at >= hierarchy.first_lower[rank] and other >= hierarchy.first_lower[higher]:
        block, other_block = hierarchy.lower_block[natural(at)], hierarchy.lower_block[natural(other)]
        if block == other_block:
            begin, end = rows_below(hierarchy, natural(block), rank)
            for lower in range(end - 1, begin - 1, -1):
                near = arc_at(hierarchy, lower, hierarchy.lower_place[natural(at)])
                far = arc_at(hierarchy, lower, hierarchy.lower_place[natural(other)])
                if opposite[near] + own[far] < best[0]:
                    best = (opposite[near] + own[far], lower, near, far)
                    if best[0] <= enough:
                        return best
        at -= block >= other_block
        other -= other_block >= block
    return best
