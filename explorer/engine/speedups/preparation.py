"""What a speed-up is given besides its working graph: positions, progress, and the disk cache."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.search.searcher import Searcher
from explorer.graph.geometry import flat_positions
from explorer.graph.graph import Graph
from explorer.support import store
from explorer.support.progress import THREADS, Progress
from explorer.support.text import duration

Prepared = TypeVar("Prepared", bound=Any)  # a NamedTuple of arrays

_CACHED_FROM_EDGES = 5_000  # smaller graphs are prepared about as fast as a file is read and checked
_SECONDS_A_STATE = 7e-8
_WARN_FROM_SECONDS = 20


@dataclass(eq=False)
class Preparation:
    graph: Graph
    options: Options
    progress: Progress
    use_cache: bool
    previous: Searcher | None = None  # for another version of the graph, with the same options

    @cached_property
    def position(self) -> np.ndarray:
        """Of each node, in the plane."""
        return flat_positions(self.graph)

    @cached_property
    def _graph_key(self) -> str:
        """Covers all that a working graph depends on, so an edit can never meet outdated data."""
        graph, options = self.graph, self.options
        settings = f"{options.method} {options.minimised} {graph.uturns} {graph.lonlat}"
        runs = (graph.bans.first, graph.bans.edges, graph.prices.first, graph.prices.edges, graph.prices.cost)
        return store.content_key(store.code_key("engine", "graph"), settings, *graph.network, *runs)

    def _key(self, kind: str) -> str:
        return store.content_key(self._graph_key, kind)

    def cached(self, kind: type[Prepared], compute: Callable[[], Prepared]) -> Prepared:
        if not self.use_cache or self.graph.edge_count < _CACHED_FROM_EDGES:
            return compute()
        if (arrays := store.fetch(self._key(kind.__name__))) is not None:
            return kind(**arrays)
        prepared = compute()
        store.keep(self._key(kind.__name__), prepared._asdict())
        return prepared

    def estimate(self) -> float:
        """Seconds, for a preparation that grows quadratically; otherwise 0."""
        graph, method = self.graph, METHODS[self.options.method]
        states = graph.node_count
        if method.queues == "edges":
            states = graph.edge_count
        elif not method.ignores_bans:
            approaches = (
                graph.bans.size + graph.prices.size if graph.uturns == "anywhere" else graph.edge_count
            )
            states += min(approaches, graph.edge_count)
        return SPEEDUPS[self.options.speedup].searches_per_state * states**2 * _SECONDS_A_STATE / THREADS

    def warning(self) -> str:
        """If that is long, and the cache cannot spare it."""
        speedup, seconds = SPEEDUPS[self.options.speedup], self.estimate()
        if seconds < _WARN_FROM_SECONDS or store.contains(self._key(speedup.slow_part)):
            return ""
        return (
            f"Preparing '{speedup.name}' grows quadratically with the graph, "
            f"and will take roughly {duration(seconds)} for this one."
        )


def size_of(prepared: tuple) -> int:
    return sum(array.nbytes for array in prepared)
