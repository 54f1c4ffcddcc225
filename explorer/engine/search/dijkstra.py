"""The one Dijkstra (thesis Figures 22 and 23), over any working graph, with any guide."""

from typing import NamedTuple, Protocol

import numpy as np

from explorer.engine.search.labels import (
    NONE,
    PAUSED,
    RELAXED,
    Labels,
    Queue,
    add_label,
    must_pause,
    restart,
    take,
)
from explorer.engine.search.working import Adapter, Ends
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods


class Guide(Protocol):
    """How a speed-up steers the search. Implemented by NamedTuples marked `with_methods`."""

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        """Asked before `head` gets a better label: what to add to its key, or infinity to leave it out.

        `state` and `arc` are NONE for a start.
        """


@with_methods
class Unguided(NamedTuple):
    potential: float = 0.0

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        return 0.0


@inline
def seed(ends: Ends, nodes: np.ndarray, guide: Guide, labels: Labels, queue: Queue) -> None:
    """Several sources as a seeded queue (section 3.2)."""
    for node in nodes:
        for end in range(ends.first[node], ends.first[node + 1]):
            state, cost = ends.state[end], ends.cost[end]
            if cost < labels.best[queue.base + state]:
                ahead = guide.estimate(NONE, NONE, state, cost)
                if ahead < np.inf:
                    labels.best[queue.base + state] = cost
                    add_label(labels, queue, queue.base + state, cost, cost + ahead, NONE, ends.edge[end])


@inline
def relax(graph: Adapter, guide: Guide, labels: Labels, queue: Queue, label: int) -> None:
    """Offer a label to every successor of a settled one. Serves both directions."""
    state, so_far = natural(labels.slot[natural(label)] - queue.base), labels.cost[natural(label)]
    begin, end, context = graph.arcs(state)
    relaxed = 0
    for candidate in range(begin, end):
        arc = natural(candidate)
        head, length, edge = graph.follow(context, arc)
        if head == NONE:
            continue
        relaxed += 1
        slot, cost = natural(queue.base + head), so_far + length
        if cost < labels.best[slot]:
            ahead = guide.estimate(state, arc, head, cost)
            if ahead < np.inf:
                labels.best[slot] = cost
                add_label(labels, queue, slot, cost, cost + ahead, label, edge)
                graph.expect(natural(head))
    labels.counts[RELAXED] += relaxed


@kernel
def begin(ends: Ends, nodes: np.ndarray, guide: Guide, labels: Labels, queue: Queue) -> None:
    restart(labels, queue)
    seed(ends, nodes, guide, labels, queue)


@kernel
def advance(
    graph: Adapter, guide: Guide, is_target: np.ndarray, labels: Labels, queue: Queue, stop_at: int
) -> int:
    """Settle until a target's label is taken, and return it; or NONE, or PAUSED."""
    while not must_pause(labels, stop_at):
        label = take(labels, queue)
        if label == NONE or is_target[natural(graph.node(labels.slot[natural(label)]))]:
            return label
        relax(graph, guide, labels, queue, label)
    return PAUSED
