"""Whole shortest-path trees, which most preparations are made of."""

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.guides import UNGUIDED
from explorer.engine.search.labels import SETTLED, Labels, Scratch, forget
from explorer.engine.search.terminals import Ends, no_goals, plain_starts
from explorer.engine.search.working import StoredGraph, widest
from explorer.graph.arrays import raise_to
from explorer.support.progress import silent


class TreeGrower:
    """Grows trees on one thread, each valid until the next. A root is a state, or with `ends` a node."""

    def __init__(self, graph: StoredGraph, ends: Ends | None = None) -> None:
        states = len(graph.state_node)
        self._graph = graph
        self._ends = ends or plain_starts(states)
        self._scratch = Scratch(states, widest(graph.first_out), capacity=widest(self._ends.first))
        self._no_goals = no_goals(states)

    def grow(self, root: int) -> tuple[Labels, np.ndarray]:
        """The labels, and the settled ones among them, parents first."""
        scratch = self._scratch
        forget(scratch.labels)
        dijkstra.begin(self._ends.at(root), UNGUIDED, scratch.labels, scratch.queues[0])
        scratch.run(
            lambda stop: dijkstra.advance(
                self._graph, UNGUIDED, self._no_goals, scratch.labels, scratch.queues[0], stop
            ),
            silent,
        )
        return scratch.labels, scratch.labels.taken[: scratch.labels.counts[SETTLED]]


def highest_by_edge(link: np.ndarray, arc_values: np.ndarray, edges: int) -> np.ndarray:
    """For drawing: the highest value among the arcs that drive each road edge. Shortcuts do not count."""
    values = np.zeros(edges, arc_values.dtype)
    raise_to(values, link[link >= 0], arc_values[link >= 0])
    return values


def emphasis(values: np.ndarray) -> np.ndarray:
    """A weight from 0 to 1 for each value, by its rank, such that only the highest few stand out."""
    sample = np.sort(values[:: len(values) // 10_000 + 1])
    return (sample.searchsorted(values) / max(len(sample), 1)).astype(np.float32) ** 4
