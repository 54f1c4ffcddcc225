"""What bans and prices have in common: each is a list of runs of edges."""

from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from explorer.graph.arrays import offsets, select_lists

Listed = TypeVar("Listed", bound=Any)  # `Bans` or `Prices`


class RunList:
    """For a named tuple of `first`, `edges`, and further columns with one value a run.

    Run `r` is `edges[first[r]:first[r + 1]]`. A graph's runs are sorted by their first edge.
    """

    @property
    def size(self: Any) -> int:
        return len(self.first) - 1

    @property
    def lengths(self: Any) -> np.ndarray:
        return np.diff(self.first)

    @cached_property
    def first_edges(self: Any) -> np.ndarray:
        return self.edges[self.first[:-1]]

    def run(self: Any, number: int) -> tuple[int, ...]:
        return tuple(self.edges[self.first[number] : self.first[number + 1]].tolist())

    def starting_with(self, edge: int) -> range:
        return range(*self.first_edges.searchsorted(np.array([edge, edge + 1], np.int32)))

    def select(self: Listed, chosen: np.ndarray) -> Listed:
        first, positions = select_lists(self.first, chosen)
        return self._make([first, self.edges[positions], *(column[chosen] for column in self[2:])])

    def without(self: Listed, numbers: np.ndarray | list[int]) -> Listed:
        return self.select(np.delete(np.arange(self.size), numbers))

    def sorted(self: Listed) -> Listed:
        return self.select(np.argsort(self.first_edges, kind="stable"))

    def joined(self: Listed, other: Listed) -> Listed:
        first = offsets(np.concatenate([self.lengths, other.lengths]))
        columns = (np.concatenate(pair) for pair in zip(self[1:], other[1:], strict=True))
        return self._make([first, *columns]).sorted()
