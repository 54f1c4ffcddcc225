"""Merging the copies of a node whose exits lead to the same states at the same cost (thesis 4.5.4)."""

from functools import partial

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import Adapter, StoredGraph, Working, store, stored_working
from explorer.graph.arrays import group_by, select_lists
from explorer.graph.turns import TURNS_A_SLICE
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel
from explorer.support.progress import Progress, silent, sweep

# A signature times the factor must fit 63 bits.
_SIGNATURE_FACTOR = 1_000_003
_SIGNATURE_MASK = (1 << 42) - 1


def representatives(working: Working, progress: Progress = silent) -> np.ndarray:
    """For each state, the first that is equal to it."""
    first, states = group_by(working.state_node, working.nodes)
    signature = np.empty(working.states, np.int64)
    stands_for = np.arange(working.states, dtype=np.int32)
    while True:  # one merge can make the states before it equal, where runs are long
        merged = stands_for.copy()
        visit = partial(
            _merge, working.adapter, working.state_node, first, states, signature, stands_for, merged
        )
        sweep("Comparing split nodes", working.states, visit, progress)
        if np.array_equal(merged, stands_for):
            return stands_for
        stands_for = merged[merged]


def minimised(working: Working, judged_by: Working, progress: Progress = silent) -> Working:
    """The graph with the copies merged that are equal in `judged_by`, which has the same states.

    It is stored, since telling them equal takes all the bans.
    """
    stands_for = representatives(judged_by, progress)
    whole = store(working.adapter, working.state_node, progress)
    is_kept = stands_for == np.arange(working.states)
    number = (np.cumsum(is_kept, dtype=np.int32) - 1)[stands_for]
    first_out, arcs = select_lists(whole.first_out, np.flatnonzero(is_kept))
    stored = StoredGraph(
        first_out, number[whole.head[arcs]], whole.cost[arcs], whole.edge[arcs], whole.state_node[is_kept]
    )
    first_merged, merged = group_by(number, len(stored.state_node))
    unmerged_histories = working.histories

    def histories(state: int) -> list[tuple[int, ...]]:
        states = merged[first_merged[state] : first_merged[state + 1]].tolist()
        each = [unmerged_histories(one) for one in states]
        return [history for own in each for history in own] if all(each) else []

    return stored_working(stored, working.starts, histories)


@inline
def _signature(adapter: Adapter, stands_for: np.ndarray, state: int) -> int:
    begin, end, context = adapter.arcs(state)
    signature = 0
    for arc in range(begin, end):
        head, cost, _ = adapter.follow(context, natural(arc))
        term = 0
        if head != NONE:
            term = 1 + stands_for[natural(head)] + (int(np.float64(cost).view(np.int64)) >> 24)
        signature = (signature * _SIGNATURE_FACTOR + term) & _SIGNATURE_MASK
    return signature


@inline
def _are_equal(adapter: Adapter, stands_for: np.ndarray, state: int, other: int) -> bool:
    begin, end, context = adapter.arcs(state)
    other_context = adapter.arcs(other)[2]
    for arc in range(begin, end):
        head, cost, _ = adapter.follow(context, natural(arc))
        other_head, other_cost, _ = adapter.follow(other_context, natural(arc))
        if head == NONE or other_head == NONE:
            if head != other_head:
                return False
        elif stands_for[head] != stands_for[other_head] or cost != other_cost:
            return False
    return True


@kernel
def _merge(
    adapter: Adapter,
    state_node: np.ndarray,
    first: np.ndarray,
    states: np.ndarray,
    signature: np.ndarray,
    stands_for: np.ndarray,
    merged: np.ndarray,
    at: int,
) -> int:
    """Compare each state with the earlier ones of its node, for one slice of `states`."""
    work = 0
    while at < len(states) and work < TURNS_A_SLICE:
        state = natural(states[at])
        node = state_node[state]
        if first[node + 1] - first[node] > 1 and stands_for[state] == state:
            signature[at] = _signature(adapter, stands_for, state)
            for earlier in range(first[node], at):
                other = natural(states[earlier])
                may_be_equal = merged[other] == other and signature[earlier] == signature[at]
                if may_be_equal and _are_equal(adapter, stands_for, state, other):
                    merged[state] = other
                    break
            begin, end, _ = adapter.arcs(state)
            work += end - begin + at - first[node]
        at += 1
    return at
