"""A route that is not taken: a faint line with a tag, either of which can be clicked."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.features.detours.logic.alternatives import RouteChoice
from explorer.model.geometry.curves import distance_to, sampled_within
from explorer.ui.layers.bans import shaping_breaches
from explorer.ui.map.tool import Pointer
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Layer, LegendEntry, Marker

_ON_LINE = 7  # points
_TAG_SIZE = 11
_DOT_SPACING = 8  # points between the samples of a line
_SIGN_ROOM = np.array([30, 30])  # what a pin or a signpost takes to each side of its foot
_SIDES = np.array([(0, 0), (1, 0), (-1, 0), (0, -1), (0, 1)])


@dataclass(frozen=True, eq=False)
class _Tag(Marker):
    route: RouteChoice
    size: float

    def outline(self) -> QRectF:
        width, height = symbols.tag_size(self.route.tag, self.size, bold=True)
        return QRectF(-width / 2, -height / 2, width, height).adjusted(-1, -1, 1, 1)

    def paint(self, frame: Frame, painter: QPainter) -> None:
        roles = ("text", "panel", "alternative")
        symbols.tag(painter, frame.theme, self.spot, self.route.tag, roles, self.size, bold=True)


def alternative_layers(routes: list[RouteChoice]) -> Iterator[Layer]:
    legend = LegendEntry("route", "alternative", "Other legal route")
    for route in routes:
        yield Layer("alternative", legend=legend, line=route.search.route, is_alternative=True)
    if routes:
        yield Layer("alternatives' tags", markers=partial(_tags, routes))


def _tags(routes: list[RouteChoice], frame: Frame) -> list[_Tag]:
    """Returns those that find room on or beside their line, clear of other lines, signs and each other."""
    if frame.search is None or frame.route_share < 1:
        return []
    view, size = frame.viewport, _TAG_SIZE * frame.display.type_scale
    lines = [view.to_screen(line) for line in (*(route.search.route for route in routes), frame.search.route)]
    dotted = [sampled_within(line, (view.width, view.height), _DOT_SPACING) for line in lines]
    signs = [frame.spot(frame.graph.network.head[breach.edges[-2]]) for breach in shaping_breaches(frame)]
    boxes = [(spot, _SIGN_ROOM) for spot in (*signs, *lines[-1][[0, -1]])]  # their centres and half sizes
    tags = []
    for number, route in enumerate(routes):
        half = np.array(symbols.tag_size(route.tag, size, bold=True)) / 2 + 2
        spots = (view.to_screen(route.tag_points)[:, None] + _SIDES * half).reshape(-1, 2)
        spots = spots[view.shows(spots, -half[0])]
        for centre, room in boxes:
            spots = spots[(np.abs(spots - centre) > half + room).any(axis=1)]
        others = np.concatenate(dotted[:number] + dotted[number + 1 :])
        for spot in islice((spot for spot in spots if (np.abs(others - spot) > half).any(axis=1).all()), 1):
            tags.append(_Tag(spot, route, size))
            boxes.append((spot, half))
    return tags


def route_under(pointer: Pointer, routes: list[RouteChoice]) -> RouteChoice | None:
    """Returns the one that a plain click would take. Where lines meet, the taken route lies on top."""
    frame = pointer.frame
    if (
        not routes
        or frame.search is None
        or frame.route_share < 1
        or pointer.shift
        or pointer.control
        or pointer.alt
    ):
        return None
    if pointer.marker:
        return pointer.marker.route if isinstance(pointer.marker, _Tag) else None
    taken = distance_to(frame.search.route, pointer.point) * frame.viewport.scale
    gaps = [distance_to(route.search.route, pointer.point) * frame.viewport.scale for route in routes]
    return routes[int(np.argmin(gaps))] if min(gaps) < min(_ON_LINE, taken - 1) else None
