"""Builds the speed-ups that the panes ask for, one at a time, and asks before a long one."""

from typing import TYPE_CHECKING

from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.router import preparation_warning
from explorer.model.document.engines import Engines
from explorer.model.lanes import PREPARE, SEARCH
from explorer.model.messages import Change, Message
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.workspace.session import Session


class Preparation:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._under_way: tuple[Engines, Options] | None = None
        self._accepted: set[str] = set()  # speed-ups whose long preparation the user agreed to
        self._held: set[Options] = set()  # not prepared until the user asks again

    def forget_graph(self, forget_consent: bool) -> None:
        self._session.jobs.cancel(PREPARE)
        self._held.clear()
        if forget_consent:
            self._accepted.clear()

    def hold(self) -> None:
        """The user cancelled, so start nothing new."""
        if self._under_way:
            self._held = set(self._session.panes)

    def release(self) -> None:
        self._held.clear()

    def notice(self, pane: int) -> str:
        """Why a pane shows another search than the one that was asked for."""
        session = self._session
        asked = session.panes[pane]
        run = session.run(pane)
        must_wait = run is not None and session.variant_of(pane).engines.must_wait(asked)
        if run is None or run.options == asked or (not must_wait and session.jobs.busy(SEARCH, PREPARE)):
            return ""
        state = "is being prepared" if must_wait and asked not in self._held else "is not prepared"
        return f"{SPEEDUPS[asked.speedup].title} {state}. Meanwhile this is the on-line search without it."

    def keep_up(self) -> None:
        """Start on what the panes lack, and drop what none of them wants any more."""
        session = self._session
        panes = enumerate(session.panes if session.document else [])
        asked = [(session.variant_of(pane).engines, options) for pane, options in panes]
        wanted = [
            (engines, options)
            for engines, options in asked
            if engines.must_wait(options) and options not in self._held
        ]
        if self._under_way not in wanted:
            self._session.jobs.cancel(PREPARE)
            if wanted:
                self._start(*wanted[0])

    def _start(self, engines: Engines, options: Options) -> None:
        session = self._session
        must_ask = options.speedup not in self._accepted and not engines.awaits_repair(options)

        def work(progress: Progress) -> str:
            if must_ask and (warning := preparation_warning(engines.graph, options)):
                return warning
            engines.get(options, progress)
            return ""

        def accept() -> None:
            self._accepted.add(options.speedup)
            session.set_panes(session.panes)

        def ended() -> None:
            self._under_way = None

        def stopped(message: Message) -> None:
            ended()
            self._held.add(options)
            self.keep_up()
            session.announce(Change.PANES)
            session.on_message(message._replace(lasts=lambda: options in self._held))

        def done(warning: str) -> None:
            if warning:
                stopped(Message(warning, offers=(("Prepare it", accept),)))
            else:
                ended()
                play = session.playback.playing or session.searches.will_play
                session.searches.renew(Change.PANES, play, keep_answer=True)

        def failed(error: str) -> None:
            stopped(Message(error, is_error=True))

        stage = f"Preparing {SPEEDUPS[options.speedup].title}"
        session.jobs.submit(PREPARE, stage, work, done, failed, ended)
        self._under_way = (engines, options)
