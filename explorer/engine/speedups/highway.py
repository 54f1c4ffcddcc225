"""Querying highway hierarchies: on leaving a neighbourhood, each side goes on one level higher."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.search.bidirectional import BidirectionalSearcher
from explorer.engine.search.guides import Guide
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Searcher
from explorer.engine.search.steering import Insight, Side, Steering
from explorer.engine.search.working import Adapter, Working, widest
from explorer.engine.speedups.highway_levels import HighwayLevels, build_levels
from explorer.engine.speedups.preparation import Preparation, size_of
from explorer.engine.speedups.shortcuts import pushed_down
from explorer.graph.arrays import group_by
from explorer.support.hints import prefetch
from explorer.support.jit import with_methods


@with_methods
class Highways(NamedTuple):
    """Adapter and observer for one direction, since a state's arcs depend on its label's level and gap."""

    first: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    link: np.ndarray
    arc_level: np.ndarray
    core_level: np.ndarray
    radius: np.ndarray
    level: np.ndarray
    gap: np.ndarray  # the cost left until the border of the current neighbourhood

    def arcs(self, state: int) -> tuple[int, int, int]:
        return self.first[state], self.first[state + 1], state

    def level_and_gap(self, state: int, arc: int) -> tuple[int, float]:
        level, gap = self.level[state] + 0, self.gap[state]
        if gap == np.inf:
            gap = self.radius[state, level]  # the core has been entered
        while self.cost[arc] > gap:
            level += 1
            gap = self.radius[state, level]
        return level, gap - self.cost[arc]

    def follow(self, state: int, arc: int) -> tuple[int, float, int]:
        level, head = self.level_and_gap(state, arc)[0], self.head[arc]
        leaves_core = self.core_level[state] >= level > self.core_level[head]
        return NONE if self.arc_level[arc] < level or leaves_core else head, self.cost[arc], self.link[arc]

    def expect(self, state: int) -> None:
        arc = self.first[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)

    def notice(self, state: int, arc: int, head: int, cost: float) -> None:
        self.level[head], self.gap[head] = (0, np.inf) if arc == NONE else self.level_and_gap(state, arc)


def _direction(levels: HighwayLevels, start: np.ndarray, end: np.ndarray) -> Highways:
    states = len(levels.core_level)
    first, arc = group_by(start, states)
    return Highways(
        first,
        end[arc],
        levels.cost[arc],
        levels.link[arc],
        levels.level[arc],
        levels.core_level,
        levels.radius,
        level=np.empty(states, np.int8),
        gap=np.empty(states),
    )


class _Levels(Steering):
    halves: np.ndarray
    is_hierarchy = True

    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        levels = preparation.cached(HighwayLevels, lambda: build_levels(working.stored, preparation.progress))
        self._directions = (
            _direction(levels, levels.tail, levels.head),
            _direction(levels, levels.head, levels.tail),
        )
        self._levels = levels
        self._edges = preparation.graph.edge_count
        self.halves = levels.halves
        self.prepared_bytes = size_of(levels)

    def largest_degree(self, direction: int) -> int:
        return widest(self._directions[direction].first)

    def both(self, starts: np.ndarray, goals: np.ndarray) -> tuple[Side, Side]:
        ahead, behind = self._directions
        return Side(ahead, Guide(observer=ahead)), Side(behind, Guide(observer=behind))

    def frozen(self, adapter: Adapter, reached: np.ndarray) -> Adapter:
        assert isinstance(adapter, Highways)
        level, gap = np.empty_like(adapter.level), np.empty_like(adapter.gap)  # untouched pages are free
        level[reached] = adapter.level[reached]
        gap[reached] = adapter.gap[reached]
        return adapter._replace(level=level, gap=gap)

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        level = self._levels.level.astype(np.float32)
        weight = pushed_down(self.halves, self._levels.link, level, self._edges)
        return weight / max(float(level.max(initial=0)), 1.0)

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Stronger roads are on higher levels. Arcs: shortcuts", edge_weight=self._edge_weight)


def build(working: Working, preparation: Preparation) -> Searcher:
    return BidirectionalSearcher(_Levels(working, preparation), preparation.options.dummy_nodes)
