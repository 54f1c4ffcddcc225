"""Preparing a multi-level overlay.

On each level of a nested partition, every state at which a cell is entered has an arc to every
state at which the next cell is entered.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.guides import UNGUIDED, Guide
from explorer.engine.search.labels import MADE, SETTLED, Labels, Queue, Scratch, forget, trail
from explorer.engine.search.terminals import Goals, no_goals, terminals
from explorer.engine.search.working import Working, widest
from explorer.engine.speedups.partition import nested_cells
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.speedups.shortcuts import link_of
from explorer.graph.arrays import offsets, owners
from explorer.graph.automaton import check_working_size
from explorer.support.hints import natural, prefetch
from explorer.support.jit import allocating_kernel, with_methods
from explorer.support.progress import in_parallel

BITS_A_LEVEL = 3  # a cell consists of eight smaller ones
_SMALLEST_CELL_BITS = 6
_BATCH = 512


class Overlay(NamedTuple):
    """Level 0 is the working graph. The levels' arcs follow one another in the same arrays."""

    first_out: np.ndarray  # (levels, states + 1)
    head: np.ndarray
    cost: np.ndarray
    link: np.ndarray
    cell: np.ndarray


@with_methods
class InsideCell(NamedTuple):
    """One cell of a level, as the level below it sees it. Leaving the cell ends a path."""

    overlay: Overlay
    level: int
    member: int  # any state of the cell

    def contains(self, state: int) -> bool:
        cell = self.overlay.cell
        return (cell[state] ^ cell[self.member]) >> (BITS_A_LEVEL * (self.level - 1)) == 0

    def arcs(self, state: int) -> tuple[int, int, int]:
        begin = self.overlay.first_out[self.level - 1, state]
        end = self.overlay.first_out[self.level - 1, state + 1]
        return begin, end if self.contains(state) else begin, 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.overlay.head[arc], self.overlay.cost[arc], self.overlay.link[arc]

    def expect(self, state: int) -> None:
        prefetch(self.overlay.cell, state)


@allocating_kernel
def _cross_cells(
    overlay: Overlay,
    level: int,
    entrances: np.ndarray,
    guide: Guide,
    nowhere: Goals,
    labels: Labels,
    queue: Queue,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How many ways out each entrance has, with their ends and costs. Stops short if labels run out.

    The labels of the last search stay readable.
    """
    count = np.zeros(len(entrances), np.int32)
    head, cost = np.empty(64, np.int32), np.empty(64)
    used = 0
    for at in range(len(entrances)):
        cell = InsideCell(overlay, level, entrances[at]["state"])
        dijkstra.begin(entrances[at : at + 1], guide, labels, queue)
        ended = dijkstra.advance(cell, guide, nowhere, labels, queue, 1 << 62)
        forget(labels)
        if not ended:
            return count[:at], head[:used], cost[:used]
        for label in labels.taken[: labels.counts[SETTLED]]:
            if not cell.contains(natural(labels.slot[label])):
                if used == len(head):
                    head, cost = np.concatenate((head, head)), np.concatenate((cost, cost))
                head[used], cost[used] = labels.slot[label], labels.cost[label]
                used += 1
                count[at] += 1
    return count, head[:used], cost[:used]


class CellCrosser:
    def __init__(self, overlay: Overlay) -> None:
        self._overlay = overlay
        self._nowhere = no_goals(len(overlay.cell))
        self._scratch = Scratch(len(overlay.cell), max(map(widest, overlay.first_out)) + 1)

    def cross(self, level: int, entrances: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        scratch, starts = self._scratch, terminals(entrances)
        while True:
            labels, queue = scratch.labels, scratch.queues[0]
            found = _cross_cells(self._overlay, level, starts, UNGUIDED, self._nowhere, labels, queue)
            if len(found[0]) == len(entrances):
                return found
            scratch.reserve(len(scratch.labels.slot))

    def links_of(self, arc: int) -> np.ndarray:
        """What an overlay arc stands for on the level below."""
        first = self._overlay.first_out
        level = int(first[:, 0].searchsorted(arc, "right")) - 1
        self.cross(level, np.array([first[level].searchsorted(np.int32(arc), "right") - 1], np.int32))
        labels = self._scratch.labels
        label = np.flatnonzero(labels.slot[: labels.counts[MADE]] == self._overlay.head[arc])[-1]
        return trail(labels.parent, labels.edge, int(label))[0]


def _with_level(overlay: Overlay, entrances: np.ndarray, preparation: Preparation) -> Overlay:
    level = len(overlay.first_out)
    batches = np.array_split(entrances, len(entrances) // _BATCH + 1)
    found: dict[int, tuple[np.ndarray, ...]] = {}

    def cross(crosser: CellCrosser, batch: int) -> None:
        found[batch] = crosser.cross(level, batches[batch])

    stage = f"Building level {level}"
    in_parallel(stage, len(batches), lambda: CellCrosser(overlay), cross, preparation.progress)
    in_order = (found.pop(batch) for batch in range(len(batches)))
    counts, head, cost = map(np.concatenate, zip(*in_order, strict=True))
    check_working_size(arcs := len(overlay.head) + len(head))
    degree = np.zeros(len(overlay.cell), np.int32)
    degree[entrances] = counts
    return Overlay(
        np.vstack([overlay.first_out, offsets(degree) + np.int32(len(overlay.head))]),
        np.concatenate([overlay.head, head]),
        np.concatenate([overlay.cost, cost]),
        np.concatenate([overlay.link, link_of(np.arange(len(overlay.head), arcs, dtype=np.int32))]),
        overlay.cell,
    )


def build_overlay(working: Working, preparation: Preparation) -> Overlay:
    graph, bits = working.stored, working.states.bit_length()
    depth = max(bits - _SMALLEST_CELL_BITS, bits // 2 + 1)
    cell = nested_cells(graph, preparation.position, depth, preparation.progress)
    overlay = Overlay(graph.first_out.reshape(1, -1), graph.head, graph.cost, graph.edge, cell)
    apart = cell[owners(graph.first_out)] ^ cell[graph.head]
    for shift in range(0, depth - 1, BITS_A_LEVEL):
        is_entrance = np.zeros(working.states, bool)
        is_entrance[graph.head[apart >> shift != 0]] = True
        overlay = _with_level(overlay, np.flatnonzero(is_entrance).astype(np.int32), preparation)
    return overlay
