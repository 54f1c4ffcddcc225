"""Small searches around one state of a core, of which a preparation makes millions."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.engine.search import heap
from explorer.engine.search.labels import NONE
from explorer.engine.speedups.shortcuts import Core
from explorer.support.hints import natural
from explorer.support.jit import inline
from explorer.support.progress import THREADS, Progress, in_parallel

_QUEUED, _REACHED = 0, 1
_ARCS_FOR_ONE_THREAD = 1000


class Local(NamedTuple):
    """One small search's scratch arrays. They keep no labels, since it is never played back."""

    cost: np.ndarray
    reached: np.ndarray
    keys: np.ndarray
    items: np.ndarray
    counts: np.ndarray


def _local_for(core: Core) -> Local:
    states, entries = len(core.first_out) - 1, len(core.head) + heap.PADDING + 2
    reached, items = np.empty(states, np.uint32), np.empty(entries, np.uint32)
    return Local(np.full(states, np.inf), reached, np.empty(entries, np.int64), items, np.zeros(2, np.int64))


def in_slices(core: Core, count: int, work: Callable[[Local, slice], None], progress: Progress) -> None:
    """Share out `count` local searches among the cores."""
    size = (
        min(max(count // (8 * THREADS), 16), 4096) if len(core.head) > _ARCS_FOR_ONE_THREAD else max(count, 1)
    )
    in_parallel(
        "",
        math.ceil(count / size),
        lambda: _local_for(core),
        lambda local, task: work(local, slice(task * size, (task + 1) * size)),
        progress,
    )


@inline
def offer(local: Local, state: int, cost: float) -> None:
    if cost < local.cost[state]:
        if local.cost[state] == np.inf:
            local.reached[natural(local.counts[_REACHED])] = state
            local.counts[_REACHED] += 1
        local.cost[state] = cost
        heap.push(local.keys, local.items, local.counts[_QUEUED], cost, state)
        local.counts[_QUEUED] += 1


@inline
def start_at(local: Local, state: int) -> None:
    for at in range(local.counts[_REACHED]):
        local.cost[local.reached[at]] = np.inf
    local.counts[_QUEUED] = local.counts[_REACHED] = 0
    heap.clear(local.keys)
    offer(local, state, 0.0)


@inline
def nearest(local: Local, limit: float) -> int:
    """Settle the next state, unless it costs more than the limit."""
    while local.counts[_QUEUED] and heap.least_key(local.keys) <= limit:
        key = heap.least_key(local.keys)
        state = natural(heap.pop(local.keys, local.items, local.counts[_QUEUED]))
        local.counts[_QUEUED] -= 1
        if key == local.cost[state]:
            return state
    return NONE
