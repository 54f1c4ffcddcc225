"""Noting which tiles of a transparent sheet have been painted. Copying and clearing all of it is slow."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods
from explorer.ui.raster.pixels import paint_pixel

_TILE = 64  # pixels


@with_methods
class TiledPaint(NamedTuple):
    image: np.ndarray  # uint32
    colour: int
    opacity: float
    painted: np.ndarray  # bool, for each tile

    def dab(self, x: int, y: int, depth: float) -> None:
        paint_pixel(self.image, x, y, self.colour, min(depth, 1.0) * self.opacity)
        self.painted[natural(y // _TILE), natural(x // _TILE)] = True


def no_tiles(image: np.ndarray) -> np.ndarray:
    height, width = image.shape
    return np.zeros((height // _TILE + 1, width // _TILE + 1), np.bool_)


def strips(painted: np.ndarray) -> Iterator[tuple[int, int, int, int]]:
    """Yields left, top, width and height of each strip of painted tiles. They may reach beyond the image."""
    rows, columns = np.nonzero(np.diff(painted, axis=1, prepend=False, append=False))
    for row, begin, end in zip(
        rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True
    ):
        yield begin * _TILE, row * _TILE, (end - begin) * _TILE, _TILE


@inline
def _clear_tile(plane: np.ndarray, row: int, column: int) -> None:
    height, width = plane.shape
    for y in range(row * _TILE, min((row + 1) * _TILE, height)):
        for x in range(column * _TILE, min((column + 1) * _TILE, width)):
            plane[natural(y), natural(x)] = 0


@kernel
def clear(image: np.ndarray, painted: np.ndarray) -> None:
    for row in range(painted.shape[0]):
        for column in range(painted.shape[1]):
            if painted[row, column]:
                _clear_tile(image, row, column)


@kernel
def end_coat(covered: np.ndarray, coated: np.ndarray, painted: np.ndarray) -> None:
    """Clear what one line has covered, and count its tiles as painted."""
    for row in range(coated.shape[0]):
        for column in range(coated.shape[1]):
            if coated[row, column]:
                _clear_tile(covered, row, column)
                coated[row, column] = False
                painted[row, column] = True
