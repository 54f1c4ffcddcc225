"""Arc flags (Lauther, 2004; Schütz, 2005): a bit for each region that an arc is a shortest way into."""

from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Potential, Pruning
from explorer.engine.search.labels import NONE
from explorer.engine.search.steering import FORWARD, Insight
from explorer.engine.speedups.combining import Combination, Part
from explorer.engine.speedups.partition import nested_cells
from explorer.engine.speedups.phast import LANES, RankedArcs, Sweeps, batches_of, is_shortest
from explorer.engine.speedups.preparation import size_of
from explorer.engine.speedups.trees import highest_by_edge
from explorer.support.hints import natural
from explorer.support.jit import kernel, with_methods

_DEPTH = 6  # 64 regions: one machine word an arc


class ArcFlags(NamedTuple):
    region: np.ndarray  # uint8, for each state
    flags: np.ndarray  # int64, for each arc


@with_methods
class Flagged(NamedTuple):
    flags: np.ndarray
    wanted: int

    def admits(self, arc: int, head: int, cost: float) -> bool:
        return arc == NONE or self.flags[natural(arc)] & self.wanted != 0


@kernel
def _flag_shortest(arcs: RankedArcs, costs: np.ndarray, flag: int, flags: np.ndarray) -> None:
    for arc in range(len(flags)):
        if not flags[arc] & flag:
            useful = False
            for lane in range(LANES):
                useful |= is_shortest(costs, arcs, arc, lane)
            if useful:
                flags[arc] |= flag


def _flag_of(region: np.ndarray) -> np.ndarray:
    return np.int64(1) << region.astype(np.int64)


def _prepare(combination: Combination, direction: int) -> ArcFlags:
    """The regions and flags. A route enters its target's region last at an entrance, so those are roots."""
    working, preparation = combination.working, combination.preparation
    depth = min(_DEPTH, working.states.bit_length() // 2)
    cell = nested_cells(working.stored, preparation.position, depth, preparation.progress)
    region = (cell - (1 << depth)).astype(np.uint8)
    sweeps = Sweeps(combination, direction)
    tail, head, _, _ = sweeps.listed
    inside = region[tail] == region[head]
    entrances = np.unique(head[~inside])
    batches = [
        batch for one in range(1 << depth) for batch in batches_of(entrances[region[entrances] == one])
    ]

    def label(flags: np.ndarray, roots: np.ndarray, costs: np.ndarray) -> None:
        _flag_shortest(sweeps.arcs, costs, _flag_of(region[roots]).item(0), flags)

    found = sweeps.run("Flagging arcs", batches, lambda: np.zeros(len(head), np.int64), label)
    flags = sweeps.in_search_order(np.bitwise_or.reduce(found))
    return ArcFlags(region, flags | np.where(inside, _flag_of(region[head]), 0))


class ArcFlagPart(Part):
    def __init__(self, combination: Combination) -> None:
        self._searched = combination.searched
        self._edges = combination.preparation.graph.edge_count
        self._prepared = [
            combination.preparation.cached(
                ArcFlags, partial(_prepare, combination, direction), f"{self._searched.name} {direction}"
            )
            for direction in combination.directions
        ]
        self.prepared_bytes = sum(map(size_of, self._prepared))

    def _flagged(self, direction: int, far: np.ndarray) -> Flagged:
        region, flags = self._prepared[direction]
        return Flagged(flags, int(np.bitwise_or.reduce(_flag_of(region[far]))))

    def pruning(self, direction: int, near: np.ndarray, far: np.ndarray, bound: Potential | None) -> Pruning:
        return self._flagged(direction, far)

    def insight(self, goal_states: np.ndarray) -> Insight:
        arcs = self._searched.arc_list(FORWARD)
        flags, wanted = self._flagged(FORWARD, goal_states)
        region = self._prepared[FORWARD].region[arcs.head].astype(np.int32)
        return Insight(
            "Colours: regions. Strong: flagged for the target",
            edge_region=highest_by_edge(arcs.link, region, self._edges),
            edge_weight=highest_by_edge(arcs.link, (flags & wanted != 0).astype(np.float32), self._edges),
        )


add_to = ArcFlagPart
