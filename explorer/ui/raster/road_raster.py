"""The roads, and the search that flows along them, as a raster."""

from collections.abc import Callable
from functools import cache

import numpy as np

from explorer.engine.search.trace import NEVER
from explorer.model.geometry.atlas import BLOCK, blocks_within
from explorer.model.geometry.graded_roads import GradedRoads
from explorer.model.geometry.scenery import scenery
from explorer.model.search.pane_search import PaneSearch, heat_levels
from explorer.model.workspace.display import View
from explorer.support.progress import Progress
from explorer.ui.paint import style
from explorer.ui.paint.frame import Frame
from explorer.ui.raster import search_colours
from explorer.ui.raster.ground import ground
from explorer.ui.raster.pixels import Placement
from explorer.ui.raster.road_kernels import (
    TILE,
    Planes,
    ReachTimes,
    RoadStyle,
    colour,
    mark,
    rasterise,
    time_spans,
)
from explorer.ui.raster.search_marks import marks_of
from explorer.ui.widgets.theme import Theme

_BLOCKS_A_SLICE = 8192
_POINTS_A_SHORTCUT = 5
_PIXELS_A_POINT = 25  # so many pixels of scenery take as long as one point of a road


class Surface:
    """A rasterised view, with its pixels coloured for one moment of the search."""

    def __init__(
        self,
        planes: Planes,
        backdrop: np.ndarray,
        palettes: tuple[np.ndarray, np.ndarray],
        place: Placement,
        content: tuple,
    ) -> None:
        self.planes = planes
        self.place = place
        self.content = content
        self.image: np.ndarray = np.empty(planes.ink.shape, np.uint32)
        self._backdrop = backdrop
        self._palettes = palettes  # of the roads, and of the search
        tiles = np.ceil(np.divide(self.image.shape, TILE)).astype(int)
        self._spans = np.full((*tiles, 2), (NEVER, -1), np.int32)
        time_spans(planes, self._spans)
        self._positions: tuple[int, ...] = ()
        self._opacity = 1.0

    def shows(self, content: tuple) -> bool:
        return self.content == content

    def recolour(self, positions: tuple[int, ...], opacity: float) -> None:
        """Recolours only the tiles in which something happens between the last moment and this."""
        if (self._positions, self._opacity) == (positions, opacity):
            return
        tiles = np.ones(self._spans.shape[:2], np.bool_)
        if self._positions and self._opacity == opacity:
            moments = (*self._positions, *positions)
            earliest, latest = self._spans.transpose(2, 0, 1)
            still_fresh = latest >= (1 - search_colours.FRESH_SHARE) * min(moments) - 1
            tiles = (earliest <= max(moments)) & still_fresh
        moment = (np.array(positions, np.int64), search_colours.ageing(positions[0]))
        colour(self.planes, self._backdrop, tiles, *self._palettes, *moment, round(256 * opacity), self.image)
        self._opacity = opacity
        self._positions = positions

    def catch_up(self, frame: Frame) -> None:
        """Colours it for the frame's moment."""
        if self.shows(content_of(frame)):
            self.recolour(search_colours.positions(frame), frame.search_opacity)
        elif frame.search is None or (
            frame.position < frame.search.trace.steps and frame.search not in self.content
        ):
            self.recolour((0, 0, 0), self._opacity)  # but between two finished searches, do not blink


class BandedSurface(Surface):
    """Its pixels hold a grade in place of a step, so another limit only recolours them."""

    _colours: tuple[int, ...] | None = None

    def shows(self, content: tuple) -> bool:
        """With no grade coloured it is the plain map, so no raster of that holds up the next one."""
        return content in (self.content, self.content[:-1])

    def catch_up(self, frame: Frame) -> None:
        if frame.bands is None:
            self.show_grades(())
        elif frame.bands.roads in self.content:
            self.show_grades(tuple(frame.theme[role].rgb() for role in frame.bands.roles))

    def show_grades(self, colours: tuple[int, ...]) -> None:
        """Colours the first grades, as if each were a step of a search that has come to the last."""
        if colours != self._colours:
            by_age = np.array([colours[::-1] or (0,)] * 2, np.uint32)
            tiles = np.ones(self._spans.shape[:2], np.bool_)
            moment = (np.array([len(colours) - 1], np.int64), 1.0)
            colour(self.planes, self._backdrop, tiles, self._palettes[0], by_age, *moment, 256, self.image)
            self._colours = colours


def content_of(frame: Frame) -> tuple:
    """Returns all that the roads' picture depends on besides camera and moment. The atlas comes first."""
    display = frame.display
    scale = heat_levels(frame.scene.searches) if frame.view == View.HEAT and frame.search else ()
    switches = (display.background, display.prepared, display.type_scale)
    shown = [frame.bands.roads] if frame.bands else _shown_searches(frame)
    return frame.atlas, frame.view, frame.theme, *switches, scale, *shown


def _shown_searches(frame: Frame) -> list[PaneSearch]:
    if frame.view == View.DIFFERENCE:
        return frame.rivals
    return [frame.search] if frame.search else []


def plan(frame: Frame, margin: float) -> tuple[int, Callable[[Progress], Surface]]:
    """Returns about how many points are to be drawn, and the job that draws them."""
    atlas = frame.atlas
    view = frame.viewport
    content = content_of(frame)
    (left, top), (width, height) = view.corner_pixel, view.pixels
    pad = int(margin * max(width, height)) + 2
    size = (height + 2 * pad, width + 2 * pad)
    place = Placement(view.scale * view.density, float(left - pad), float(top - pad))
    corners = view.corners(pad / view.density + 16)
    # The display may change while a worker draws, so it is read here.
    bands = frame.bands
    timing = _times(frame, search_colours.NO_TIMES) if bands else search_colours.reach_times(frame)
    positions = search_colours.positions(frame)
    scenery_styles = style.scenery_styles(frame)
    opacity = frame.search_opacity
    pens = _style(frame)
    palettes = (_road_palette(frame.theme), search_colours.palette(frame))
    channels = 3 if frame.view == View.HEAT and frame.search else sum(len(each) > 0 for each in timing.times)

    coats = [(atlas.lines, pens, timing)]
    if bands:
        coats.append((bands.roads.lines, _band_style(frame, bands.roads), _times(frame, bands.roads.grade)))
    blocks = [blocks_within(lines, *corners) for lines, _, _ in coats]

    def draw(progress: Progress) -> Surface:
        ink, fill, tint, cover = np.zeros((4, *size), np.uint8)
        planes = Planes(ink, fill, tint, cover, np.empty((*size, 1 if bands else channels), np.int32))
        for (lines, coat_pens, times), chosen in zip(coats, blocks, strict=True):
            for start in range(0, len(chosen), _BLOCKS_A_SLICE):
                progress("", None)
                rasterise(lines, chosen[start : start + _BLOCKS_A_SLICE], place, coat_pens, times, planes)
        for marks in () if bands else marks_of(frame):
            radius = marks.width * view.density / 2
            mark(marks.starts, marks.ends, marks.when, place, radius, 255.0 * marks.opacity, planes)
        backdrop = ground(atlas, frame, scenery_styles, place, size, progress)
        surface = (BandedSurface if bands else Surface)(planes, backdrop, palettes, place, content)
        if isinstance(surface, BandedSurface):
            surface.catch_up(frame)
        else:
            surface.recolour(positions, opacity)
        return surface

    points = sum(map(len, blocks)) * BLOCK * len(atlas.lines.points) // max(len(atlas.road_edge), 1)
    points += _POINTS_A_SHORTCUT * sum(len(search.shortcuts) for search in _shown_searches(frame))
    has_scenery = frame.display.background and not frame.graph.background.is_empty
    if has_scenery and not scenery.is_ready(atlas):
        points += len(frame.graph.background.areas.points)
    return points + has_scenery * width * height // _PIXELS_A_POINT, draw


def _style(frame: Frame) -> RoadStyle:
    insight = search_colours.shown_insight(frame)
    density = frame.viewport.density
    widths = style.road_widths(frame)
    return RoadStyle(
        widths * density,
        style.search_widths(frame) * density,
        style.fill_widths(frame) * density,
        255 * style.search_opacities(frame),
        style.PREPARED_WIDTH * density,
        frame.atlas.road_edge,
        frame.atlas.road_reverse,
        search_colours.NO_TIMES if insight.edge_region is None else insight.edge_region,
        np.zeros(0, np.float32) if insight.edge_weight is None else insight.edge_weight,
    )


def _times(frame: Frame, by_road: np.ndarray) -> ReachTimes:
    network = frame.atlas.network
    return ReachTimes(False, (by_road, search_colours.NO_TIMES), network.tail, network.head)


def _band_style(frame: Frame, roads: GradedRoads) -> RoadStyle:
    """Returns pens that leave only colour, since the roads beneath have been drawn."""
    widths = style.band_widths(frame, len(roads.grade)) * frame.viewport.density
    no_ink, no_edges = np.zeros(len(widths)), search_colours.NO_TIMES
    cover = np.full(len(widths), 255.0)
    return RoadStyle(
        no_ink, widths, no_ink, cover, 0.0, roads.edge, no_edges, no_edges, np.zeros(0, np.float32)
    )


@cache
def _road_palette(theme: Theme) -> np.ndarray:
    return np.array([(casing.rgb(), fill.rgb()) for casing, fill in style.road_colours(theme)], np.uint32)
