"""Which parts of a pane are taken, so that labels cover neither each other nor anything that matters."""

import math
from collections.abc import Iterable

import numpy as np
from PySide6.QtGui import QPainter

from explorer.model.geometry.curves import sampled_within
from explorer.ui.paint import style, symbols
from explorer.ui.paint.frame import Box, Frame
from explorer.ui.paint.viewport import Viewport

CELL = 3  # points
_TAG_SIZE = 11


def footprint(centres: np.ndarray, radius: float, size: tuple[int, int]) -> np.ndarray:
    """Returns which cells of a box of this size lie near any of the centres."""
    across, down = (CELL * (np.arange(math.ceil(side / CELL)) + 0.5) for side in size)
    gaps = (across[None, :, None] - centres[:, 0]) ** 2 + (down[:, None, None] - centres[:, 1]) ** 2
    return gaps.min(axis=2) <= radius**2


def solid(size: tuple[float, float]) -> np.ndarray:
    return np.ones((math.ceil(size[1] / CELL), math.ceil(size[0] / CELL)), bool)


class LabelSpace:
    """A grid of taken cells. It is fixed to the plane, or labels would flicker while the map is panned."""

    def __init__(self, view: Viewport, taken: Iterable[Box] = ()) -> None:
        self._size = (view.width, view.height)
        self._left, self._top = (view.to_screen(np.zeros(2)) % CELL).tolist()
        self._taken = np.zeros((int(view.height / CELL), int(view.width / CELL)), bool)
        for box in taken:
            self.block(box)

    def block(self, box: Box) -> None:
        left, top = (box[0] - self._left) / CELL, (box[1] - self._top) / CELL
        width, height = box[2] / CELL, box[3] / CELL
        rows = slice(max(int(top), 0), max(math.ceil(top + height), 0))
        self._taken[rows, max(int(left), 0) : max(math.ceil(left + width), 0)] = True

    def block_line(self, line: np.ndarray, radius: float) -> None:
        if not self._taken.size:
            return
        spots = sampled_within(line, self._size, CELL / 2) - (self._left, self._top)
        columns, rows = (spots / CELL).astype(int).T
        steps = np.arange(-round(radius / CELL), round(radius / CELL) + 1)
        height, width = self._taken.shape
        rows = (rows[:, None, None] + steps[:, None]).clip(0, height - 1)
        self._taken[rows, (columns[:, None, None] + steps).clip(0, width - 1)] = True

    def _part(self, left: float, top: float, cells: np.ndarray) -> np.ndarray | None:
        row, column = round((top - self._top) / CELL), round((left - self._left) / CELL)
        part = self._taken[row : row + cells.shape[0], column : column + cells.shape[1]]
        return part if row >= 0 and column >= 0 and part.shape == cells.shape else None

    def claim(self, left: float, top: float, cells: np.ndarray) -> bool:
        """Takes these cells if all are free and in the pane, and returns whether it did."""
        part = self._part(left, top, cells)
        if part is None or np.count_nonzero(part & cells):
            return False
        part |= cells
        return True

    def overlap(self, corner: np.ndarray, cells: np.ndarray) -> int:
        """Returns how many of these cells are taken. Off the pane, all are."""
        part = self._part(corner[0], corner[1], cells)
        return cells.size if part is None else int(np.count_nonzero(part & cells))


def label_space_of(frame: Frame) -> LabelSpace:
    """Returns the space taken so far. The route counts before it appears, so that labels hold still."""
    view = frame.viewport
    room = LabelSpace(view, frame.taken)
    lines = [frame.search.route] if frame.search else []
    lines += [frame.search.unpacking.packed] if frame.search and frame.search.unpacking else []
    lines += [layer.line for layer in frame.feature_layers if layer.line is not None]
    for line in lines:
        room.block_line(view.to_screen(line), style.route_width(frame) / 2)
    return room


def has_room_for_tag(frame: Frame, place: np.ndarray, text: str) -> bool:
    width, height = symbols.tag_size(text, _TAG_SIZE * frame.display.type_scale)
    left, top = place[0] - width / 2, place[1] - height / 2
    return not any(
        x < left + width and left < x + w and y < top + height and top < y + h for x, y, w, h in frame.taken
    )


def paint_tag(frame: Frame, painter: QPainter, place: np.ndarray, text: str, rim_role: str) -> None:
    size = _TAG_SIZE * frame.display.type_scale
    frame.taken.append(symbols.tag(painter, frame.theme, place, text, ("text", "panel", rim_role), size))
