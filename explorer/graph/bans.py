"""Forbidden runs of edges."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import offsets, select_lists

BARRIER = -(2**63)  # in place of a relation's id: the ban stands for an OSM barrier


class Bans(NamedTuple):
    """Ban `b` forbids driving `edges[first[b]:first[b + 1]]` in a row. Sorted by first edge."""

    first: np.ndarray
    edges: np.ndarray
    relation: np.ndarray  # the OSM relation that a ban comes from, or 0
    line: np.ndarray  # the line of the GPR file that states it; negated for GraphML; or 0

    @property
    def size(self) -> int:
        return len(self.first) - 1

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.first)

    @property
    def first_edges(self) -> np.ndarray:
        return self.edges[self.first[:-1]]

    def run(self, ban: int) -> tuple[int, ...]:
        return tuple(self.edges[self.first[ban] : self.first[ban + 1]].tolist())

    def origin(self, ban: int) -> str:
        if self.relation[ban] == BARRIER:
            return "OSM barrier"
        if self.relation[ban]:
            return f"OSM relation {self.relation[ban]}"
        line = self.line[ban]
        return f"{'GPR' if line > 0 else 'GraphML'} line {abs(line)}" if line else "added"

    def select(self, chosen: np.ndarray) -> "Bans":
        first, positions = select_lists(self.first, chosen)
        return Bans(first, self.edges[positions], self.relation[chosen], self.line[chosen])

    def sorted(self) -> "Bans":
        return self.select(np.argsort(self.first_edges, kind="stable"))

    def joined(self, other: "Bans") -> "Bans":
        first = offsets(np.concatenate([self.lengths, other.lengths]))
        return Bans(first, *(np.concatenate(pair) for pair in zip(self[1:], other[1:], strict=True))).sorted()


def new_bans(lengths: np.ndarray, edges: np.ndarray) -> Bans:
    """Bans with no origin in a file."""
    count = len(lengths)
    return Bans(
        offsets(lengths), edges.astype(np.int32), np.zeros(count, np.int64), np.zeros(count, np.int32)
    )


def bans_of(runs: Iterable[Sequence[int]]) -> Bans:
    runs = list(runs)
    return new_bans(
        np.array([len(run) for run in runs], int), np.array([e for run in runs for e in run], int)
    )
