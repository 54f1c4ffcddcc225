"""The roads rasterised once for a view, with the step at which the search reaches each pixel.

A frame of playback then only colours pixels, whatever the size of the graph.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.trace import NEVER
from explorer.model.atlas import BLOCK, Lines
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods
from explorer.ui.map.pixels import Placement, blend, capsule, visible_part

BY_ROAD, BOTH_ENDS, EITHER_END = 0, 1, 2
AGES = 32
TILE = 16
IMPORTANT, FIRST_REGION, REGION_TINTS = 1, 2, 7
_THIN = 0.9


class Planes(NamedTuple):
    ink: np.ndarray
    tint: np.ndarray
    cover: np.ndarray  # of roads that the search ever reaches
    when: np.ndarray  # (height, width, channels); set only under cover


class Timing(NamedTuple):
    """When each road is reached, in up to three channels: given by road, or by the road's ends."""

    rule: int
    times: tuple[np.ndarray, np.ndarray, np.ndarray]
    tail: np.ndarray
    head: np.ndarray


class Style(NamedTuple):
    width: np.ndarray  # in pixels, for each weight
    ink: np.ndarray
    cover: np.ndarray
    road_edge: np.ndarray
    road_reverse: np.ndarray
    region: np.ndarray  # for each edge, or empty
    strength: np.ndarray  # likewise


@with_methods
class _Pen(NamedTuple):
    planes: Planes
    ink: float
    cover: float
    tint: int
    when: tuple[int, int, int]

    def dab(self, x: int, y: int, coverage: float) -> None:
        ink = int(coverage * self.ink)
        if ink > self.planes.ink[y, x]:
            self.planes.ink[y, x], self.planes.tint[y, x] = ink, self.tint
        if self.cover:
            self.reach(x, y, int(coverage * self.cover))

    def speck(self, x: int, y: int, share: float) -> None:
        """Thin lines add up to their limit, so that far-off streets blur into an even tone."""
        old = self.planes.ink[y, x]
        self.planes.ink[y, x] = max(old, int(min(old + share * self.ink + 0.5, self.ink)))
        if self.tint and share * self.ink * 2 > old:
            self.planes.tint[y, x] = self.tint
        if self.cover:
            self.reach(x, y, int(min(self.planes.cover[y, x] + 1.5 * share * self.cover + 0.5, self.cover)))

    def reach(self, x: int, y: int, cover: int) -> None:
        old, when = self.planes.cover[y, x], self.planes.when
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
def _time_of(timing: Timing, times: np.ndarray, road: int, edge: int) -> int:
    if not len(times):
        return NEVER
    if timing.rule == BY_ROAD:
        return times[road]
    at_tail, at_head = times[timing.tail[edge]], times[timing.head[edge]]
    return max(at_tail, at_head) if timing.rule == BOTH_ENDS else min(at_tail, at_head)


@kernel
def rasterise(
    lines: Lines, blocks: np.ndarray, place: Placement, style: Style, timing: Timing, planes: Planes
) -> None:
    height, width = planes.ink.shape
    points, (first, second, third) = lines.points, timing.times
    for block in blocks:
        for number in range(block * BLOCK, min((block + 1) * BLOCK, len(lines.weight))):
            road = natural(number)
            weight, edge, tint = lines.weight[road], natural(style.road_edge[road]), 0
            thickness, ink = style.width[weight], style.ink[weight]
            if len(style.strength):
                back = style.road_reverse[road]
                strength = max(style.strength[edge], style.strength[edge if back < 0 else back])
                thickness = style.width[0] + strength * (style.width[2] - style.width[0]) * (
                    0.4 if len(style.region) else 1
                )
                ink, tint = 70 + 110.0 * strength, IMPORTANT if strength > 0.3 else 0
            if len(style.region):
                tint = FIRST_REGION + natural(style.region[edge]) % REGION_TINTS
            when = (
                _time_of(timing, first, road, edge),
                _time_of(timing, second, road, edge),
                _time_of(timing, third, road, edge),
            )
            pen = _Pen(planes, ink, style.cover[weight] if min(when) < NEVER else 0.0, tint, when)
            for point in range(lines.first[road], lines.first[road + 1] - 1):
                at = natural(point)
                x, y = points[at, 0] * place.scale - place.left, -points[at, 1] * place.scale - place.top
                across, down = (
                    (points[at + 1, 0] - points[at, 0]) * place.scale,
                    (points[at, 1] - points[at + 1, 1]) * place.scale,
                )
                if thickness <= _THIN:
                    _hairline(pen, x, y, across, down, thickness)
                elif min(x, x + across) < width + thickness and max(x, x + across) > -thickness:
                    capsule(pen, width, height, x, y, across, down, thickness / 2)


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
    tiles: np.ndarray,
    roads: np.ndarray,
    search: np.ndarray,
    positions: np.ndarray,
    ageing: float,
    image: np.ndarray,
) -> None:
    """`roads` has a colour for each tint and ink; `search` for each set of channels and age."""
    height, width = image.shape
    for y in range(height):
        for tile in range(tiles.shape[1]):
            if not tiles[y // TILE, tile]:
                continue
            for column in range(tile * TILE, min((tile + 1) * TILE, width)):
                x = natural(column)
                value = natural(roads[planes.tint[y, x], planes.ink[y, x]])
                if planes.cover[y, x]:
                    reached, youngest = 0, NEVER
                    for channel in range(planes.when.shape[2]):
                        age = positions[channel] - planes.when[y, x, channel]
                        reached, youngest = reached | (age >= 0) << channel, min(youngest, natural(age))
                    shade = natural(int(min(youngest * ageing, AGES - 1)))
                    value = blend(
                        value,
                        natural(search[natural(reached), shade]),
                        (planes.cover[y, x] + 1) * (reached != 0),
                    )
                image[y, x] = value


@kernel
def stretch(source: np.ndarray, columns: np.ndarray, rows: np.ndarray, image: np.ndarray) -> None:
    """Nearest-neighbour scaling: `columns` and `rows` say where each pixel comes from."""
    for y in range(len(rows)):
        line, out = source[natural(rows[y])], image[y]
        for x in range(len(columns)):
            out[x] = line[natural(columns[x])]
