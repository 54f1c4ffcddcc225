"""The hierarchy as a searcher, reusing what it can of the searcher from before an edit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer.engine.catalogue import METHODS
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Outcome, Searcher
from explorer.engine.search.steering import Insight
from explorer.engine.search.terminals import TERMINAL
from explorer.engine.search.trace import Arc, Trace
from explorer.engine.search.working import Working
from explorer.engine.sharing import shared_by
from explorer.engine.speedups.customizable.customized import Customized, Repair, Structure, structure_of
from explorer.engine.speedups.customizable.dissection import (
    Dissection,
    carried_over,
    dissect,
    dissection_of,
    edge_levels,
)
from explorer.engine.speedups.customizable.hierarchy import DOWN, UP
from explorer.engine.speedups.customizable.query import Recording, replay, upward_arcs
from explorer.engine.speedups.customizable.versions import EdgeStates, RoadStates, Version
from explorer.engine.speedups.preparation import Preparation, size_of
from explorer.graph.arrays import group_by
from explorer.graph.graph import Graph
from explorer.support import store
from explorer.support.hints import natural
from explorer.support.jit import kernel
from explorer.support.progress import Progress

_CACHED_FROM_EDGES = 20_000
_CUTS_DRAWN = 8
_NO_TERMINALS = np.zeros(0, TERMINAL)


def build(preparation: Preparation) -> Searcher:
    graph, progress, previous = preparation.graph, preparation.progress, preparation.previous
    if not isinstance(previous, CustomizableSearcher):
        structure = _structure(preparation, _dissection(preparation))
    elif (structure := previous.customized.structure).states.fit(graph):
        version = structure.states.version(graph, previous.version, progress)
        if repair := previous.customized.repaired_for(version):
            return CustomizableSearcher(graph, previous.customized, version, repair)
        return CustomizableSearcher(graph, Customized(structure, version, progress), version)
    else:
        kept = carried_over(structure.dissection, graph.network)
        structure = _structure(preparation, kept or _dissection(preparation))
    version = structure.states.version(graph, None, progress)
    return CustomizableSearcher(graph, Customized(structure, version, progress), version)


def _structure(preparation: Preparation, dissection: Dissection) -> Structure:
    graph, progress = preparation.graph, preparation.progress
    kind = RoadStates if METHODS[preparation.options.method].ignores_bans else EdgeStates
    return structure_of(graph, dissection, kind(graph, progress), progress)


def _dissection(preparation: Preparation) -> Dissection:
    """The nested dissection, cached by the roads alone so that it serves any costs and bans."""
    network = preparation.graph.network
    if not preparation.use_cache or len(network.head) < _CACHED_FROM_EDGES:
        return dissect(network, preparation.position, preparation.progress)
    key = store.content_key(
        store.code_key("engine"), "dissection", network.first_out, network.head, network.position
    )
    if arrays := store.fetch(key):
        return dissection_of(network, arrays["code"])
    dissection = dissect(network, preparation.position, preparation.progress)
    store.keep(key, {"code": dissection.code})
    return dissection


class CustomizableSearcher(Searcher):
    working: Working

    def __init__(
        self, graph: Graph, customized: Customized, version: Version, repair: Repair | None = None
    ) -> None:
        self.customized = customized
        self.version = version
        self.repair = repair
        self.space = self.working = customized.structure.states.working(graph, version)
        self.prepared_bytes = sum(map(size_of, customized.arrays))
        self._network = graph.network
        self._last_query = (_NO_TERMINALS, _NO_TERMINALS, np.inf)

    def search(self, starts: np.ndarray, goals: np.ndarray, limit: float, progress: Progress) -> Outcome:
        customized = self.customized
        self._last_query = (starts, goals, limit)
        with customized.lock:
            customized.switch_to(self.version)
            cost, used, first_state, last_state, settled, relaxed, _ = customized.answer(starts, goals, limit)
            return Outcome(
                cost, customized.scratch.links[:used].copy(), first_state, last_state, settled, relaxed
            )

    def unpack(self, links: np.ndarray) -> np.ndarray:
        with self.customized.lock:
            self.customized.switch_to(self.version)
            return self.customized.unpack(np.ascontiguousarray(links, np.int32))

    def _settled(self, direction: int) -> tuple[np.ndarray, np.ndarray]:
        """The ranks that the last query settled, and their costs."""
        scratch = self.customized.scratch
        count = scratch.settled_count[direction]
        return scratch.settled[direction, :count].copy(), scratch.settled_cost[direction, :count].copy()

    def table(
        self, starts: Sequence[np.ndarray], goals: Sequence[np.ndarray], progress: Progress
    ) -> np.ndarray:
        """The matrix by buckets: each target's upward search fills them, and each source's reads them."""

        def climb(direction: int, group: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            ends = (group, _NO_TERMINALS) if direction == UP else (_NO_TERMINALS, group)
            with self.customized.lock:
                self.search(ends[0], ends[1], np.inf, progress)
                return self._settled(direction)

        climbs = []
        for column, group in enumerate(goals):
            progress("Searching from the targets", column / len(goals))
            climbs.append(climb(DOWN, group))
        ranks, costs_down = (np.concatenate(each) for each in zip(*climbs, strict=True))
        columns = np.repeat(np.arange(len(goals), dtype=np.int32), [len(each) for each, _ in climbs])
        first, order = group_by(ranks, self.working.states)
        buckets = (first, columns[order], costs_down[order])
        costs = np.full((len(starts), len(goals)), np.inf)
        for row, group in enumerate(starts):
            progress("Filling the matrix", row / len(starts))
            _read_buckets(*climb(UP, group), *buckets, costs[row])
        return costs

    def trace(self) -> Trace:
        """The trace of the last query, which is run again because it keeps no labels."""
        customized, hierarchy = self.customized, self.customized.structure.hierarchy
        starts, goals, limit = self._last_query
        ends = np.concatenate([starts, goals])
        is_goal = np.arange(len(ends)) >= len(starts)
        is_open = ends["cost"] < np.inf
        with customized.lock:
            customized.switch_to(self.version)
            *_, settled, relaxed, meeting = customized.answer(starts, goals, limit)
            forward, backward = self._settled(UP)[0], self._settled(DOWN)[0]
            ranks = np.concatenate([forward, backward])
            order = np.argsort(ranks, kind="stable")
            recording = Recording(
                rank=np.pad(hierarchy.rank[ends["state"][is_open]], (0, relaxed)),
                direction=np.pad(is_goal[is_open].view(np.uint8), (0, relaxed)),
                cost=np.pad(ends["cost"][is_open], (0, relaxed)),
                parent=np.full(len(ends) + relaxed, NONE, np.int32),
                link=np.pad(ends["edge"][is_open], (0, relaxed)),
                taken=np.empty(settled, np.int32),
                latest=np.zeros((2, len(hierarchy.rank)), np.int32),  # untouched pages are free
            )
            directions = (order >= len(forward)).view(np.uint8)
            made = replay(*customized.arrays, recording, int(is_open.sum()), ranks[order], directions)
        rank, direction, cost, parent, link = (column[:made].copy() for column in recording[:5])
        state_node = self.working.state_node
        state, backward = hierarchy.state[rank], direction == DOWN
        trace = Trace(state, cost, cost, parent, link, backward, recording.taken, state_node.take)
        trace.arcs = self._upward_arcs
        trace.rank = hierarchy.rank
        if meeting != NONE:
            trace.meeting_node = state_node.item(hierarchy.state[meeting])
        return trace

    def _upward_arcs(self, state: int, backward: bool) -> list[Arc]:
        with self.customized.lock:
            self.customized.switch_to(self.version)
            return upward_arcs(*self.customized.arrays, state, DOWN if backward else UP)

    @cached_property
    def _cut_strength(self) -> np.ndarray:
        dissection, network = self.customized.structure.dissection, self._network

        def strength() -> np.ndarray:
            level = edge_levels(dissection, network)
            return ((level - level.max(initial=0)) / _CUTS_DRAWN + 1).clip(0).astype(np.float32) * (level > 0)

        return shared_by(dissection.code, "cut strength", strength, network.head)

    def insight(self, goal_states: np.ndarray) -> Insight:
        caption = "Stronger roads cross an earlier cut, and rank higher. Arcs: shortcuts"
        insight = Insight(caption, edge_weight=self._cut_strength)
        if not (self.repair and self.repair.weights):
            return insight
        nodes = np.unique(self.working.state_node[self.repair.states])
        return replace(insight, repaired_nodes=nodes, repaired_shortcuts=self.repair.weights)


@kernel
def _read_buckets(
    ranks: np.ndarray,
    costs_up: np.ndarray,
    first: np.ndarray,
    column: np.ndarray,
    cost_down: np.ndarray,
    row: np.ndarray,
) -> None:
    for at, rank in enumerate(ranks):
        for entry in range(first[rank], first[rank + 1]):
            target = natural(column[natural(entry)])
            row[target] = min(row[target], costs_up[at] + cost_down[natural(entry)])
