"""Runs of edges that cost extra. A turn cost is a run of two."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import flattened
from explorer.graph.runs import RunList


class _PriceColumns(NamedTuple):
    first: np.ndarray = np.zeros(1, np.int32)
    edges: np.ndarray = np.zeros(0, np.int32)
    cost: np.ndarray = np.zeros(0, np.float64)
    line: np.ndarray = np.zeros(0, np.int32)  # as in `Bans`


class Prices(RunList, _PriceColumns):
    """Driving run `p` costs `cost[p]`, each time. Runs that overlap all count, as does one listed twice."""


def prices_of(priced_runs: Iterable[tuple[Sequence[int], float]]) -> Prices:
    """Prices from each run's edge numbers and its cost."""
    priced_runs = sorted(priced_runs, key=lambda priced: priced[0][0])
    first, edges = flattened([run for run, _ in priced_runs], np.int32)
    costs = np.array([cost for _, cost in priced_runs], np.float64)
    return Prices(first, edges, costs, np.zeros(len(costs), np.int32))
