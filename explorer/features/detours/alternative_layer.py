"""A route that is not taken: a faint line with a tag, either of which can be clicked."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.features.detours.logic.alternatives import RouteChoice
from explorer.model.geometry.curves import distance_to, sampled_within
from explorer.model.search.pane_search import PaneSearch
from explorer.support.memo import memo_by
from explorer.ui.layers.bans import shaping_breaches
from explorer.ui.map.tool import Pointer
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Layer, LegendEntry, Marker

_LEVELS_AN_OCTAVE = 3
_ON_LINE = 7  # points
_TAG_SIZE = 11
_DOT_SPACING = 8  # points between the samples of a line
_SIGN_ROOM = np.array([30, 30])  # what a pin or a signpost takes to each side of its foot
_SIDES = np.array([(0, 0), (1, 0), (-1, 0), (0, -1), (0, 1)])


class _TagPlace(NamedTuple):
    route: int
    point: np.ndarray  # on its line, in the plane
    offset: np.ndarray  # on the screen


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
    if frame.search is None or frame.route_share < 1:
        return []
    size = _TAG_SIZE * frame.display.type_scale
    placed = _places(frame.search, routes, frame)
    return [
        _Tag(frame.viewport.to_screen(place.point) + place.offset, routes[place.route], size)
        for place in placed
    ]


def _rough_view(routes: list[RouteChoice], frame: Frame) -> tuple:
    """Returns a key under which tags keep their places, so that they neither jump about nor slow a frame."""
    view = frame.viewport
    level = round(_LEVELS_AN_OCTAVE * math.log2(view.scale))
    cell = min(view.width, view.height) / 4 / 2 ** (level / _LEVELS_AN_OCTAVE)
    middle = view.x // cell, view.y // cell
    return (
        tuple(route.tag for route in routes),
        level,
        middle,
        view.width,
        view.height,
        frame.display.type_scale,
    )


@memo_by(_rough_view, keep=2)
def _places(taken: PaneSearch, routes: list[RouteChoice], frame: Frame) -> list[_TagPlace]:
    """Returns where tags find room on or beside their line, clear of other lines, signs and each other."""
    view, size = frame.viewport, _TAG_SIZE * frame.display.type_scale
    lines = [view.to_screen(line) for line in (*(route.search.route for route in routes), taken.route)]
    dotted = [sampled_within(line, (view.width, view.height), _DOT_SPACING) for line in lines]
    signs = [frame.spot(frame.graph.network.head[breach.edges[-2]]) for breach in shaping_breaches(frame)]
    boxes = [(spot, _SIGN_ROOM) for spot in (*signs, *lines[-1][[0, -1]])]  # their centres and half sizes
    places = []
    for number, route in enumerate(routes):
        half = np.array(symbols.tag_size(route.tag, size, bold=True)) / 2 + 2
        spots = (view.to_screen(route.tag_points)[:, None] + _SIDES * half).reshape(-1, 2)
        is_free = view.shows(spots, -half[0])
        for centre, room in boxes:
            is_free &= (np.abs(spots - centre) > half + room).any(axis=1)
        others = np.concatenate(dotted[:number] + dotted[number + 1 :])
        for at in np.flatnonzero(is_free):
            if (np.abs(others - spots[at]) > half).any(axis=1).all():
                point, side = divmod(at, len(_SIDES))
                places.append(_TagPlace(number, route.tag_points[point], _SIDES[side] * half))
                boxes.append((spots[at], half))
                break
    return places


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
