"""Signs, arrows and text, in screen points. The layers and the legend share them."""

import math
from collections.abc import Callable, Hashable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
)

from explorer.model.geometry.curves import lengths_along, point_at
from explorer.ui.paint.frame import Box
from explorer.ui.widgets.theme import Theme

TagRoles = tuple[str, str, str]  # the colours of a tag's text, plate and rim

HALO = 3
# PySide makes each enum when it is first used, which is not safe in a worker.
_RASTER = QPaintEngine.Type.Raster
SMOOTH = QPainter.RenderHint.Antialiasing
_SPRITE_FORMAT = QImage.Format.Format_ARGB32_Premultiplied
_CLEAR = Qt.GlobalColor.transparent
_UNHINTED = QFont.HintingPreference.PreferNoHinting
_GREY_EDGES = QFont.StyleStrategy.NoSubpixelAntialias
_ROUND = (Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
_BEVELLED = Qt.PenJoinStyle.BevelJoin
NO_PEN = Qt.PenStyle.NoPen


def point(place: np.ndarray) -> QPointF:
    return QPointF(float(place[0]), float(place[1]))


def pen(colour: QColor, width: float) -> QPen:
    return QPen(colour, width, *_ROUND)


def quick_pen(colour: QColor, width: float) -> QPen:
    """Returns a pen for lines that are smooth anyway. Round joins would treble the time."""
    chosen = pen(colour, width)
    chosen.setJoinStyle(_BEVELLED)
    return chosen


def polyline(points: np.ndarray) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.clip(-1e6, 1e6).tolist()])


def is_raster(painter: QPainter) -> bool:
    return painter.paintEngine().type() == _RASTER


def font(size: float, bold: bool = False) -> QFont:
    chosen = QFont()
    chosen.setPixelSize(round(size))
    chosen.setBold(bold)
    chosen.setHintingPreference(_UNHINTED)  # or the letters would not lie on their halo
    chosen.setStyleStrategy(_GREY_EDGES)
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
    painter.drawText(QPointF(place[0] - text_width(text, size, bold) / 2, place[1] + 0.36 * size), text)


def sprite(draw: Callable[..., None], size: tuple[int, int], density: float, *arguments: object) -> QImage:
    """Returns what `draw(painter, *arguments)` draws, on a clear image."""
    image = QImage(math.ceil(size[0] * density), math.ceil(size[1] * density), _SPRITE_FORMAT)
    image.setDevicePixelRatio(density)
    image.fill(_CLEAR)
    with QPainter(image) as painter:
        painter.setRenderHint(SMOOTH)
        draw(painter, *arguments)
    return image


_kept_sprite = lru_cache(maxsize=2000)(sprite)


def stamp(
    painter: QPainter,
    x: float,
    y: float,
    size: tuple[int, int],
    draw: Callable[..., None],
    *arguments: Hashable,
) -> None:
    """Calls `draw(painter, *arguments)` with the origin here. Pixels are drawn once, and then copied."""
    if is_raster(painter) and not painter.transform().isScaling():
        image = _kept_sprite(draw, size, painter.device().devicePixelRatioF(), *arguments)
        painter.drawImage(round(x), round(y), image)
        return
    painter.save()
    painter.translate(x, y)
    draw(painter, *arguments)
    painter.restore()


@lru_cache(maxsize=8000)
def text_width(text: str, size: float, bold: bool = False) -> float:
    return QFontMetricsF(font(size, bold)).horizontalAdvance(text)


def halo(painter: QPainter, theme: Theme, text: str, size: float, bold: bool = False) -> None:
    """Draws the halo behind a text that is centred on the origin."""
    path = QPainterPath()
    path.addText(-text_width(text, size, bold) / 2, 0.36 * size, font(size, bold), text)
    painter.strokePath(path, pen(theme.faded("map", 0.88), 1.15 * HALO))


def label_size(text: str, size: float, bold: bool = False) -> tuple[int, int]:
    return math.ceil(text_width(text, size, bold)) + 2 * HALO, round(1.15 * size) + 2 * HALO


def draw_label(painter: QPainter, theme: Theme, text: str, role: str, size: float, bold: bool) -> None:
    width, height = label_size(text, size, bold)
    painter.translate(width / 2, height / 2)
    halo(painter, theme, text, size, bold)
    centred_text(painter, np.zeros(2), text, theme[role], size, bold)


def label(
    painter: QPainter, theme: Theme, place: np.ndarray, text: str, role: str, size: float, bold: bool = False
) -> None:
    """Draws text with a halo, centred on the place."""
    text = shortened(text)
    width, height = label_size(text, size, bold)
    x, y = place[0] - width / 2, place[1] - height / 2
    stamp(painter, x, y, (width, height), draw_label, theme, text, role, size, bold)


def shortened(text: str, most: int = 48) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def tag_size(text: str, size: float, bold: bool = False) -> tuple[int, int]:
    return math.ceil(text_width(text, size, bold) + 0.8 * size) + 1, round(1.35 * size) + 2


def draw_tag(painter: QPainter, theme: Theme, text: str, roles: TagRoles, size: float, bold: bool) -> None:
    """Draws text on a plate."""
    width, height = tag_size(text, size, bold)
    painter.setPen(pen(theme[roles[2]], 1))
    painter.setBrush(theme[roles[1]])
    painter.drawRoundedRect(QRectF(0.5, 0.5, width - 1, height - 1), 0.35 * size, 0.35 * size)
    centred_text(painter, np.array([width / 2, height / 2]), text, theme[roles[0]], size, bold)


def tag(
    painter: QPainter,
    theme: Theme,
    place: np.ndarray,
    text: str,
    roles: TagRoles,
    size: float,
    bold: bool = False,
) -> Box:
    """Draws text on a plate, centred on the place, and returns its box."""
    width, height = tag_size(text, size, bold)
    x, y = place[0] - width / 2, place[1] - height / 2
    stamp(painter, x, y, (width, height), draw_tag, theme, text, roles, size, bold)
    return x, y, width, height


def box_around(place: np.ndarray, radius: float) -> Box:
    return place[0] - radius, place[1] - radius, 2 * radius, 2 * radius


def arrowhead(tip: np.ndarray, direction: np.ndarray, size: float) -> QPolygonF:
    side = np.array([-direction[1], direction[0]]) * 0.48 * size
    return QPolygonF([point(tip), point(tip - direction * size + side), point(tip - direction * size - side)])


def fill(painter: QPainter, shape: QPolygonF, colour: QColor, rim: QColor | None = None) -> None:
    painter.setPen(pen(rim, 1.2) if rim else QPen(NO_PEN))
    painter.setBrush(colour)
    painter.drawPolygon(shape)


def arrow(painter: QPainter, theme: Theme, line: np.ndarray, role: str, width: float) -> None:
    """Draws an arrow along a line that is already smooth."""
    length = lengths_along(line)
    size = 3 * width + 2
    shaft = polyline(line[length <= length[-1] - 0.5 * size])
    for colour, extra in ((theme["casing"], 2.4), (theme[role], 0.0)):
        painter.setPen(quick_pen(colour, width + extra))
        painter.drawPolyline(shaft)
    heading = line[-1] - point_at(line, max(length[-1] - size, 0.0))[0]
    head = arrowhead(line[-1], heading / max(np.hypot(*heading), 1e-9), size)
    fill(painter, head, theme[role], theme["casing"])


def _draw_pin(painter: QPainter, theme: Theme, role: str, scale: float) -> None:
    """Draws a pin with S or T on it, which tells the two apart without colour."""
    painter.scale(scale, scale)
    shape = QPainterPath(QPointF(13, 34))
    shape.arcTo(QRectF(2, 2, 22, 22), -32, 244)
    shape.closeSubpath()
    painter.setPen(pen(theme["casing"], 1.6))
    painter.setBrush(theme[role])
    painter.drawPath(shape)
    centred_text(painter, np.array([13, 13]), role[0].upper(), theme["on_pin"], 13, bold=True)


def pin(painter: QPainter, theme: Theme, tip: np.ndarray, role: str, scale: float = 1.0) -> None:
    size = (math.ceil(26 * scale), math.ceil(36 * scale))
    stamp(painter, tip[0] - 13 * scale, tip[1] - 34 * scale, size, _draw_pin, theme, role, scale)


def diamond(painter: QPainter, theme: Theme, place: np.ndarray, role: str, radius: float) -> None:
    corners = place + radius * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
    fill(painter, polyline(corners), theme[role], theme["casing"])
