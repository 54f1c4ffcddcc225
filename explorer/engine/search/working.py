"""The working-graph interface (thesis 5.2), and the one step that turns any adapter off-line."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import Ends, states_by_node
from explorer.engine.search.trace import Arc
from explorer.graph.arrays import group_by, offsets, owners
from explorer.graph.automaton import check_working_size
from explorer.graph.turns import TURNS_A_SLICE
from explorer.support.hints import natural, prefetch
from explorer.support.jit import kernel, with_methods
from explorer.support.progress import Progress, silent, sweep

# The last edges that a route in some state has driven. A plain node has none, and merged copies have several.
Histories = Callable[[int], Sequence[tuple[int, ...]]]


class Adapter(Protocol):
    """A graph without bans, as a search sees it. Implemented by NamedTuples marked `with_methods`."""

    def arcs(self, state: int) -> tuple[int, int, Any]:
        """A range of candidate arcs, and whatever `follow` needs to know about the state."""

    def follow(self, context: Any, arc: int) -> tuple[int, float, int]:
        """The state that the arc leads to (NONE if it is absent), its cost, and the edge it drives."""

    def expect(self, state: int) -> None:
        """The state has been queued: a chance to prefetch its arcs, which saves a third of the time."""


@with_methods
class StoredGraph(NamedTuple):
    """A working graph held in memory."""

    first_out: np.ndarray  # int32
    head: np.ndarray  # int32
    cost: np.ndarray  # float64: of the turn and the edge
    edge: np.ndarray  # int32
    state_node: np.ndarray  # int32

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.first_out[state], self.first_out[state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.head[arc], self.cost[arc], self.edge[arc]

    def expect(self, state: int) -> None:
        arc = self.first_out[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)
        prefetch(self.edge, arc)


def arcs_of(adapters: Sequence[Adapter], state: int, backward: bool) -> list[Arc]:
    """Returns the arcs that a search may follow from the state. There is an adapter for each direction."""
    adapter = adapters[backward]
    begin, end, context = adapter.arcs(state)
    followed = (adapter.follow(context, arc) for arc in range(begin, end))
    return [
        Arc(int(head), float(cost), int(link))
        for head, cost, link in followed
        if head != NONE and cost < np.inf
    ]


def no_histories(state: int) -> Sequence[tuple[int, ...]]:
    return ()


def transposed(graph: StoredGraph) -> tuple[StoredGraph, np.ndarray]:
    """The graph with its arcs reversed, and each new arc's number in the old graph."""
    first_in, arc = group_by(graph.head, len(graph.state_node))
    tail = owners(graph.first_out)[arc]
    return StoredGraph(first_in, tail, graph.cost[arc], graph.edge[arc], graph.state_node), arc


def degrees(adapter: Adapter, states: int, progress: Progress = silent) -> np.ndarray:
    degree = np.empty(states, np.int32)
    sweep("Counting arcs", states, lambda state: _count_arcs(adapter, degree, state), progress)
    return degree


def store(adapter: Adapter, state_node: np.ndarray, progress: Progress = silent) -> StoredGraph:
    """The adapter's graph in memory, with its unreachable states too: a plain node may only be a start."""
    degree = degrees(adapter, len(state_node), progress)
    check_working_size(arcs := int(degree.sum(dtype=np.int64)))
    stored = StoredGraph(
        offsets(degree), np.empty(arcs, np.int32), np.empty(arcs), np.empty(arcs, np.int32), state_node
    )
    sweep("Storing arcs", len(state_node), lambda state: _copy_arcs(adapter, stored, state), progress)
    return stored


@kernel
def _count_arcs(adapter: Adapter, degree: np.ndarray, state: int) -> int:
    work = 0
    while state < len(degree) and work < TURNS_A_SLICE:
        begin, end, context = adapter.arcs(state)
        present = 0
        for arc in range(begin, end):
            head, cost, _ = adapter.follow(context, natural(arc))
            present += head != NONE and cost < np.inf
        degree[state] = present
        work += end - begin
        state += 1
    return state


@kernel
def _copy_arcs(adapter: Adapter, stored: StoredGraph, state: int) -> int:
    work = 0
    while state < len(stored.state_node) and work < TURNS_A_SLICE:
        begin, end, context = adapter.arcs(state)
        at = stored.first_out[state]
        for arc in range(begin, end):
            head, cost, edge = adapter.follow(context, natural(arc))
            if head != NONE and cost < np.inf:
                stored.head[at] = head
                stored.cost[at] = cost
                stored.edge[at] = edge
                at += 1
        work += end - begin
        state += 1
    return state


class StateSpace(ABC):
    """What a method's states mean on the roads: all that a trip needs to know about the method."""

    state_node: np.ndarray  # int32: the road node that each state stands on
    starts: Ends  # of a route from each node
    goals: Ends  # every state on each node
    histories: Histories

    @abstractmethod
    def drive(self, state: int, edge: int) -> tuple[int, float]:
        """The state after taking this exit (NONE if it may not be taken), and the cost of turn and edge."""

    def after(self, node: int, edge: int) -> int:
        """The state of a route that has driven nothing but this exit of this node."""
        starts = self.starts.at(node)
        if starts["edge"][0] == NONE:
            return self.drive(starts["state"].item(0), edge)[0]
        return starts["state"].item(starts["edge"].searchsorted(edge))


class Working(StateSpace):
    """A working graph with all that a search or a speed-up may ask of it."""

    def __init__(
        self,
        adapter: Adapter,
        state_node: np.ndarray,
        starts: Ends,
        largest_degree: int,
        make_reverse: Callable[[], tuple[Adapter, int]],  # the reverse adapter and its largest degree
        histories: Histories = no_histories,
    ) -> None:
        self.adapter = adapter
        self.state_node = state_node
        self.starts = starts
        self.largest_degree = largest_degree
        self.make_reverse = make_reverse
        self.histories = histories

    @property
    def states(self) -> int:
        return len(self.state_node)

    @property
    def nodes(self) -> int:
        return len(self.starts.first) - 1

    @cached_property
    def arc_count(self) -> int:
        if isinstance(self.adapter, StoredGraph):
            return len(self.adapter.head)
        return int(degrees(self.adapter, self.states).sum(dtype=np.int64))

    @cached_property
    def goals(self) -> Ends:  # type: ignore[override]
        return states_by_node(self.state_node, self.nodes)

    @cached_property
    def stored(self) -> StoredGraph:
        return self.adapter if isinstance(self.adapter, StoredGraph) else store(self.adapter, self.state_node)

    def drive(self, state: int, edge: int) -> tuple[int, float]:
        begin, end, context = self.adapter.arcs(state)
        while begin < end:  # arcs are in the order of their edges
            middle = (int(begin) + int(end)) // 2
            head, cost, driven = self.adapter.follow(context, middle)
            if driven == edge:
                return (int(head), float(cost)) if cost < np.inf else (NONE, np.inf)
            begin, end = (middle + 1, end) if driven < edge else (begin, middle)
        return NONE, np.inf

    def offline(self, progress: Progress = silent) -> "Working":
        if isinstance(self.adapter, StoredGraph):
            return self
        return stored_working(store(self.adapter, self.state_node, progress), self.starts, self.histories)


def stored_working(stored: StoredGraph, starts: Ends, histories: Histories = no_histories) -> Working:
    def reverse() -> tuple[Adapter, int]:
        backward = transposed(stored)[0]
        return backward, widest(backward.first_out)

    return Working(stored, stored.state_node, starts, widest(stored.first_out), reverse, histories)


def widest(first: np.ndarray) -> int:
    """The length of the longest list."""
    return int(np.diff(first).max(initial=0))
