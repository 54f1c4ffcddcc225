"""Upper bounds on reach, from partial trees and shortcuts (Goldberg, Kaplan and Werneck, 2006).

Each round has a threshold. It bypasses states of low degree, and removes those whose reach is below the
threshold, for which trees of twice that depth are enough. What has been removed lives on as a *lead* at its
neighbours (their "penalties"): how long a shortest path may already be, or may still go on, outside the core.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph
from explorer.engine.speedups.local_search import Local, in_slices, nearest, offer, start_at
from explorer.engine.speedups.shortcuts import Core, Shrinking, local_minima
from explorer.graph.arrays import group_by, owners, raise_to
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel
from explorer.support.progress import Progress

# The first trees should hold a few dozen states. The threshold then triples, as in the paper: the core
# shrinks about as fast as the trees grow.
_FIRST_THRESHOLD_IN_ARCS = 4
_GROWTH = 3
_SHORTCUTS_AN_ARC = 1.5
_LEAST_SHARE_BYPASSED = 1 / 200  # a pass that finds fewer is not worth rebuilding the core
_ROUNDING_MARGIN = 1 + 1e-11


class Reaches(NamedTuple):
    """The bounds, and the graph with shortcuts in which they hold."""

    reach: np.ndarray  # float64, for each state
    first_out: np.ndarray  # int32
    head: np.ndarray  # int32
    cost: np.ndarray  # float64
    link: np.ndarray  # int32
    halves: np.ndarray  # int32 (shortcuts, 2)


class _Leads(NamedTuple):
    """For each state of the core, how long a shortest path may be outside the core, before and after it."""

    before: np.ndarray  # float64
    after: np.ndarray  # float64


class _Round(NamedTuple):
    core: Core
    is_short: np.ndarray  # bool, for each arc: only these are searched
    leads: _Leads
    threshold: float


class _Tree(NamedTuple):
    order: np.ndarray  # int32: its states as they were settled
    farthest: np.ndarray  # float64, for each state: the longest shortest path from the root through it


@inline
def _grow(step: _Round, root: int, local: Local, tree: _Tree) -> tuple[int, float]:
    """Returns the number of states in the tree, and the depth up to which they were expanded."""
    core = step.core
    depth = 2 * step.threshold
    for arc in range(core.first_out[root], core.first_out[root + 1]):
        if step.is_short[arc]:
            depth = max(depth, 2 * step.threshold + core.cost[arc])
    start_at(local, root)
    size = 0
    while True:
        found = nearest(local, np.inf)
        if found == NONE:
            return size, depth
        here = natural(found)
        tree.order[size] = here
        size += 1
        length = local.cost[here]
        tree.farthest[here] = length + step.leads.after[here]
        if length <= depth:
            for arc in range(core.first_out[here], core.first_out[here + 1]):
                if step.is_short[natural(arc)]:
                    offer(local, natural(core.head[natural(arc)]), local.cost[here] + core.cost[natural(arc)])


@inline
def _pass_up(step: _Round, size: int, depth: float, local: Local, tree: _Tree) -> bool:
    """Along every shortest path, ties too. Returns whether it must be done again."""
    core = step.core
    changed = against_order = False
    for at in range(size - 1, -1, -1):
        here = natural(tree.order[at])
        cost = local.cost[here]
        if cost > depth:
            continue
        for arc in range(core.first_out[here], core.first_out[here + 1]):
            head = natural(core.head[natural(arc)])
            is_shortest = cost + core.cost[natural(arc)] <= local.cost[head] * _ROUNDING_MARGIN
            if is_shortest and step.is_short[natural(arc)]:
                against_order |= local.cost[head] <= cost  # an arc of no cost
                if tree.farthest[head] > tree.farthest[here]:
                    tree.farthest[here] = tree.farthest[head]
                    changed = True
    return changed and against_order


@kernel
def _raise_bounds(step: _Round, roots: np.ndarray, local: Local, tree: _Tree, bound: np.ndarray) -> None:
    for root in roots:
        size, depth = _grow(step, natural(root), local, tree)
        while _pass_up(step, size, depth, local, tree):
            pass
        for state in tree.order[:size]:
            length = local.cost[state]
            nearer_end = min(step.leads.before[root] + length, tree.farthest[state] - length)
            bound[state] = max(bound[state], nearer_end)


class _Bounding:
    def __init__(self, graph: StoredGraph, progress: Progress) -> None:
        states = len(graph.state_node)
        self.shrinking = Shrinking(graph)
        self.reach = np.zeros(states)
        self.arcs = [
            (owners(graph.first_out), graph.head, graph.cost, np.arange(len(graph.head), dtype=np.int32))
        ]
        self._leads = _Leads(np.zeros(states), np.zeros(states))
        self._progress = progress

    def _report(self, *_: object) -> None:
        # Later states take longer; this power of what remains runs about evenly in time.
        self._progress("Bounding reaches", 1 - (len(self.shrinking.states) / len(self.reach)) ** 0.2)

    def _remove(self, states: np.ndarray, passed_on: _Leads, bridged: np.ndarray | None) -> None:
        core, length = self.shrinking.core, self.shrinking.core.cost
        stays = np.ones(len(self.shrinking.states), bool)
        stays[states] = False
        out, into = ~stays[core.tail], ~stays[core.head]
        before, after = self._leads
        raise_to(before, core.head[out], passed_on.before[core.tail[out]] + length[out])
        raise_to(after, core.tail[into], passed_on.after[core.head[into]] + length[into])
        self._leads = _Leads(before[stays], after[stays])
        self.shrinking.remove(states, bridged)

    def bypass(self, threshold: float) -> None:
        """Bridge states of low degree. Each then lies only on paths that enter or leave the core there."""
        shrinking = self.shrinking
        while len(shrinking.states):
            self._report()
            core, length = shrinking.core, shrinking.core.cost
            ins, outs = np.diff(core.first_in).astype(float), np.diff(core.first_out).astype(float)
            longest_in, longest_out = np.zeros((2, len(ins)))
            raise_to(longest_in, core.head, length)
            raise_to(longest_out, core.tail, length)
            span = np.maximum(longest_in, self._leads.before) + np.maximum(longest_out, self._leads.after)
            cheap = (ins * outs <= _SHORTCUTS_AN_ARC * (ins + outs)) & (span <= threshold)
            chosen = local_minima(core, np.where(cheap, span * (1 + ins * outs) / (1 + ins + outs), np.inf))
            if len(chosen) <= len(ins) * _LEAST_SHARE_BYPASSED:
                return
            self.reach[shrinking.states[chosen]] = np.maximum(*self._leads)[chosen]
            known = shrinking.names
            self._remove(chosen, self._leads, np.ones(shrinking.pair_offsets(chosen)[-1], np.bool_))
            core, states = shrinking.core, shrinking.states
            new = core.name >= known
            self.arcs.append((states[core.tail[new]], states[core.head[new]], core.cost[new], core.name[new]))

    def remove_below(self, threshold: float) -> None:
        core, count = self.shrinking.core, len(self.shrinking.states)
        # An arc beyond the threshold would only deepen the trees. Its ends get endless leads instead.
        is_short = core.cost <= threshold
        leads = _Leads(self._leads.before.copy(), self._leads.after.copy())
        leads.before[core.head[~is_short]] = leads.after[core.tail[~is_short]] = np.inf
        step = _Round(core, is_short, leads, threshold)
        roots = np.arange(count)
        threads: dict[int, tuple[_Tree, np.ndarray]] = {}

        def work(local: Local, part: slice) -> None:
            if id(local) not in threads:
                threads[id(local)] = _Tree(np.empty(count, np.int32), np.empty(count)), np.zeros(count)
            _raise_bounds(step, roots[part], local, *threads[id(local)])

        in_slices(core, count, work, self._report)
        bound = np.maximum.reduce([bound for _, bound in threads.values()])
        low = np.flatnonzero(bound < threshold)
        self.reach[self.shrinking.states[low]] = bound[low]
        self._remove(low, _Leads(bound, bound), None)


def bound_reaches(graph: StoredGraph, shortcuts: bool, progress: Progress) -> Reaches:
    bounding = _Bounding(graph, progress)
    lengths = bounding.shrinking.core.cost
    threshold = _FIRST_THRESHOLD_IN_ARCS * float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
    while len(bounding.shrinking.states):
        if shortcuts:
            bounding.bypass(threshold)
        if len(bounding.shrinking.states):
            bounding.remove_below(threshold)
        threshold *= _GROWTH
    tail, head, cost, name = map(np.concatenate, zip(*bounding.arcs, strict=True))
    first_out, arc = group_by(tail, len(graph.state_node))
    shrinking = bounding.shrinking
    return Reaches(
        bounding.reach, first_out, head[arc], cost[arc], shrinking.links(name[arc]), shrinking.halves()
    )
