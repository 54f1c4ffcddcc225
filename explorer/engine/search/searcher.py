"""The interface of every method's search, and its common form: one search forward from the starts."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.labels import MADE, NONE, RELAXED, SETTLED, Scratch, forget, trail
from explorer.engine.search.steering import FORWARD, Insight, Side, Steering
from explorer.engine.search.terminals import Goals, goals_of
from explorer.engine.search.trace import Arc, Trace, record
from explorer.engine.search.working import StateSpace, Working, arcs_of
from explorer.support.progress import Progress, fixed_at, silent

NO_LINKS = np.zeros(0, np.int32)


class Outcome(NamedTuple):
    """The best way from the starts to one group of goals."""

    cost: float  # with that of its two terminals; infinite if there is no way below the limit
    links: np.ndarray  # int32: edges, and from a speed-up also shortcuts, which it can unpack
    first_state: int
    last_state: int
    settled: int  # by the whole search
    relaxed: int


class Searcher(ABC):
    """One method, ready for queries on one graph. Not for two threads at once.

    Starts and goals are arrays of terminals, with no state twice in one array.
    """

    space: StateSpace
    working: Working | None = None
    halves: np.ndarray | None = None  # the two links of each shortcut
    prepared_bytes = 0
    is_instant = (
        False  # if so, reading the CPU clock would add a tenth to a search, so elapsed time stands in
    )
    serves_many = False  # whether one search finds the way to several groups of goals

    @abstractmethod
    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome: ...

    def search_each(
        self, starts: np.ndarray, groups: Sequence[np.ndarray], limits: Sequence[float], progress: Progress
    ) -> list[Outcome]:
        return [self.search(starts, *query, progress) for query in zip(groups, limits, strict=True)]

    def table(
        self, starts: Sequence[np.ndarray], goals: Sequence[np.ndarray], progress: Progress
    ) -> np.ndarray:
        """The cost from each group of starts to each group of goals.

        A guide that must serve many goals costs more than it saves, so this is plain Dijkstra.
        """
        return self._unguided.table(starts, goals, progress)

    @cached_property
    def _unguided(self) -> "ForwardSearcher":
        assert self.working is not None
        return DijkstraSearcher(Steering(self.working))

    @abstractmethod
    def trace(self) -> Trace:
        """A copy of the last search."""

    def size(self) -> tuple[int, int]:
        """States and arcs of the graph that is searched."""
        assert self.working is not None
        return self.working.states, self.working.arc_count

    def queued_as(self, state: int) -> int:
        """The number that this state has in a trace."""
        return state

    def warm_up(self, may_compile: bool) -> None:
        """Load the compiled code of a query, so that the first one's time does not include that."""
        nothing = self.space.goals.terminals[:0]
        self.search(nothing, nothing, np.inf, silent)

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return links

    def insight(self, goal_states: np.ndarray) -> Insight | None:
        return None


class SteeredSearcher(Searcher):
    """A search of a working graph, which speed-ups may steer."""

    working: Working

    def __init__(self, steering: Steering) -> None:
        self.steering = steering
        self.space = self.working = steering.working
        self.halves = steering.halves
        self.prepared_bytes = steering.prepared_bytes

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return self.steering.unpack(links)

    def insight(self, goal_states: np.ndarray) -> Insight | None:
        return self.steering.insight(goal_states)

    def _with_arcs(self, trace: Trace, sides: Sequence[Side]) -> Trace:
        """Returns the trace, which then knows the arcs that these sides saw."""
        reached = trace.state[trace.state < self.working.states]
        trace.arcs = partial(arcs_of, [self.steering.frozen(side.graph, reached) for side in sides])
        return trace


class ForwardSearcher(Searcher):
    """Runs a search kernel in slices, and leaves the scratch arrays clean whatever happens."""

    serves_many = True

    def __init__(self, space: StateSpace, scratch: Scratch) -> None:
        self.space = space
        self._marked = np.zeros(len(space.state_node), np.bool_)
        self._scratch = scratch

    @abstractmethod
    def _begin(self, starts: np.ndarray, goals: Goals) -> None: ...

    @abstractmethod
    def _advance(self, goals: Goals, stop_at: int) -> bool: ...

    def _forget(self) -> None:
        forget(self._scratch.labels)

    def _state_of(self, label: int) -> int:
        return self._scratch.labels.slot.item(label)

    def _driven_arcs(self, first_out: np.ndarray, state: int, backward: bool) -> list[Arc]:
        """Returns a state's arcs, for a method without a working graph. `first_out` is the road graph's."""
        node = self.space.state_node[state]
        driven = ((edge, *self.space.drive(state, edge)) for edge in range(*first_out[node : node + 2]))
        return [Arc(int(self.queued_as(head)), cost, edge) for edge, head, cost in driven if head != NONE]

    def _run(self, starts: np.ndarray, goals: Goals, progress: Progress) -> None:
        scratch = self._scratch
        scratch.labels.counts[MADE] = 0
        scratch.reserve(len(starts))
        self._marked[goals.state] = True
        try:
            self._begin(starts, goals)
            scratch.run(lambda stop_at: self._advance(goals, stop_at), progress)
        finally:
            self._marked[goals.state] = False
            self._forget()

    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome:
        return self.search_each(starts, [goals], [limit], progress)[0]

    def search_each(
        self, starts: np.ndarray, groups: Sequence[np.ndarray], limits: Sequence[float], progress: Progress
    ) -> list[Outcome]:
        goals = goals_of(self._marked, groups, limits)
        self._run(starts, goals, progress)
        return [self._outcome(*way) for way in zip(goals.best.tolist(), goals.label.tolist(), strict=True)]

    def _outcome(self, cost: float, label: int) -> Outcome:
        labels = self._scratch.labels
        counts = labels.counts.item(SETTLED), labels.counts.item(RELAXED)
        if label == NONE:
            return Outcome(np.inf, NO_LINKS, NONE, NONE, *counts)
        links, root = trail(labels.parent, labels.edge, label)
        return Outcome(cost, links, self._state_of(root), self._state_of(label), *counts)

    def table(
        self, starts: Sequence[np.ndarray], goals: Sequence[np.ndarray], progress: Progress
    ) -> np.ndarray:
        costs = np.empty((len(starts), len(goals)))
        # A group without goals would keep every search going to the end.
        limits = np.array([np.inf if len(group) else 0.0 for group in goals])
        wanted = goals_of(self._marked, goals, limits.tolist())
        for row, group in enumerate(starts):
            report = fixed_at("Filling the matrix", row / len(starts), progress)
            wanted.best[:] = limits
            wanted.bound[0] = limits.max()
            self._run(group, wanted, report)
            costs[row] = np.where(limits > 0, wanted.best, np.inf)
        return costs


class DijkstraSearcher(SteeredSearcher, ForwardSearcher):
    """Runs `dijkstra.py` forward over a working graph."""

    _side: Side

    def __init__(self, steering: Steering) -> None:
        SteeredSearcher.__init__(self, steering)
        scratch = Scratch(self.working.states, steering.largest_degree(FORWARD))
        ForwardSearcher.__init__(self, self.working, scratch)

    def _begin(self, starts: np.ndarray, goals: Goals) -> None:
        self._side = self.steering.forward(starts, goals.state)
        dijkstra.begin(starts, self._side.guide, self._scratch.labels, self._scratch.queues[0])

    def _advance(self, goals: Goals, stop_at: int) -> bool:
        return dijkstra.advance(*self._side, goals, self._scratch.labels, self._scratch.queues[0], stop_at)

    def table(
        self, starts: Sequence[np.ndarray], goals: Sequence[np.ndarray], progress: Progress
    ) -> np.ndarray:
        searcher = self if type(self.steering) is Steering else self._unguided
        return ForwardSearcher.table(searcher, starts, goals, progress)

    def trace(self) -> Trace:
        return self._with_arcs(record(self._scratch.labels, self.working.state_node.take), [self._side])
