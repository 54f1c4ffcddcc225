"""Road signs for OSM's restriction values, on the map and as icons."""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QIcon, QPainter, QPainterPath, QPixmap

from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Box
from explorer.ui.paint.style import mixed
from explorer.ui.widgets.theme import Theme

NO_ENTRY = "no_entry"
CLOSED_ROAD = "closed"
_RADIUS = 10  # signs are designed in a circle of this size around the origin


def _arrow(move: str) -> tuple[QPainterPath, tuple[float, float], tuple[float, float]]:
    """Returns the shaft of a sign's arrow, its tip, and its direction there."""
    if move == "straight_on":
        shaft = QPainterPath(QPointF(0, 5.4))
        shaft.lineTo(0, -2)
        return shaft, (0, -6.3), (0, -1)
    if move == "u_turn":
        shaft = QPainterPath(QPointF(3.1, 4.6))
        shaft.arcTo(QRectF(-2.5, -4.6, 5.6, 5.6), 0, 180)
        shaft.lineTo(-2.5, 1.5)
        return shaft, (-2.5, 5.4), (0, 1)
    side = 1 if move == "right_turn" else -1
    shaft = QPainterPath(QPointF(-2.6 * side, 5))
    shaft.lineTo(-2.6 * side, 1.2)
    shaft.quadTo(-2.6 * side, -1.9, 0.6 * side, -1.9)
    shaft.lineTo(2 * side, -1.9)
    return shaft, (6 * side, -1.9), (side, 0)


def draw_sign(painter: QPainter, theme: Theme, value: str, greyed: bool, radius: float) -> None:
    """Draws it with its corner at the origin. A value without a sign of its own gets "no entry"."""
    rule, _, move = value.partition("_")
    white = mixed(theme["on_sign"], theme["disabled"], 0.3) if greyed else theme["on_sign"]
    colour = theme["disabled" if greyed else "mandatory" if rule == "only" else "ban"]
    ink = mixed(theme["sign_ink"], theme["disabled"], 0.6) if greyed else theme["sign_ink"]
    painter.translate(radius + 1, radius + 1)
    painter.scale(radius / _RADIUS, radius / _RADIUS)
    middle = np.zeros(2)
    symbols.disc(painter, middle, _RADIUS, colour, theme["casing"], 1.2)
    if value == CLOSED_ROAD:
        symbols.disc(painter, middle, 6.4, white, white, 0.1)
    elif rule not in ("no", "only") or move not in ("left_turn", "right_turn", "straight_on", "u_turn"):
        painter.fillRect(QRectF(-6.2, -1.9, 12.4, 3.8), white)
    elif rule == "only":
        _draw_arrow(painter, move, white)
    else:
        symbols.disc(painter, middle, 7.4, white, white, 0.1)
        _draw_arrow(painter, move, ink)
        slant = -5.4 if move == "right_turn" else 5.4  # away from the arrow's head
        painter.setPen(symbols.pen(colour, 1.5))
        painter.drawLine(QPointF(slant, -5.4), QPointF(-slant, 5.4))


def _draw_arrow(painter: QPainter, move: str, colour: QColor) -> None:
    shaft, tip, direction = _arrow(move)
    painter.strokePath(shaft, symbols.pen(colour, 2.1))
    symbols.fill(painter, symbols.arrowhead(np.array(tip), np.array(direction), 5.2), colour)


def sign(
    painter: QPainter, theme: Theme, place: np.ndarray, value: str, radius: float, greyed: bool = False
) -> Box:
    """Draws a sign centred on the place, and returns its box."""
    radius = round(2 * radius) / 2
    left, top, _, _ = box = symbols.box_around(place, radius + 1)
    side = math.ceil(2 * radius + 2)
    symbols.stamp(painter, left, top, (side, side), draw_sign, theme, value, greyed, radius)
    return box


@cache
def sign_icon(theme: Theme, value: str, greyed: bool = False) -> QIcon:
    icon = QIcon()
    for side in (18, 24, 36, 48, 72):
        image = symbols.sprite(draw_sign, (side, side), 1.0, theme, value, greyed, side / 2 - 1)
        for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):  # a tint would change what the sign says
            icon.addPixmap(QPixmap.fromImage(image), mode)
    return icon
