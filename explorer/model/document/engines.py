"""The methods that have been built for one version of a graph. Workers share them."""

from threading import Lock

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.engine import Engine
from explorer.graph.bans import bans_of
from explorer.graph.graph import Graph
from explorer.support.progress import Progress

_BAN_BLIND = next(name for name, method in METHODS.items() if method.ignores_bans)
_VARIANTS_KEPT = 8  # of each kind: more than the panes can show at once


def _may_be_repaired(options: Options) -> bool:
    speedup = SPEEDUPS[options.speedup]
    is_stored = speedup.prepares or options.offline or options.minimised
    return speedup.repairs or (options.queues == "copies" and not is_stored)


class Engines:
    """Keeps every plain method, since each comparison needs them, and the other variants used last."""

    def __init__(self, graph: Graph, earlier: "Engines | None" = None) -> None:
        """`earlier` are those of another version or profile, some of which may only need a repair."""
        self.graph = graph
        self._outdated: dict[Options, Engine] = earlier._repairable() if earlier else {}
        self._built: dict[Options, Engine] = {}  # least recently used first
        self._without_bans: Engine | None = None
        self._lock = Lock()

    def _repairable(self) -> dict[Options, Engine]:
        built = {options: kept for options, kept in self._built.items() if _may_be_repaired(options)}
        return {**self._outdated, **built}

    def awaits_repair(self, options: Options) -> bool:
        """Returns whether a speed-up's data is about to be repaired. An on-line search repairs itself."""
        return SPEEDUPS[options.speedup].repairs and options in self._outdated

    def must_wait(self, options: Options) -> bool:
        return SPEEDUPS[options.speedup].prepares and options not in self._built

    def get(self, options: Options, progress: Progress) -> Engine:
        previous = self._outdated.get(options)
        engine = self._built.get(options) or Engine(self.graph, options, progress, previous=previous)
        with self._lock:
            self._outdated = {other: kept for other, kept in self._outdated.items() if other != options}
            built = {other: kept for other, kept in self._built.items() if other != options}
            built[options] = engine
            variants = [other for other in built if other not in map(Options, METHODS)]
            for prepares in (False, True):
                alike = [other for other in variants if SPEEDUPS[other.speedup].prepares == prepares]
                for other in alike[:-_VARIANTS_KEPT]:
                    del built[other]
            self._built = built  # both are swapped whole, since they are read without the lock
        return engine

    def without_bans(self, progress: Progress) -> Engine:
        """Returns an engine that ignores bans. Unlike the baseline that does so, it pays turn costs."""
        if not self.graph.prices.size:
            return self.get(Options(_BAN_BLIND), progress)
        if self._without_bans is None:
            self._without_bans = Engine(self.graph.with_bans(bans_of([]), "anywhere"), Options(), progress)
        return self._without_bans
