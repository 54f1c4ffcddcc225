"""Driving the real window from a benchmark. Needs a screen; `xvfb-run` will do."""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QSlider

from explorer.app.application import open_window
from explorer.engine.catalogue import Options
from explorer.engine.queries import random_pairs
from explorer.engine.trip import Trip, node_place
from explorer.model.document.open_document import TripChange
from explorer.model.document.setup import Contestant, Workspace
from explorer.support.jobs import Lane

SIZE = (1360, 860)


class Driver:
    """A 5 ms heartbeat notes the longest time for which the window could not respond."""

    def __init__(self, location: str) -> None:
        self._settings = tempfile.TemporaryDirectory()  # leave the user's own alone
        os.environ["GPR_EXPLORER_STATE"] = self._settings.name
        os.environ["GPR_EXPLORER_OFFLINE"] = "1"
        self.window = open_window(location, (), (), [Options()], None)
        self.window.resize(*SIZE)
        self.host = self.window.host
        self._longest, self._beat = 0.0, time.perf_counter()
        self._heart = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._heart.timeout.connect(self._note_beat)
        QApplication.processEvents()
        self.stall()
        self._heart.start()
        self.settle()

    def _note_beat(self) -> None:
        self._longest, self._beat = max(self._longest, time.perf_counter() - self._beat), time.perf_counter()

    def stall(self) -> float:
        """The longest since this was last asked."""
        self._note_beat()
        longest, self._longest = self._longest, 0.0
        return longest

    def settle(self, *lanes: Lane) -> None:
        QApplication.processEvents()
        while self.host.jobs.busy(*lanes):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            QApplication.processEvents()

    def close(self) -> None:
        self.host.jobs.close()

    def show_methods(self, *methods: Options) -> None:
        """One stands in the Route workspace, and several in Compare."""
        panes = self.host.panes
        panes.set([Contestant(options, panes.active.profile) for options in methods], 0)
        self.host.mode.enter(Workspace.COMPARE if len(methods) > 1 else Workspace.ROUTE)

    def route_across(self) -> None:
        """Sets the longest of some random trips that has a route."""
        atlas, graph = self.host.panes.atlas, self.host.panes.graph
        pairs = [pair for pair in random_pairs(graph, 50, 1) if atlas.in_main[list(pair)].all()]
        pairs.sort(key=lambda pair: abs(atlas.position[pair[0]] - atlas.position[pair[1]]).sum())
        for source, target in reversed(pairs):
            trip = Trip((node_place(graph, source),), (node_place(graph, target),))
            self.host.editor.set_trip(trip, TripChange.ADJUSTED)
            self.settle()
            if self.host.searches.active.result.cost < math.inf:
                return

    def await_sharp(self) -> None:
        """Until every pane has painted its roads and its search at the camera's scale. Names follow."""
        views = [pane.view for pane in self.window.grid.pane_widgets if pane.isVisible()]
        QApplication.processEvents()
        while not all(view.raster.is_sharp or not view.raster.isVisible() for view in views):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def sharp_seconds(self) -> list[float]:
        """From a notch of the wheel to the sharp picture, from the overview to 7 times closer and back."""
        self.host.camera.fit()
        self.host.playback.seek(1)
        self.settle()
        spent = []
        for factor in [1.25] * 9 + [0.8] * 9:
            started = time.perf_counter()
            self.host.camera.zoom(factor)
            self.await_sharp()
            spent.append(time.perf_counter() - started)
            self.settle()
        return spent

    def limit_frames_a_second(self) -> float:
        """While the limit of a lone pin's colours is dragged from end to end."""
        (slider,) = (each for each in self.window.findChildren(QSlider) if each.accessibleName() == "Limit")
        while not slider.isEnabled():  # the sidebar follows a moment after the map
            QApplication.processEvents()
        started = time.perf_counter()
        for value in range(slider.maximum() + 1):
            slider.setValue(value)
            QApplication.processEvents()
        return (slider.maximum() + 1) / (time.perf_counter() - started)

    def frame_seconds(self) -> dict[str, float]:
        """The mean time to show a frame, which may be the last raster stretched."""
        host = self.host
        moves: dict[str, Callable[[int], object]] = {
            "panning": lambda frame: host.camera.pan(12 if frame < 30 else -12, 5 if frame < 30 else -5),
            "zooming": lambda frame: host.camera.zoom(1.1 if frame < 30 else 1 / 1.1),
            "playback": lambda frame: host.playback.seek((frame + 1) / 60),
        }
        times = {}
        for name, move in moves.items():
            host.camera.fit()
            self.settle()
            spent = []
            for frame in range(60):
                started = time.perf_counter()
                move(frame)
                QApplication.processEvents()
                spent.append(time.perf_counter() - started)
            times[name] = statistics.mean(spent)
        return times
