"""Bans matched as strings over edges (Aho and Corasick, 1975).

A state is a plain node, or the longest beginning of a ban that has just been driven. With turn
bans alone these are exactly the split nodes of the thesis's section 4.5.
"""

from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import group_by, owners, select_lists
from explorer.graph.bans import Bans
from explorer.graph.graph import Network
from explorer.support import limits
from explorer.support.errors import InputError
from explorer.support.jit import allocating_kernel, inline, kernel

BANNED = NONE = -1


class Automaton(NamedTuple):
    """States below the node count are plain nodes. State `nodes + k` is split `k`; splits are sorted by node.

    Driving edge `e` leads to `next_state[e]` from a plain node, and to `next_state[e + shift[k]]`
    from split `k`.
    """

    next_state: np.ndarray
    split_node: np.ndarray
    shift: np.ndarray


def check_working_size(arcs: int) -> None:
    if arcs > limits.WORKING_ARCS:
        raise InputError(
            f"the working graph would have up to {arcs:,} arcs; the limit is {limits.WORKING_ARCS:,}"
        )


@inline
def retraces(network: Network, edge: int, following: int) -> bool:
    """Whether `following`, an exit of the edge's head, makes a U-turn."""
    if network.head[following] != network.tail[edge] or network.head[edge] == network.tail[edge]:
        return False
    first, points = network.shape_first, network.shape_points
    count = first[edge + 1] - first[edge]
    if count != first[following + 1] - first[following]:
        return False
    for step in range(count):
        there, back = first[edge] + step, first[following + 1] - 1 - step
        if points[there, 0] != points[back, 0] or points[there, 1] != points[back, 1]:
            return False
    return True


def build_automaton(network: Network, bans: Bans, uturns: str) -> Automaton:
    restricted = np.zeros(len(network.head), np.bool_)
    restricted[bans.first_edges] = True
    if uturns != "anywhere":
        _mark_uturn_approaches(network, uturns == "never", restricted)
    inner = np.ones(len(bans.edges), bool)
    inner[bans.first[:-1]] = inner[bans.first[1:] - 1] = False
    last_edges = np.concatenate([np.flatnonzero(restricted), bans.edges[inner]])
    entries = len(network.head) + int(
        np.diff(network.first_out)[network.head[last_edges]].sum(dtype=np.int64)
    )
    check_working_size(entries)
    automaton = Automaton(*(np.empty(size, np.int32) for size in (entries, len(last_edges), len(last_edges))))
    splits = _match(network, bans, restricted, uturns != "anywhere", uturns == "never", automaton)
    nodes = len(network.node_ids)
    by_node = group_by(automaton.split_node[:splits], nodes)[1]
    return _renumbered(network, automaton, by_node, np.arange(nodes + splits, dtype=np.int32))


@kernel
def _mark_uturn_approaches(network: Network, never: bool, restricted: np.ndarray) -> None:
    for edge, node in enumerate(network.head):
        uturns = 0
        for following in range(network.first_out[node], network.first_out[node + 1]):
            uturns += retraces(network, edge, following)
        if uturns and (never or uturns < network.first_out[node + 1] - network.first_out[node]):
            restricted[edge] = True


@allocating_kernel
def _match(
    network: Network, bans: Bans, restricted: np.ndarray, policy: bool, never: bool, automaton: Automaton
) -> int:
    """Grow the states one edge of depth at a time. Returns the number of splits.

    A split starts with the row of its fallback, the state that the same drive would have reached
    without it, and so inherits every shorter ban that overlaps its own.
    """
    next_state, split_node, shift = automaton
    first_out, head = network.first_out, network.head
    nodes, edges = len(first_out) - 1, len(head)
    fallback = np.empty(len(shift), np.int32)
    splits = 0
    for edge in range(edges):
        next_state[edge] = nodes + splits if restricted[edge] else head[edge]
        if restricted[edge]:
            split_node[splits] = fallback[splits] = head[edge]
            splits += 1
    state_of = np.empty(len(bans.first) - 1, np.int32)
    for ban in range(len(state_of)):
        state_of[ban] = next_state[bans.edges[bans.first[ban]]]
    done, used, depth = 0, edges, 1
    while done < splits:
        for split in range(done, splits):
            node = split_node[split]
            inherited = 0 if fallback[split] < nodes else shift[fallback[split] - nodes]
            shift[split] = used - first_out[node]
            for edge in range(first_out[node], first_out[node + 1]):
                next_state[used] = next_state[edge + inherited]
                used += 1
        done = splits
        for ban, state in enumerate(state_of):
            if state != BANNED and bans.first[ban + 1] - bans.first[ban] == depth + 1:
                next_state[bans.edges[bans.first[ban] + depth] + shift[state - nodes]] = BANNED
        if depth == 1 and policy:
            _ban_uturns(network, never, automaton)
        for ban, state in enumerate(state_of):
            if state != BANNED:
                entry = bans.edges[bans.first[ban] + depth] + shift[state - nodes]
                if BANNED < next_state[entry] < nodes + done:
                    split_node[splits] = head[bans.edges[bans.first[ban] + depth]]
                    fallback[splits] = next_state[entry]
                    next_state[entry] = nodes + splits
                    splits += 1
                state_of[ban] = next_state[entry]
        depth += 1
    return splits


@inline
def _ban_uturns(network: Network, never: bool, automaton: Automaton) -> None:
    nodes = len(network.node_ids)
    for edge, node in enumerate(network.head):
        if automaton.next_state[edge] < nodes:
            continue
        shift = automaton.shift[automaton.next_state[edge] - nodes]
        way_on = never
        for following in range(network.first_out[node], network.first_out[node + 1]):
            if automaton.next_state[following + shift] != BANNED and not retraces(network, edge, following):
                way_on = True
        for following in range(network.first_out[node], network.first_out[node + 1]):
            if way_on and retraces(network, edge, following):
                automaton.next_state[following + shift] = BANNED


def _renumbered(
    network: Network, automaton: Automaton, kept: np.ndarray, stands_for: np.ndarray
) -> Automaton:
    """Keep these splits, in this order, and lead every transition to the state that stands for its end."""
    nodes, edges = len(network.node_ids), len(network.head)
    number = np.arange(len(stands_for), dtype=np.int32)
    number[nodes + kept] = np.arange(nodes, nodes + len(kept), dtype=np.int32)
    number = np.append(number[stands_for], np.int32(BANNED))  # index -1 keeps a ban a ban
    split_node = automaton.split_node[kept]
    first, exits = select_lists(network.first_out, split_node)
    rows = automaton.next_state[exits + automaton.shift[kept][owners(first)]]
    next_state = number[np.concatenate([automaton.next_state[:edges], rows])]
    return Automaton(next_state, split_node, edges + first[:-1] - network.first_out[split_node])


def minimised(network: Network, automaton: Automaton) -> Automaton:
    """Merge the states of a node whose exits lead to the same states (section 4.5.4)."""
    nodes = len(network.node_ids)
    while True:  # one merge can make the states before it equal, where bans are long
        stands_for = np.arange(nodes + len(automaton.shift), dtype=np.int32)
        _find_equal_states(network.first_out, automaton, stands_for)
        kept = np.flatnonzero(stands_for[nodes:] == np.arange(nodes, len(stands_for)))
        if len(kept) == len(automaton.shift):
            return automaton
        automaton = _renumbered(network, automaton, kept, stands_for)


@kernel
def _find_equal_states(first_out: np.ndarray, automaton: Automaton, stands_for: np.ndarray) -> None:
    next_state, split_node, shift = automaton
    nodes, first_here = len(first_out) - 1, 0
    for split, node in enumerate(split_node):
        if split_node[first_here] != node:
            first_here = split
        for other in range(first_here - 1, split):
            plain = other < first_here
            other_shift = 0 if plain else shift[other]
            edge, end = first_out[node], first_out[node + 1]
            while edge < end and next_state[edge + shift[split]] == next_state[edge + other_shift]:
                edge += 1
            if edge == end:
                stands_for[nodes + split] = node if plain else nodes + other
                break
