"""What a speed-up is given besides its working graph: positions, progress, and the disk cache."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.graph.geometry import flat_positions
from explorer.graph.graph import Graph
from explorer.support import store
from explorer.support.progress import THREADS, Progress
from explorer.support.store import Arrays
from explorer.support.text import duration

_CACHED_FROM_EDGES = 5_000
_SECONDS_A_STATE = 7e-8
_WARN_FROM_SECONDS = 20


@dataclass(eq=False)
class Site:
    graph: Graph
    options: Options
    progress: Progress
    use_cache: bool

    @cached_property
    def position(self) -> np.ndarray:
        """Of each node, in the plane."""
        return flat_positions(self.graph)

    @cached_property
    def _graph_key(self) -> str:
        """Covers all that a working graph depends on, so an edit can never meet outdated data."""
        graph, options = self.graph, self.options
        settings = f"{options.method} {options.minimised} {graph.uturns} {graph.lonlat}"
        code = store.code_key("engine", "graph")
        return store.content_key(code, settings, *graph.network, graph.bans.first, graph.bans.edges)

    def prepared(self, name: str, compute: Callable[[], Arrays]) -> Arrays:
        if not self.use_cache or self.graph.edge_count < _CACHED_FROM_EDGES:
            return compute()
        key = store.content_key(self._graph_key, name)
        if (arrays := store.fetch(key)) is None:
            store.keep(key, arrays := compute())
        return arrays

    def estimate(self) -> float:
        """Seconds, for a preparation that grows quadratically; otherwise 0."""
        graph, method = self.graph, self.options.method
        by_edge = method == "edge-graph" or (graph.uturns != "anywhere" and method != "dijkstra")
        searches = SPEEDUPS[self.options.speedup].searches_per_node * graph.node_count
        return searches * (graph.edge_count if by_edge else graph.node_count) * _SECONDS_A_STATE / THREADS

    def warning(self) -> str:
        """If that is long, and the cache cannot spare it."""
        speedup, seconds = self.options.speedup, self.estimate()
        name = speedup.removesuffix("-landmarks")  # the slow part is the reaches, which both share
        if seconds < _WARN_FROM_SECONDS or store.contains(store.content_key(self._graph_key, name)):
            return ""
        return (
            f"Preparing '{speedup}' grows quadratically with the graph, "
            f"and will take roughly {duration(seconds)} for this one."
        )
