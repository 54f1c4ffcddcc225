"""The elimination-tree query. All that an upward search can reach are its starts' ancestors, so it needs no
queue: it takes them by rank, from both ends at once.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import Arc
from explorer.engine.speedups.customizable.customization import (
    Weights,
    cheapest_input,
    relax_row,
)
from explorer.engine.speedups.customizable.hierarchy import (
    DOWN,
    UP,
    Hierarchy,
    Inputs,
    arc_between,
    degree_of,
    upper_end,
)
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel

# The cost, the number of links, the first and last state, the counts of states settled and arcs relaxed,
# and the rank at which the two halves meet.
Answer = tuple[float, int, int, int, int, int, int]


class QueryScratch(NamedTuple):
    """One query's arrays. The forward search drives the arcs UP, and the backward one those DOWN."""

    cost: np.ndarray  # float64, (2, ranks): infinite between queries
    of_members: np.ndarray  # float64, (2, widest): `cost` for the block in hand
    ends: np.ndarray  # int32: the terminals' ranks, ascending
    entered: np.ndarray  # int32: the first rank visited in each block
    settled: np.ndarray  # int32, (2, ranks): in that direction, in order
    settled_cost: np.ndarray  # float64, likewise
    settled_count: np.ndarray  # int64, for each direction
    links: np.ndarray  # int32: the route


def query_scratch(states: int, widest: int) -> QueryScratch:
    return QueryScratch(
        cost=np.full((2, states), np.inf),
        of_members=np.empty((2, widest)),
        ends=np.empty(2 * states, np.int32),
        entered=np.empty(states, np.int32),
        settled=np.empty((2, states), np.int32),
        settled_cost=np.empty((2, states)),
        settled_count=np.zeros(2, np.int64),
        links=np.empty(2 * states + 2, np.int32),
    )


@inline
def _link(inputs: Inputs, weights: Weights, rank: int, arc: int, direction: int) -> int:
    """The edge if the arc is no more than that, else a shortcut."""
    cost, edge = cheapest_input(inputs, weights, rank, arc, direction)
    return edge if cost == weights.arc[direction, arc] else NONE - 1 - (2 * arc + direction)


@inline
def _seed(
    hierarchy: Hierarchy, scratch: QueryScratch, terminals: np.ndarray, direction: int, count: int
) -> int:
    for terminal in terminals:
        rank = natural(hierarchy.rank[terminal["state"]])
        scratch.cost[direction, rank] = terminal["cost"]
        at = count
        while at and scratch.ends[at - 1] > rank:
            scratch.ends[at] = scratch.ends[at - 1]
            at -= 1
        scratch.ends[at] = rank
        count += 1
    return count


@inline
def _climb_block(
    hierarchy: Hierarchy, weights: Weights, scratch: QueryScratch, first: int, best: float, meeting: int
) -> tuple[float, int, int]:
    """From this rank to the end of its block. Returns the best cost, its meeting, and the arcs relaxed."""
    block = natural(hierarchy.block[first])
    members = hierarchy.member[
        natural(hierarchy.first_upper[first] - 1) : natural(hierarchy.first_member[block + 1])
    ]
    costs = scratch.of_members
    for number, member in enumerate(members):
        costs[UP, number] = scratch.cost[UP, natural(member)]
        costs[DOWN, number] = scratch.cost[DOWN, natural(member)]
    relaxed = 0
    for number in range(hierarchy.first_rank[block + 1] - first):
        rank = natural(first + number)
        if costs[UP, number] + costs[DOWN, number] < best:
            best = costs[UP, number] + costs[DOWN, number]
            meeting = rank
        begin, end = natural(hierarchy.first_arc[rank]), natural(hierarchy.first_arc[rank + 1])
        for direction in range(2):
            so_far = costs[direction, number]
            if so_far < best or rank == meeting:
                relax_row(costs[direction, number + 1 :], so_far, weights.arc[direction, begin:end])
                relaxed += end - begin
                count = natural(scratch.settled_count[direction])
                scratch.settled[direction, count] = rank
                scratch.settled_cost[direction, count] = so_far
                scratch.settled_count[direction] = count + 1
    for number, member in enumerate(members):
        scratch.cost[UP, natural(member)] = costs[UP, number]
        scratch.cost[DOWN, natural(member)] = costs[DOWN, number]
    return best, meeting, relaxed


@inline
def _descend(
    hierarchy: Hierarchy,
    inputs: Inputs,
    weights: Weights,
    scratch: QueryScratch,
    terminals: np.ndarray,
    direction: int,
    rank: int,
    used: int,
) -> tuple[int, int]:
    """Append the links from the meeting back to a terminal. Returns `used`, and the terminal's state.

    Finding each step again from the costs is cheaper than noting every improvement on the way up.
    """
    for at in range(scratch.settled_count[direction] - 1, -1, -1):
        lower, so_far = natural(scratch.settled[direction, at]), scratch.settled_cost[direction, at]
        if lower < rank and so_far <= scratch.cost[direction, rank]:
            arc = arc_between(hierarchy, lower, rank)
            if arc != NONE and so_far + weights.arc[direction, natural(arc)] == scratch.cost[direction, rank]:
                if _is_terminal(hierarchy, scratch, terminals, direction, rank):
                    break
                scratch.links[used] = _link(inputs, weights, lower, arc, direction)
                used += 1
                rank = lower
    for terminal in terminals:
        if terminal["state"] == hierarchy.state[rank] and terminal["edge"] != NONE:
            scratch.links[used] = terminal["edge"]
            used += 1
    return used, natural(hierarchy.state[rank])


@inline
def _is_terminal(
    hierarchy: Hierarchy, scratch: QueryScratch, terminals: np.ndarray, direction: int, rank: int
) -> bool:
    found = False
    for terminal in terminals:
        found |= (
            terminal["state"] == hierarchy.state[rank] and terminal["cost"] == scratch.cost[direction, rank]
        )
    return found


@kernel
def answer(
    hierarchy: Hierarchy,
    inputs: Inputs,
    weights: Weights,
    scratch: QueryScratch,
    starts: np.ndarray,
    goals: np.ndarray,
    limit: float,
) -> Answer:
    ends = _seed(hierarchy, scratch, goals, DOWN, _seed(hierarchy, scratch, starts, UP, 0))
    scratch.settled_count[UP] = scratch.settled_count[DOWN] = 0
    best = limit
    meeting = NONE
    blocks = relaxed = done = 0
    for number in range(ends):
        # In post-order, those ancestors that are not below the next end are its ancestors too.
        end = scratch.ends[number + 1] if number + 1 < ends else len(hierarchy.rank)
        rank = natural(scratch.ends[number])
        if rank < done:  # in a block that has been climbed
            rank = natural(hierarchy.parent[done - 1])
        while rank < end:
            best, meeting, arcs = _climb_block(hierarchy, weights, scratch, rank, best, meeting)
            relaxed += arcs
            scratch.entered[blocks] = rank
            blocks += 1
            done = hierarchy.first_rank[hierarchy.block[rank] + 1]
            rank = natural(hierarchy.parent[done - 1])
    used = 0
    first_state = last_state = NONE
    if meeting != NONE:
        used, first_state = _descend(hierarchy, inputs, weights, scratch, starts, UP, meeting, 0)
        links = scratch.links
        for step in range(used // 2):
            links[step], links[used - 1 - step] = links[used - 1 - step], links[step]
        used, last_state = _descend(hierarchy, inputs, weights, scratch, goals, DOWN, meeting, used)
    for first in scratch.entered[:blocks]:
        for rank in range(first, hierarchy.first_rank[hierarchy.block[first] + 1]):
            scratch.cost[UP, natural(rank)] = scratch.cost[DOWN, natural(rank)] = np.inf
    settled = scratch.settled_count[UP] + scratch.settled_count[DOWN]
    return np.inf if meeting == NONE else best, used, first_state, last_state, settled, relaxed, meeting


def upward_arcs(
    hierarchy: Hierarchy, inputs: Inputs, weights: Weights, state: int, direction: int
) -> list[Arc]:
    """Returns the arcs that the query follows from a state."""
    rank = hierarchy.rank.item(state)
    return [
        Arc(
            hierarchy.state.item(upper_end(hierarchy, rank, arc)),
            weights.arc.item(direction, arc),
            int(_link(inputs, weights, rank, arc, direction)),
        )
        for arc in range(hierarchy.first_arc[rank], hierarchy.first_arc[rank + 1])
        if weights.arc[direction, arc] < np.inf
    ]


class Recording(NamedTuple):
    """A query as labels, with room for one for each terminal and each arc relaxed."""

    rank: np.ndarray  # int32
    direction: np.ndarray  # uint8
    cost: np.ndarray  # float64
    parent: np.ndarray  # int32
    link: np.ndarray  # int32
    taken: np.ndarray  # int32: the label that each step settles
    latest: np.ndarray  # int32, (2, ranks): 1 + the last label made, or 0


@kernel
def replay(
    hierarchy: Hierarchy,
    inputs: Inputs,
    weights: Weights,
    recording: Recording,
    made: int,
    ranks: np.ndarray,
    directions: np.ndarray,
) -> int:
    """Settle these ranks again, after the terminals' labels. Returns how many labels there are."""
    for label in range(made):
        recording.latest[recording.direction[label], recording.rank[label]] = label + 1
    for step, rank in enumerate(ranks):
        direction = natural(directions[step])
        label = recording.taken[step] = recording.latest[direction, rank] - 1
        for arc in range(hierarchy.first_arc[rank], hierarchy.first_arc[rank] + degree_of(hierarchy, rank)):
            higher = upper_end(hierarchy, rank, arc)
            rival = recording.latest[direction, higher]
            cost = recording.cost[label] + weights.arc[direction, arc]
            if cost < (recording.cost[rival - 1] if rival else np.inf):
                recording.rank[made] = higher
                recording.direction[made] = direction
                recording.cost[made] = cost
                recording.parent[made] = label
                recording.link[made] = _link(inputs, weights, rank, arc, direction)
                made += 1
                recording.latest[direction, higher] = made
    return made
