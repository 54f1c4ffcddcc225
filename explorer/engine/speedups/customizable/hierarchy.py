"""Which shortcuts there are. Without witnesses that depends on no cost: a state's higher neighbours all
become neighbours of each other.

States go by rank here. An *arc* joins a state to a higher neighbour and has a weight each way, and a state's
arcs are its *row*. A *block* is a run of states, each of which has the next and all of the next's higher
neighbours, and no others. It lists its states and these neighbours once, as its *members*. Most of the work
lies in the large blocks of the cuts, where it becomes plain loops over whole rows.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.graph.arrays import group_by, inverse, offsets, owners
from explorer.graph.automaton import check_working_size
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, inline, kernel
from explorer.support.progress import Progress

UP, DOWN = 0, 1  # an arc's direction: away from its lower state, or towards it


class Topology(NamedTuple):
    """A working graph without costs, and with every arc that some metric may allow: its *inputs*."""

    first_out: np.ndarray  # int32
    head: np.ndarray  # int32
    edge: np.ndarray  # int32


class Hierarchy(NamedTuple):
    """The shortcuts, all in int32. Ranks are the elimination tree's post-order, so a subtree is a range."""

    rank: np.ndarray  # of each state
    state: np.ndarray  # for each rank from here on
    parent: np.ndarray  # the lowest of the higher neighbours; for a root, the number of states
    block: np.ndarray
    first_arc: np.ndarray
    first_upper: np.ndarray  # where in `member` its higher neighbours begin
    first_lower: np.ndarray  # into the next two, which say where it is a member, by ascending block
    lower_block: np.ndarray
    lower_place: np.ndarray
    first_rank: np.ndarray  # of each block
    first_member: np.ndarray
    member: np.ndarray


class Inputs(NamedTuple):
    """The topology's arcs, by the rank of their lower end. Loops come last, and belong to no row."""

    first: np.ndarray  # int32
    arc: np.ndarray  # int32
    direction: np.ndarray  # uint8
    edge: np.ndarray  # int32


def contract(
    topology: Topology, order: np.ndarray, progress: Progress
) -> tuple[Hierarchy, Inputs, np.ndarray]:
    """The hierarchy for this order (least important first), its inputs, and each topology arc's input."""
    stage, states = "Finding the shortcuts", len(order)
    progress(stage, 0.0)
    rank, parent = _ranks_in_post_order(topology, order)
    progress(stage, 0.3)
    tail, head = rank[owners(topology.first_out)], rank[topology.head]
    first_input, turn = group_by(np.where(tail == head, states, np.minimum(tail, head)), states + 1)
    upper = np.maximum(tail, head)[turn]
    direction = (tail > head)[turn].view(np.uint8)
    del tail, head
    progress(stage, 0.5)
    hierarchy = _with_blocks(rank, parent, first_input, upper)
    progress(stage, 0.8)
    _find_arcs(hierarchy, first_input, upper)
    return hierarchy, Inputs(first_input, upper, direction, topology.edge[turn]), inverse(turn)


def _ranks_in_post_order(topology: Topology, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each state's rank and each rank's parent. They give the same shortcuts as the order itself."""
    states, place = len(order), inverse(order)
    tail, head = place[owners(topology.first_out)], place[topology.head]
    first_lower, arcs = group_by(np.maximum(tail, head), states)
    parent = np.full(states, states, np.int32)
    _find_parents(first_lower, np.minimum(tail, head)[arcs], parent, parent.copy())
    rank = np.full(states + 1, states, np.int32)
    _number_in_post_order(parent, subtree_sizes(parent), rank, rank.copy())
    parent_of_rank = np.empty(states, np.int32)
    parent_of_rank[rank[:-1]] = rank[parent]
    return rank[place], parent_of_rank


@kernel
def _find_parents(
    first_lower: np.ndarray, lower: np.ndarray, parent: np.ndarray, ancestor: np.ndarray
) -> None:
    """Liu's method: a state adopts the root above each of its lower neighbours."""
    for state in range(len(parent)):
        for at in range(first_lower[state], first_lower[state + 1]):
            below = natural(lower[natural(at)])
            while below < state:
                above = natural(ancestor[below])
                ancestor[below] = state
                if above == len(parent):
                    parent[below] = state
                below = above


def subtree_sizes(parent: np.ndarray) -> np.ndarray:
    size = np.ones(len(parent) + 1, np.int32)
    _add_to_parents(parent, size)
    return size[:-1]


@kernel
def _add_to_parents(parent: np.ndarray, size: np.ndarray) -> None:
    for state in range(len(parent)):
        size[natural(parent[state])] += size[state]


@kernel
def _number_in_post_order(
    parent: np.ndarray, size: np.ndarray, rank: np.ndarray, lowest_used: np.ndarray
) -> None:
    for state in range(len(parent) - 1, -1, -1):
        above = natural(parent[state])
        rank[state] = lowest_used[state] = lowest_used[above] - 1
        lowest_used[above] -= size[state]


def _with_blocks(
    rank: np.ndarray, parent: np.ndarray, first_input: np.ndarray, upper: np.ndarray
) -> Hierarchy:
    states = len(rank)
    block, first_member, member = _find_blocks(parent, *group_by(parent, states + 1), first_input, upper)
    first_rank = offsets(np.bincount(block))
    first_lower, places = group_by(member, states)
    lower_block = owners(first_member)[places]
    _sort_members(first_lower, lower_block, first_member.copy(), member, places)
    first_upper = (first_member - first_rank + 1)[block] + np.arange(states, dtype=np.int32)
    degree = first_member[1:][block] - first_upper
    check_working_size(int(degree.sum(dtype=np.int64)))
    return Hierarchy(
        rank=rank,
        state=inverse(rank),
        parent=parent,
        block=block,
        first_arc=offsets(degree),
        first_upper=first_upper,
        first_lower=first_lower,
        lower_block=lower_block,
        lower_place=places,
        first_rank=first_rank,
        first_member=first_member,
        member=member,
    )


@allocating_kernel
def _find_blocks(
    parent: np.ndarray, first_child: np.ndarray, child: np.ndarray, first_input: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each rank's block, and each block's members in any order.

    A state's higher neighbours are those of its own inputs and those of its children.
    """
    states = len(parent)
    block = np.empty(states, np.int32)
    first_member = np.zeros(states + 1, np.int32)
    member = np.empty(4 * states, np.int32)
    listed_in = np.full(states, NONE, np.int32)
    found = np.empty(states, np.int32)
    blocks = 0
    for rank in range(states):
        children = child[first_child[rank] : first_child[rank + 1]]
        own = upper[first_input[rank] : first_input[rank + 1]]
        # Gather what the last block lacks, or all if this state cannot go on with it.
        goes_on = rank > 0 and parent[rank - 1] == rank
        mark = blocks - 1 if goes_on else blocks
        count = _gather(own, rank, mark, listed_in, found, 0)
        for below in children[: len(children) - goes_on]:
            theirs = member[first_member[block[below]] : first_member[block[below] + 1]]
            count = _gather(theirs, rank, mark, listed_in, found, count)
        if goes_on and not count:
            block[rank] = blocks - 1
            continue
        if goes_on:
            for at in range(count):
                listed_in[found[at]] = blocks
            count = _gather(
                member[first_member[blocks - 1] : first_member[blocks]], rank, blocks, listed_in, found, count
            )
        used = first_member[blocks]
        if used + count + 1 > len(member):
            member = np.concatenate((member, member))
        member[used] = rank
        for at in range(count):
            member[used + 1 + at] = found[at]
        block[rank] = blocks
        blocks += 1
        first_member[blocks] = used + 1 + count
    return block, first_member[: blocks + 1].copy(), member[: first_member[blocks]].copy()


@inline
def _gather(
    candidates: np.ndarray, rank: int, mark: int, listed_in: np.ndarray, found: np.ndarray, count: int
) -> int:
    for other in candidates:
        if other > rank and listed_in[natural(other)] != mark:
            listed_in[natural(other)] = mark
            found[natural(count)] = other
            count += 1
    return count


@kernel
def _sort_members(
    first_lower: np.ndarray,
    lower_block: np.ndarray,
    next_free: np.ndarray,
    member: np.ndarray,
    place: np.ndarray,
) -> None:
    for rank in range(len(first_lower) - 1):
        for at in range(first_lower[rank], first_lower[rank + 1]):
            block = natural(lower_block[natural(at)])
            place[natural(at)] = next_free[block]
            member[natural(next_free[block])] = rank
            next_free[block] += 1


@kernel
def _find_arcs(hierarchy: Hierarchy, first_input: np.ndarray, upper: np.ndarray) -> None:
    """Replace each input's higher end by its arc."""
    for rank in range(len(hierarchy.rank)):
        for at in range(first_input[rank], first_input[rank + 1]):
            upper[at] = arc_between(hierarchy, rank, upper[at])


@inline
def degree_of(hierarchy: Hierarchy, rank: int) -> int:
    return natural(hierarchy.first_arc[natural(rank + 1)] - hierarchy.first_arc[natural(rank)])


@inline
def arc_at(hierarchy: Hierarchy, rank: int, place: int) -> int:
    """The arc from a state to the member at this place of its block."""
    return natural(hierarchy.first_arc[natural(rank)] + place - hierarchy.first_upper[natural(rank)])


@inline
def upper_end(hierarchy: Hierarchy, rank: int, arc: int) -> int:
    return natural(hierarchy.member[natural(hierarchy.first_upper[rank] + arc - hierarchy.first_arc[rank])])


@inline
def arc_between(hierarchy: Hierarchy, lower: int, higher: int) -> int:
    """NONE if they are no neighbours."""
    place = natural(hierarchy.first_upper[natural(lower)])
    left = degree_of(hierarchy, lower)
    if not left:
        return NONE
    while left > 1:
        half = left >> 1
        place += half * (hierarchy.member[natural(place + half)] <= higher)
        left -= half
    return arc_at(hierarchy, lower, place) if hierarchy.member[natural(place)] == higher else NONE


@inline
def rows_below(hierarchy: Hierarchy, block: int, rank: int) -> tuple[int, int]:
    """The range of a block's states that have this member as a higher neighbour."""
    return natural(hierarchy.first_rank[block]), natural(min(hierarchy.first_rank[block + 1], rank))
