"""Forbidden runs of edges."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import flattened
from explorer.graph.runs import RunList

BARRIER = -(2**63)  # in place of a relation's id: the ban stands for an OSM barrier
# In place of a line: the row of a table of turns, counted from this; or a list of the allowed turns.
TABLE_ROWS, UNLISTED = 2**30, 2**31 - 1


class _BanColumns(NamedTuple):
    first: np.ndarray
    edges: np.ndarray
    relation: np.ndarray  # the OSM relation that a ban comes from, or 0
    line: np.ndarray  # the line of the GPR file that states it; negated for GraphML; or 0


class Bans(RunList, _BanColumns):
    """Each ban forbids driving its run of edges in a row."""

    def origin(self, ban: int) -> str:
        if self.relation[ban] == BARRIER:
            return "OSM barrier"
        if self.relation[ban]:
            return f"OSM relation {self.relation[ban]}"
        line = self.line[ban]
        if line >= TABLE_ROWS:
            return (
                "the network's list of allowed turns"
                if line == UNLISTED
                else f"row {line - TABLE_ROWS} of the turns"
            )
        return f"{'GPR' if line > 0 else 'GraphML'} line {abs(line)}" if line else "added"


def new_bans(first: np.ndarray, edges: np.ndarray) -> Bans:
    """Bans with no origin in a file."""
    count = len(first) - 1
    return Bans(first, edges.astype(np.int32), np.zeros(count, np.int64), np.zeros(count, np.int32))


def bans_of(runs: Iterable[Sequence[int]]) -> Bans:
    return new_bans(*flattened(list(runs), np.int32))
