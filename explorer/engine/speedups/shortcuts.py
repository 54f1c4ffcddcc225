"""Removing states from a graph and bridging them with shortcuts.

A *link* of a route is a road edge, or a shortcut written as a number below NONE.
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph
from explorer.graph.arrays import group_by, owners
from explorer.graph.automaton import check_working_size
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel, inline, kernel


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
        self.core = self._built(owners(graph.first_out), graph.head, graph.cost, names, hops)

    def _built(self, *columns: np.ndarray) -> Core:
        first, order = group_by(columns[0], len(self.states))
        seen_at = np.full(len(self.states), -1, np.int32)
        order = order[: _drop_useless(first, order, columns[1], columns[2], seen_at)]
        tail, head, cost, name, hops = (column[order] for column in columns)
        return Core(first, tail, head, cost, name, hops, *group_by(head, len(self.states)))

    def pair_offsets(self, states: np.ndarray) -> np.ndarray:
        """The offsets of the states' blocks, with an entry for every pair of an arc in and an arc out."""
        pairs = np.diff(self.core.first_in)[states].astype(np.int64) * np.diff(self.core.first_out)[states]
        first = np.concatenate([[0], np.cumsum(pairs)])
        check_working_size(int(first[-1]))
        return first

    def remove(
        self, states: np.ndarray, bridged: np.ndarray | None = None, arcs: np.ndarray | None = None
    ) -> None:
        """Take out states, and keep only the marked `arcs`. The marked pairs become shortcuts.

        States with bridged pairs must not be neighbours.
        """
        core, stays = self.core, np.ones(len(self.states), bool)
        stays[states] = False
        pairs = np.zeros((0, 2), np.int32) if bridged is None else _marked_pairs(core, states, bridged)
        kept = np.flatnonzero(stays[core.tail] & stays[core.head] & (True if arcs is None else arcs))
        number, (into, onward) = np.cumsum(stays, dtype=np.int32) - 1, pairs.T
        self._halves.append(core.name[pairs])
        self.states = self.states[stays]
        self.core = self._built(
            number[np.concatenate([core.tail[kept], core.tail[into]])],
            number[np.concatenate([core.head[kept], core.head[onward]])],
            np.concatenate([core.cost[kept], core.cost[into] + core.cost[onward]]),
            np.concatenate([core.name[kept], np.arange(self.names, self.names + len(pairs), dtype=np.int32)]),
            np.concatenate([core.hops[kept], core.hops[into] + core.hops[onward]]),
        )
        self.names += len(pairs)
        check_working_size(self.names)

    def links(self, names: np.ndarray) -> np.ndarray:
        shortcuts = np.arange(self.names - len(self._edge), dtype=np.int32)
        return np.concatenate([self._edge, link_of(shortcuts)])[names]

    def halves(self) -> np.ndarray:
        """The two links of each shortcut."""
        return self.links(np.concatenate(self._halves))


@kernel
def _drop_useless(
    first: np.ndarray, order: np.ndarray, head: np.ndarray, cost: np.ndarray, seen_at: np.ndarray
) -> int:
    """Compact the lists of arcs in place. Returns how many arcs remain."""
    used = begin = 0
    for state in range(len(first) - 1):
        end, first[state] = first[state + 1], used
        for at in range(begin, end):
            arc = natural(order[at])
            other = natural(head[arc])
            if seen_at[other] >= first[state]:
                if cost[arc] < cost[order[seen_at[other]]]:
                    order[seen_at[other]] = arc
            elif other != state:
                seen_at[other], order[used] = used, arc
                used += 1
        begin = end
    first[-1] = used
    return used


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
