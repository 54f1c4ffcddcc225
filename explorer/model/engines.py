"""The methods that have been built for one version of a graph. Workers share them."""

from threading import Lock

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.engine import Engine
from explorer.graph.bans import bans_of
from explorer.graph.graph import Graph
from explorer.support.progress import Progress

_BAN_BLIND = next(name for name, method in METHODS.items() if method.ignores_bans)
_VARIANTS_KEPT = 6  # of each kind: more than the panes can show at once


class Engines:
    """The plain methods all stay, since every table needs them. Of the rest, the latest used stay."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._built: dict[Options, Engine] = {}  # least recently used first
        self._without_bans: Engine | None = None
        self._lock = Lock()

    def must_wait(self, options: Options) -> bool:
        return SPEEDUPS[options.speedup].prepares and options not in self._built

    def get(self, options: Options, progress: Progress) -> Engine:
        engine = self._built.get(options) or Engine(self.graph, options, progress)
        with self._lock:
            built = {other: kept for other, kept in self._built.items() if other != options}
            built[options] = engine
            variants = [other for other in built if other not in map(Options, METHODS)]
            for prepares in (False, True):
                alike = [other for other in variants if SPEEDUPS[other.speedup].prepares == prepares]
                for other in alike[:-_VARIANTS_KEPT]:
                    del built[other]
            self._built = built  # swapped whole, since it is read without the lock
        return engine

    def without_bans(self, progress: Progress) -> Engine:
        """It still pays turn costs, which the baseline that ignores bans does not."""
        if not self.graph.prices.size:
            return self.get(Options(_BAN_BLIND), progress)
        if self._without_bans is None:
            self._without_bans = Engine(self.graph.with_bans(bans_of([]), "anywhere"), Options(), progress)
        return self._without_bans
