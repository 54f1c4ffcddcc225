"""Signs, arrows and text, in screen points. The layers and the legend share them."""

import math
from collections.abc import Callable, Hashable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QPolygonF

from explorer.model.curves import lengths_along, point_at
from explorer.ui.theme import Theme

_HALO = 3


def point(place: np.ndarray) -> QPointF:
    return QPointF(float(place[0]), float(place[1]))


def pen(colour: QColor, width: float) -> QPen:
    return QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def font(size: float, bold: bool = False) -> QFont:
    chosen = QFont()
    chosen.setPixelSize(round(size))
    chosen.setBold(bold)
    return chosen


def disc(
    painter: QPainter, place: np.ndarray, radius: float, fill: QColor, rim: QColor, rim_width: float = 1.5
) -> None:
    painter.setPen(pen(rim, rim_width))
    painter.setBrush(fill)
    painter.drawEllipse(point(place), radius, radius)


def centred_text(
    painter: QPainter, place: np.ndarray, text: str, colour: QColor, size: float, bold: bool = False
) -> None:
    painter.setPen(colour)
    painter.setFont(font(size, bold))
    painter.drawText(QRectF(place[0] - 300, place[1] - 30, 600, 60), Qt.AlignmentFlag.AlignCenter, text)


@lru_cache(maxsize=2000)
def _sprite(
    draw: Callable[..., None], width: int, height: int, density: float, *arguments: Hashable
) -> QImage:
    image = QImage(
        math.ceil(width * density), math.ceil(height * density), QImage.Format.Format_ARGB32_Premultiplied
    )
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw(painter, *arguments)
    return image


def stamp(
    painter: QPainter,
    x: float,
    y: float,
    size: tuple[int, int],
    draw: Callable[..., None],
    *arguments: Hashable,
) -> None:
    """What `draw(painter, *arguments)` draws, with its corner here. It is drawn once and then copied."""
    painter.drawImage(
        round(x), round(y), _sprite(draw, *size, painter.device().devicePixelRatioF(), *arguments)
    )


@lru_cache(maxsize=2000)
def text_width(text: str, size: float) -> int:
    return math.ceil(QFontMetricsF(font(size)).horizontalAdvance(text))


def _draw_label(painter: QPainter, theme: Theme, text: str, role: str, size: float) -> None:
    path = QPainterPath()
    path.addText(_HALO, _HALO + size, font(size), text)
    painter.strokePath(path, pen(theme.faded("map", 0.9), 1.3 * _HALO))
    painter.fillPath(path, theme[role])


def label(
    painter: QPainter,
    theme: Theme,
    place: np.ndarray,
    text: str,
    role: str,
    size: float = 11,
    angle: float = 0,
) -> None:
    """Text with a halo, centred on the place."""
    width, height = text_width(text[:80], size) + 2 * _HALO, round(1.3 * size) + 2 * _HALO
    painter.save()
    painter.translate(round(place[0]), round(place[1]))
    painter.rotate(angle)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    stamp(painter, -width / 2, -height / 2, (width, height), _draw_label, theme, text[:80], role, size)
    painter.restore()


def no_entry(painter: QPainter, theme: Theme, place: np.ndarray, radius: float) -> None:
    disc(painter, place, radius, theme["ban"], theme["casing"], 1.2)
    bar = QRectF(place[0] - 0.6 * radius, place[1] - 0.19 * radius, 1.2 * radius, 0.38 * radius)
    painter.fillRect(bar, theme["on_sign"])


def arrowhead(tip: np.ndarray, direction: np.ndarray, size: float) -> QPolygonF:
    side = np.array([-direction[1], direction[0]]) * 0.48 * size
    return QPolygonF([point(tip), point(tip - direction * size + side), point(tip - direction * size - side)])


def fill(painter: QPainter, shape: QPolygonF, colour: QColor, rim: QColor | None = None) -> None:
    painter.setPen(pen(rim, 1.2) if rim else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(colour)
    painter.drawPolygon(shape)


def arrow(painter: QPainter, theme: Theme, line: np.ndarray, role: str, width: float) -> None:
    """Along a line that is already smooth."""
    length, size = lengths_along(line), 3 * width + 2
    shaft = QPolygonF(
        [QPointF(x, y) for x, y in line[length <= length[-1] - 0.5 * size].clip(-1e5, 1e5).tolist()]
    )
    for colour, extra in ((theme["casing"], 2.4), (theme[role], 0.0)):
        painter.setPen(pen(colour, width + extra))
        painter.drawPolyline(shaft)
    heading = line[-1] - point_at(line, max(length[-1] - size, 0.0))[0]
    fill(
        painter,
        arrowhead(line[-1], heading / max(np.hypot(*heading), 1e-9), size),
        theme[role],
        theme["casing"],
    )


def _draw_pin(painter: QPainter, theme: Theme, role: str) -> None:
    """The letter tells the two apart without colour."""
    shape = QPainterPath(QPointF(13, 34))
    shape.arcTo(QRectF(2, 2, 22, 22), -32, 244)
    shape.closeSubpath()
    painter.setPen(pen(theme["casing"], 1.6))
    painter.setBrush(theme[role])
    painter.drawPath(shape)
    centred_text(painter, np.array([13, 13]), role[0].upper(), theme["on_pin"], 13, bold=True)


def pin(painter: QPainter, theme: Theme, tip: np.ndarray, role: str) -> None:
    stamp(painter, tip[0] - 13, tip[1] - 34, (26, 36), _draw_pin, theme, role)


def diamond(painter: QPainter, theme: Theme, place: np.ndarray, role: str, radius: float) -> None:
    corners = place + radius * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
    fill(painter, QPolygonF([point(corner) for corner in corners]), theme[role], theme["casing"])
