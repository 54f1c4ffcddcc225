"""What the window's parts share: the session, the camera and the theme, and the clock of playback."""

import gc
import time
from collections.abc import Callable
from contextlib import ExitStack

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from explorer.model import steps
from explorer.model.focus import Focus
from explorer.model.playback import Playback
from explorer.model.session import Change, Message, Session
from explorer.support.jit import watch_compiling
from explorer.ui.map.bans import BanLayer
from explorer.ui.map.camera import Camera
from explorer.ui.map.frame import Scene
from explorer.ui.map.painter import warm_up
from explorer.ui.theme import theme_named

_MUST_FINISH = ("files", "journal")


class Stage(QObject):
    repaint_wanted = Signal()
    theme_changed = Signal()
    document_changed = Signal()
    map_wanted = Signal()  # the keyboard should go back to the map
    _woken = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.session = Session(self._woken.emit, warm_up)
        self.focus, self.camera, self.ban_layer = Focus(self.session), Camera(), BanLayer()
        self.theme = theme_named("dark")
        self.map_size = (800.0, 600.0)
        self.card_size = (0.0, 0.0)  # of what floats over the map's top left corner
        self._framed: np.ndarray | None = None  # kept in view on resizing, until the user moves the camera
        self._compiling, self._awaits_route, self._last_tick = False, False, 0.0
        self._watching = ExitStack()
        self._watching.enter_context(watch_compiling(self._note_compiling))
        self._clock = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._clock.timeout.connect(self._tick)
        self._woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.session.listen(Change.DOCUMENT, self._new_document)
        self.session.listen(Change.DOCUMENT, self.document_changed.emit)
        self.session.listen(Change.ANSWER, self._frame_first_route)
        self.session.listen(Change.TIME, self._run_clock)
        self.session.listen(~Change.SAVED, self.repaint_wanted.emit)

    def _note_compiling(self, compiling: bool) -> None:
        self._compiling = compiling
        gc.freeze()  # the compiler leaves so many objects that each sweep of them would stall the window

    def _deliver(self) -> None:
        self.session.jobs.deliver()

    def close(self) -> None:
        self._clock.stop()
        self.session.jobs.close(finish=_MUST_FINISH)
        self._watching.close()

    def scene(self) -> Scene | None:
        session = self.session
        if (document := session.document) is None:
            return None
        shown = (session.pins, session.answer, session.playback, len(session.panes), session.explains_detour)
        return Scene(document.graph, document.atlas, self.theme, self.focus.look, *shown)

    def activity(self) -> str:
        shown = [job for job in self.session.jobs.running().values() if job.stage]
        if shown and self._compiling:
            return "Compiling for this machine, which happens only once…"
        return shown[0].status if shown else ""

    def set_theme(self, name: str) -> None:
        self.theme = theme_named(name)
        self.theme_changed.emit()
        self.repaint_wanted.emit()

    def activate_pane(self, pane: int) -> None:
        if pane != self.session.active_pane:
            self.session.active_pane = pane
            self.session.announce(Change.PANES | Change.TIME)

    # The camera

    def _new_document(self) -> None:
        document = self.session.opened
        self.camera.limit_to(document.atlas.bounds, document.atlas.typical_length)
        self.fit()
        self._awaits_route = self.session.pins.complete and not document.atlas.is_diagram

    def _frame_first_route(self) -> None:
        """A graph that is opened with a query is shown around its route."""
        if self._awaits_route and (run := self.session.run()):
            self._awaits_route = False
            if len(run.route) and self._framed is not None:
                low, high = run.route.min(axis=0), run.route.max(axis=0)
                room = max(0.15 * float((high - low).max()), 3 * self.session.opened.atlas.typical_length)
                self._frame(np.array([low - room, high + room]))

    def map_resized(self, width: float, height: float) -> None:
        self.map_size = (width, height)
        if self._framed is not None:
            self._frame(self._framed)

    def fit(self) -> None:
        if document := self.session.document:
            self._frame(document.atlas.bounds)

    def _frame(self, bounds: np.ndarray) -> None:
        self.camera.fit(self.session.opened.atlas, bounds, self.map_size, self.card_size)
        self._framed = bounds
        self.repaint_wanted.emit()

    def show(self, points: np.ndarray) -> None:
        if (document := self.session.document) and len(points):
            least = document.atlas.typical_length * (3 if document.atlas.is_diagram else 5)
            self.camera.show(points, self.map_size, (60, 60, 60, 60), least)
            self.pan(0, 0)

    def show_route(self) -> None:
        if run := self.session.run():
            self.show(run.route)

    def show_run(self, edges: tuple[int, ...]) -> None:
        """Close up on the junctions of a ban."""
        document = self.session.opened
        self.show(document.atlas.position[document.graph.network.head[list(edges[:-1])]])
        self.focus.light(edges)

    def bring_into_view(self, node: int) -> None:
        document = self.session.opened
        view, place = self.camera.viewport(*self.map_size), document.atlas.position[node]
        if not view.shows(view.to_screen(place), -20):
            self.camera.x, self.camera.y = map(float, place)
            self.pan(0, 0)

    def pan(self, across: float, down: float) -> None:
        self.camera.pan(across, down)
        self._framed = None
        self.repaint_wanted.emit()

    def zoom(self, factor: float, across: float = 0.0, down: float = 0.0) -> None:
        self.camera.zoom(factor, across, down)
        self.pan(0, 0)

    # The timeline

    def control(self, act: Callable[[Playback], object]) -> None:
        act(self.session.playback)
        self.session.announce(Change.TIME)

    def _run_clock(self) -> None:
        if not self.session.playback.playing:
            self._clock.stop()
        elif not self._clock.isActive():
            self._last_tick = time.monotonic()
            self._clock.start()

    def _tick(self) -> None:
        passed, self._last_tick = time.monotonic() - self._last_tick, time.monotonic()
        self.control(lambda playback: playback.advance(passed))

    def jump_to_blocked_turn(self) -> None:
        if run := self.session.run():
            position = self.session.playback.position(run)
            start = position if position < run.trace.steps else 0
            self._jump(steps.next_blocked_turn(run, start), "The search meets no further ban.")

    def jump_to_settling(self, node: int) -> None:
        if run := self.session.run():
            position = steps.next_settling(run, node, self.session.playback.position(run))
            self._jump(position, f"This search never settles {run.engine.graph.node_name(node)}.")

    def _jump(self, position: int | None, otherwise: str) -> None:
        run = self.session.run()
        assert run is not None
        self.session.on_message(Message(otherwise if position is None else ""))
        if position is not None:
            node = int(run.trace.node[run.trace.taken[position - 1]])
            self.control(lambda playback: playback.go_to(run, position))
            self.focus.set(junction=node, approach=None)
            self.bring_into_view(node)
