"""Compiled drawing of lines. Qt's wide antialiased pens are a hundred times too slow for a road map."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods


class Brush(Protocol):
    def dab(self, x: int, y: int, depth: float) -> None:
        """Paint a pixel that lies so deep inside a wide line. From a depth of 1 it is wholly covered."""


class ImageBrush(Brush, Protocol):
    @property
    def image(self) -> np.ndarray: ...


class Placement(NamedTuple):
    """Pixel = plane * (scale, -scale) - (left, top)."""

    scale: float
    left: float
    top: float


@inline
def blend(under: int, over: int, alpha: int) -> int:
    """Premultiplied ARGB colours, with alpha from 0 to 256."""
    red_blue = ((under & 0xFF00FF) * (256 - alpha) + (over & 0xFF00FF) * alpha) >> 8
    alpha_green = (under >> 8 & 0xFF00FF) * (256 - alpha) + (over >> 8 & 0xFF00FF) * alpha
    return (alpha_green & 0xFF00FF00) | (red_blue & 0xFF00FF)


@inline
def paint_pixel(image: np.ndarray, x: int, y: int, colour: int, opacity: float) -> None:
    image[y, x] = blend(natural(image[y, x]), colour, int(opacity * 256))


@with_methods
class Paint(NamedTuple):
    image: np.ndarray
    colour: int
    opacity: float

    def dab(self, x: int, y: int, depth: float) -> None:
        paint_pixel(self.image, x, y, self.colour, min(depth, 1.0) * self.opacity)


@with_methods
class Coat(NamedTuple):
    """Paints no pixel twice, or the joints of a line would show as beads. Clear `covered` after it."""

    paint: Brush
    covered: np.ndarray

    def dab(self, x: int, y: int, depth: float) -> None:
        coverage, before = int(min(depth, 1.0) * 255), natural(self.covered[y, x])
        if coverage > before:
            self.paint.dab(x, y, (coverage - before) / (255 - before))
            self.covered[y, x] = coverage


@inline
def visible_part(
    start: float, span: float, low: float, high: float, begin: float, end: float
) -> tuple[float, float]:
    """Narrow the range of t for which `start + t * span` lies between low and high."""
    if span == 0:
        return begin, end if low <= start <= high else -1.0
    at_low, at_high = (low - start) / span, (high - start) / span
    return max(begin, min(at_low, at_high)), min(end, max(at_low, at_high))


@kernel
def capsule(
    brush: Brush, width: int, height: int, x: float, y: float, across: float, down: float, radius: float
) -> None:
    """A line with round ends, antialiased by each pixel's distance from it."""
    reach = radius + 0.5
    if min(x, x + across) > width + reach or max(x, x + across) < -reach:
        return
    inverse = 1 / max(across * across + down * down, 1e-12)
    for row in range(int(max(min(y, y + down) - reach, 0.0)), int(min(max(y, y + down) + reach + 1, height))):
        begin, end = visible_part(y, down, row + 0.5 - reach, row + 0.5 + reach, 0.0, 1.0)
        if begin > end:
            continue
        a = x + begin * across
        b = x + end * across
        to_y = row + 0.5 - y
        for column in range(int(max(min(a, b) - reach, 0.0)), int(min(max(a, b) + reach + 1, width))):
            to_x = column + 0.5 - x
            along = min(max((to_x * across + to_y * down) * inverse, 0.0), 1.0)
            squared = (to_x - along * across) ** 2 + (to_y - along * down) ** 2
            if squared < reach * reach:
                brush.dab(natural(column), natural(row), reach - math.sqrt(squared))


@kernel
def stroke(
    brush: Brush,
    width: int,
    height: int,
    place: Placement,
    points: np.ndarray,
    radius: float,
    dot_spacing: float,
) -> None:
    """A polyline; with a spacing, as dots. Points very near the last are skipped."""
    x = y = travelled = 0.0
    for at in range(len(points)):
        next_x, next_y = points[at, 0] * place.scale - place.left, -points[at, 1] * place.scale - place.top
        across, down = next_x - x, next_y - y
        length = math.sqrt(across * across + down * down)
        if at and length < max(2.0, radius) and at < len(points) - 1:
            continue
        if at and not dot_spacing:
            capsule(brush, width, height, x, y, across, down, radius)
        elif at:
            begin, end = visible_part(x, across, -radius, width + radius, 0.0, 1.0)
            begin, end = visible_part(y, down, -radius, height + radius, begin, end)
            dot = math.ceil((travelled + begin * length) / dot_spacing)
            while begin <= end and dot * dot_spacing < travelled + end * length:
                share = (dot * dot_spacing - travelled) / length
                capsule(brush, width, height, x + share * across, y + share * down, 0.0, 0.0, radius)
                dot += 1
            travelled += length
        x, y = next_x, next_y


@kernel
def discs(paint: ImageBrush, place: Placement, points: np.ndarray, radius: float) -> None:
    height, width = paint.image.shape
    for at in range(len(points)):
        x, y = points[at, 0] * place.scale - place.left, -points[at, 1] * place.scale - place.top
        capsule(paint, width, height, x, y, 0.0, 0.0, radius)


@inline
def arc(
    brush: Brush, width: int, height: int, x: float, y: float, across: float, down: float, radius: float
) -> None:
    """A shortcut, bowed as `curves.bow` does it. Without a length it is a dot."""
    span = abs(across) + abs(down)
    if max(-x, x - width, -y, y - height) > span + radius + 1:
        return
    pieces = int(min(math.sqrt(span), 24.0)) + 1
    last_x, last_y = x, y
    for piece in range(1, pieces + 1):
        t = piece / pieces
        next_x = x + t * across - 0.6 * t * (1 - t) * down
        next_y = y + t * down + 0.6 * t * (1 - t) * across
        capsule(brush, width, height, last_x, last_y, next_x - last_x, next_y - last_y, radius)
        last_x, last_y = next_x, next_y
