"""Keeps the view boxes of all panes on one place, and points them at things."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from psygnal import Signal
from PySide6.QtCore import QPointF

from explorer.graph.source.profile import Box as GeoBox
from explorer.model.document.open_document import OpenDocument
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.workspace.display import Display
from explorer.ui.map.view_box import MapViewBox
from explorer.ui.paint.viewport import Size, Subject, Viewport, fitting, framing, scale_limits


class CameraState(NamedTuple):
    """The place in the middle, and screen points for one unit of the plane."""

    x: float
    y: float
    scale: float


class Camera:
    moved = Signal()

    def __init__(self, document: OpenDocument, panes: Panes, searches: Searches, display: Display) -> None:
        self._document = document
        self._panes = panes
        self._searches = searches
        self._display = display
        self._boxes: list[MapViewBox] = []
        self._framed: Subject | None = None  # kept in view on resizing, until the user moves the camera
        self._awaits_route = False
        self.pane_rows: tuple[int, ...] = (1,)  # how many panes stand in each row
        panes.renumbered.connect(self._set_limits)
        document.opened.connect(self._frame_document)
        searches.changed.connect(self._frame_first_route)

    def link(self, box: MapViewBox) -> None:
        if self._boxes:
            box.scale_limits = self._boxes[0].scale_limits
            box.look_at(*self.state())
        else:
            box.resized.connect(self._reframe)
        self._boxes.append(box)
        box.sigRangeChanged.connect(partial(self._follow, box))

    def _follow(self, leader: MapViewBox, *_: object) -> None:
        if leader.is_adjusting:
            return
        view = leader.camera()
        for box in self._boxes:
            if box is not leader:
                box.look_at(view.x, view.y, view.scale)
        self._framed = None
        self.moved.emit()

    def _look_at(self, x: float, y: float, scale: float, framed: Subject | None = None) -> None:
        for box in self._boxes:
            box.look_at(x, y, scale)
        self._framed = framed
        self.moved.emit()

    @property
    def size(self) -> Size:
        """That of the first pane, which is the smallest."""
        view = self._boxes[0].camera()
        return view.width, view.height

    def viewport(self, density: float = 1.0) -> Viewport:
        return self._boxes[0].camera(density).snapped()

    def box_in_view(self) -> GeoBox | None:
        """Returns west, south, east and north; or None if no map of the earth is open."""
        if not (self._document.is_open and self._panes.graph.lonlat):
            return None
        corners = np.array(self.viewport().corners())
        (west, south), (east, north) = self._panes.atlas.projection.unproject(corners).tolist()
        if corners[1, 0] - corners[0, 0] > 2e7:  # metres; the ends may have passed each other round the globe
            west, east = -180, 180
        return west, south, east, north

    def state(self) -> CameraState:
        view = self._boxes[0].camera()
        return CameraState(view.x, view.y, view.scale)

    def restore(self, state: Sequence[float]) -> None:
        """Call it once the graph is open. Stored nonsense is ignored."""
        if len(state) == 3 and np.isfinite(state).all():
            smallest, largest = scale_limits(self._panes.atlas)
            low, high = self._panes.atlas.bounds
            reach = max(self.size) / smallest
            x, y = np.clip(state[:2], low - reach, high + reach).tolist()
            self._look_at(x, y, min(max(float(state[2]), smallest), largest))

    def _frame_document(self) -> None:
        atlas, box = self._panes.atlas, self._document.current.setup.camera
        self._awaits_route = self._document.trip.complete and not (atlas.is_diagram or box)
        self.fit()
        if box:
            corners = atlas.projection.project(np.reshape(box, (2, 2)))
            low, high = np.minimum(*corners), np.maximum(*corners)
            if (low <= atlas.bounds[1]).all() and (high >= atlas.bounds[0]).all():  # it shows something
                self._frame(Subject(corners, has_margin=False))

    def chosen_box(self) -> tuple[float, ...]:
        """Returns what is in view, as `Setup.camera`; nothing while the view is merely fitted."""
        if not self._boxes or (self._framed is not None and self._framed.has_margin):
            return ()
        corners = self._framed.bounds if self._framed else np.array(self._boxes[0].camera().corners())
        return tuple(self._panes.atlas.projection.unproject(corners).ravel().tolist())

    def _set_limits(self) -> None:
        for box in self._boxes:
            box.scale_limits = scale_limits(self._panes.atlas)

    def _frame_first_route(self) -> None:
        """A graph that is opened with a trip is shown around its route."""
        if self._awaits_route and (search := self._searches.active):
            self._awaits_route = False
            if len(search.route) and self._framed is not None:
                self._frame(Subject.around(search.atlas, search.route))

    def fit(self) -> None:
        self._frame(Subject(self._panes.atlas.core_bounds))

    def rearrange(self, rows: tuple[int, ...]) -> None:
        """Call it before the panes change their places. They will then show all that is in view now."""
        if rows != self.pane_rows and self._document.is_open and self._framed is None:
            self._framed = Subject(np.array(self._boxes[0].camera().corners()), has_margin=False)
        self.pane_rows = rows

    def _reframe(self) -> None:
        if self._framed is not None:
            self._frame(self._framed)

    def _frame(self, subject: Subject) -> None:
        view = fitting(self._panes.atlas, subject, self.size, self._display.type_scale)
        self._look_at(view.x, view.y, view.scale, framed=subject)

    def show(self, points: np.ndarray) -> None:
        if len(points):
            atlas = self._panes.atlas
            least = atlas.typical_length * (3 if atlas.is_diagram else 5)
            view = framing(atlas, points, self.size, [min(60, 0.15 * min(self.size))] * 4, least)
            self._look_at(view.x, view.y, view.scale)

    def close_in(self, point: np.ndarray, scale: float) -> None:
        x, y = point.tolist()
        self._look_at(x, y, min(scale, scale_limits(self._panes.atlas)[1]))

    def show_route(self) -> None:
        if search := self._searches.followed(self._panes.active):
            self.show(search.route)

    def show_run(self, edges: Sequence[int]) -> None:
        """Closes in on the junctions of a ban."""
        self.show(self._panes.atlas.position[self._panes.graph.network.head[list(edges[:-1])]])

    def bring_into_view(self, points: np.ndarray) -> None:
        """Moves only if a point is out of view, and zooms out only if they do not fit."""
        view = self._boxes[0].camera()
        if not view.shows(view.to_screen(points), -20).all():
            around = framing(self._panes.atlas, points, self.size, [60] * 4, self._panes.atlas.typical_length)
            self._look_at(around.x, around.y, min(view.scale, around.scale))

    def pan(self, across: float, down: float) -> None:
        """Shifts the picture by so many screen points."""
        box = self._boxes[0]
        box.translateBy((-across / box.points_a_unit, down / box.points_a_unit))

    def zoom(self, factor: float, around: np.ndarray | None = None) -> None:
        """The place `around` stays where it is on the screen; by default, the middle."""
        self._boxes[0].scaleBy((1 / factor, 1 / factor), None if around is None else QPointF(*around))
