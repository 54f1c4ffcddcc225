"""Many lines as Qt paths. Qt takes quadratic time over one long path, so they come in batches."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from explorer.graph.arrays import owners, select_lists
from explorer.ui.paint.viewport import Viewport

_POINTS_A_PATH = 160
_FINEST = 0.6  # points
_OUTSIDE = 40
_WINDING = Qt.FillRule.WindingFill


def on_screen(
    view: Viewport, first: np.ndarray, points: np.ndarray, chosen: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the chosen lines' points that can make a visible difference, and the line of each."""
    first, positions = select_lists(first, chosen)
    spots = view.to_screen(points[positions])
    line = owners(first)
    spots, line = _without(spots, line, np.all(np.diff(np.round(spots / _FINEST), axis=0) == 0, axis=1))
    for axis, side in enumerate((view.width, view.height)):
        beyond = np.sign(spots[:, axis] - spots[:, axis].clip(-_OUTSIDE, side + _OUTSIDE))
        with_last = (beyond[1:] == beyond[:-1]) & (beyond[1:] != 0)
        spots, line = _without(spots, line, with_last & np.append(with_last[1:], False)[: len(with_last)])
    return spots, line


def _without(spots: np.ndarray, line: np.ndarray, needless: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Drops the needless points, except the ends of lines. `needless` starts at the second point."""
    kept = np.ones(len(spots), bool)
    kept[1:-1] = ~needless[:-1] | (line[:-2] != line[2:])
    return spots[kept], line[kept]


def _path_of(spots: np.ndarray, line: np.ndarray) -> QPainterPath:
    goes_on = np.append(line[1:] == line[:-1], False)
    path = arrayToQPath(spots[:, 0], spots[:, 1], connect=goes_on, finiteCheck=False)
    path.setFillRule(_WINDING)
    return path


def batches(spots: np.ndarray, line: np.ndarray, group: np.ndarray) -> Iterator[QPainterPath]:
    """Yields the lines as short paths. The points of one group stay in one path."""
    cuts = np.unique(np.append(group.searchsorted(group[::_POINTS_A_PATH]), len(line)))
    for begin, end in pairwise(cuts):
        yield _path_of(spots[begin:end], line[begin:end])


def stroke(painter: QPainter, pen: QPen, spots: np.ndarray, line: np.ndarray) -> None:
    for path in batches(spots, line, line):
        painter.strokePath(path, pen)
