"""What every method offers to the router, and its common form: one search from the sources."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.dijkstra import Guide, Unguided
from explorer.engine.search.labels import MADE, NONE, RELAXED, SETTLED, Scratch, forget, trail
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import Adapter, Working, widest
from explorer.support.jit import kernel
from explorer.support.progress import Progress

NO_EDGES = np.zeros(0, np.int32)


class Outcome(NamedTuple):
    cost: float
    legs: np.ndarray  # the route's edges; a speed-up may give shortcuts, which it can unpack
    settled: int
    relaxed: int


@dataclass(frozen=True)
class Insight:
    """What a speed-up has prepared, in terms of the road graph, so that the map can show it."""

    caption: str = ""
    edge_region: np.ndarray | None = None  # int32; neighbouring regions get different colours
    edge_weight: np.ndarray | None = None  # float32 from 0 to 1: the higher, the stronger it is drawn
    marked_nodes: np.ndarray | None = None
    edge_box: Callable[[int], np.ndarray | None] | None = None  # left, bottom, right, top


class Searcher(ABC):
    """One method, ready for queries on one graph. Not for two threads at once."""

    working: Working | None = None
    prepared_bytes = 0

    @abstractmethod
    def search(self, sources: np.ndarray, targets: np.ndarray, progress: Progress) -> Outcome: ...

    @abstractmethod
    def trace(self) -> Trace:
        """A copy of the last search."""

    def size(self) -> tuple[int, int]:
        """States and arcs of the graph that is searched."""
        assert self.working is not None
        return self.working.states, self.working.arc_count

    def unpack(self, legs: np.ndarray) -> np.ndarray:
        return legs

    def insight(self, targets: np.ndarray) -> Insight | None:
        return None


class ForwardSearcher(Searcher):
    """Runs a search kernel in slices, and leaves the scratch arrays clean whatever happens."""

    def __init__(self, nodes: int, scratch: Scratch) -> None:
        self._is_target = np.zeros(nodes, np.bool_)
        self._scratch = scratch

    @abstractmethod
    def _begin(self, sources: np.ndarray, targets: np.ndarray) -> None: ...

    @abstractmethod
    def _advance(self, stop_at: int) -> int: ...

    def _forget(self) -> None:
        forget(self._scratch.labels)

    def search(self, sources: np.ndarray, targets: np.ndarray, progress: Progress) -> Outcome:
        scratch = self._scratch
        scratch.labels.counts[MADE] = 0
        self._is_target[targets] = True
        try:
            self._begin(sources, targets)
            label = scratch.run(self._advance, progress)
        finally:
            self._is_target[targets] = False
            self._forget()
        labels = scratch.labels
        settled, relaxed = int(labels.counts[SETTLED]), int(labels.counts[RELAXED])
        if label == NONE:
            return Outcome(np.inf, NO_EDGES, settled, relaxed)
        return Outcome(float(labels.cost[label]), trail(labels.parent, labels.edge, label), settled, relaxed)


class DijkstraSearcher(ForwardSearcher):
    """The one Dijkstra on a working graph. A speed-up overrides `_guide_for`."""

    def __init__(self, working: Working, headroom: int = 0) -> None:
        super().__init__(working.nodes, Scratch(working.states, max(working.largest_degree, headroom)))
        self.working = working
        self._graph: Adapter = working.adapter
        self._starts = working.starts
        self._starts_each = widest(working.starts.first)
        self._guide: Guide = Unguided()

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return self._guide

    def _begin(self, sources: np.ndarray, targets: np.ndarray) -> None:
        scratch = self._scratch
        scratch.reserve(len(sources) * self._starts_each)
        self._guide = self._guide_for(sources, targets)
        dijkstra.begin(self._starts, sources, self._guide, scratch.labels, scratch.queues[0])

    def _advance(self, stop_at: int) -> int:
        scratch = self._scratch
        return dijkstra.advance(
            self._graph, self._guide, self._is_target, scratch.labels, scratch.queues[0], stop_at
        )

    def trace(self) -> Trace:
        return record(self._scratch.labels, lambda states: nodes_of(self._graph, states))


def nodes_of(adapter: Adapter, states: np.ndarray) -> np.ndarray:
    nodes = np.empty(len(states), np.int32)
    _look_up_nodes(adapter, states, nodes)
    return nodes


@kernel
def _look_up_nodes(adapter: Adapter, states: np.ndarray, nodes: np.ndarray) -> None:
    for at, state in enumerate(states):
        nodes[at] = adapter.node(state)
