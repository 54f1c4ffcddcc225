"""The inspected crossing on the map: a line and a sign for each move, and a triangle on each approach."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.features.turns.logic.moves import Move, Status, approaches_to, moves_from
from explorer.graph.rules import is_uturn
from explorer.model.geometry.curves import beginning, length_of, point_at
from explorer.model.rules.junctions import turning_left
from explorer.ui.paint import signs, symbols
from explorer.ui.paint.frame import Frame, Marker

_RADIUS = 11
_MOST_HANDLES = 40
_TO_EXIT_SIGN, _TO_APPROACH_SIGN = 48, 80  # points from the crossing
_ASIDE = 7
_SHARE_OF_A_ROAD = 0.8
_ROADS_FOLLOWED = 12
# From the bottom up, where their lines overlap.
_LINE_ROLES = {
    Status.BANNED: "ban",
    Status.NO_WAY_ON: "warning",
    Status.DEPENDS: "warning",
    Status.ALLOWED: "allowed",
    Status.MANDATORY: "mandatory",
}
_SIGNS = {Status.BANNED: signs.NO_ENTRY, Status.CLOSED: signs.CLOSED_ROAD, Status.POLICY: "no_u_turn"}


@dataclass(frozen=True, eq=False)
class Handle(Marker):
    edge: int
    direction: np.ndarray
    move: Move | None = None  # that leaves by this edge; an approach has none

    def outline(self) -> QRectF:
        return QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS).adjusted(-1, -1, 1, 1)

    def paint(self, frame: Frame, painter: QPainter) -> None:
        theme, spot, direction = frame.theme, self.spot, self.direction
        if self.move is None:
            chosen = self.edge == frame.selection.approach
            shape = symbols.arrowhead(spot + 10 * direction, direction, 20 if chosen else 15)
            symbols.fill(painter, shape, theme["lit" if chosen else "label"], theme["casing"])
            return
        status = self.move.status
        if status in _SIGNS:
            signs.sign(painter, theme, spot, _SIGNS[status], _RADIUS, greyed=status is Status.POLICY)
            return
        symbols.disc(painter, spot, _RADIUS, theme[_LINE_ROLES[status]], theme["casing"])
        painter.setPen(symbols.pen(theme["on_sign"], 2.4))
        if status is Status.ALLOWED:
            painter.drawPolyline([symbols.point(spot + step) for step in ((-5, 0), (-1.5, 4), (5, -4))])
        elif status is Status.MANDATORY:
            painter.drawLine(symbols.point(spot - 6 * direction), symbols.point(spot))
            symbols.fill(painter, symbols.arrowhead(spot + 8 * direction, direction, 9), theme["on_sign"])
        else:
            mark = "?" if status is Status.DEPENDS else "!"
            symbols.centred_text(painter, spot, mark, theme["casing"], 14, bold=True)


def _moves(frame: Frame) -> list[Move]:
    junction = frame.selection.junction
    if junction is None or junction.approach is None:
        return []
    return moves_from(frame.graph, frame.atlas, junction.node, junction.approach)[:_MOST_HANDLES]


def handles(frame: Frame) -> list[Handle]:
    if (junction := frame.selection.junction) is None:
        return []
    found = [_handle(frame, move.run[-1], move) for move in _moves(frame)]
    approaches = approaches_to(frame.atlas, junction.node)[:_MOST_HANDLES]
    return found + [_handle(frame, edge, None) for edge in approaches]


def _handle(frame: Frame, edge: int, move: Move | None) -> Handle:
    arm = _arm(frame, edge, move is not None)
    spot, outward = point_at(arm, length_of(arm))
    direction = outward if move else -outward
    return Handle(spot + _ASIDE * np.array([-direction[1], direction[0]]), edge, direction, move)


def _arm(frame: Frame, edge: int, is_exit: bool) -> np.ndarray:
    """Returns the road from the crossing to its handle. A short one is followed on, so no handle floats."""
    graph, atlas = frame.graph, frame.atlas
    wanted = (_TO_EXIT_SIGN if is_exit else _TO_APPROACH_SIGN) + frame.node_radius
    run: tuple[int, ...] = (edge,)
    for _ in range(0 if atlas.is_diagram else _ROADS_FOLLOWED):
        if length_of(frame.line(run)) >= 0.7 * wanted:
            break
        if is_exit:
            turns = [(run[-1], onward) for onward in graph.exits(graph.network.head[run[-1]])]
        else:
            turns = [(before, run[0]) for before in atlas.approaches(graph.network.tail.item(run[0]))]
        if turns := [turn for turn in turns if not is_uturn(graph, *turn)]:
            before, after = min(turns, key=lambda turn: abs(turning_left(graph, atlas, turn)))
            run = (*run, after) if is_exit else (before, *run)
    line = frame.line(run) if is_exit else frame.line(run)[::-1]
    share = _SHARE_OF_A_ROAD * (1 if is_exit or not atlas.is_diagram else 0.9)
    return beginning(line, min(wanted, share * length_of(line)))


def paint_moves(frame: Frame, painter: QPainter) -> None:
    """On a map, where a move may pass several nodes. A diagram's own arrows are enough."""
    moves = _moves(frame)
    lines = [
        (role, _line(frame, move))
        for status, role in _LINE_ROLES.items()
        for move in moves
        if move.status is status
    ]
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for is_casing in (True, False):
        for role, line in lines:
            painter.setPen(symbols.pen(frame.theme["casing" if is_casing else role], 5.5 if is_casing else 3))
            painter.drawPolyline(symbols.polyline(line))


def _line(frame: Frame, move: Move) -> np.ndarray:
    approach, *inner, onward = move.run
    middle = [frame.line(inner)] if inner else []
    return np.vstack([_arm(frame, approach, False)[::-1], *middle, _arm(frame, onward, True)])
