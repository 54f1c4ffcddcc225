"""The layer at the map's edge: the scale bar and the data's credit."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.support.text import distance, number
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.theme import Theme

_EDGE = 14
_LONGEST_SCALE = 110
_INVENTED = "No coordinates: this layout is invented"


def paint_scale_and_credit(frame: Frame, painter: QPainter) -> None:
    """Paints the scale in the first pane, and the credit in the last."""
    graph = frame.graph
    if frame.pane == 0 and graph.has_coordinates and (graph.lonlat or not frame.atlas.is_diagram):
        _paint_scale(frame, painter)
    elif frame.pane == 0 and graph.node_count and not graph.has_coordinates:
        place = np.array([_EDGE + symbols.text_width(_INVENTED, 11) / 2, frame.viewport.height - 12])
        symbols.label(painter, frame.theme, place, _INVENTED, "muted", 11)
    if frame.pane == len(frame.scene.panes) - 1 and graph.attribution:
        _paint_credit(frame, painter)


def _paint_credit(frame: Frame, painter: QPainter) -> None:
    view = frame.viewport
    text = symbols.shortened(frame.graph.attribution, 200)
    room = view.width - 20 - (_LONGEST_SCALE + _EDGE) * (frame.pane == 0)
    size = 10 if symbols.text_width(text, 10) <= room else 8
    if symbols.text_width(text, size) > room:
        text = symbols.shortened(text, max(int(len(text) * room / symbols.text_width(text, size)), 2))
    width = symbols.text_width(text, size) + 12
    box = (view.width - width, view.height - 16, width, 16)
    painter.fillRect(QRectF(*box), frame.theme.faded("map", 0.8))
    symbols.centred_text(
        painter, np.array([view.width - width / 2, view.height - 8]), text, frame.theme["muted"], size
    )
    frame.taken.append(box)


def _paint_scale(frame: Frame, painter: QPainter) -> None:
    view, lonlat = frame.viewport, frame.graph.lonlat
    units_a_point = (frame.atlas.projection.metres_per_unit(view.y) if lonlat else 1.0) / view.scale
    longest = _LONGEST_SCALE * units_a_point
    decade = 10.0 ** math.floor(math.log10(longest))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= longest)
    span = round(length / units_a_point)
    text = distance(length) if lonlat else number(length)
    size = (max(span, symbols.label_size(text, 11)[0]) + 2 * _EDGE, 34)
    symbols.stamp(painter, 0, view.height - size[1], size, _draw_scale, frame.theme, span, text)
    frame.taken.append((0, view.height - size[1], *size))


def _draw_scale(painter: QPainter, theme: Theme, span: int, text: str) -> None:
    bracket = symbols.polyline(np.array([(0, 17), (0, 22), (span, 22), (span, 17)]) + np.array([_EDGE, 0]))
    for role, width in (("map", 4.0), ("muted", 1.4)):
        painter.setPen(symbols.pen(theme[role], width))
        painter.drawPolyline(bracket)
    painter.translate(_EDGE + max((span - symbols.label_size(text, 11)[0]) / 2, 0), 2)
    symbols.draw_label(painter, theme, text, "muted", 11, False)
