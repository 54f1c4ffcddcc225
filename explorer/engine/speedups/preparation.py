"""What a speed-up is given besides its working graph: positions, progress, and the disk cache."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from explorer.engine.catalogue import EFFORT_STATES, METHODS, SPEEDUPS, Options
from explorer.engine.search.searcher import Searcher
from explorer.graph.graph import Graph
from explorer.graph.space.geometry import flat_positions
from explorer.support import store
from explorer.support.memo import memo
from explorer.support.progress import THREADS, Progress

Prepared = TypeVar("Prepared", bound=Any)  # a NamedTuple of arrays

WITHOUT_CORE = "without core"  # the variant of a hierarchy in which every state is contracted
_CACHED_FROM_EDGES = 5_000  # smaller graphs are prepared about as fast as a file is read and checked


@dataclass(eq=False)
class Preparation:
    graph: Graph
    options: Options
    progress: Progress
    use_cache: bool
    previous: Searcher | None = None  # for another version of the graph, with the same options

    @cached_property
    def position(self) -> np.ndarray:
        """Each node's position in the plane."""
        return flat_positions(self.graph)

    def _key(self, name: str) -> str:
        return store.content_key(
            _content_key(self.graph), f"{self.options.method} {self.options.minimised}", name
        )

    @property
    def _caches(self) -> bool:
        return self.use_cache and self.graph.edge_count >= _CACHED_FROM_EDGES

    def cached(self, kind: type[Prepared], compute: Callable[[], Prepared], variant: str = "") -> Prepared:
        if not self._caches:
            return compute()
        key = self._key(f"{kind.__name__} {variant}")
        if (arrays := store.fetch(key)) is not None:
            return kind(**arrays)
        prepared = compute()
        store.keep(key, prepared._asdict())
        return prepared

    def seconds_by_formula(self) -> float:
        """Returns the catalogue's time for what is not cached. Looking there hashes the whole graph."""
        steps = self._steps()
        return sum(
            seconds for name, seconds in steps if not (self._caches and store.contains(self._key(name)))
        )

    def _steps(self) -> list[tuple[str, float]]:
        """What will be prepared: its name in the cache, and its seconds."""
        graph, method = self.graph, METHODS[self.options.method]
        states = graph.node_count
        if self.options.queues == "edges":
            states = graph.edge_count
        elif not method.ignores_bans:
            approaches = (
                graph.bans.size + graph.prices.size if graph.uturns == "anywhere" else graph.edge_count
            )
            states += min(approaches, graph.edge_count)
        speedup = SPEEDUPS[self.options.speedup]
        parts = [SPEEDUPS[name] for name in speedup.parts]
        with_shortcuts = [part.name for part in parts if part.role in ("reach", "levels")]
        steps = []
        for part in parts:
            if part.effort is None:
                continue
            kind, seconds, exponent = part.effort
            variants = [""]
            if part.role == "labels":
                variants = [f"{''.join(with_shortcuts[-1:])} {way}" for way in range(1 + speedup.two_way)]
            elif part.role == "reach":
                variants = ["".join(with_shortcuts[1:])]
            elif part.name == "contraction" and not self.options.core_table:
                variants = [WITHOUT_CORE]
            seconds *= (states / EFFORT_STATES) ** exponent / THREADS
            steps += [(f"{kind} {variant}", seconds) for variant in variants]
        return steps


@memo
def _content_key(graph: Graph) -> str:
    """Returns a hash of all that a working graph depends on, so that an edited graph misses the cache."""
    runs = (graph.bans.first, graph.bans.edges, graph.prices.first, graph.prices.edges, graph.prices.cost)
    arrays = (*graph.network, *runs, graph.turning_places)
    return store.content_key(store.code_key("engine", "graph"), f"{graph.uturns} {graph.lonlat}", *arrays)


def size_of(prepared: tuple) -> int:
    return sum(array.nbytes for array in prepared)
