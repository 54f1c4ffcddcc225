"""The grip by which the selected node of a drawing is moved."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.features.draw.logic.drawing import can_reshape
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Marker

_RADIUS = 10


@dataclass(frozen=True, eq=False)
class MoveGrip(Marker):
    node: int

    cursor = Qt.CursorShape.SizeAllCursor

    def outline(self) -> QRectF:
        return QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS)

    def paint(self, frame: Frame, painter: QPainter) -> None:
        theme = frame.theme
        symbols.disc(painter, self.spot, _RADIUS, theme["lit"], theme["casing"])
        for direction in np.array([(1.0, 0), (0, 1), (-1, 0), (0, -1)]):
            painter.setPen(symbols.pen(theme["casing"], 1.3))
            painter.drawLine(symbols.point(self.spot), symbols.point(self.spot + 5 * direction))
            symbols.fill(
                painter, symbols.arrowhead(self.spot + 8 * direction, direction, 4.5), theme["casing"]
            )


def move_grips(frame: Frame) -> list[MoveGrip]:
    if (junction := frame.selection.junction) is None or not can_reshape(frame.graph):
        return []
    aside = 0.7 * frame.node_radius + 14
    return [MoveGrip(frame.spot(junction.node) + np.array([aside, -aside]), junction.node)]
