"""Removing states from a graph and bridging them with shortcuts.

A *link* of a route is a road edge, or a shortcut written as a number below NONE.
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph
from explorer.graph.automaton import check_working_size
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, inline, kernel

_ALL_ARCS = np.zeros(0, np.bool_)  # in place of a mark for each


def link_of(shortcut: Any) -> Any:
    return NONE - 1 - shortcut


shortcut_of = link_of  # it is its own inverse


class Core(NamedTuple):
    """What remains of a graph, renumbered, without loops and with only the cheapest of parallel arcs."""

    first_out: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    name: np.ndarray  # an arc of the working graph, or after those a shortcut
    hops: np.ndarray
    first_in: np.ndarray
    in_arc: np.ndarray


class Shrinking:
    def __init__(self, graph: StoredGraph) -> None:
        self._edge, self._halves = graph.edge, [np.zeros((0, 2), np.int32)]
        self.names = len(graph.head)
        self.states = np.arange(len(graph.state_node), dtype=np.int32)  # of the core, in the working graph
        names, hops = np.arange(self.names, dtype=np.int32), np.ones(self.names, np.int32)
        unused = names[:0]
        whole = Core(graph.first_out, unused, graph.head, graph.cost, names, hops, unused, unused)
        self.core = _rebuilt(whole, self.states, _ALL_ARCS, self._halves[0], self.names)

    def pair_offsets(self, states: np.ndarray) -> np.ndarray:
        """The offsets of the states' blocks, with an entry for every pair of an arc in and an arc out."""
        pairs = np.diff(self.core.first_in)[states].astype(np.int64) * np.diff(self.core.first_out)[states]
        first = np.concatenate([[0], np.cumsum(pairs)])
        check_working_size(int(first[-1]))
        return first

    def remove(
        self, states: np.ndarray, bridged: np.ndarray | None = None, arcs: np.ndarray = _ALL_ARCS
    ) -> np.ndarray:
        """Take out states, and keep only the marked `arcs`. The marked pairs become shortcuts.

        States with bridged pairs must not be neighbours. Returns the old numbers of those that stay.
        """
        core, stays = self.core, np.ones(len(self.states), bool)
        stays[states] = False
        staying = np.flatnonzero(stays).astype(np.int32)
        pairs = np.zeros((0, 2), np.int32) if bridged is None else _marked_pairs(core, states, bridged)
        check_working_size(self.names + len(pairs))
        self._halves.append(core.name[pairs])
        self.states = self.states[staying]
        self.core = _rebuilt(core, staying, arcs, pairs, self.names)
        self.names += len(pairs)
        return staying

    def links(self, names: np.ndarray) -> np.ndarray:
        shortcuts = np.arange(self.names - len(self._edge), dtype=np.int32)
        return np.concatenate([self._edge, link_of(shortcuts)])[names]

    def halves(self) -> np.ndarray:
        """The two links of each shortcut."""
        return self.links(np.concatenate(self._halves))


@inline
def _add_arc(
    core: Core, seen_at: np.ndarray, tail: int, head: int, cost: float, name: int, hops: int
) -> None:
    """Append it to the last state's list, unless that has a parallel arc which is no dearer."""
    arc = seen_at[head]
    if arc < core.first_out[tail]:
        arc = seen_at[head] = core.first_out[tail + 1]
        core.first_out[tail + 1] += 1
        core.first_in[head + 1] += 1
    elif core.cost[arc] <= cost:
        return
    at = natural(arc)
    core.tail[at], core.head[at] = tail, head
    core.cost[at], core.name[at], core.hops[at] = cost, name, hops


@allocating_kernel
def _rebuilt(old: Core, staying: np.ndarray, marked: np.ndarray, pairs: np.ndarray, first_name: int) -> Core:
    """Returns the core of these states, with a shortcut for each pair of arcs."""
    states, room = len(staying), len(old.head) + len(pairs)
    number = np.full(len(old.first_out) - 1, NONE, np.int32)
    for state in range(states):
        number[staying[state]] = state
    first_pair, next_pair = np.full(states, NONE, np.int32), np.empty(len(pairs), np.int32)
    for pair in range(len(pairs) - 1, -1, -1):
        tail = number[old.tail[pairs[pair, 0]]]
        next_pair[pair], first_pair[tail] = first_pair[tail], pair
    first_out, first_in = np.zeros(states + 1, np.int32), np.zeros(states + 1, np.int32)
    tails, heads = np.empty(room, np.int32), np.empty(room, np.int32)
    names, hops, in_arc = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    core = Core(first_out, tails, heads, np.empty(room), names, hops, first_in, in_arc)
    seen_at = np.full(states, NONE, np.int32)
    _fill(old, core, staying, number, marked, pairs, first_pair, next_pair, first_name, seen_at)
    used = first_out[states]
    return Core(
        first_out,
        tails[:used],
        heads[:used],
        core.cost[:used],
        names[:used],
        hops[:used],
        first_in,
        in_arc[:used],
    )


@kernel
def _fill(
    old: Core,
    core: Core,
    staying: np.ndarray,
    number: np.ndarray,
    marked: np.ndarray,
    pairs: np.ndarray,
    first_pair: np.ndarray,
    next_pair: np.ndarray,
    first_name: int,
    seen_at: np.ndarray,
) -> None:
    for tail in range(len(staying)):
        core.first_out[tail + 1] = core.first_out[tail]
        for candidate in range(old.first_out[staying[tail]], old.first_out[staying[tail] + 1]):
            arc = natural(candidate)
            head = number[natural(old.head[arc])]
            if head != NONE and head != tail and (not len(marked) or marked[arc]):
                _add_arc(core, seen_at, tail, natural(head), old.cost[arc], old.name[arc], old.hops[arc])
        pair = first_pair[tail]
        while pair != NONE:
            into, onward = pairs[pair, 0], pairs[pair, 1]
            cost, hops = old.cost[into] + old.cost[onward], old.hops[into] + old.hops[onward]
            _add_arc(core, seen_at, tail, natural(number[old.head[onward]]), cost, first_name + pair, hops)
            pair = next_pair[pair]
    for state in range(len(staying)):
        seen_at[state] = core.first_in[state]
        core.first_in[state + 1] += core.first_in[state]
    for arc in range(core.first_out[len(staying)]):
        head = natural(core.head[arc])
        core.in_arc[natural(seen_at[head])] = arc
        seen_at[head] += 1


@allocating_kernel
def _marked_pairs(core: Core, states: np.ndarray, marked: np.ndarray) -> np.ndarray:
    pairs, at, used = np.empty((np.count_nonzero(marked), 2), np.int32), 0, 0
    for state in states:
        for into in core.in_arc[core.first_in[state] : core.first_in[state + 1]]:
            for onward in range(core.first_out[state], core.first_out[state + 1]):
                if marked[at] and core.tail[into] != core.head[onward]:
                    pairs[used, 0], pairs[used, 1] = into, onward
                    used += 1
                at += 1
    return pairs[:used]


@inline
def _scrambled(state: int) -> int:
    return (state * 2654435761) & 0xFFFFFFFF


@allocating_kernel
def local_minima(core: Core, priority: np.ndarray) -> np.ndarray:
    """The states with a finite priority below that of all their neighbours."""
    chosen = priority < np.inf
    for arc in range(len(core.head)):
        a, b = natural(core.tail[arc]), natural(core.head[arc])
        a_first = priority[a] < priority[b] or (priority[a] == priority[b] and _scrambled(a) < _scrambled(b))
        chosen[b if a_first else a] = False
    return np.flatnonzero(chosen)


@allocating_kernel
def pushed_down(halves: np.ndarray, links: np.ndarray, values: np.ndarray, edges: int) -> np.ndarray:
    """For drawing: each road edge gets the highest value of any link that contains it."""
    by_link = np.zeros(edges + 1 + len(halves), np.float32)  # shortcuts index it from the end
    for at, link in enumerate(links):
        by_link[link] = max(by_link[link], values[at])
    for shortcut in range(len(halves) - 1, -1, -1):
        for half in halves[shortcut]:
            by_link[half] = max(by_link[half], by_link[NONE - 1 - shortcut])
    return by_link[:edges]
