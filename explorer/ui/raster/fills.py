"""Compiled drawing of the scenery, which leaves the GIL to the window. Qt's painter would not."""

import math

import numpy as np

from explorer.model.geometry.scenery import Shapes
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel
from explorer.ui.raster.pixels import Paint, Placement, capsule, visible_part

_FINEST = 1.2  # pixels: a point that is nearer than this to the last one is skipped


@inline
def _add_to_row(row: np.ndarray, start: float, end: float, height: float) -> None:
    """A piece of outline within one row of pixels. The row's running sum is then the covered share."""
    last = len(row) - 2
    left, right = min(start, end), max(start, end)
    if left >= last:
        return
    if right <= 0:
        row[0] += height
        return
    if left < 0:
        outside = height * -left / (right - left)
        row[0] += outside
        height -= outside
        left = 0.0
    for column in range(int(left), int(min(right, last)) + 1):
        begin, stop = max(left, column), min(right, column + 1.0)
        part = height * (stop - begin) / (right - left) if right > left else height
        inside = (begin + stop) / 2 - column
        row[column] += part * (1 - inside)
        row[column + 1] += part * inside


@kernel
def _add_side(changes: np.ndarray, x: float, y: float, next_x: float, next_y: float) -> None:
    top, bottom = max(min(y, next_y), 0.0), min(max(y, next_y), len(changes))
    if top >= bottom:
        return
    slope = (next_x - x) / (next_y - y)
    sign = 1.0 if next_y > y else -1.0
    for row in range(int(top), math.ceil(bottom)):
        upper, lower = max(top, row), min(bottom, row + 1.0)
        _add_to_row(changes[row], x + (upper - y) * slope, x + (lower - y) * slope, sign * (lower - upper))


@kernel
def fill(paint: Paint, place: Placement, shapes: Shapes, chosen: np.ndarray, changes: np.ndarray) -> None:
    """Antialiased by exact area. `changes` is two columns wider than the image, and zero before and after."""
    points = shapes.points
    for shape in chosen:
        last = shapes.first[shape + 1] - 1
        x, y = points[last, 0] * place.scale - place.left, -points[last, 1] * place.scale - place.top
        for at in range(shapes.first[shape], last + 1):
            next_x = points[at, 0] * place.scale - place.left
            next_y = -points[at, 1] * place.scale - place.top
            if at == last or abs(next_x - x) + abs(next_y - y) >= _FINEST:
                _add_side(changes, x, y, next_x, next_y)
                x, y = next_x, next_y
    height, width = paint.image.shape
    for row in range(height):
        covered = 0.0
        for column in range(width):
            if changes[row, natural(column)]:
                covered += float(changes[row, natural(column)])
            if covered > 0.998 and paint.opacity == 1:
                paint.image[row, natural(column)] = paint.colour
            elif covered > 0.004:
                paint.dab(natural(column), row, min(covered, 1.0))
        for column in range(width + 2):
            changes[row, natural(column)] = 0


@kernel
def trace(
    paint: Paint, place: Placement, shapes: Shapes, chosen: np.ndarray, radius: float, dash: float
) -> None:
    """Each shape as a line; with a `dash`, in dashes and gaps of that length."""
    height, width = paint.image.shape
    points = shapes.points
    for shape in chosen:
        first, last = shapes.first[shape], shapes.first[shape + 1] - 1
        x, y = points[first, 0] * place.scale - place.left, -points[first, 1] * place.scale - place.top
        travelled = 0.0
        for at in range(first + 1, last + 1):
            across = points[at, 0] * place.scale - place.left - x
            down = -points[at, 1] * place.scale - place.top - y
            length = math.sqrt(across * across + down * down)
            if length == 0 or (length < 2 * _FINEST and at < last):
                continue
            begin, end = visible_part(x, across, -radius, width + radius, 0.0, 1.0)
            begin, end = visible_part(y, down, -radius, height + radius, begin, end)
            if begin <= end and not dash:
                capsule(paint, width, height, x, y, across, down, radius)
            elif begin <= end:
                period = 2 * dash
                for number in range(
                    int((travelled + begin * length) / period), int((travelled + end * length) / period) + 1
                ):
                    start = max((number * period - travelled) / length, 0.0)
                    part = min((number * period + dash - travelled) / length, 1.0) - start
                    if part > 0:
                        dash_x, dash_y = x + start * across, y + start * down
                        capsule(paint, width, height, dash_x, dash_y, part * across, part * down, radius)
            travelled += length
            x += across
            y += down
