"""How wide and in which colours things are drawn at each distance. Raster and vectors both follow it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from explorer.model.geometry.road_weights import MINOR, PRIMARY
from explorer.model.workspace.display import View
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.theme import Theme

_USUAL_ROAD_METRES = 90  # stands in for a scale where a graph has none
_METRES_A_POINT = (3000, 600, 150, 40, 10, 2.5, 0.6, 0.15)
_LOG_SCALES = -np.log(_METRES_A_POINT)
_CITY_ROADS = 60_000  # the widths suit so many roads; from afar, fewer are drawn bolder
_WIDTHS = (  # in points, at each of those distances, by weight
    (0.00, 0.00, 0.04, 0.20, 0.5, 1.1, 4.5, 9),
    (0.01, 0.05, 0.22, 0.55, 0.9, 2.4, 8.0, 16),
    (0.03, 0.20, 0.55, 0.85, 1.3, 3.8, 10.0, 19),
    (0.08, 0.40, 0.70, 1.10, 1.7, 4.4, 11.0, 21),
    (0.25, 0.65, 0.85, 1.50, 2.2, 5.2, 12.0, 23),
    (0.70, 0.90, 1.40, 1.90, 2.8, 6.0, 13.0, 26),
    (0.50, 0.70, 0.90, 1.20, 1.5, 2.0, 3.0, 3),
)
# A road's colour, and what it is filled with once it is wide enough; by weight.
_ROAD_ROLES = (
    ("road_service", "road_fill"),
    ("road_minor", "road_fill"),
    ("road_secondary", "road_fill"),
    ("road_secondary", "main_fill"),
    ("road_primary", "main_fill"),
    ("road_motorway", "motorway_fill"),
    ("ferry", "ferry"),
)
_CASING = 0.9  # points on each side of a filled road
_FILLED_FROM = 2.3
_FILLED_WITHIN = 6.0  # metres a point
PREPARED_WIDTH = 1.3
DIAGRAM_ARC_WIDTH = 2.4  # of a shortcut
_WIDEST_SEARCH = 3.4
_BOLDEST_SEARCH = 0.9
_PLAIN_UP_TO = 5  # roads for each state settled; all larger searches are drawn alike
_BOLDNESS_EXPONENT = 0.7
_BUILDINGS_FROM, _BUILDINGS_FULL = 4.5, 2.5  # metres a point


class SceneryStyle(NamedTuple):
    """One kind of scenery. Its colour is the theme's role of the same name."""

    kind: str
    least_extent: float  # in points: smaller shapes are left out
    width: float = 0.0  # of a line; an area has none
    dash: float = 0.0
    opacity: float = 1.0


def metres_a_point(frame: Frame) -> float:
    return 1 / frame.viewport.scale if frame.graph.lonlat else _USUAL_ROAD_METRES / frame.closeness


def _by_distance(frame: Frame, values: tuple[float, ...]) -> float:
    return float(np.interp(-math.log(metres_a_point(frame)), _LOG_SCALES, values))


def road_widths(frame: Frame) -> np.ndarray:
    """Returns the points for each weight. From afar side streets fade first, and main roads never do."""
    if frame.atlas.is_diagram:
        return np.full(len(_WIDTHS), min(max(frame.closeness / 30, 1.5), 3.2) * frame.display.type_scale)
    return widths_at(metres_a_point(frame), len(frame.atlas.road_edge))


@lru_cache(maxsize=8)
def widths_at(metres: float, roads: int) -> np.ndarray:
    nearer = min(max(metres * min(roads / _CITY_ROADS, 1.0) ** 0.9, 7.0), metres)
    widths = np.array([np.interp(-math.log(nearer), _LOG_SCALES, row) for row in _WIDTHS])
    return np.maximum(widths, min(2000 / max(roads, 1), 1.0))  # a few roads may span a continent


def fill_widths(frame: Frame) -> np.ndarray:
    """Returns the width inside the casing for each weight. A narrow road has none."""
    widths = road_widths(frame)
    is_near = not frame.atlas.is_diagram and metres_a_point(frame) < _FILLED_WITHIN
    return np.where((widths >= _FILLED_FROM) & is_near, np.maximum(widths - 2 * _CASING, widths / 2), 0.0)


def boldness(frame: Frame) -> float:
    """Returns how many times more ink a state gets than in a large search.

    A small search would go unseen from afar. Its states gain less than their number falls, so that in all
    it still has less ink than a larger one.
    """
    if frame.search is None or frame.view != View.SEARCH or frame.atlas.is_diagram:
        return 1.0
    roads_a_state = len(frame.atlas.road_edge) / max(frame.search.trace.steps, 1)
    return max(roads_a_state - _PLAIN_UP_TO + 1, 1.0) ** _BOLDNESS_EXPONENT


def search_widths(frame: Frame) -> np.ndarray:
    """Returns the search's width for each weight: the middle of a wide road, yet visible on a faint one."""
    widths = road_widths(frame)
    if frame.atlas.is_diagram:
        return widths + 0.5
    least = min(boldness(frame) * min(widths[MINOR] + 0.02, 0.6), _BOLDEST_SEARCH)
    return np.clip(np.minimum(widths, 0.8 + 0.3 * widths), least, _WIDEST_SEARCH)


def search_opacities(frame: Frame) -> np.ndarray:
    """Returns the search's opacity for each weight. From afar the main roads show through it."""
    side = min(0.6 + 0.45 * road_widths(frame)[MINOR] * boldness(frame), 1.0)
    return np.array([side, side, 0.92, 0.92, 1, 1, 1]).clip(side, 1)


def band_widths(frame: Frame, stretches: int) -> np.ndarray:
    """Returns the width of a band's colour for each weight. The fewer the stretches, the bolder they are."""
    widths = road_widths(frame)
    if frame.atlas.is_diagram:
        return widths + (1.8 * route_width(frame) if frame.search else 1.5)  # a route must not hide it
    roads_a_stretch = max(len(frame.atlas.road_edge) / max(stretches, 1), 1.0)
    least = min(min(widths[MINOR] + 0.02, 0.6) * roads_a_stretch**_BOLDNESS_EXPONENT, _BOLDEST_SEARCH)
    return np.clip(np.minimum(widths, 1.3 + 0.25 * widths), least, _WIDEST_SEARCH)


def route_width(frame: Frame) -> float:
    if frame.atlas.is_diagram:
        return 5.0 * frame.display.type_scale
    return min(max(4.2, 0.55 * road_widths(frame)[PRIMARY]), 7.0) * frame.display.type_scale


def heat_radii(frame: Frame) -> tuple[float, float]:
    """Returns the radii of the dots on junctions that are settled often, and most often."""
    radius = frame.node_radius + _by_distance(frame, (0.4, 0.4, 0.45, 0.6, 1.3, 2.6, 4.0, 5.0))
    return (radius + 3, radius + 6) if frame.atlas.is_diagram else (radius, 1.4 * radius + 0.5)


def scenery_styles(frame: Frame) -> list[SceneryStyle]:
    """Returns the kinds to draw, back to front. Ferries and closed roads stay without the background."""
    metres = metres_a_point(frame)
    found = []
    if frame.display.background:
        found += [SceneryStyle("sea", 1), SceneryStyle("wood", 2), SceneryStyle("park", 2)]
        found += [SceneryStyle("river", 4, _by_distance(frame, (0.3, 0.5, 0.7, 0.9, 1.2, 2, 4, 6)))]
        found += [SceneryStyle("water", 1), SceneryStyle("coast", 1, 1.0)]
        if metres < _BUILDINGS_FROM:
            opacity = min((_BUILDINGS_FROM - metres) / (_BUILDINGS_FROM - _BUILDINGS_FULL), 1.0)
            found += [SceneryStyle("building", 1.5, opacity=opacity)]
        if metres < 150:
            found += [SceneryStyle("rail", 0.5, _by_distance(frame, (0, 0, 0.3, 0.6, 0.8, 0.9, 1.1, 1.4)))]
        if metres < 2:
            found += [SceneryStyle("rail", 0.5, 2.6, dash=7)]
    if metres < 8:
        found += [SceneryStyle("closed", 2, _by_distance(frame, (0, 0, 0, 0, 0.7, 1.2, 2.0, 2.6)), dash=4)]
    return [*found, SceneryStyle("ferry", 0.5, 1.2, dash=5)]


def mixed(under: QColor, over: QColor, share: float) -> QColor:
    pairs = zip(under.getRgb()[:3], over.getRgb()[:3], strict=True)  # type: ignore[index]
    return QColor(*(round(low + share * (high - low)) for low, high in pairs))


def road_colours(theme: Theme) -> list[tuple[QColor, QColor]]:
    """Returns the casing and the fill for each tint. What a speed-up prepared is faint."""
    prepared = [theme["prepared"], *(mixed(theme["map"], colour, 0.55) for colour in theme.regions)]
    return [
        *((theme[casing], theme[fill]) for casing, fill in _ROAD_ROLES),
        *((colour, mixed(theme["road_fill"], colour, 0.5)) for colour in prepared),
    ]
