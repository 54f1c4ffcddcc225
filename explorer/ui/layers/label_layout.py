"""Choosing and shaping the labels of one part of the map at one scale. This runs in a worker.

Where a label may stand is fixed to the plane, so that panning does not move any.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QImage

from explorer.graph.graph import Graph
from explorer.graph.source.background import PLACE_KINDS
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import lengths_along, meets_box, points_at
from explorer.model.geometry.road_weights import MOTORWAY, PRIMARY
from explorer.model.geometry.streets import Streets, join_roads
from explorer.support.memo import memo
from explorer.support.progress import Progress
from explorer.ui.paint import style, symbols
from explorer.ui.paint.curved_text import CurvedText, curved_text, draw_curved
from explorer.ui.paint.label_space import LabelSpace, footprint, solid
from explorer.ui.paint.viewport import Viewport
from explorer.ui.widgets.theme import Theme


class _PlaceStyle(NamedTuple):
    within: float  # shown up to so many metres a point
    size: int
    bold: bool = False
    role: str = "place"
    capitals: bool = False


_PLACE_STYLES = {  # in order of rank
    "city": _PlaceStyle(math.inf, 14, bold=True),
    "town": _PlaceStyle(900, 11, bold=True),
    "island": _PlaceStyle(400, 11, role="quarter", capitals=True),
    "village": _PlaceStyle(150, 11),
    "suburb": _PlaceStyle(30, 10, role="quarter", capitals=True),
    "hamlet": _PlaceStyle(14, 10, role="quarter"),
    "neighbourhood": _PlaceStyle(7, 10, role="quarter", capitals=True),
    "locality": _PlaceStyle(3, 10, role="quarter"),
}
_NAMES_WITHIN = (1.0, 5.0, 14.0, 25.0, 45.0, 45.0, 45.0)  # metres a point, by weight
_NUMBERS_WITHIN = (0.0, 3.0, 10.0, 25.0, 200.0, 1500.0, 0.0)
_NAME_SPACING, _NUMBER_SPACING = 170, 130  # points between the spots that are tried along a street
_SAME_NAME_GAP = 330
_SAME_NUMBER_GAP = 260
_ROUTE_CLEARANCE = 8  # points from the middle of a road that the route takes
_MOST_TRIED = 500  # of each kind
_AROUND = ((0, -1), (0, 1), (1, 0), (-1, 0), (0.8, -1), (-0.8, 1), (0.8, 1), (-0.8, -1), (0, -2), (0, 2))


@dataclass(eq=False)
class MapLabel:
    text: str
    anchor: np.ndarray  # in the plane
    corner: tuple[float, float]  # of its box, from the anchor
    size: tuple[int, int]
    cells: np.ndarray  # what it covers of its box
    shifts: tuple[tuple[float, float], ...]  # where else it may stand
    draw: Callable[..., None]
    arguments: tuple  # for `draw`, after the painter
    follows_road: bool = False
    _image: QImage | None = field(default=None, init=False)

    def image(self, density: float) -> QImage:
        if self._image is None or self._image.devicePixelRatio() != density:
            self._image = symbols.sprite(self.draw, self.size, density, *self.arguments)
        return self._image


class LabelRequest(NamedTuple):
    """All that the labels depend on."""

    graph: Graph
    atlas: Atlas
    theme: Theme
    view: Viewport
    metres_a_point: float
    type_scale: float
    with_places: bool


class LabelLayout(NamedTuple):
    request: LabelRequest
    labels: list[MapLabel]  # the most important first
    anchors: np.ndarray


@memo
def _streets(atlas: Atlas, graph: Graph) -> tuple[Streets, Streets]:
    network = graph.network
    numbers = set(graph.road_numbers)
    name_is_number = np.array([name in numbers for name in graph.street_names])  # a shield says it already
    street = np.where(name_is_number[network.street], 0, network.street)
    return join_roads(atlas, street), join_roads(atlas, network.road_number)


def has_names(graph: Graph) -> bool:
    return len(graph.street_names) > 1 or len(graph.road_numbers) > 1 or graph.background.places.size > 0


def lay_out_labels(request: LabelRequest, progress: Progress) -> LabelLayout:
    """Returns the labels that fit."""
    placer = _LabelPlacer(request, progress)
    names, numbers = _streets(request.atlas, request.graph)
    if request.with_places:
        placer.add_places()
    placer.add_numbers(numbers, least_weight=PRIMARY)
    placer.add_names(names)
    placer.add_numbers(numbers, least_weight=0)
    anchors = np.array([label.anchor for label in placer.labels]).reshape(-1, 2)
    return LabelLayout(request, placer.labels, anchors)


def _centred(
    text: str, anchor: np.ndarray, size: tuple[int, int], shifts: tuple, draw: Callable, arguments: tuple
) -> MapLabel:
    return MapLabel(text, anchor, (-size[0] / 2, -size[1] / 2), size, solid(size), shifts, draw, arguments)


class _LabelPlacer:
    def __init__(self, request: LabelRequest, progress: Progress) -> None:
        self.labels: list[MapLabel] = []
        self._request = request
        self._view = request.view
        self._progress = progress
        self._room = LabelSpace(request.view)
        self._spots: dict[str, list[np.ndarray]] = {}
        # From afar labels keep more distance, so that they do not hide the search.
        self._margin = float(np.interp(math.log2(request.metres_a_point), (0, 4, 6), (6, 22, 30)))

    def _add(self, label: MapLabel, margin: float) -> bool:
        spot = self._view.to_screen(label.anchor)
        left, top = spot + label.corner
        if not self._room.claim(left, top, label.cells):
            return False
        width, height = label.size
        if label.follows_road:
            self._room.block(symbols.box_around(spot, margin + min(width, height) / 2))
        else:
            self._room.block((left - margin, top - margin, width + 2 * margin, height + 2 * margin))
        self._spots.setdefault(label.text, []).append(spot)
        self.labels.append(label)
        return True

    def _repeats(self, text: str, spot: np.ndarray, gap: float) -> bool:
        return any(
            math.dist(spot, other) < gap * self._request.type_scale for other in self._spots.get(text, ())
        )

    def add_places(self) -> None:
        request, places = self._request, self._request.graph.background.places
        looks = [_PLACE_STYLES[kind] for kind in PLACE_KINDS]
        rank = np.array([list(_PLACE_STYLES).index(kind) for kind in PLACE_KINDS])[places.kind]
        anchors = request.atlas.projection.project(places.position)
        near = np.array([look.within > request.metres_a_point for look in looks])[places.kind]
        shown = np.flatnonzero(near & self._view.shows(self._view.to_screen(anchors)))
        for place in shown[np.lexsort((-places.population[shown], rank[shown]))][:_MOST_TRIED]:
            look = looks[places.kind[place]]
            text = symbols.shortened(places.names[place], 32)
            text = text.upper() if look.capitals else text
            if self._repeats(text, self._view.to_screen(anchors[place]), 120):
                continue
            self._progress("", None)
            is_close = request.metres_a_point < look.within / 12 < 100
            type_size = round((look.size + is_close) * request.type_scale)
            width, height = size = symbols.label_size(text, type_size, look.bold)
            shifts = tuple((across * (width / 2 + 12), down * height) for across, down in _AROUND)
            drawn = (symbols.draw_label, (request.theme, text, look.role, type_size, look.bold))
            self._add(_centred(text, anchors[place], size, shifts, *drawn), 0.7 * self._margin)

    def _chosen(self, streets: Streets, within: tuple[float, ...], least_length: float) -> np.ndarray:
        """Returns the streets in view that are worth a label, main roads and long ones first."""
        near = np.flatnonzero(meets_box(streets.boxes.T, *self._view.corners()))
        near = near[np.array(within)[streets.weight[near]] > self._request.metres_a_point]
        near = near[streets.length[near] * self._view.scale > least_length]
        return near[np.lexsort((-streets.length[near], -streets.weight[near]))][:_MOST_TRIED]

    def _spots_along(
        self, line: np.ndarray, along: np.ndarray, spacing: float
    ) -> Iterator[tuple[float, np.ndarray]]:
        """Returns distances along a line on the screen with their spots in view, from its middle outwards."""
        most = min(int(along[-1] / 2 / spacing), 5000)
        steps = np.arange(-most, most + 1)
        distances = along[-1] / 2 + spacing * steps[np.argsort(np.abs(steps), kind="stable")]
        spots = points_at(line, along, distances)
        seen = self._view.shows(spots)
        return zip(distances[seen].tolist(), spots[seen], strict=True)

    def add_numbers(self, streets: Streets, least_weight: int) -> None:
        request = self._request
        type_size = round(9 * self._request.type_scale)
        chosen = self._chosen(streets, _NUMBERS_WITHIN, 45)
        for street in chosen[streets.weight[chosen] >= least_weight]:
            self._progress("", None)
            text = symbols.shortened(request.graph.road_numbers[streets.key[street]].split(";")[0], 10)
            is_motorway = streets.weight[street] == MOTORWAY
            roles = ("on_sign", "motorway_shield", "map") if is_motorway else ("label", "shield", "road")
            width, height = size = symbols.tag_size(text, type_size, True)
            drawn = (symbols.draw_tag, (request.theme, text, roles, type_size, True))
            line = self._view.to_screen(streets.line(request.atlas, street))
            for _, spot in self._spots_along(line, lengths_along(line), _NUMBER_SPACING):
                if text and not self._repeats(text, spot, _SAME_NUMBER_GAP):
                    anchor = self._view.to_plane(*spot)
                    shifts = ((0, -height), (0, height), (width / 2 + 9, 0), (-width / 2 - 9, 0))
                    self._add(_centred(text, anchor, size, shifts, *drawn), 1.4 * self._margin)

    def add_names(self, streets: Streets) -> None:
        request = self._request
        type_size = round((11 if request.metres_a_point < 1.5 else 10) * request.type_scale)
        road_widths = style.widths_at(request.metres_a_point, len(request.atlas.road_edge))
        for street in self._chosen(streets, _NAMES_WITHIN, 40):
            text = symbols.shortened(request.graph.street_names[streets.key[street]])
            width = symbols.text_width(text, type_size)
            if not text or streets.length[street] * self._view.scale < 0.8 * width:
                continue
            self._progress("", None)
            line = self._view.to_screen(streets.line(request.atlas, street))
            along = lengths_along(line)
            road_width = road_widths[streets.weight[street]]
            for distance, spot in self._spots_along(line, along, _NAME_SPACING * request.type_scale):
                if self._repeats(text, spot, _SAME_NAME_GAP):
                    continue
                for middle in (distance, distance - 50, distance + 50):
                    if min(middle, along[-1] - middle) < 0.42 * width:
                        continue
                    curved = curved_text(text, type_size, line, along, middle)
                    if curved and self._add(self._name(text, curved, type_size, road_width), self._margin):
                        break

    def _name(self, text: str, curved: CurvedText, type_size: int, road_width: float) -> MapLabel:
        """Returns a label that stands clear of the search beside its road, or else on the other side."""
        radius = 0.6 * type_size + 1.5
        corner = np.floor(curved.spine.min(axis=0) - radius - symbols.HALO)
        far_corner = curved.spine.max(axis=0) + radius + symbols.HALO
        width, height = np.ceil(far_corner - corner).astype(int).tolist()
        lift = radius + road_width / 2 - 1
        clear = max(lift, radius + _ROUTE_CLEARANCE * self._request.type_scale)
        return MapLabel(
            text,
            self._view.to_plane(*curved.centre),
            tuple(corner + lift * curved.up),
            (width, height),
            footprint(curved.spine - corner, radius, (width, height)),
            tuple(tuple((aside - lift) * curved.up) for aside in (clear, -lift, -clear)),
            draw_curved,
            (self._request.theme, curved, type_size, -corner),
            follows_road=True,
        )
