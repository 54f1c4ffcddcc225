"""Multi-level overlays (Holzer, 2003; Delling, Goldberg, Pajor and Werneck, 2011).

On each level of a nested partition, every state at which a cell is entered has an arc to every
state at which the next cell is entered. The search crosses the largest cell that holds no target.
"""

from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.dijkstra import Guide, Unguided
from explorer.engine.search.labels import MADE, NONE, PAUSED, SETTLED, Labels, Queue, Scratch, forget, trail
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Ends, Working, plain_starts, widest
from explorer.engine.speedups.partition import nested_cells
from explorer.engine.speedups.shortcuts import leg_of, shortcut_of
from explorer.engine.speedups.site import Site
from explorer.engine.speedups.trees import highest_by_edge
from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.automaton import check_working_size
from explorer.support.hints import natural, prefetch
from explorer.support.jit import allocating_kernel, with_methods
from explorer.support.progress import in_parallel
from explorer.support.store import Arrays

_BITS_A_LEVEL = 3  # a cell consists of eight smaller ones
_SMALLEST_CELL_BITS = 6
_BATCH = 512
_NO_TARGET = np.zeros(1, np.bool_)


class Overlay(NamedTuple):
    """Level 0 is the working graph. The levels' arcs follow one another in the same arrays."""

    first_out: np.ndarray  # (levels, states + 1)
    head: np.ndarray
    cost: np.ndarray
    leg: np.ndarray
    cell: np.ndarray


@with_methods
class Crossing(NamedTuple):
    """The graph of a query."""

    overlay: Overlay
    state_node: np.ndarray
    holds_target: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, int]:
        first, cell, chosen = self.overlay.first_out, self.overlay.cell[state], 0
        for level in range(1, len(first)):
            if self.holds_target[cell >> (_BITS_A_LEVEL * (level - 1))]:
                break
            if first[level, state + 1] > first[level, state]:
                chosen = level
        return first[chosen, state], first[chosen, state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.overlay.head[arc], self.overlay.cost[arc], self.overlay.leg[arc]

    def expect(self, state: int) -> None:
        prefetch(self.overlay.cell, state)

    def node(self, state: int) -> int:
        return self.state_node[state]


@with_methods
class InsideCell(NamedTuple):
    """One cell of a level, as the level below it sees it. Leaving the cell ends a path."""

    overlay: Overlay
    level: int
    member: int  # any state of the cell

    def contains(self, state: int) -> bool:
        cell = self.overlay.cell
        return (cell[state] ^ cell[self.member]) >> (_BITS_A_LEVEL * (self.level - 1)) == 0

    def arcs(self, state: int) -> tuple[int, int, int]:
        begin, end = (
            self.overlay.first_out[self.level - 1, state],
            self.overlay.first_out[self.level - 1, state + 1],
        )
        return begin, end if self.contains(state) else begin, 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.overlay.head[arc], self.overlay.cost[arc], self.overlay.leg[arc]

    def expect(self, state: int) -> None:
        prefetch(self.overlay.cell, state)

    def node(self, state: int) -> int:
        return 0


@allocating_kernel
def _cross_cells(
    overlay: Overlay, level: int, entrances: np.ndarray, each_state: Ends, labels: Labels, queue: Queue
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How many ways out each entrance has, with their ends and costs. Stops short if labels run out.

    The labels of the last search stay readable.
    """
    count, head, cost, used = np.zeros(len(entrances), np.int32), np.empty(64, np.int32), np.empty(64), 0
    for at in range(len(entrances)):
        cell = InsideCell(overlay, level, entrances[at])
        dijkstra.begin(each_state, entrances[at : at + 1], Unguided(0.0), labels, queue)
        status = dijkstra.advance(cell, Unguided(0.0), _NO_TARGET, labels, queue, 1 << 62)
        forget(labels)
        if status == PAUSED:
            return count[:at], head[:used], cost[:used]
        for label in labels.taken[: labels.counts[SETTLED]]:
            if not cell.contains(natural(labels.slot[label])):
                if used == len(head):
                    head, cost = np.concatenate((head, head)), np.concatenate((cost, cost))
                head[used], cost[used] = labels.slot[label], labels.cost[label]
                used += 1
                count[at] += 1
    return count, head[:used], cost[:used]


class _CellCrosser:
    def __init__(self, overlay: Overlay, each_state: Ends) -> None:
        self._overlay, self._each_state = overlay, each_state
        self._scratch = Scratch(len(overlay.cell), max(map(widest, overlay.first_out)) + 1)

    def cross(self, level: int, entrances: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        scratch = self._scratch
        while True:
            found = _cross_cells(
                self._overlay, level, entrances, self._each_state, scratch.labels, scratch.queues[0]
            )
            if len(found[0]) == len(entrances):
                return found
            scratch.reserve(len(scratch.labels.slot))

    def legs_of(self, arc: int) -> np.ndarray:
        """What an overlay arc stands for on the level below."""
        first = self._overlay.first_out
        level = int(first[:, 0].searchsorted(arc, "right")) - 1
        self.cross(level, np.array([first[level].searchsorted(np.int32(arc), "right") - 1], np.int32))
        labels = self._scratch.labels
        label = np.flatnonzero(labels.slot[: labels.counts[MADE]] == self._overlay.head[arc])[-1]
        return trail(labels.parent, labels.edge, int(label))


def _with_level(overlay: Overlay, entrances: np.ndarray, each_state: Ends, site: Site) -> Overlay:
    level, batches = len(overlay.first_out), np.array_split(entrances, len(entrances) // _BATCH + 1)
    found: dict[int, tuple[np.ndarray, ...]] = {}

    def cross(crosser: _CellCrosser, batch: int) -> None:
        found[batch] = crosser.cross(level, batches[batch])

    in_parallel(
        f"Building level {level}",
        len(batches),
        lambda: _CellCrosser(overlay, each_state),
        cross,
        site.progress,
    )
    counts, head, cost = map(
        np.concatenate, zip(*(found.pop(batch) for batch in range(len(batches))), strict=True)
    )
    check_working_size(arcs := len(overlay.head) + len(head))
    degree = np.zeros(len(overlay.cell), np.int32)
    degree[entrances] = counts
    return Overlay(
        np.vstack([overlay.first_out, offsets(degree) + np.int32(len(overlay.head))]),
        np.concatenate([overlay.head, head]),
        np.concatenate([overlay.cost, cost]),
        np.concatenate([overlay.leg, leg_of(np.arange(len(overlay.head), arcs, dtype=np.int32))]),
        overlay.cell,
    )


def _prepare(working: Working, site: Site) -> Arrays:
    graph, bits = working.stored, working.states.bit_length()
    depth = max(bits - _SMALLEST_CELL_BITS, bits // 2 + 1)
    cell = nested_cells(graph, site.position, depth, site.progress)
    overlay = Overlay(graph.first_out.reshape(1, -1), graph.head, graph.cost, graph.edge, cell)
    apart, each_state = cell[owners(graph.first_out)] ^ cell[graph.head], plain_starts(working.states)
    for shift in range(0, depth - 1, _BITS_A_LEVEL):
        is_entrance = np.zeros(working.states, bool)
        is_entrance[graph.head[apart >> shift != 0]] = True
        overlay = _with_level(overlay, np.flatnonzero(is_entrance).astype(np.int32), each_state, site)
    return overlay._asdict()


class MultiLevelSearcher(DijkstraSearcher):
    working: Working

    def __init__(self, working: Working, site: Site) -> None:
        self._overlay = overlay = Overlay(**site.prepared("multi-level", lambda: _prepare(working, site)))
        super().__init__(working, headroom=max(map(widest, overlay.first_out)))
        self._holds_target = np.zeros(int(overlay.cell.max(initial=0)) + 1, np.bool_)
        self._graph = Crossing(overlay, working.state_node, self._holds_target)
        self._shifts = _BITS_A_LEVEL * np.arange(len(overlay.first_out))[:, None]
        self._goals, self._edges, self._marked = working.goals, site.graph.edge_count, np.zeros(0, int)
        self._unpacking = Lock()
        self.prepared_bytes = sum(array.nbytes for array in overlay) - sum(
            a.nbytes for a in working.stored[:4]
        )

    def _target_cells(self, targets: np.ndarray) -> np.ndarray:
        return (
            self._overlay.cell[self._goals.state[select_lists(self._goals.first, targets)[1]]] >> self._shifts
        )

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        self._holds_target[self._marked] = False
        self._marked = self._target_cells(targets)
        self._holds_target[self._marked] = True
        return self._guide

    @cached_property
    def _crosser(self) -> _CellCrosser:
        return _CellCrosser(self._overlay, plain_starts(self.working.states))

    def unpack(self, legs: np.ndarray) -> np.ndarray:
        edges, waiting = [], legs[::-1].tolist()
        with self._unpacking:
            while waiting:
                if (leg := waiting.pop()) > NONE:
                    edges.append(leg)
                else:
                    waiting += self._crosser.legs_of(shortcut_of(leg))[::-1].tolist()
        return np.array(edges, np.int32)

    @cached_property
    def _edge_cell(self) -> np.ndarray:
        graph = self.working.stored
        return highest_by_edge(graph, self._overlay.cell[graph.head], self._edges)

    def insight(self, targets: np.ndarray) -> Insight:
        holds_target = np.zeros_like(self._holds_target)
        holds_target[self._target_cells(targets)] = True
        crossed = cell = np.arange(len(holds_target), dtype=np.int32)
        for shift in self._shifts[1:-1, 0].tolist():
            crossed = np.where(holds_target[cell >> shift], crossed, cell >> shift)
        caption = "Colours: cells, finer towards the target. Arcs: overlay edges"
        return Insight(caption, edge_region=crossed[self._edge_cell])


def build(working: Working, site: Site) -> Searcher:
    return MultiLevelSearcher(working, site)
