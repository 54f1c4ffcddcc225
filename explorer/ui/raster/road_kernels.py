"""The roads rasterised once for a view, with the step at which the search reaches each pixel.

A frame of playback then only colours pixels, whatever the size of the graph.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.trace import NEVER
from explorer.model.geometry.atlas import BLOCK, RoadLines
from explorer.model.geometry.road_weights import FERRY
from explorer.support.hints import natural, unsigned
from explorer.support.jit import inline, kernel, with_methods
from explorer.ui.raster.pixels import Placement, arc, blend, capsule, visible_part

AGES = 32
TILE = 16
# A road's tint is its weight, or one of these.
PREPARED = FERRY + 1
FIRST_REGION = PREPARED + 1
REGION_TINTS = 7
STRONG = 0.3  # a speed-up singles out the roads whose strength is above this
_THIN = 0.9
_FAINT, _GRAIN = 0.35, 1.5  # a piece of road thinner and shorter than these only tones its pixel


class Planes(NamedTuple):
    ink: np.ndarray
    fill: np.ndarray  # inside the casing of wide roads
    tint: np.ndarray
    cover: np.ndarray  # of roads that the search ever reaches
    when: np.ndarray  # (height, width, channels); set only under cover


class ReachTimes(NamedTuple):
    """When each road is reached, in up to two channels: given by road, or by node for a road's later end."""

    by_node: bool
    times: tuple[np.ndarray, np.ndarray]
    tail: np.ndarray
    head: np.ndarray


class RoadStyle(NamedTuple):
    """Sizes are in pixels."""

    width: np.ndarray  # for each weight
    search_width: np.ndarray
    fill_width: np.ndarray
    cover: np.ndarray
    prepared_width: float
    road_edge: np.ndarray
    road_reverse: np.ndarray
    region: np.ndarray  # for each edge, or empty
    strength: np.ndarray  # likewise


@with_methods
class _Pen(NamedTuple):
    planes: Planes
    ink: float
    tint: int
    fill_inset: float  # from the road's edge
    search_inset: float
    cover: float
    when: tuple[int, int, int]

    def dab(self, x: int, y: int, depth: float) -> None:
        planes = self.planes
        ink = int(min(depth, 1.0) * self.ink)
        old = planes.ink[y, x]
        if ink > 3 * old or (self.tint > planes.tint[y, x] and 3 * ink > old):
            planes.tint[y, x] = self.tint
        planes.ink[y, x] = max(ink, old)
        if depth > self.fill_inset:
            planes.fill[y, x] = max(planes.fill[y, x], int(min(depth - self.fill_inset, 1.0) * 255))
        if self.cover and depth > self.search_inset:
            self.reach(x, y, int(min(depth - self.search_inset, 1.0) * self.cover))

    def speck(self, x: int, y: int, share: float) -> None:
        """Thin lines add up to their limit, so that far-off streets blur into an even tone."""
        planes = self.planes
        ink = share * self.ink
        old = planes.ink[y, x]
        if ink > 3 * old or (self.tint > planes.tint[y, x] and 3 * ink > old):
            planes.tint[y, x] = self.tint
        planes.ink[y, x] = int(min(old + ink + 0.5, 255.0))
        if self.cover:
            self.reach(x, y, int(min(planes.cover[y, x] + 1.5 * share * self.cover + 0.5, self.cover)))

    def reach(self, x: int, y: int, cover: int) -> None:
        old = self.planes.cover[y, x]
        if 2 * cover < old:  # a faint arc must not light up a road that is reached later
            return
        when = self.planes.when
        for channel in range(when.shape[2]):
            when[y, x, channel] = min(when[y, x, channel], self.when[channel]) if old else self.when[channel]
        self.planes.cover[y, x] = max(old, cover)


@inline
def _hairline(pen: _Pen, x: float, y: float, across: float, down: float, strength: float) -> None:
    """Specks a pixel apart, each shared among its four nearest pixels."""
    height, width = pen.planes.ink.shape
    if abs(across) + abs(down) > 4:
        begin, end = visible_part(x, across, 0.0, width, 0.0, 1.0)
        begin, end = visible_part(y, down, 0.0, height, begin, end)
        if begin > end:
            return
        x, y, across, down = (
            x + begin * across,
            y + begin * down,
            (end - begin) * across,
            (end - begin) * down,
        )
    specks = int(max(abs(across), abs(down))) + 1
    share = strength * math.sqrt(across * across + down * down) / specks
    for speck in range(specks):
        at_x, at_y = x + across * (speck + 0.5) / specks - 0.5, y + down * (speck + 0.5) / specks - 0.5
        if 0 <= at_x < width - 1 and 0 <= at_y < height - 1:
            column, row = natural(int(at_x)), natural(int(at_y))
            right, low = at_x - column, at_y - row
            pen.speck(column, row, share * (1 - right) * (1 - low))
            pen.speck(column + 1, row, share * right * (1 - low))
            pen.speck(column, row + 1, share * (1 - right) * low)
            pen.speck(column + 1, row + 1, share * right * low)


@inline
def _grain(pen: _Pen, x: float, y: float, share: float) -> None:
    height, width = pen.planes.ink.shape
    if 0 <= x < width and 0 <= y < height:
        pen.speck(natural(int(x)), natural(int(y)), share)


@inline
def _time_of(timing: ReachTimes, times: np.ndarray, road: int, edge: int) -> int:
    if not len(times):
        return NEVER
    return max(times[timing.tail[edge]], times[timing.head[edge]]) if timing.by_node else times[road]


@kernel
def rasterise(
    lines: RoadLines,
    blocks: np.ndarray,
    place: Placement,
    style: RoadStyle,
    timing: ReachTimes,
    planes: Planes,
) -> None:
    height, width = planes.ink.shape
    points = lines.points
    (first, second) = timing.times
    for block in blocks:
        for number in range(block * BLOCK, min((block + 1) * BLOCK, len(lines.weight))):
            road = natural(number)
            weight = natural(lines.weight[road])
            edge = natural(style.road_edge[road])
            thickness = style.width[weight]
            tint = weight
            if len(style.region):
                tint = FIRST_REGION + unsigned(style.region[edge]) % REGION_TINTS
            if len(style.strength):
                back = style.road_reverse[road]
                strength = max(style.strength[edge], style.strength[edge if back < 0 else back])
                if strength > STRONG:
                    thickness = max(thickness, strength * style.prepared_width)
                    tint = max(tint, PREPARED)
                elif len(style.region):
                    thickness = min(thickness, STRONG * style.prepared_width)
            when = (_time_of(timing, first, road, edge), _time_of(timing, second, road, edge), NEVER)
            cover = style.cover[weight] if min(when) < NEVER else 0.0
            if thickness == 0 and cover == 0:
                continue
            fill_inset = (thickness - style.fill_width[weight]) / 2 if style.fill_width[weight] else math.inf
            search_inset = max(thickness - style.search_width[weight], 0.0) / 2
            ink = 0.0 if weight == FERRY else 255.0  # its dashes are part of the ground
            if cover and thickness < style.search_width[weight]:
                ink *= thickness / style.search_width[weight]
                thickness = style.search_width[weight]
            pen = _Pen(planes, ink, tint, fill_inset, search_inset, cover, when)
            for point in range(lines.first[road], lines.first[road + 1] - 1):
                at = natural(point)
                x, y = points[at, 0] * place.scale - place.left, -points[at, 1] * place.scale - place.top
                across = (points[at + 1, 0] - points[at, 0]) * place.scale
                down = (points[at, 1] - points[at + 1, 1]) * place.scale
                if thickness <= _FAINT and abs(across) + abs(down) < _GRAIN:
                    _grain(pen, x + across / 2, y + down / 2, thickness * math.sqrt(across**2 + down**2))
                elif thickness <= _THIN:
                    _hairline(pen, x, y, across, down, thickness)
                elif min(x, x + across) < width + thickness and max(x, x + across) > -thickness:
                    capsule(pen, width, height, x, y, across, down, thickness / 2)


@kernel
def mark(
    starts: np.ndarray,
    ends: np.ndarray,
    when: np.ndarray,
    place: Placement,
    radius: float,
    cover: float,
    planes: Planes,
) -> None:
    """Arcs and dots that belong to the search alone, with a time for each channel."""
    height, width = planes.ink.shape
    for at in range(len(starts)):
        pen = _Pen(planes, 0.0, 0, math.inf, 0.0, cover, (when[at, 0], when[at, 1], when[at, 2]))
        x, y = starts[at, 0] * place.scale - place.left, -starts[at, 1] * place.scale - place.top
        across = (ends[at, 0] - starts[at, 0]) * place.scale
        down = (starts[at, 1] - ends[at, 1]) * place.scale
        arc(pen, width, height, x, y, across, down, radius)


@kernel
def time_spans(planes: Planes, spans: np.ndarray) -> None:
    """The first and last step at which any pixel of each tile is reached."""
    for y in range(planes.cover.shape[0]):
        for x in range(planes.cover.shape[1]):
            if planes.cover[y, x]:
                span = spans[y // TILE, x // TILE]
                for when in planes.when[y, x]:
                    if when != NEVER:
                        span[0], span[1] = min(span[0], when), max(span[1], when)


@kernel
def colour(
    planes: Planes,
    ground: np.ndarray,
    tiles: np.ndarray,
    roads: np.ndarray,
    search: np.ndarray,
    positions: np.ndarray,
    ageing: float,
    opacity: int,
    image: np.ndarray,
) -> None:
    """`roads` has a casing and a fill for each tint; `search` a colour for each set of channels and age.

    The search's `opacity` runs from 0 to 256.
    """
    height, width = image.shape
    for y in range(height):
        for tile in range(tiles.shape[1]):
            if not tiles[y // TILE, tile]:
                continue
            for column in range(tile * TILE, min((tile + 1) * TILE, width)):
                x = natural(column)
                value = natural(ground[y, x])
                ink = natural(planes.ink[y, x])
                fill = natural(planes.fill[y, x])
                if ink:
                    value = blend(value, natural(roads[planes.tint[y, x], 0]), ink + (ink >> 7))
                if fill:
                    value = blend(value, natural(roads[planes.tint[y, x], 1]), fill + (fill >> 7))
                if planes.cover[y, x]:
                    reached = 0
                    youngest = NEVER
                    for channel in range(planes.when.shape[2]):
                        age = positions[channel] - planes.when[y, x, channel]
                        reached |= (age >= 0) << channel
                        youngest = min(youngest, unsigned(age))  # what is still to come counts as oldest
                    shade = natural(int(min(youngest * ageing, search.shape[1] - 1)))
                    alpha = ((planes.cover[y, x] + 1) * opacity >> 8) * (reached != 0)
                    value = blend(value, natural(search[natural(reached), shade]), alpha)
                image[y, x] = value
