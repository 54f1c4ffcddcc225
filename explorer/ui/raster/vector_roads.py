"""Ground, roads and search drawn by Qt: for diagrams, for vector files, and before kernels are compiled."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter

from explorer.engine.search.trace import NEVER
from explorer.model.geometry.atlas import RoadLines, lines_near
from explorer.model.geometry.curves import bow
from explorer.model.geometry.road_weights import FERRY
from explorer.model.geometry.scenery import Shapes, scenery
from explorer.model.search.unpacking import ARC_HEIGHT
from explorer.ui.paint import paths, style, symbols
from explorer.ui.paint.frame import Bands, Frame
from explorer.ui.raster import search_colours
from explorer.ui.raster.road_kernels import AGES, FIRST_REGION, PREPARED, REGION_TINTS, STRONG
from explorer.ui.raster.search_marks import Marks, marks_of

_SHADES = 8  # of the search's ages, a path for each


class VectorRoads:
    """On a screen the ground and the roads are kept as an image while the camera stands still."""

    def __init__(self) -> None:
        self._stills: dict[int, tuple[tuple, QImage]] = {}

    def paint(self, frame: Frame, painter: QPainter) -> None:
        view, display = frame.viewport, frame.display
        roads = frame.atlas.roads_near(*view.corners(16))
        if symbols.is_raster(painter):
            insight = display.prepared and frame.search
            key = (frame.atlas, view, frame.theme, display.background, display.type_scale, insight)
            image = next((image for made_for, image in self._stills.values() if made_for == key), None)
            if image is None:
                size = (int(view.width) + 1, int(view.height) + 1)
                image = symbols.sprite(_paint_still, size, view.density, frame, roads)
            self._stills[frame.pane] = (key, image)
            painter.drawImage(0, 0, image)
        else:
            _paint_still(painter, frame, roads)
        if frame.bands:
            _paint_bands(frame, painter, frame.bands)
        elif frame.search_opacity:
            painter.setOpacity(frame.search_opacity)
            _paint_search(frame, painter, roads)


def _paint_still(painter: QPainter, frame: Frame, roads: np.ndarray) -> None:
    view = frame.viewport
    shapes = scenery(frame.atlas, frame.graph)
    painter.fillRect(0, 0, int(view.width) + 1, int(view.height) + 1, frame.theme["map"])
    for scenery_style in style.scenery_styles(frame):
        if scenery_style.kind in shapes:
            _paint_scenery(frame, painter, scenery_style, shapes[scenery_style.kind])
    _paint_roads(frame, painter, roads[frame.atlas.lines.weight[roads] != FERRY])


def _paint_scenery(
    frame: Frame, painter: QPainter, scenery_style: style.SceneryStyle, shapes: Shapes
) -> None:
    view = frame.viewport
    colour = frame.theme.faded(scenery_style.kind, scenery_style.opacity)
    chosen = shapes.within(*view.corners(4), scenery_style.least_extent / view.scale)
    if not len(chosen):
        return
    spots, line = paths.on_screen(view, shapes.first, shapes.points, chosen)
    if scenery_style.width:
        pen = symbols.quick_pen(colour, scenery_style.width)
        if scenery_style.dash:
            pen.setDashPattern([scenery_style.dash / scenery_style.width] * 2)
        paths.stroke(painter, pen, spots, line)
        return
    for path in paths.batches(spots, line, group=shapes.area[chosen][line]):  # a hole stays with its outline
        painter.fillPath(path, colour)


def _tints(frame: Frame, roads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns each road's tint and width."""
    atlas = frame.atlas
    insight = search_colours.shown_insight(frame)
    tints = atlas.lines.weight[roads].astype(int)
    widths = style.road_widths(frame)[tints]
    if insight.edge_region is not None:
        tints = FIRST_REGION + insight.edge_region[atlas.road_edge[roads]] % REGION_TINTS
    if insight.edge_weight is not None:
        strength = atlas.by_road(insight.edge_weight)[roads].round(1)
        strong = strength > STRONG
        if insight.edge_region is not None:
            widths = np.where(strong, widths, np.minimum(widths, STRONG * style.PREPARED_WIDTH))
        widths = np.where(strong, np.maximum(widths, strength * style.PREPARED_WIDTH), widths)
        tints = np.where(strong, np.maximum(tints, PREPARED), tints)
    return tints, widths


def _stroke_groups(
    frame: Frame,
    painter: QPainter,
    roads: np.ndarray,
    tints: np.ndarray,
    widths: np.ndarray,
    colours: list[QColor],
    lines: RoadLines | None = None,
) -> None:
    """The roads are the atlas's, unless other lines are given."""
    lines = lines or frame.atlas.lines
    for tint in np.unique(tints).tolist():
        for width in np.unique(widths[(tints == tint) & (widths > 0.02)]).tolist():
            chosen = roads[(tints == tint) & (widths == width)]
            pen = (symbols.pen if width > 6 else symbols.quick_pen)(colours[tint], width)
            paths.stroke(painter, pen, *paths.on_screen(frame.viewport, lines.first, lines.points, chosen))


def _paint_roads(frame: Frame, painter: QPainter, roads: np.ndarray) -> None:
    tints, widths = _tints(frame, roads)
    casings, fills = (list(column) for column in zip(*style.road_colours(frame.theme), strict=True))
    _stroke_groups(frame, painter, roads, tints, widths, casings)
    fill_widths = style.fill_widths(frame)[frame.atlas.lines.weight[roads]]
    _stroke_groups(frame, painter, roads, tints, fill_widths, fills)


def _paint_bands(frame: Frame, painter: QPainter, bands: Bands) -> None:
    lines, grade = bands.roads.lines, bands.roads.grade
    near = lines_near(lines, *frame.viewport.corners(16))
    near = near[grade[near] < len(bands.roles)]
    roles = list(dict.fromkeys(reversed(bands.roles)))  # low grades lie on top, as in the raster
    tints = np.array([roles.index(role) for role in bands.roles])[grade[near]]
    widths = style.band_widths(frame, len(grade))[lines.weight[near]]
    _stroke_groups(frame, painter, near, tints, widths, [frame.theme[role] for role in roles], lines)


def _shades(frame: Frame, times: Iterable[np.ndarray], count: int) -> np.ndarray:
    """Returns each thing's colour among `_search_colours`, from when each channel reaches it."""
    positions = search_colours.positions(frame)
    channels = np.zeros(count, int)
    youngest = np.full(count, NEVER)
    for channel, (position, when) in enumerate(zip(positions, times, strict=False)):
        age = position - when.astype(np.int64)
        channels |= (age >= 0) << channel
        youngest = np.where(age >= 0, np.minimum(youngest, age), youngest)
    ages = youngest * search_colours.ageing(positions[0])
    return channels * _SHADES + np.minimum(ages * _SHADES / AGES, _SHADES - 1).astype(int)


def _search_colours(frame: Frame) -> list[QColor]:
    """Returns `_SHADES` for each set of channels. The first set is the empty one: not reached."""
    shown_ages = np.linspace(0, AGES - 1, _SHADES).astype(int)
    palette = search_colours.palette(frame)[:, shown_ages]
    return [QColor(colour) for colour in palette.ravel().tolist()]


def _paint_search(frame: Frame, painter: QPainter, roads: np.ndarray) -> None:
    timing = search_colours.reach_times(frame)
    edges = frame.atlas.road_edge[roads]
    times = (
        np.maximum(when[timing.tail[edges]], when[timing.head[edges]]) if timing.by_node else when[roads]
        for when in timing.times
        if len(when)
    )
    shades = _shades(frame, times, len(roads))
    reached = shades >= _SHADES
    widths = style.search_widths(frame)[frame.atlas.lines.weight[roads[reached]]]
    _stroke_groups(frame, painter, roads[reached], shades[reached], widths, _search_colours(frame))
    for marks in reversed(marks_of(frame)):
        _paint_marks(frame, painter, marks)


def _paint_marks(frame: Frame, painter: QPainter, marks: Marks) -> None:
    view = frame.viewport
    shades = _shades(frame, marks.when.T, len(marks.when))
    for shade, colour in list(enumerate(_search_colours(frame)))[_SHADES:]:
        colour.setAlphaF(marks.opacity)
        starts, ends = marks.starts[shades == shade], marks.ends[shades == shade]
        if np.array_equal(starts, ends):
            spots = view.to_screen(starts)
            painter.setPen(symbols.NO_PEN)
            painter.setBrush(colour)
            for spot in spots[view.shows(spots, marks.width)]:
                painter.drawEllipse(symbols.point(spot), marks.width / 2, marks.width / 2)
            continue
        painter.setPen(symbols.quick_pen(colour, marks.width))
        for start, end in zip(starts, ends, strict=True):
            painter.drawPolyline(symbols.polyline(view.to_screen(bow(start, end, ARC_HEIGHT))))
