"""Signs, arrows and text, in screen points. The layers and the legend share them."""

import math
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


@lru_cache(maxsize=1500)
def _lettering(text: str, theme: Theme, role: str, size: float, density: float) -> QImage:
    """Outlining text is slow, so each label is drawn once."""
    metrics, path = QFontMetricsF(font(size)), QPainterPath()
    path.addText(_HALO, _HALO + metrics.ascent(), font(size), text)
    extent = (
        math.ceil((side + 2 * _HALO) * density)
        for side in (metrics.horizontalAdvance(text), metrics.height())
    )
    image = QImage(next(extent), next(extent), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(path, pen(theme.faded("map", 0.9), 1.3 * _HALO))
        painter.fillPath(path, theme[role])
    return image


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
    image = _lettering(text[:80], theme, role, size, painter.device().devicePixelRatioF())
    extent = image.deviceIndependentSize()
    painter.save()
    painter.translate(round(place[0]), round(place[1]))
    painter.rotate(angle)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(QPointF(-(extent.width() // 2), -(extent.height() // 2)), image)
    painter.restore()


def no_entry(painter: QPainter, theme: Theme, place: np.ndarray, radius: float) -> None:
    disc(painter, place, radius, theme["ban"], theme["casing"], 1.2)
    painter.fillRect(
        QRectF(place[0] - 0.6 * radius, place[1] - 0.19 * radius, 1.2 * radius, 0.38 * radius),
        theme["on_sign"],
    )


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


def pin(painter: QPainter, theme: Theme, tip: np.ndarray, role: str, size: float = 11) -> None:
    """The letter tells the two apart without colour."""
    centre, shape = tip - (0, 1.9 * size), QPainterPath(point(tip))
    shape.arcTo(QRectF(centre[0] - size, centre[1] - size, 2 * size, 2 * size), -32, 244)
    shape.closeSubpath()
    painter.setPen(pen(theme["casing"], 1.6))
    painter.setBrush(theme[role])
    painter.drawPath(shape)
    centred_text(painter, centre, role[0].upper(), theme["on_pin"], 1.2 * size, bold=True)


def diamond(painter: QPainter, theme: Theme, place: np.ndarray, role: str, radius: float) -> None:
    corners = place + radius * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
    fill(painter, QPolygonF([point(corner) for corner in corners]), theme[role], theme["casing"])
