"""Long bans and long priced runs, matched as strings over edges (Aho and Corasick, 1975).

A state is the longest beginning of such a run that has just been driven. Runs of two edges need no
states of their own: `turns.py` has those.
"""

from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import offsets
from explorer.graph.graph import Graph, Network
from explorer.support import limits
from explorer.support.errors import InputError
from explorer.support.jit import allocating_kernel

NONE = -1


class Runs(NamedTuple):
    """Driving `edges[first[r]:first[r + 1]]` in a row costs `cost[r]`. A ban costs infinity."""

    first: np.ndarray
    edges: np.ndarray
    cost: np.ndarray


class Automaton(NamedTuple):
    """The states, each with an entry for each exit. The first states are those of `first_edges`."""

    first_edges: np.ndarray  # int32: the edges that begin a run
    last_edge: np.ndarray  # int32, for each state
    first_entry: np.ndarray  # int32, for each state
    deeper: np.ndarray  # int32: the state that the exit leads to, or NONE if that remembers at most the exit
    price: np.ndarray  # float64: of all the runs that the exit completes


def history_of(automaton: Automaton, state: int) -> tuple[int, ...]:
    """Returns the beginning of a run that the state stands for."""
    edges = [automaton.last_edge.item(state)]
    while state >= len(automaton.first_edges):
        entry = np.argmax(automaton.deeper == state)  # later entries are inherited from this one
        state = int(automaton.first_entry.searchsorted(entry, "right")) - 1
        edges.append(automaton.last_edge.item(state))
    return tuple(edges[::-1])


def check_working_size(arcs: int) -> None:
    if arcs > limits.WORKING_ARCS:
        raise InputError(
            f"the working graph would have up to {arcs:,} arcs; the limit is {limits.WORKING_ARCS:,}"
        )


def long_runs(graph: Graph) -> Runs:
    bans = graph.bans.select(np.flatnonzero(graph.bans.lengths > 2))
    prices = graph.prices.select(np.flatnonzero((graph.prices.lengths > 2) & (graph.prices.cost > 0)))
    return Runs(
        offsets(np.concatenate([bans.lengths, prices.lengths])),
        np.concatenate([bans.edges, prices.edges]),
        np.concatenate([np.full(bans.size, np.inf), prices.cost]),
    )


def build_automaton(network: Network, runs: Runs) -> Automaton:
    first_edges = np.unique(runs.edges[runs.first[:-1]])
    inner = np.ones(len(runs.edges), bool)
    inner[runs.first[:-1]] = inner[runs.first[1:] - 1] = False
    most = np.concatenate([first_edges, runs.edges[inner]])  # a state for each, if no two runs begin alike
    node = network.head[most]
    entries = int((network.first_out[node + 1] - network.first_out[node]).sum(dtype=np.int64))
    check_working_size(entries)
    first_entry = np.empty(len(most), np.int32)
    room = Automaton(first_edges, most, first_entry, np.full(entries, NONE, np.int32), np.zeros(entries))
    begun = first_edges.searchsorted(runs.edges).astype(np.int32)
    begun[np.append(first_edges, NONE)[begun] != runs.edges] = NONE
    states, used = _match(network.first_out, network.head, runs, begun, room) if len(most) else (0, 0)
    return Automaton(first_edges, most[:states], first_entry[:states], room.deeper[:used], room.price[:used])


@allocating_kernel
def _match(
    first_out: np.ndarray, head: np.ndarray, runs: Runs, begun: np.ndarray, automaton: Automaton
) -> tuple[int, int]:
    """Grow the states one edge of depth at a time. Returns the numbers of states and of entries.

    A state starts with the entries of its fallback, the state that the same drive would have reached
    without it, and so inherits every shorter run that overlaps its own. `begun` has, for each edge of
    each run, the state that driving only this edge leads to.
    """
    first_edges, last_edge, first_entry, deeper, price = automaton
    fallback = np.full(len(last_edge), NONE, np.int32)
    state_of = begun[runs.first[:-1]]  # for each run; NONE once it is complete or banned
    states = len(first_edges)
    done = used = 0
    depth = 1
    while done < states:
        for state in range(done, states):
            node = head[last_edge[state]]
            exits = first_out[node + 1] - first_out[node]
            first_entry[state] = used
            if fallback[state] != NONE:
                for number in range(exits):
                    deeper[used + number] = deeper[first_entry[fallback[state]] + number]
                    price[used + number] = price[first_entry[fallback[state]] + number]
            used += exits
        done = states
        for completing in (True, False):  # no state is made for what a ban has just forbidden
            for run in range(len(state_of)):
                at = runs.first[run] + depth
                if state_of[run] == NONE or (at + 1 == runs.first[run + 1]) != completing:
                    continue
                edge = runs.edges[at]
                entry = first_entry[state_of[run]] + edge - first_out[head[runs.edges[at - 1]]]
                if completing:
                    price[entry] += runs.cost[run]
                if completing or price[entry] == np.inf:
                    state_of[run] = NONE
                    continue
                if deeper[entry] < done:
                    last_edge[states] = edge
                    fallback[states] = begun[at] if deeper[entry] == NONE else deeper[entry]
                    deeper[entry] = states
                    states += 1
                state_of[run] = deeper[entry]
        depth += 1
    return states, used
