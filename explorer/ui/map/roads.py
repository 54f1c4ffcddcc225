"""The layer of roads and of the search that flows along them."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from explorer.model.atlas import BLOCK
from explorer.model.focus import DIFFERENCE, HEAT
from explorer.model.jobs import Jobs
from explorer.support.progress import Progress, silent
from explorer.ui.map.frame import Frame
from explorer.ui.map.pixels import Placement
from explorer.ui.map.surface import (
    AGES,
    BOTH_ENDS,
    BY_ROAD,
    EITHER_END,
    Planes,
    Style,
    Timing,
    colour,
    rasterise,
)
from explorer.ui.theme import Theme

_POINTS_A_FRAME = 60_000  # more than this are rasterised in a worker, while the last picture stands in
_MARGIN = 0.2
_BLOCKS_A_SLICE = 8192
_NO_TIMES = np.zeros(0, np.int32)


class Surface(NamedTuple):
    planes: Planes
    place: Placement
    atlas: Any
    content: tuple

    def serves(self, frame: Frame, content: tuple) -> bool:
        view, (height, width) = frame.viewport, self.planes.ink.shape
        (left, top), (wide, high) = view.corner_pixel, view.pixels
        inside = 0 <= left - self.place.left <= width - wide and 0 <= top - self.place.top <= height - high
        return inside and self.content == content and self.place.scale == view.scale * view.density


def road_widths(frame: Frame) -> np.ndarray:
    """In points, by weight. From afar side streets fade first, and main roads never do."""
    if frame.atlas.is_diagram:
        return np.full(3, min(max(frame.closeness / 30, 1.5), 3.5))
    growth = min((frame.closeness / 12) ** 0.55, 3.4)
    return np.maximum(np.array([0.95, 1.45, 2.0]) * growth, (0.0, min(4 * growth, 0.6), min(9 * growth, 1.0)))


def _content(frame: Frame) -> tuple:
    shown = [frame.runs[pane] for pane in frame.rivals] if frame.view == DIFFERENCE else [frame.run]
    return frame.atlas, frame.view, *shown


def _timing(frame: Frame) -> tuple[int, list[np.ndarray]]:
    if frame.run is None:
        return BY_ROAD, []
    if frame.view == DIFFERENCE:
        return BOTH_ENDS, [frame.runs[pane].node_visits[0] for pane in frame.rivals]
    return (EITHER_END, [*frame.run.node_visits]) if frame.view == HEAT else (BY_ROAD, [*frame.run.reached])


def _plan(frame: Frame, margin: float) -> tuple[int, Callable[[Progress], Surface]]:
    """About how many points are to be drawn, and the job that draws them."""
    atlas, view, run, content = frame.atlas, frame.viewport, frame.run, _content(frame)
    (left, top), (width, height) = view.corner_pixel, view.pixels
    pad = int(margin * max(width, height)) + 2
    place = Placement(view.scale * view.density, float(left - pad), float(top - pad))
    blocks = atlas.blocks_within(*view.corners(pad / view.density + 8))
    rule, times = _timing(frame)
    first, second, third = [*times, *[_NO_TIMES] * 3][:3]
    timing = Timing(rule, (first, second, third), atlas.road_edge, atlas.network.tail, atlas.network.head)
    style = Style(
        road_widths(frame) * view.density,
        np.array([150.0, 225.0 if atlas.is_diagram else 200.0, 255.0]),
        np.array([150 + 105 * min(frame.closeness / 6, 1.0), 235.0, 255.0]),
        _NO_TIMES if run is None or run.road_region is None else run.road_region,
        np.zeros(0, np.float32) if run is None or run.road_strength is None else run.road_strength,
    )

    def draw(progress: Progress) -> Surface:
        size = (height + 2 * pad, width + 2 * pad)
        ink, tint, cover = np.zeros((3, *size), np.uint8)
        planes = Planes(ink, tint, cover, np.empty((*size, len(times)), np.int32))
        for start in range(0, len(blocks) or 1, _BLOCKS_A_SLICE):
            progress("", None)
            rasterise(atlas.lines, blocks[start : start + _BLOCKS_A_SLICE], place, style, timing, planes)
        return Surface(planes, place, atlas, content)

    return len(blocks) * BLOCK * len(atlas.lines.points) // max(len(atlas.road_edge), 1), draw


def _ramp(start: QColor, end: QColor, steps: int) -> np.ndarray:
    channels = np.linspace(
        (start.red(), start.green(), start.blue()), (end.red(), end.green(), end.blue()), steps
    )
    return (channels.round().astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)) | np.uint32(
        0xFF000000
    )


@cache
def _palettes(theme: Theme, view: str) -> tuple[np.ndarray, np.ndarray]:
    roads = np.array(
        [_ramp(theme["map"], tint, 256) for tint in (theme["road"], theme["important"], *theme.regions)]
    )
    if view == DIFFERENCE:
        ends = [(role, role) for role in ("map", "only_a", "only_b", "both")]
    elif view == HEAT:
        ends = [(role, role) for role in ("map", "once", "twice", "twice", *["often"] * 4)]
    else:
        ends = [(f"{role}_fresh", role) for role in ("forward", "forward", "backward", "forward")]
    return roads, np.array([_ramp(theme[fresh], theme[old], AGES) for fresh, old in ends])


class RoadLayer:
    """Without jobs, every picture is exact; with them, no frame has to wait for a large one."""

    def __init__(
        self, jobs: Jobs | None = None, lane: str = "", redraw: Callable[[], None] = lambda: None
    ) -> None:
        self._jobs, self._lane, self._redraw = jobs, lane, redraw
        self._surface: Surface | None = None
        self._failed: tuple | None = None

    def _refresh(self, frame: Frame, content: tuple) -> None:
        points, draw = _plan(frame, 0.0)
        if self._jobs is None or points <= _POINTS_A_FRAME:
            self._surface = draw(silent)
            if self._jobs:
                self._jobs.cancel(self._lane)
        elif not self._jobs.busy(self._lane) and content != self._failed:

            def arrived(surface: Surface) -> None:
                self._surface = surface
                self._redraw()

            self._jobs.submit(
                self._lane, "", _plan(frame, _MARGIN)[1], arrived, lambda _: setattr(self, "_failed", content)
            )

    def paint(self, frame: Frame, image: np.ndarray) -> None:
        content, view = _content(frame), frame.viewport
        if self._surface is None or not self._surface.serves(frame, content):
            self._refresh(frame, content)
        roads, search = _palettes(frame.theme, frame.view)
        if (surface := self._surface) is None or surface.atlas is not frame.atlas:
            image.fill(roads[0, 0])
            return
        ratio = surface.place.scale / (view.scale * view.density)

        def lookup(start: int, count: int, origin: float, size: int) -> np.ndarray:
            at = np.floor((start + 0.5 + np.arange(count)) * ratio - origin)
            return np.where((at >= 0) & (at < size), at, -1).astype(np.int32)

        (left, top), (height, width) = view.corner_pixel, surface.planes.ink.shape
        positions = np.full(3, frame.position if surface.content == content else 0, np.int64)
        if frame.view == DIFFERENCE and surface.content == content:
            positions[:2] = [frame.scene.playback.position(frame.runs[pane]) for pane in frame.rivals]
        ageing = AGES / max(0.22 * frame.position, 1.0)
        columns = lookup(left, image.shape[1], surface.place.left, width)
        rows = lookup(top, image.shape[0], surface.place.top, height)
        colour(surface.planes, columns, rows, roads, search, positions, ageing, image)
