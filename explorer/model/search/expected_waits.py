"""The times that the picker shows beside the speed-ups."""

from collections.abc import Sequence

from psygnal import Signal

from explorer.engine.catalogue import Options
from explorer.engine.estimates import SAMPLED_FROM_SECONDS, expected_seconds, rough_seconds
from explorer.model.document.engines import Engines
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Contestant
from explorer.model.lanes import PREPARE
from explorer.model.search.panes import Panes
from explorer.support.compiler_process import is_compiling_ahead
from explorer.support.jobs import Jobs, Lane

_ESTIMATE = Lane("estimate")


class ExpectedWaits:
    """A sample takes a core, so it is made only when the user looks at the choices."""

    changed = Signal()

    def __init__(self, jobs: Jobs, document: OpenDocument, panes: Panes) -> None:
        self._jobs = jobs
        self._document = document
        self._panes = panes
        self._unknown: list[Options] = []  # those that are being estimated
        self._known: dict[Options, float] = {}
        self._engines: Engines | None = None  # that both are for
        document.closing.connect(self._forget)
        panes.changed.connect(self._stop)

    def seconds_for(self, contestant: Contestant, options: Options) -> float | None:
        """Returns nothing while it is being estimated, and the formula's time if it has not been."""
        if not self._document.is_open:
            return 0.0
        engines = self._panes.engines_of(contestant)
        if not engines.must_wait(options) or engines.awaits_repair(options):
            return 0.0
        if engines is self._engines and options in (*self._unknown, *self._known):
            return self._known.get(options)
        return rough_seconds(engines.graph, options)

    def estimate(self, contestant: Contestant, choices: Sequence[Options]) -> None:
        # Until the speed-ups are compiled, and while one is being prepared, a sample would mislead.
        if not self._document.is_open or is_compiling_ahead() or self._jobs.busy(PREPARE):
            return
        self._forget()  # the cache may have grown, and the samples are remembered
        self._engines = self._panes.engines_of(contestant)
        possible = [options for options in choices if not options.objection()]
        self._unknown = [
            each for each in possible if (self.seconds_for(contestant, each) or 0) >= SAMPLED_FROM_SECONDS
        ]
        self._estimate_next(self._engines)

    def _estimate_next(self, engines: Engines) -> None:
        if not self._unknown:
            return
        options = self._unknown[0]

        def done(seconds: float) -> None:
            self._known[self._unknown.pop(0)] = seconds
            self._estimate_next(engines)
            self.changed.emit()

        def failed(_: str) -> None:  # choosing it will tell why
            done(rough_seconds(engines.graph, options))

        self._jobs.submit(
            _ESTIMATE, "", lambda progress: expected_seconds(engines.graph, options, progress), done, failed
        )

    def _stop(self) -> None:
        self._jobs.cancel(_ESTIMATE)
        self._unknown = []

    def _forget(self) -> None:
        self._stop()
        self._known = {}
        self._engines = None
