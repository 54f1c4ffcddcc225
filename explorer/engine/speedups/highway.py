"""Querying highway hierarchies: on leaving a neighbourhood, each side goes on one level higher."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.search.bidirectional import BidirectionalSearcher, Side
from explorer.engine.search.labels import NONE, Scratch
from explorer.engine.search.searcher import Insight, Searcher
from explorer.engine.search.working import Working, widest
from explorer.engine.speedups.highway_levels import build_levels
from explorer.engine.speedups.shortcuts import pushed_down, unpack
from explorer.engine.speedups.site import Site
from explorer.graph.arrays import group_by
from explorer.support.hints import prefetch
from explorer.support.jit import with_methods
from explorer.support.store import Arrays


@with_methods
class Highways(NamedTuple):
    """Both graph and guide for one direction: a state's arcs depend on its label's level and gap."""

    first: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    leg: np.ndarray
    arc_level: np.ndarray
    core_level: np.ndarray
    radius: np.ndarray  # (states, levels); infinite where a state is bypassed, and on the top level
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
        return NONE if self.arc_level[arc] < level or leaves_core else head, self.cost[arc], self.leg[arc]

    def expect(self, state: int) -> None:
        arc = self.first[state]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)

    def node(self, state: int) -> int:
        return state

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        self.level[head], self.gap[head] = (0, np.inf) if arc == NONE else self.level_and_gap(state, arc)
        return 0.0


def _direction(prepared: Arrays, start: str, end: str) -> Highways:
    states = len(prepared["core_level"])
    first, arc = group_by(prepared[start], states)
    columns = (prepared[name][arc] for name in (end, "cost", "leg", "level"))
    head, cost, leg, level = columns
    per_state = (prepared["core_level"], prepared["radius"], np.empty(states, np.int8), np.empty(states))
    return Highways(first, head, cost, leg, level, *per_state)


class HighwaySearcher(BidirectionalSearcher):
    def __init__(self, working: Working, site: Site) -> None:
        self._prepared = prepared = site.prepared(
            "highway", lambda: build_levels(working.stored, site.progress)
        )
        ahead, behind = _direction(prepared, "tail", "head"), _direction(prepared, "head", "tail")
        scratch = Scratch(working.states, max(widest(ahead.first), widest(behind.first)), directions=2)
        forward, backward = Side(ahead, ahead, working.starts), Side(behind, behind, working.goals)
        super().__init__(working, forward, backward, scratch, hierarchy=True)
        self._edges = site.graph.edge_count
        self.prepared_bytes = sum(array.nbytes for array in prepared.values())

    def unpack(self, legs: np.ndarray) -> np.ndarray:
        return unpack(self._prepared["halves"], legs)

    @cached_property
    def _edge_weight(self) -> np.ndarray:
        level = self._prepared["level"].astype(np.float32)
        weight = pushed_down(self._prepared["halves"], self._prepared["leg"], level, self._edges)
        return weight / max(float(level.max(initial=0)), 1.0)

    def insight(self, targets: np.ndarray) -> Insight:
        return Insight("Stronger roads are on higher levels. Arcs: shortcuts", edge_weight=self._edge_weight)


def build(working: Working, site: Site) -> Searcher:
    return HighwaySearcher(working, site)
