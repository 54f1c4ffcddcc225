"""The layer of names, road numbers and one-way arrows. They stand only where there is room."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from explorer.graph.arrays import owners, select_lists
from explorer.support.jobs import Jobs, Lane
from explorer.support.progress import Progress, silent
from explorer.ui.layers.label_layout import LabelLayout, LabelRequest, MapLabel, has_names, lay_out_labels
from explorer.ui.paint import style, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.label_space import LabelSpace, label_space_of, solid
from explorer.ui.paint.viewport import Viewport
from explorer.ui.widgets.theme import Theme

_LABELS = Lane("labels", queues=True)
_STEPS_AN_OCTAVE = 3  # between two steps of scale, the same labels move with their anchors
_MARGIN = 220  # points around the view
_ARROWS_WITHIN = 2.6  # metres a point
_MOST_ARROWS = 200
_ARROW_BOX = 14


class PlacedLabel(NamedTuple):
    label: MapLabel
    left: float
    top: float


class LabelLayer:
    """A worker lays the labels out while the last ones stand in. Without jobs, the frame waits for them."""

    def __init__(self, jobs: Jobs | None, redraw: Callable[[], None]) -> None:
        self._jobs = jobs
        self._redraw = redraw
        self._layouts: dict[int, LabelLayout] = {}  # by pane
        self._waiting = False

    def paint(self, frame: Frame, painter: QPainter) -> None:
        wants_names = frame.display.labels and has_names(frame.graph)
        wants_arrows = style.metres_a_point(frame) < _ARROWS_WITHIN and len(frame.close_roads)
        if frame.atlas.is_diagram or not (wants_names or wants_arrows):
            return
        room = label_space_of(frame)
        for label, left, top in self.place(frame, room) if wants_names else ():
            if symbols.is_raster(painter):
                painter.drawImage(round(left), round(top), label.image(frame.viewport.density))
            else:
                symbols.stamp(painter, left, top, label.size, label.draw, *label.arguments)
        if wants_arrows:
            _paint_one_ways(frame, painter, room)

    def place(self, frame: Frame, room: LabelSpace) -> list[PlacedLabel]:
        if (layout := self._layout(frame)) is None:
            return []
        view = frame.viewport
        placed = []
        still_fit = 0.6 < view.scale / layout.request.view.scale < 1.7
        spots = view.to_screen(layout.anchors)
        for at in np.flatnonzero(view.shows(spots)).tolist():
            label = layout.labels[at]
            x, y = (spots[at] + label.corner).tolist()
            for across, down in ((0, 0), *label.shifts) if still_fit or not label.follows_road else ():
                if room.claim(x + across, y + down, label.cells):
                    placed.append(PlacedLabel(label, x + across, y + down))
                    break
        return placed

    def _layout(self, frame: Frame) -> LabelLayout | None:
        request = _request_for(frame)
        for layout in self._layouts.values():
            if _serves(layout.request, request, frame.viewport):
                self._layouts[frame.pane] = layout
                return layout
        if self._jobs is None:
            self._layouts[frame.pane] = lay_out_labels(request, silent)
        elif not self._waiting:
            self._ask_worker(self._jobs, frame.pane, request)
        last = self._layouts.get(frame.pane)
        if last is None or last.request.theme != request.theme:
            return None
        return last if last.request.atlas.projection == request.atlas.projection else None

    def _ask_worker(self, jobs: Jobs, pane: int, request: LabelRequest) -> None:
        def work(progress: Progress) -> LabelLayout:
            layout = lay_out_labels(request, progress)
            for label in layout.labels:
                progress("", None)
                label.image(request.view.density)
            return layout

        def arrived(layout: LabelLayout) -> None:
            self._layouts[pane] = layout
            ended()

        def ended() -> None:
            self._waiting = False
            self._redraw()

        self._waiting = True  # and after a failure it stays so: one message is enough
        jobs.submit(_LABELS, "", work, arrived, cancelled=ended)


def _request_for(frame: Frame) -> LabelRequest:
    view, display = frame.viewport, frame.display
    scale = 2 ** (math.floor(_STEPS_AN_OCTAVE * math.log2(view.scale)) / _STEPS_AN_OCTAVE)
    wider = view._replace(scale=scale, width=view.width + 2 * _MARGIN, height=view.height + 2 * _MARGIN)
    metres = style.metres_a_point(frame) * view.scale / scale
    return LabelRequest(
        frame.graph, frame.atlas, frame.theme, wider, metres, display.type_scale, display.background
    )


def _serves(made: LabelRequest, wanted: LabelRequest, view: Viewport) -> bool:
    def essence(request: LabelRequest) -> tuple:
        return request.atlas, request.theme, request.view.scale, request.type_scale, request.with_places

    corners = made.view.to_screen(np.array(view.corners()))
    return essence(made) == essence(wanted) and bool(made.view.shows(corners, -_MARGIN / 4).all())


def _paint_one_ways(frame: Frame, painter: QPainter, room: LabelSpace) -> None:
    """Paints an arrow on the longest segment in view of each one-way road."""
    atlas, view = frame.atlas, frame.viewport
    one_ways = frame.close_roads[atlas.road_reverse[frame.close_roads] < 0]
    first, points = select_lists(atlas.lines.first, one_ways)
    screen = view.to_screen(atlas.lines.points[points])
    road = owners(first)
    middle = (screen[1:] + screen[:-1]) / 2
    span = np.diff(screen, axis=0)
    length = np.hypot(*span.T)
    usable = np.flatnonzero((road[1:] == road[:-1]) & view.shows(middle) & (length > 24))
    usable = usable[np.argsort(-length[usable], kind="stable")]
    chosen = usable[np.sort(np.unique(road[usable], return_index=True)[1])][:_MOST_ARROWS]
    angles = np.round(np.degrees(np.arctan2(span[chosen, 1], span[chosen, 0])) / 3).astype(int) * 3
    size = (_ARROW_BOX, _ARROW_BOX)
    cells = solid(size)
    for (x, y), angle in zip((middle[chosen] - _ARROW_BOX / 2).tolist(), angles.tolist(), strict=True):
        if room.claim(x, y, cells):
            symbols.stamp(painter, x, y, size, _draw_one_way, frame.theme, angle)


def _draw_one_way(painter: QPainter, theme: Theme, angle: int) -> None:
    painter.translate(_ARROW_BOX / 2, _ARROW_BOX / 2)
    painter.rotate(angle)
    painter.setPen(symbols.pen(theme["quarter"], 1.2))
    painter.drawLine(-5, 0, 1, 0)
    symbols.fill(painter, symbols.arrowhead(np.array([6, 0]), np.array([1, 0]), 6), theme["quarter"])
