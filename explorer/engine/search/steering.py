"""What speed-ups make of one query: the graph that each direction searches, and its guide."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import UNGUIDED, Guide
from explorer.engine.search.labels import NONE
from explorer.engine.search.working import Adapter, Working
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel

FORWARD, BACKWARD = 0, 1


class Side(NamedTuple):
    graph: Adapter
    guide: Guide = UNGUIDED


@dataclass(frozen=True)
class Insight:
    """What a speed-up has prepared, in terms of the road graph, so that the map can show it."""

    caption: str = ""
    edge_region: np.ndarray | None = None  # int32; neighbouring regions get different colours
    edge_weight: np.ndarray | None = None  # float32 from 0 to 1: the higher, the stronger it is drawn
    marked_nodes: np.ndarray | None = None
    edge_box: Callable[[int], np.ndarray | None] | None = None  # left, bottom, right, top
    repaired_nodes: np.ndarray | None = None  # where the last edit changed the weights of shortcuts
    repaired_shortcuts: int = 0


class Steering:
    """Gives a search its graph and guide. This base class gives the working graph itself, unguided."""

    halves: np.ndarray | None = None  # the two links of each shortcut
    prepared_bytes = 0
    is_hierarchy = False  # whether each direction sees only its own half of a route

    def __init__(self, working: Working) -> None:
        self.working = working

    @cached_property
    def _reverse(self) -> tuple[Adapter, int]:
        return self.working.make_reverse()

    def largest_degree(self, direction: int) -> int:
        return self.working.largest_degree if direction == FORWARD else self._reverse[1]

    def forward(self, starts: np.ndarray, goal_states: np.ndarray) -> Side:
        """The graph and the guide for a search from the starts alone."""
        return Side(self.working.adapter)

    def both(self, starts: np.ndarray, goals: np.ndarray) -> tuple[Side, Side]:
        return Side(self.working.adapter), Side(self._reverse[0])

    def frozen(self, adapter: Adapter, reached: np.ndarray) -> Adapter:
        """Returns the adapter as the last search saw it from these states, safe from later searches."""
        return adapter

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return links if self.halves is None else _unpack(self.halves, links)

    def insight(self, goal_states: np.ndarray) -> Insight | None:
        return None


@allocating_kernel
def _unpack(halves: np.ndarray, links: np.ndarray) -> np.ndarray:
    edges, waiting, used = np.empty(1024, np.int32), [np.int32(link) for link in links[::-1]], 0
    while waiting:
        link = waiting.pop()
        while link < NONE:
            waiting.append(halves[natural(NONE - 1 - link), 1])
            link = halves[natural(NONE - 1 - link), 0]
        if used == len(edges):
            edges = np.concatenate((edges, edges))
        edges[used] = link
        used += 1
    return edges[:used]
