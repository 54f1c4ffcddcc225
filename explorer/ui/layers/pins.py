"""The pins of the trip: sources and targets as drops, stops as numbered discs."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.engine.pins import landed
from explorer.engine.trip import Place
from explorer.model.document.trip_edits import Role
from explorer.model.geometry.places import point_of
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Marker

_STOP_RADIUS = 9.5
_LOSER_OPACITY = 0.45
_TICK = np.array([(-3, 0), (-1, 2.4), (3, -2.4)])


@dataclass(frozen=True, eq=False)
class Pin(Marker):
    role: Role
    number: int
    lift: float  # on a drawn node, the pin stands on its rim
    scale: float
    won: bool | None = None  # among several sources or targets, once the route is known

    cursor = Qt.CursorShape.OpenHandCursor

    def outline(self) -> QRectF:
        half = max(13 * self.scale, self.lift)
        if self.role == "stops":
            top = self._stop_height + (_STOP_RADIUS + 3) * self.scale
            return QRectF(-half, -top, 2 * half, top + half)
        top = 34 * self.scale + self.lift
        return QRectF(-half, -top, 2 * half, top + 5 + self.lift)

    @property
    def _stop_height(self) -> float:
        return self.lift + _STOP_RADIUS * self.scale if self.lift else 0.0

    def paint(self, frame: Frame, painter: QPainter) -> None:
        theme, scale = frame.theme, self.scale
        if self.role == "stops":
            centre = self.spot - (0, self._stop_height)
            symbols.disc(painter, centre, _STOP_RADIUS * scale, theme["route"], theme["casing"], 2)
            symbols.centred_text(
                painter, centre, str(self.number + 1), theme["casing"], 11 * scale, bold=True
            )
            return
        tip = self.spot - (0, self.lift)
        painter.setOpacity(_LOSER_OPACITY if self.won is False else 1.0)
        symbols.pin(painter, theme, tip, self.role.removesuffix("s"), scale)
        if self.won:
            badge = tip + scale * np.array([10, -30])
            symbols.disc(painter, badge, 6.5 * scale, theme["route"], theme["casing"], 1.2)
            painter.setPen(symbols.pen(theme["casing"], 1.7 * scale))
            painter.drawPolyline(symbols.polyline(badge + scale * _TICK))


def _winners(frame: Frame) -> dict[Role, int | None]:
    search, scene = frame.search, frame.scene
    if search is None or scene.answer is None or scene.answer.trip != scene.trip:
        return {}
    if not search.result.found or not frame.route_share:
        return {}
    return {"sources": search.result.source_index, "targets": search.result.target_index}


def pin_at(frame: Frame, place: Place, role: Role, number: int, won: bool | None = None) -> Pin | None:
    if (point := point_of(frame.atlas, frame.graph, place)) is None:
        return None
    lift = frame.node_radius if place.node is not None else 0.0
    return Pin(frame.viewport.to_screen(point), role, number, lift, frame.display.type_scale, won)


def pins(frame: Frame) -> list[Pin]:
    trip, winners = landed(frame.graph, frame.scene.trip), _winners(frame)
    roles: tuple[Role, ...] = ("stops", "sources", "targets")
    found = []
    for role in roles:
        places = getattr(trip, role)
        is_contest = role in winners and len(places) > 1
        for number, place in enumerate(places):
            found.append(pin_at(frame, place, role, number, number == winners[role] if is_contest else None))
    return [pin for pin in found if pin]
