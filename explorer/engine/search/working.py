"""The working-graph interface (thesis 5.2), and the one step that turns any adapter off-line."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.graph.arrays import group_by, offsets, owners
from explorer.graph.automaton import check_working_size
from explorer.support.hints import prefetch
from explorer.support.jit import kernel, with_methods


class Adapter(Protocol):
    """A graph without bans, as a search sees it. Implemented by NamedTuples marked `with_methods`."""

    def arcs(self, state: int) -> tuple[int, int, Any]:
        """A range of candidate arcs, and whatever `follow` needs to know about the state."""

    def follow(self, context: Any, arc: int) -> tuple[int, float, int]:
        """The state that the arc leads to (NONE if it is absent), its cost, and the edge it drives."""

    def expect(self, state: int) -> None:
        """The state has been queued: a chance to prefetch its arcs, which saves a third of the time."""

    def node(self, state: int) -> int:
        """The road graph's node that the state stands on."""


class Ends(NamedTuple):
    """For each node, the states at which a search from it begins, with what they have cost already."""

    first: np.ndarray
    state: np.ndarray
    cost: np.ndarray
    edge: np.ndarray


def free_ends(first: np.ndarray, state: np.ndarray) -> Ends:
    return Ends(first, state, np.zeros(len(state)), np.full(len(state), NONE, np.int32))


def plain_starts(nodes: int) -> Ends:
    numbers = np.arange(nodes + 1, dtype=np.int32)
    return free_ends(numbers, numbers[:-1])


@with_methods
class StoredGraph(NamedTuple):
    """A working graph held in memory."""

    first_out: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    edge: np.ndarray
    state_node: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.first_out[state], self.first_out[state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.head[arc], self.cost[arc], self.edge[arc]

    def expect(self, state: int) -> None:
        arc = self.first_out[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)
        prefetch(self.edge, arc)
        prefetch(self.state_node, state)

    def node(self, state: int) -> int:
        return self.state_node[state]


def transposed(graph: StoredGraph) -> tuple[StoredGraph, np.ndarray]:
    """The graph with its arcs reversed, and each new arc's number in the old graph."""
    first_in, arc = group_by(graph.head, len(graph.state_node))
    tail = owners(graph.first_out)[arc]
    return StoredGraph(first_in, tail, graph.cost[arc], graph.edge[arc], graph.state_node), arc


def store(adapter: Adapter, states: int) -> StoredGraph:
    """Visits every state, not only the reachable ones: a plain node may be nothing but a start."""
    degree, state_node = np.empty(states, np.int32), np.empty(states, np.int32)
    _survey(adapter, degree, state_node)
    check_working_size(arcs := int(degree.sum(dtype=np.int64)))
    head, cost, edge = np.empty(arcs, np.int32), np.empty(arcs), np.empty(arcs, np.int32)
    stored = StoredGraph(offsets(degree), head, cost, edge, state_node)
    _copy_arcs(adapter, stored)
    return stored


@kernel
def _survey(adapter: Adapter, degree: np.ndarray, state_node: np.ndarray) -> None:
    for state in range(len(degree)):
        begin, end, context = adapter.arcs(state)
        present = 0
        for arc in range(begin, end):
            present += adapter.follow(context, arc)[0] != NONE
        degree[state], state_node[state] = present, adapter.node(state)


@kernel
def _copy_arcs(adapter: Adapter, stored: StoredGraph) -> None:
    at = 0
    for state in range(len(stored.state_node)):
        begin, end, context = adapter.arcs(state)
        for arc in range(begin, end):
            head, cost, edge = adapter.follow(context, arc)
            if head != NONE:
                stored.head[at], stored.cost[at], stored.edge[at] = head, cost, edge
                at += 1


@dataclass(eq=False)
class Working:
    """A working graph with all that a search or a speed-up may ask of it."""

    adapter: Adapter
    states: int
    starts: Ends
    largest_degree: int
    make_reverse: Callable[[], tuple[Adapter, int]]  # the reverse adapter and its largest degree

    @property
    def nodes(self) -> int:
        return len(self.starts.first) - 1

    @cached_property
    def _surveyed(self) -> tuple[int, np.ndarray]:
        if isinstance(self.adapter, StoredGraph):
            return len(self.adapter.head), self.adapter.state_node
        degree, state_node = np.empty(self.states, np.int32), np.empty(self.states, np.int32)
        _survey(self.adapter, degree, state_node)
        return int(degree.sum(dtype=np.int64)), state_node

    @property
    def arc_count(self) -> int:
        return self._surveyed[0]

    @property
    def state_node(self) -> np.ndarray:
        return self._surveyed[1]

    @cached_property
    def goals(self) -> Ends:
        """Every state on a node: where a backward search from it begins."""
        return free_ends(*group_by(self.state_node, self.nodes))

    @cached_property
    def stored(self) -> StoredGraph:
        return self.adapter if isinstance(self.adapter, StoredGraph) else store(self.adapter, self.states)

    def offline(self) -> "Working":
        stored = self.stored

        def reverse() -> tuple[Adapter, int]:
            backward = transposed(stored)[0]
            return backward, widest(backward.first_out)

        return Working(stored, self.states, self.starts, self.largest_degree, reverse)


def widest(first: np.ndarray) -> int:
    """The length of the longest list."""
    return int(np.diff(first).max(initial=0))
