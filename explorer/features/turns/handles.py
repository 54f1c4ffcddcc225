"""The buttons beside the edges of the inspected junction."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.model.geometry.curves import lengths_along, point_at
from explorer.model.rules.junctions import ALLOWED, BANNED, exits_after
from explorer.ui.paint import signs, symbols
from explorer.ui.paint.frame import Frame, Marker

_RADIUS = 11
_MOST_HANDLES = 40


@dataclass(frozen=True, eq=False)
class Handle(Marker):
    edge: int
    status: str  # of an exit; empty for an approach
    direction: np.ndarray
    depends: bool = False  # a long ban forbids the turn to some who arrive

    def outline(self) -> QRectF:
        return QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS).adjusted(-1, -1, 1, 1)

    def paint(self, frame: Frame, painter: QPainter) -> None:
        theme, spot, direction = frame.theme, self.spot, self.direction
        if self.status == BANNED:
            signs.sign(painter, theme, spot, signs.NO_ENTRY, _RADIUS)
            return
        if not self.status:
            chosen = self.edge == frame.selection.approach
            shape = symbols.arrowhead(spot + 10 * direction, direction, 20 if chosen else 15)
            symbols.fill(painter, shape, theme["lit" if chosen else "label"], theme["casing"])
            return
        if self.depends:
            symbols.disc(painter, spot, _RADIUS, theme["warning"], theme["casing"])
            symbols.centred_text(painter, spot, "?", theme["casing"], 14, bold=True)
            return
        symbols.disc(painter, spot, _RADIUS, theme[self.status], theme["casing"])
        painter.setPen(symbols.pen(theme["on_sign"], 2.4))
        if self.status == ALLOWED:
            painter.drawPolyline([symbols.point(spot + step) for step in ((-5, 0), (-1.5, 4), (5, -4))])
        else:
            painter.drawLine(symbols.point(spot - 6 * direction), symbols.point(spot))
            symbols.fill(painter, symbols.arrowhead(spot + 8 * direction, direction, 9), theme["on_sign"])


def handles(frame: Frame) -> list[Handle]:
    if (junction := frame.selection.junction) is None:
        return []
    exits = [] if junction.approach is None else exits_after(frame.graph, junction.approach)
    entries = [
        *((each.edge, each.status, bool(each.depends_on)) for each in exits),
        *((edge, "", False) for edge in frame.atlas.approaches(junction.node)),
    ]
    return [_handle(frame, *entry) for entry in entries[:_MOST_HANDLES]]


def _handle(frame: Frame, edge: int, status: str, depends: bool) -> Handle:
    line = frame.line([edge]) if status else frame.line([edge])[::-1]
    wanted = (52 if status else 84) + frame.node_radius
    spot, outward = point_at(line, wanted)
    spot = spot + outward * max(wanted - lengths_along(line)[-1], 0)  # past the end of a short road
    direction = outward if status else -outward
    return Handle(spot + 7 * np.array([-direction[1], direction[0]]), edge, status, direction, depends)
