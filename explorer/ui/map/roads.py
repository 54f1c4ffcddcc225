"""The layer of roads and of the search that flows along them."""

from collections.abc import Callable
from functools import cache

import numpy as np
from PySide6.QtGui import QColor

from explorer.engine.search.searcher import Insight
from explorer.engine.search.trace import NEVER
from explorer.model.atlas import BLOCK
from explorer.model.focus import DIFFERENCE, HEAT
from explorer.model.jobs import Jobs
from explorer.support.progress import Progress, silent
from explorer.ui.map.camera import Viewport
from explorer.ui.map.frame import Frame
from explorer.ui.map.pixels import Placement
from explorer.ui.map.surface import (
    AGES,
    BOTH_ENDS,
    BY_ROAD,
    EITHER_END,
    TILE,
    Planes,
    Style,
    Timing,
    colour,
    rasterise,
    stretch,
    time_spans,
)
from explorer.ui.theme import Theme

_POINTS_A_FRAME = 30_000  # more than this are rasterised in a worker, while the last picture stands in
_MARGIN = 0.15
_BLOCKS_A_SLICE = 8192
_FRESH_SHARE = 0.22  # of the steps so far: these still glow
_NO_TIMES = np.zeros(0, np.int32)


class Surface:
    """A rasterised view, with its pixels coloured for one moment of the search."""

    def __init__(self, planes: Planes, place: Placement, content: tuple) -> None:
        self.planes, self.place, self.content = planes, place, content
        self.image: np.ndarray = np.empty(planes.ink.shape, np.uint32)
        tiles = np.ceil(np.divide(self.image.shape, TILE)).astype(int)
        self._spans = np.full((*tiles, 2), (NEVER, -1), np.int32)
        time_spans(planes, self._spans)
        self._coloured: tuple[Theme, tuple[int, ...]] | None = None

    def recolour(self, theme: Theme, positions: tuple[int, ...]) -> None:
        """Only the tiles in which something happens between the last moment and this."""
        if self._coloured == (theme, positions):
            return
        tiles = np.ones(self._spans.shape[:2], np.bool_)
        if self._coloured and self._coloured[0] is theme:
            moments = (*self._coloured[1], *positions)
            tiles = (self._spans[..., 0] <= max(moments)) & (
                self._spans[..., 1] >= (1 - _FRESH_SHARE) * min(moments) - 1
            )
        ageing = AGES / max(_FRESH_SHARE * positions[0], 1.0)
        colour(
            self.planes,
            tiles,
            *_palettes(theme, self.content[1]),
            np.array(positions, np.int64),
            ageing,
            self.image,
        )
        self._coloured = (theme, positions)

    def offset_of(self, view: Viewport) -> tuple[int, int] | None:
        """Where the view lies in the image, if it has the same scale and lies inside."""
        (left, top), (width, height) = view.corner_pixel, view.pixels
        left, top = left - int(self.place.left), top - int(self.place.top)
        inside = 0 <= left <= self.image.shape[1] - width and 0 <= top <= self.image.shape[0] - height
        return (left, top) if inside and self.place.scale == view.scale * view.density else None

    def copy_to(self, image: np.ndarray, view: Viewport, background: int) -> None:
        if offset := self.offset_of(view):
            image[:] = self.image[
                offset[1] : offset[1] + image.shape[0], offset[0] : offset[0] + image.shape[1]
            ]
            return
        ratio, (left, top) = self.place.scale / (view.scale * view.density), view.corner_pixel
        sources, outside = [], []
        for start, origin, count, size in zip(
            (top, left), (self.place.top, self.place.left), image.shape, self.image.shape, strict=True
        ):
            at = np.floor((start + 0.5 + np.arange(count)) * ratio - origin)
            sources.append(at.clip(0, size - 1).astype(np.int32))
            outside.append(at.searchsorted([0, size]))
        stretch(self.image, sources[1], sources[0], image)
        (above, below), (before, after) = outside
        image[:above] = image[below:] = image[:, :before] = image[:, after:] = background


def road_widths(frame: Frame) -> np.ndarray:
    """In points, by weight. From afar side streets fade first, and main roads never do."""
    if frame.atlas.is_diagram:
        return np.full(3, min(max(frame.closeness / 30, 1.5), 3.5))
    growth = min((frame.closeness / 12) ** 0.55, 3.4)
    return np.maximum(np.array([0.95, 1.45, 2.0]) * growth, (0.0, min(4 * growth, 0.6), min(9 * growth, 0.9)))


def _content(frame: Frame) -> tuple:
    shown = [frame.runs[pane] for pane in frame.rivals] if frame.view == DIFFERENCE else [frame.run]
    return frame.atlas, frame.view, *shown


def _positions(frame: Frame) -> tuple[int, ...]:
    if frame.view == DIFFERENCE:
        return tuple(frame.scene.playback.position(frame.runs[pane]) for pane in frame.rivals)
    return (frame.position,) * 3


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
    insight, positions = (run and run.insight) or Insight(), _positions(frame)
    rule, times = _timing(frame)
    first, second, third = [*times, *[_NO_TIMES] * 3][:3]
    timing = Timing(rule, (first, second, third), atlas.network.tail, atlas.network.head)
    style = Style(
        road_widths(frame) * view.density,
        np.array([150.0, 225.0 if atlas.is_diagram else 200.0, 255.0]),
        np.array([150 + 105 * min(frame.closeness / 6, 1.0), 235.0, 255.0]),
        atlas.road_edge,
        atlas.road_reverse,
        _NO_TIMES if insight.edge_region is None else insight.edge_region,
        np.zeros(0, np.float32) if insight.edge_weight is None else insight.edge_weight,
    )

    def draw(progress: Progress) -> Surface:
        size = (height + 2 * pad, width + 2 * pad)
        ink, tint, cover = np.zeros((3, *size), np.uint8)
        planes = Planes(ink, tint, cover, np.empty((*size, len(times)), np.int32))
        for start in range(0, len(blocks) or 1, _BLOCKS_A_SLICE):
            progress("", None)
            rasterise(atlas.lines, blocks[start : start + _BLOCKS_A_SLICE], place, style, timing, planes)
        surface = Surface(planes, place, content)
        surface.recolour(frame.theme, positions)
        return surface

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

    def __init__(self, jobs: Jobs | None = None, redraw: Callable[[], None] = lambda: None) -> None:
        self._jobs, self._redraw = jobs, redraw
        self._surface: Surface | None = None
        self._waiting = False
        self._failed: tuple | None = None

    def _refresh(self, frame: Frame, content: tuple) -> None:
        only_moved = self._surface is not None and self._surface.content == content
        if self._jobs is None or len(frame.atlas.lines.points) <= _POINTS_A_FRAME:
            self._surface = _plan(frame, 0.0)[1](silent)
        elif not only_moved and (plan := _plan(frame, 0.0))[0] <= _POINTS_A_FRAME:
            self._surface = plan[1](silent)
        elif not self._waiting and content != self._failed:
            replaces, self._waiting = self._surface, True

            def arrived(surface: Surface) -> None:
                self._surface, self._waiting = surface if self._surface is replaces else self._surface, False
                self._redraw()

            def failed(_: str) -> None:
                self._failed, self._waiting = content, False

            # All panes share one lane, which leaves a core to the window.
            self._jobs.submit("map", "", _plan(frame, _MARGIN)[1], arrived, failed, replace=False)

    def paint(self, frame: Frame, image: np.ndarray) -> None:
        content, background = _content(frame), frame.theme["map"].rgb()
        if (
            self._surface is None
            or self._surface.content != content
            or not self._surface.offset_of(frame.viewport)
        ):
            self._refresh(frame, content)
        if (surface := self._surface) is None or surface.content[0] is not frame.atlas:
            image.fill(background)
            return
        if surface.content == content:
            surface.recolour(frame.theme, _positions(frame))
        elif frame.run is None or frame.position < frame.run.trace.steps:
            surface.recolour(frame.theme, (0, 0, 0))  # but between two finished searches, do not blink
        surface.copy_to(image, frame.viewport, background)
