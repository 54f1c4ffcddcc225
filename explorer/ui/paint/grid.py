"""How several panes share a rectangle, in the window and in exported pictures."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.ui.paint.viewport import Size

_LINE = 2  # points between panes
_ASPECTS = (1.0, 1.5)  # the user soon looks at a part of the graph, so its own shape counts only so far


def best_rows(panes: int, size: Size, header: float, bounds: np.ndarray) -> tuple[int, ...]:
    """Returns how many panes stand in each row, so that a map with these bounds is largest in them."""
    width, height = np.ptp(bounds, axis=0).tolist()
    aspect = min(max(width / height, _ASPECTS[0]), _ASPECTS[1]) if height else _ASPECTS[1]

    def map_height(rows: int) -> float:
        return min(size[0] / math.ceil(panes / rows) / aspect, size[1] / rows - header)

    rows = max(range(1, panes + 1), key=map_height)
    return tuple(panes // rows + (row < panes % rows) for row in range(rows))


def pane_boxes(rows: Sequence[int], size: tuple[int, int]) -> list[tuple[int, int, int, int]]:
    """Returns left, top, width and height of each pane. A row with fewer panes has wider ones."""
    return [
        (left, top, width, height)
        for panes, (top, height) in zip(rows, _spans(len(rows), size[1]), strict=True)
        for left, width in _spans(panes, size[0])
    ]


def grid_size(rows: Sequence[int], pane: Size) -> tuple[int, int]:
    """Returns the size of a grid whose smallest pane has this size."""
    return round(rows[0] * (pane[0] + _LINE) - _LINE), round(len(rows) * (pane[1] + _LINE) - _LINE)


def _spans(parts: int, length: int) -> list[tuple[int, int]]:
    """Returns the start and the length of equal parts, with a line between neighbours."""
    each = (length - _LINE * (parts - 1)) // parts
    return [(part * (each + _LINE), each) for part in range(parts)]
