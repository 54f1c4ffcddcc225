"""Runs of edges that cost extra. A turn cost is a run of two."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import offsets, select_lists


class Prices(NamedTuple):
    """Driving `edges[first[p]:first[p + 1]]` in a row costs `cost[p]`, each time. Sorted by first edge.

    Runs that overlap all count, and so does a run that is listed twice.
    """

    first: np.ndarray = np.zeros(1, np.int32)
    edges: np.ndarray = np.zeros(0, np.int32)
    cost: np.ndarray = np.zeros(0, np.float64)
    line: np.ndarray = np.zeros(0, np.int32)  # as in `Bans`

    @property
    def size(self) -> int:
        return len(self.first) - 1

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.first)

    @property
    def first_edges(self) -> np.ndarray:
        return self.edges[self.first[:-1]]

    def run(self, price: int) -> tuple[int, ...]:
        return tuple(self.edges[self.first[price] : self.first[price + 1]].tolist())

    def select(self, chosen: np.ndarray) -> "Prices":
        first, positions = select_lists(self.first, chosen)
        return Prices(first, self.edges[positions], self.cost[chosen], self.line[chosen])

    def sorted(self) -> "Prices":
        return self.select(np.argsort(self.first_edges, kind="stable"))

    def joined(self, other: "Prices") -> "Prices":
        first = offsets(np.concatenate([self.lengths, other.lengths]))
        columns = (np.concatenate(pair) for pair in zip(self[1:], other[1:], strict=True))
        return Prices(first, *columns).sorted()


def prices_of(priced_runs: Iterable[tuple[Sequence[int], float]]) -> Prices:
    """From each run's edge numbers and its price."""
    priced_runs = sorted(priced_runs, key=lambda priced: priced[0][0])
    return Prices(
        offsets(np.array([len(run) for run, _ in priced_runs], int)),
        np.array([edge for run, _ in priced_runs for edge in run], np.int32),
        np.array([cost for _, cost in priced_runs], np.float64),
        np.zeros(len(priced_runs), np.int32),
    )
