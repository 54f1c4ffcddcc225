"""Builds the speed-ups that the panes ask for, one at a time, and asks before a long one."""

from collections.abc import Sequence

from psygnal import Signal

from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.estimates import preparation_warning
from explorer.model.document.engines import Engines
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Contestant
from explorer.model.lanes import PREPARE, SEARCH
from explorer.model.messages import Message, Messages
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress


class Preparation:
    finished = Signal()  # a speed-up is ready
    changed = Signal()  # one is held back until the user asks again, or no longer

    def __init__(self, jobs: Jobs, messages: Messages, document: OpenDocument, panes: Panes) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._under_way: tuple[Engines, Options] | None = None
        self._accepted: set[str] = set()  # speed-ups whose long preparation the user agreed to
        self._held: set[Options] = set()
        document.closing.connect(self._forget_consent)
        document.edited.connect(self._start_afresh)
        panes.changed.connect(self._start_afresh)
        jobs.interrupting.connect(self._hold)

    def notice(self, contestant: Contestant, search: PaneSearch) -> str:
        """Returns why this search is not the one that the contestant asks for, or nothing if it is."""
        asked = contestant.options
        must_wait = self._panes.engines_of(contestant).must_wait(asked)
        if search.options == asked or (not must_wait and self._jobs.busy(SEARCH, PREPARE)):
            return ""
        state = "is being prepared" if must_wait and asked not in self._held else "is not prepared"
        return f"{SPEEDUPS[asked.speedup].title} {state}. Meanwhile this is the on-line search without it."

    def _forget_consent(self) -> None:
        self._accepted.clear()

    def _hold(self) -> None:
        if self._under_way:
            self._held = {contestant.options for contestant in self._panes.contestants}
            self.changed.emit()

    def _start_afresh(self) -> None:
        self._held.clear()
        self._messages.drop_outdated()
        self._keep_up()

    def _lacking(self, contestants: Sequence[Contestant]) -> list[tuple[Engines, Options]]:
        asked = [(self._panes.engines_of(each), each.options) for each in contestants if each.has_pane]
        return [
            (engines, options)
            for engines, options in asked
            if engines.must_wait(options) and options not in self._held
        ]

    def _keep_up(self) -> None:
        """Starts on what the panes on the screen lack, and drops what no pane wants any more."""
        if not self._document.is_open:
            return
        urgent = self._lacking(self._panes.shown)
        if self._under_way not in (urgent or self._lacking(self._panes.contestants)):
            self._jobs.cancel(PREPARE)
            if urgent:
                self._start(*urgent[0])

    def _start(self, engines: Engines, options: Options) -> None:
        must_ask = options.speedup not in self._accepted and not engines.awaits_repair(options)

        def work(progress: Progress) -> str:
            if must_ask and (warning := preparation_warning(engines.graph, options, progress)):
                return warning
            engines.get(options, progress)
            return ""

        def accept() -> None:
            self._accepted.add(options.speedup)
            self._start_afresh()
            self.changed.emit()

        def ended() -> None:
            self._under_way = None

        def hold(message: Message) -> None:
            ended()
            self._held.add(options)
            self._keep_up()
            self.changed.emit()
            self._messages.post(message._replace(lasts=lambda: options in self._held))

        def done(warning: str) -> None:
            if warning:
                hold(Message(warning, offers=(("Prepare it", accept),)))
            else:
                ended()
                self._keep_up()
                self.finished.emit()

        stage = f"Preparing {SPEEDUPS[options.speedup].title}"
        self._jobs.submit(
            PREPARE, stage, work, done, lambda error: hold(Message(error, is_error=True)), ended
        )
        self._under_way = (engines, options)
