"""The parts that explain a search, held together for the window, and the morph to a working graph."""

import time
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from explorer.features.detours.logic.detours import DetourWatch
from explorer.features.teach.logic import working_graph
from explorer.features.teach.logic.predictor import Predictor
from explorer.features.teach.working_layer import READABLE_CLOSENESS
from explorer.model.lanes import Lane
from explorer.model.messages import Change
from explorer.model.search.pane_search import Run
from explorer.model.steps import steps

if TYPE_CHECKING:
    from explorer.ui.stage import Stage

_WORKING = Lane("working")
_MORPH_SECONDS = 0.8


class Explainer:
    def __init__(self, stage: "Stage") -> None:
        self._stage = stage
        self._session = session = stage.session
        self._explained = stage.focus.look.explained
        self._progress: dict[int, float] = {}  # of each pane's morph, evenly in time
        self._last_tick = 0.0
        self._clock = QTimer(stage, interval=16)
        self._clock.timeout.connect(self._tick)
        session.listen(Change.DOCUMENT, self._skip_morphs)
        session.listen(Change.PANES | Change.ANSWER, self._follow_panes)
        self.detours = DetourWatch(session, stage.focus)
        self.predictor = Predictor(session, stage.focus)

    def stop(self) -> None:
        """The window is closing."""
        self._clock.stop()

    @property
    def is_morphing(self) -> bool:
        return self._clock.isActive()

    def _skip_morphs(self) -> None:
        self._set_progress(dict.fromkeys(self._session.working_panes, 1.0))

    def _follow_panes(self) -> None:
        session = self._session
        self._explained.pane = session.active_pane
        runs = [run for pane in sorted(session.working_panes) if (run := session.run(pane))]
        if unprepared := [run for run in runs if not working_graph.prepared.is_ready(run)]:
            session.jobs.submit(
                _WORKING,
                "",
                lambda _: [working_graph.prepared(run) for run in unprepared],
                lambda _: self._stage.repaint_wanted.emit(),
            )
        if session.active_pane in session.working_panes - set(self._progress) and (run := session.run()):
            self._come_close(run)
        if self._progress != dict.fromkeys(session.working_panes, 1.0) and not self._clock.isActive():
            self._last_tick = time.monotonic()
            self._clock.start()

    def _come_close(self, run: Run) -> None:
        """From afar there is nothing to see, so go to the step at hand, or to the first ban that is met."""
        camera = self._stage.camera
        closeness = camera.state().scale * run.atlas.typical_length
        if run.atlas.is_diagram or closeness >= READABLE_CLOSENESS or not run.trace.steps:
            return
        position = self._session.playback.position(run)
        if not 0 < position < run.trace.steps:
            position = steps.next_blocked_turn(run, 0) or 1
        x, y = run.atlas.position[run.trace.node[run.trace.taken[position - 1]]].tolist()
        camera.restore((x, y, READABLE_CLOSENESS / run.atlas.typical_length))

    def _tick(self) -> None:
        now = time.monotonic()
        passed = (now - self._last_tick) / _MORPH_SECONDS
        self._last_tick = now
        wanted = self._session.working_panes
        moved = {
            pane: self._progress.get(pane, 0.0) + (passed if pane in wanted else -passed)
            for pane in wanted | set(self._progress)
        }
        self._set_progress({pane: min(share, 1.0) for pane, share in moved.items() if share > 0})
        if self._progress == dict.fromkeys(wanted, 1.0):
            self._clock.stop()

    def _set_progress(self, progress: dict[int, float]) -> None:
        self._progress = progress
        self._explained.morph = {pane: share * share * (3 - 2 * share) for pane, share in progress.items()}
        self._stage.repaint_wanted.emit()
