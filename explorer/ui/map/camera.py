"""Keeps the view boxes of all panes on one place, and points them at things."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QPointF, Signal

from explorer.model.messages import Change
from explorer.model.workspace.focus import Focus
from explorer.model.workspace.session import Session
from explorer.ui.map.view_box import MapBox
from explorer.ui.paint.viewport import Size, Subject, Viewport, fitting, framing, scale_limits


class CameraState(NamedTuple):
    """The place in the middle, and screen points for one unit of the plane."""

    x: float
    y: float
    scale: float


class Camera(QObject):
    moved = Signal()

    def __init__(self, parent: QObject, session: Session, focus: Focus) -> None:
        super().__init__(parent)
        self._session = session
        self._focus = focus
        self._boxes: list[MapBox] = []
        self._framed: Subject | None = None  # kept in view on resizing, until the user moves the camera
        self._awaits_route = False
        self.covered_corner: Size = (0.0, 0.0)  # by what floats over the map's top left
        session.listen(Change.DOCUMENT, self._new_document)
        session.listen(Change.ROADS, self._set_limits)
        session.listen(Change.ANSWER, self._frame_first_route)

    def link(self, box: MapBox) -> None:
        if self._boxes:
            box.scale_limits = self._boxes[0].scale_limits
            box.look_at(*self.state())
        else:
            box.settled_in_size.connect(self.reframe)
        self._boxes.append(box)
        box.sigRangeChanged.connect(partial(self._follow, box))

    def _follow(self, leader: MapBox, *_: object) -> None:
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
        view = self._boxes[0].camera()
        return view.width, view.height

    def viewport(self, width: float, height: float, density: float = 1.0) -> Viewport:
        return Viewport(*self.state(), width, height, density).snapped()

    def state(self) -> CameraState:
        view = self._boxes[0].camera()
        return CameraState(view.x, view.y, view.scale)

    def restore(self, state: Sequence[float]) -> None:
        """Call it once the graph is open. Stored nonsense is ignored."""
        if len(state) == 3 and np.isfinite(state).all() and (document := self._session.document):
            smallest, largest = scale_limits(document.atlas)
            low, high = document.atlas.bounds
            reach = max(self.size) / smallest
            x, y = np.clip(state[:2], low - reach, high + reach).tolist()
            self._look_at(x, y, min(max(float(state[2]), smallest), largest))

    def _new_document(self) -> None:
        if (document := self._session.document) is None:
            return
        self._set_limits()
        self.fit()
        self._awaits_route = self._session.trip.complete and not document.atlas.is_diagram

    def _set_limits(self) -> None:
        for box in self._boxes:
            box.scale_limits = scale_limits(self._session.opened.atlas)

    def _frame_first_route(self) -> None:
        """A graph that is opened with a query is shown around its route."""
        if self._awaits_route and (run := self._session.run()):
            self._awaits_route = False
            if len(run.route) and self._framed is not None:
                self._frame(Subject.around(run.atlas, run.route))

    def fit(self) -> None:
        if document := self._session.document:
            self._frame(Subject.whole(document.atlas))

    def reframe(self) -> None:
        """After the room for the map has changed."""
        if self._framed is not None and self._session.document:
            self._frame(self._framed)

    def _frame(self, subject: Subject) -> None:
        view = fitting(
            self._session.opened.atlas, subject, self.size, self.covered_corner, self._focus.look.type_scale
        )
        self._look_at(view.x, view.y, view.scale, framed=subject)

    def show(self, points: np.ndarray) -> None:
        if (document := self._session.document) and len(points):
            atlas = document.atlas
            least = atlas.typical_length * (3 if atlas.is_diagram else 5)
            view = framing(atlas, points, self.size, (60, 60, 60, 60), least)
            self._look_at(view.x, view.y, view.scale)

    def show_route(self) -> None:
        if run := self._session.run():
            self.show(run.route)

    def show_run(self, edges: Sequence[int]) -> None:
        """Close up on the junctions of a ban, and select it."""
        document = self._session.opened
        self.show(document.atlas.position[document.graph.network.head[list(edges[:-1])]])
        self._focus.select(edges)

    def bring_into_view(self, node: int) -> None:
        view = self._boxes[0].camera()
        place = self._session.opened.atlas.position[node]
        if not view.shows(view.to_screen(place), -20):
            self._look_at(float(place[0]), float(place[1]), view.scale)

    def pan(self, across: float, down: float) -> None:
        """Shift the picture by so many screen points."""
        box = self._boxes[0]
        box.translateBy((-across / box.points_a_unit, down / box.points_a_unit))

    def zoom(self, factor: float, around: np.ndarray | None = None) -> None:
        """This place of the plane stays where it is on the screen; by default, the middle."""
        self._boxes[0].scaleBy((1 / factor, 1 / factor), None if around is None else QPointF(*around))
