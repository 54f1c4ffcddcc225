"""The layer of arrowheads that show which way the route goes."""

import math

import numpy as np
from PySide6.QtGui import QPainter

from explorer.model.geometry.curves import lengths_along, points_at
from explorer.model.search.pane_search import PaneSearch
from explorer.support.memo import memo_by
from explorer.ui.paint import style, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.theme import Theme

_SPACING = 84  # points
_MOST_ARROWS = 20_000  # along the whole route, in view or not
_ANGLE_STEP = 6  # degrees; each angle is a sprite


def shows_route_arrows(frame: Frame) -> bool:
    """Returns whether the route stands, on a map. A diagram's edges have arrowheads of their own."""
    has_route = frame.search is not None and len(frame.search.route) > 1
    return has_route and frame.route_share == 1 and not frame.atlas.is_diagram


@memo_by(lambda spacing: spacing)
def _arrows(search: PaneSearch, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Returns the arrows' places in the plane, and their angles on the screen."""
    route = search.route
    along = lengths_along(route)
    distances = np.arange(spacing / 2, along[-1] - spacing / 4, max(spacing, along[-1] / _MOST_ARROWS))
    behind, ahead = (points_at(route, along, distances + side * spacing / 20) for side in (-1, 1))
    across, up = (ahead - behind).T
    angles = np.round(np.degrees(np.arctan2(-up, across)) / _ANGLE_STEP).astype(int) * _ANGLE_STEP
    return points_at(route, along, distances), angles


def paint_route_arrows(frame: Frame, painter: QPainter) -> None:
    view = frame.viewport
    # The spacing goes in steps, so that the arrows hold still while the map is panned or zoomed a little.
    spacing = 2 ** (round(2 * math.log2(_SPACING * frame.display.type_scale / view.scale)) / 2)
    points, angles = _arrows(frame.search, spacing)
    spots = view.to_screen(points)
    seen = view.shows(spots)
    half = round(0.7 * style.route_width(frame) + 6)
    for (x, y), angle in zip(spots[seen].tolist(), angles[seen].tolist(), strict=True):
        symbols.stamp(
            painter, x - half, y - half, (2 * half, 2 * half), _draw_arrow, frame.theme, half, angle
        )


def _draw_arrow(painter: QPainter, theme: Theme, half: int, angle: int) -> None:
    painter.translate(half, half)
    painter.rotate(angle)
    corners = half * np.array([(0.75, 0), (-0.5, 0.75), (-0.25, 0), (-0.5, -0.75)])
    symbols.fill(painter, symbols.polyline(corners), theme["route"], theme["casing"])
