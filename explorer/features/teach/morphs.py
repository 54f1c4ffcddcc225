"""Turns panes into their working graphs and back, smoothly."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from psygnal import Signal
from PySide6.QtCore import QObject

from explorer.features.teach.logic import working_graph
from explorer.features.teach.working_layer import READABLE_CLOSENESS, working_layer
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Workspace
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.steps import steps
from explorer.model.workspace.mode import Mode
from explorer.support.jobs import Jobs, Lane
from explorer.ui.map.camera import Camera, CameraState
from explorer.ui.paint.frame import Layer
from explorer.ui.widgets.frame_clock import FrameClock

_WORKING = Lane("working")
_MORPH_SECONDS = 0.8


class _Zoom(NamedTuple):
    """How the camera came close for a working graph."""

    before: CameraState
    after: CameraState


class Morphs(QObject):
    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        jobs: Jobs,
        document: OpenDocument,
        panes: Panes,
        searches: Searches,
        playback: Playback,
        mode: Mode,
        camera: Camera,
    ) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._mode = mode
        self._camera = camera
        self._progress: dict[int, float] = {}  # by row, from 0 for the roads to 1 for the working graph
        self._zoom: _Zoom | None = None
        self._clock = FrameClock(self, self._advance)
        document.opened.connect(self._finish)
        jobs.closed.connect(self._finish)
        for signal in (panes.changed, searches.changed, mode.changed):
            signal.connect(self._follow_panes)

    def layers(self) -> Iterator[Layer]:
        for pane, row in enumerate(self._panes.rows):
            if share := self._progress.get(row):
                yield working_layer(pane, share * share * (3 - 2 * share))

    @property
    def _wanted(self) -> dict[int, float]:
        """Turns are inspected on the roads, whatever the contestant shows elsewhere."""
        rows = () if self._mode.workspace is Workspace.TURNS else self._panes.rows
        return {row: 1.0 for row in rows if self._panes.contestants[row].shows_working_graph}

    def _finish(self) -> None:
        self._clock.stop()
        self._zoom = None
        self._progress = self._wanted

    def _follow_panes(self) -> None:
        wanted = self._wanted
        searches = filter(None, (self._searches.of(self._panes.contestants[row]) for row in wanted))
        if unprepared := [search for search in searches if not working_graph.prepared.is_ready(search)]:
            self._jobs.submit(
                _WORKING,
                "",
                lambda _: list(map(working_graph.prepared, unprepared)),
                lambda _: self.changed.emit(),
            )
        if self._panes.active_row in wanted.keys() - self._progress and (search := self._searches.active):
            self._come_close(search)
        elif not wanted:
            self._go_back()
        if self._progress != wanted:
            self._clock.run()

    def _come_close(self, search: PaneSearch) -> None:
        """From afar there is nothing to see, so go to the step at hand, or to the first ban that is met."""
        closeness = self._camera.state().scale * search.atlas.typical_length
        if search.atlas.is_diagram or closeness >= READABLE_CLOSENESS or not search.trace.steps:
            return
        position = self._playback.position(search)
        if not 0 < position < search.trace.steps:
            position = steps.next_blocked_turn(search, 0) or 1
        x, y = search.atlas.position[search.trace.node[search.trace.taken[position - 1]]].tolist()
        before = self._camera.state()
        self._camera.restore((x, y, READABLE_CLOSENESS / search.atlas.typical_length))
        self._zoom = _Zoom(before, self._camera.state())

    def _go_back(self) -> None:
        """Undoes coming close, unless the user has zoomed since, or stays to inspect the turns."""
        zoom, self._zoom = self._zoom, None
        if (
            zoom
            and self._mode.workspace is not Workspace.TURNS
            and math.isclose(self._camera.state().scale, zoom.after.scale)
        ):
            self._camera.restore(zoom.before)

    def _advance(self, seconds: float) -> None:
        passed = seconds / _MORPH_SECONDS
        wanted = self._wanted
        moved = {
            row: self._progress.get(row, 0.0) + (passed if row in wanted else -passed)
            for row in wanted.keys() | self._progress
        }
        self._progress = {row: min(share, 1.0) for row, share in moved.items() if share > 0}
        if self._progress == wanted:
            self._clock.stop()
        self.changed.emit()
