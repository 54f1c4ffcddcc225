"""The clock of playback, and jumps along the timeline."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer

from explorer.model.messages import Change, Message
from explorer.model.search.pane_search import Run
from explorer.model.search.playback import Playback
from explorer.model.steps import steps
from explorer.model.workspace.focus import Focus
from explorer.model.workspace.session import Session
from explorer.ui.map.camera import Camera


class Player(QObject):
    def __init__(self, parent: QObject, session: Session, focus: Focus, camera: Camera) -> None:
        super().__init__(parent)
        self._session = session
        self._focus = focus
        self._camera = camera
        self._last_tick = 0.0
        self._clock = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._clock.timeout.connect(self._tick)
        session.listen(Change.TIME, self._run_clock)

    def stop(self) -> None:
        self._clock.stop()

    def control(self, act: Callable[[Playback], object]) -> None:
        act(self._session.playback)
        self._session.announce(Change.TIME)

    def _run_clock(self) -> None:
        if not self._session.playback.playing:
            self._clock.stop()
        elif not self._clock.isActive():
            self._last_tick = time.monotonic()
            self._clock.start()

    def _tick(self) -> None:
        now = time.monotonic()
        passed = now - self._last_tick
        self._last_tick = now
        self.control(lambda playback: playback.advance(passed))

    def jump_to_blocked_turn(self) -> None:
        if run := self._session.run():
            position = self._session.playback.position(run)
            start = position if position < run.trace.steps else 0
            self._jump(run, steps.next_blocked_turn(run, start), "The search meets no further ban.")

    def jump_to_settling(self, node: int) -> None:
        if run := self._session.run():
            position = steps.next_settling(run, node, self._session.playback.position(run))
            self._jump(run, position, f"This search never settles {run.engine.graph.node_name(node)}.")

    def _jump(self, run: Run, position: int | None, otherwise: str) -> None:
        self._session.on_message(Message(otherwise if position is None else ""))
        if position is not None:
            node = int(run.trace.node[run.trace.taken[position - 1]])
            self.control(lambda playback: playback.go_to(run, position))
            self._focus.set(junction=node, approach=None)
            self._camera.bring_into_view(node)
