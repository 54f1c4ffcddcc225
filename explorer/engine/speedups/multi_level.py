"""Multi-level overlays (Holzer, 2003; Delling, Goldberg, Pajor and Werneck, 2011).

The search crosses the largest cell that holds none of the states it must reach.
"""

from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.steering import BACKWARD, FORWARD, Insight
from explorer.engine.search.working import Adapter, Working, widest
from explorer.engine.speedups.combining import ArcList, Combination, Part, SearchedGraph
from explorer.engine.speedups.overlay import BITS_A_LEVEL, CellCrosser, Overlay, build_overlay
from explorer.engine.speedups.preparation import size_of
from explorer.engine.speedups.shortcuts import shortcut_of
from explorer.engine.speedups.trees import highest_by_edge
from explorer.graph.arrays import group_by, owners
from explorer.support.hints import natural, prefetch
from explorer.support.jit import with_methods


@with_methods
class Crossing(NamedTuple):
    """The overlay as one query sees it: each state has the arcs of the highest level it may use."""

    overlay: Overlay
    holds_end: np.ndarray  # bool, for each cell
    holds_starts: bool  # if not, the search has to work its way up from a start inside a crossed cell

    def level_of(self, state: int) -> int:
        first = self.overlay.first_out
        cell = self.overlay.cell[state]
        chosen = 0
        for level in range(1, len(first)):
            if self.holds_end[cell >> (BITS_A_LEVEL * (level - 1))]:
                break
            if self.holds_starts or first[level, state + 1] > first[level, state]:
                chosen = level
        return chosen

    def arcs(self, state: int) -> tuple[int, int, int]:
        level = self.level_of(state)
        return self.overlay.first_out[level, state], self.overlay.first_out[level, state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        return self.overlay.head[arc], self.overlay.cost[arc], self.overlay.link[arc]

    def expect(self, state: int) -> None:
        prefetch(self.overlay.cell, state)


@with_methods
class ReverseCrossing(NamedTuple):
    """`Crossing` reversed, so that the two searches meet: an arc counts if its tail would use it."""

    forward: Crossing
    first_in: np.ndarray
    incoming: ArcList
    arc_level: np.ndarray  # int8

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.first_in[state], self.first_in[state + 1], 0

    def follow(self, context: int, arc: int) -> tuple[int, float, int]:
        before = self.incoming.head[arc]
        is_used = self.forward.level_of(natural(before)) == self.arc_level[arc]
        return before if is_used else NONE, self.incoming.cost[arc], self.incoming.link[arc]

    def expect(self, state: int) -> None:
        prefetch(self.first_in, state)


class _Overlaid(SearchedGraph):
    name = "multi-level"

    def __init__(self, working: Working, overlay: Overlay, two_way: bool) -> None:
        super().__init__(working)
        self._overlay = overlay
        self._holds_end = np.zeros(int(overlay.cell.max(initial=0)) + 1, np.bool_)
        self._marked = np.zeros(0, int)
        self._crossing = Crossing(overlay, self._holds_end, two_way)
        self._shifts = BITS_A_LEVEL * np.arange(len(overlay.first_out))[:, None]
        self._unpacking = Lock()

    @cached_property
    def _backward(self) -> ReverseCrossing:
        tail, head, cost, link = self.arc_list(FORWARD)
        first = self._overlay.first_out
        level = np.repeat(np.arange(len(first), dtype=np.int8), first[:, -1] - first[:, 0])
        first_in, arc = group_by(head, self.working.states)
        incoming = ArcList(head[arc], tail[arc], cost[arc], link[arc])
        return ReverseCrossing(self._crossing, first_in, incoming, level[arc])

    def adapter(self, direction: int) -> Adapter:
        return self._crossing if direction == FORWARD else self._backward

    def arc_list(self, direction: int) -> ArcList:
        if direction == BACKWARD:
            return self._backward.incoming
        overlay = self._overlay
        tail = np.concatenate([owners(first - first[0]) for first in overlay.first_out])
        return ArcList(tail, overlay.head, overlay.cost, overlay.link)

    def largest_degree(self, direction: int) -> int:
        return max(
            map(widest, self._overlay.first_out if direction == FORWARD else [self._backward.first_in])
        )

    def _cells_of(self, states: np.ndarray) -> np.ndarray:
        return self._overlay.cell[states] >> self._shifts

    def aim(self, end_states: np.ndarray) -> None:
        self._holds_end[self._marked] = False
        self._marked = self._cells_of(end_states)
        self._holds_end[self._marked] = True

    def frozen(self, adapter: Adapter, reached: np.ndarray) -> Adapter:
        crossing = self._crossing._replace(holds_end=self._holds_end.copy())
        return adapter._replace(forward=crossing) if isinstance(adapter, ReverseCrossing) else crossing

    @cached_property
    def _crosser(self) -> CellCrosser:
        return CellCrosser(self._overlay)

    def unpack(self, links: np.ndarray) -> np.ndarray:
        edges = []
        waiting = links[::-1].tolist()
        with self._unpacking:
            while waiting:
                if (link := waiting.pop()) > NONE:
                    edges.append(link)
                else:
                    waiting += self._crosser.links_of(shortcut_of(link))[::-1].tolist()
        return np.array(edges, np.int32)

    def crossed_cells(self, goal_states: np.ndarray) -> np.ndarray:
        """For each smallest cell, the largest around it that holds no goal."""
        holds_goal = np.zeros_like(self._holds_end)
        holds_goal[self._cells_of(goal_states)] = True
        crossed = cell = np.arange(len(holds_goal), dtype=np.int32)
        for shift in self._shifts[1:-1, 0].tolist():
            crossed = np.where(holds_goal[cell >> shift], crossed, cell >> shift)
        return crossed


class MultiLevelPart(Part):
    def __init__(self, combination: Combination) -> None:
        working, preparation = combination.working, combination.preparation
        overlay = preparation.cached(Overlay, lambda: build_overlay(working, preparation))
        self._searched = combination.searched = _Overlaid(
            working, overlay, BACKWARD in combination.directions
        )
        graph = working.stored
        self._edge_cell = highest_by_edge(graph.edge, overlay.cell[graph.head], preparation.graph.edge_count)
        self.prepared_bytes = size_of(overlay) - size_of(graph[:4])

    def insight(self, goal_states: np.ndarray) -> Insight:
        caption = "Colours: cells, finer towards the target. Arcs: overlay edges"
        return Insight(caption, edge_region=self._searched.crossed_cells(goal_states)[self._edge_cell])


add_to = MultiLevelPart
