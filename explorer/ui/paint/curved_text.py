"""Text that follows a line on the screen."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from PySide6.QtGui import QPainter

from explorer.model.geometry.curves import lengths_along, points_at
from explorer.ui.paint import symbols
from explorer.ui.widgets.theme import Theme

_SHARPEST_BEND = math.radians(24)  # between one letter and the next
_LEAST_STRAIGHTNESS = 0.875  # of a stretch: its chord over its length
_SAMPLES = np.linspace(-1, 1, 13)
_CARRIED_ON = np.linspace(-1.5, 1.5, 41)  # a name may be a little longer than its street
# Letters that keep their shape when they stand alone. Other scripts go on straight stretches only.
_SEPARABLE = re.compile("[ -\u02ff\u0370-\u0482\u1e00-\u2027\u3041-\u3096\u30a1-\u9fff]*")


class CurvedText(NamedTuple):
    """The letters of a text along a curve. Their places are measured from `centre`."""

    centre: np.ndarray
    pieces: list[str]  # its letters, or on a straight stretch the whole text
    spots: np.ndarray
    angles: np.ndarray
    spine: np.ndarray  # points close together, from its first letter to its last

    @property
    def up(self) -> np.ndarray:
        heading = self.angles[len(self.angles) // 2]
        return np.array([math.sin(heading), -math.cos(heading)])


def curved_text(
    text: str, size: int, line: np.ndarray, along: np.ndarray, middle: float
) -> CurvedText | None:
    """Returns the text upright and centred so far along the line, or None where that bends too much."""
    reach = min(0.55 * symbols.text_width(text, size), middle, along[-1] - middle)
    stretch = points_at(line, along, middle + reach * _SAMPLES)
    if math.dist(stretch[0], stretch[-1]) < 2 * reach * _LEAST_STRAIGHTNESS:
        return None
    if stretch[-1, 0] < stretch[0, 0]:
        stretch = stretch[::-1]
    coefficients = _simplest_fit(stretch, most_degree=3 if _SEPARABLE.fullmatch(text) else 1)
    if coefficients is None:
        return None
    centre = coefficients[0]
    curve = polyval(_CARRIED_ON, coefficients).T - centre
    distances = lengths_along(curve)
    distances -= distances[len(curve) // 2]
    pieces = list(text) if len(coefficients) > 2 else [text]
    widths = np.array([symbols.text_width(piece, size) for piece in pieces])
    half = widths.sum() / 2
    marks = np.cumsum(widths) - widths / 2 - half
    across, down = (points_at(curve, distances, marks + 2) - points_at(curve, distances, marks - 2)).T
    angles = np.unwrap(np.arctan2(down, across))
    if np.abs(np.diff(angles)).max(initial=0) > _SHARPEST_BEND:
        return None
    spine = points_at(curve, distances, np.linspace(3 - half, half - 3, int(half / 3) + 2))
    return CurvedText(centre, pieces, points_at(curve, distances, marks), angles, spine)


def _simplest_fit(stretch: np.ndarray, most_degree: int) -> np.ndarray | None:
    """Returns the polynomial of least degree that stays within a few points of the stretch."""
    for degree in range(1, most_degree + 1):
        coefficients = polyfit(_SAMPLES, stretch, degree)
        if np.abs(polyval(_SAMPLES, coefficients).T - stretch).max() < 1.5 * degree:
            return coefficients
    return None


def draw_curved(painter: QPainter, theme: Theme, text: CurvedText, size: int, origin: np.ndarray) -> None:
    """Draws it with its centre at `origin`. Halos come first, so that none covers a neighbouring letter."""
    start = painter.transform()
    for is_halo in (True, False):
        for piece, spot, angle in zip(text.pieces, text.spots + origin, text.angles, strict=True):
            painter.translate(*spot)
            painter.rotate(math.degrees(angle))
            if is_halo:
                symbols.halo(painter, theme, piece, size)
            else:
                symbols.centred_text(painter, np.zeros(2), piece, theme["label"], size)
            painter.setTransform(start)
