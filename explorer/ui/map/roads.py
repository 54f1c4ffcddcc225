"""The layer of roads and of the search that flows along them."""

from collections.abc import Callable
from functools import cache

import numpy as np
from PySide6.QtGui import QColor

from explorer.engine.search.searcher import Insight
from explorer.engine.search.trace import NEVER
from explorer.model.atlas import BLOCK
from explorer.model.focus import DIFFERENCE, HEAT
from explorer.support.progress import Progress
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
    time_spans,
)
from explorer.ui.theme import Theme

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

    def catch_up(self, frame: Frame) -> None:
        """Colour it for the frame's moment."""
        if self.content == content_of(frame):
            self.recolour(frame.theme, _positions(frame))
        elif frame.run is None or frame.position < frame.run.trace.steps:
            self.recolour(frame.theme, (0, 0, 0))  # but between two finished searches, do not blink


def road_widths(frame: Frame) -> np.ndarray:
    """In points, by weight. From afar side streets fade first, and main roads never do."""
    if frame.atlas.is_diagram:
        return np.full(3, min(max(frame.closeness / 30, 1.5), 3.5))
    growth = min((frame.closeness / 12) ** 0.55, 3.4)
    return np.maximum(np.array([0.95, 1.45, 2.0]) * growth, (0.0, min(4 * growth, 0.6), min(9 * growth, 0.9)))


def content_of(frame: Frame) -> tuple:
    """All that a surface depends on besides the camera and the moment. The atlas comes first."""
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


def plan(frame: Frame, margin: float) -> tuple[int, Callable[[Progress], Surface]]:
    """About how many points are to be drawn, and the job that draws them."""
    atlas, view, run, content = frame.atlas, frame.viewport, frame.run, content_of(frame)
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
