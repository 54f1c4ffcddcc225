"""The layer at the map's edge: legend, scale bar and the data's credit."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from explorer.engine.search.labels import NONE
from explorer.model.focus import DIFFERENCE, HEAT
from explorer.support.text import distance, number
from explorer.ui.map import symbols
from explorer.ui.map.frame import Frame
from explorer.ui.theme import Theme

Entry = tuple[str, str, str]  # kind of swatch, colour and text
_ROW, _SWATCH, _EDGE = 17, 26, 10


def paint_furniture(frame: Frame, painter: QPainter) -> None:
    """With several panes, the first has the scale and the last the credit."""
    if frame.pane == 0 and frame.graph.has_coordinates and (frame.graph.lonlat or not frame.atlas.is_diagram):
        _paint_scale(frame, painter)
    last = frame.pane == frame.scene.panes - 1
    if frame.look.legend and (entries := _legend_entries(frame, last)):
        _paint_legend(frame, painter, entries)
    if last and frame.graph.attribution:
        metrics, view = QFontMetricsF(symbols.font(10)), frame.viewport
        text = metrics.elidedText(frame.graph.attribution, Qt.TextElideMode.ElideRight, view.width - 20)
        box = QRectF(view.width, view.height, -metrics.horizontalAdvance(text) - 12, -16).normalized()
        painter.fillRect(box, frame.theme.faded("map", 0.85))
        painter.setFont(symbols.font(10))
        painter.setPen(frame.theme["muted"])
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _paint_scale(frame: Frame, painter: QPainter) -> None:
    view, lonlat = frame.viewport, frame.graph.lonlat
    units_a_point = (frame.atlas.projection.metres_per_unit(view.y) if lonlat else 1.0) / view.scale
    decade = 10.0 ** math.floor(math.log10(120 * units_a_point))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= 120 * units_a_point)
    left, right, base = _EDGE + 4, _EDGE + 4 + length / units_a_point, view.height - 14
    for colour, width in ((frame.theme["map"], 4.0), (frame.theme["muted"], 1.4)):
        painter.setPen(symbols.pen(colour, width))
        painter.drawPolyline(
            [QPointF(left, base - 5), QPointF(left, base), QPointF(right, base), QPointF(right, base - 5)]
        )
    text = distance(length) if lonlat else number(length)
    symbols.label(painter, frame.theme, np.array([(left + right) / 2, base - 11]), text, "muted")


def _legend_entries(frame: Frame, common: bool) -> list[Entry]:
    """What all panes share is shown once."""
    run, entries = frame.run, []
    if run and frame.view == DIFFERENCE:
        names = [f"{'ABCD'[pane]}: {frame.runs[pane].options.label}" for pane in frame.rivals]
        if frame.pane:
            entries = [
                ("line", "only_a", f"Only {names[0]}"),
                ("line", "only_b", f"Only {names[1]}"),
                ("line", "both", "Both"),
            ]
    elif run and frame.view == HEAT and common:
        entries = [
            ("line", "once", "Settled once"),
            ("line", "twice", "Twice"),
            ("line", "often", "Three times or more"),
        ]
    elif run and frame.view != HEAT:
        if len(run.reached) > 1:
            entries = [("line", "forward", "From the source"), ("line", "backward", "From the target")]
            entries += [("ring", "backward_fresh", "Meeting point")] * (run.trace.meeting_node != NONE)
        elif common:
            entries = [("line", "forward", "Settled")]
        entries += [("dot", "forward_frontier", "Frontier")] * common
    if common:
        answer = frame.scene.answer
        entries += [("route", "route", "Route")] if run else [("line", "road", "Road")]
        entries += [("dots", "ghost", "Route without bans")] * bool(
            frame.scene.shows_ghost and answer and len(answer.blind_route)
        )
        entries += [("ban", "ban", "Forbidden turn")] * bool(frame.look.bans and frame.graph.bans.size)
        entries += [("ring", "ban", "U-turn banned by the policy")] * frame.look.policy_uturns
    if run and run.insight:
        entries += [("", "", sentence) for sentence in run.insight.caption.split(". ")]
    return entries


def _paint_legend(frame: Frame, painter: QPainter, entries: list[Entry]) -> None:
    """A column; or between several panes, where room is short, a row if that fits."""
    view = frame.viewport
    widths = [symbols.text_width(text, 11) + _SWATCH * bool(kind) + 12 for kind, _, text in entries]
    if frame.scene.panes > 1 and sum(widths) + 8 + 2 * _EDGE <= view.width - 140 * (frame.pane == 0):
        corners, size = [(x, 3) for x in accumulate([10, *widths[:-1]])], (sum(widths) + 8, _ROW + 6)
    else:
        corners = [(10, 5 + _ROW * row) for row in range(len(entries))]
        size = (max(widths) + 8, _ROW * len(entries) + 10)
    place = (view.width - _EDGE - size[0], view.height - 22 - size[1])
    symbols.stamp(
        painter, *place, size, _draw_legend, frame.theme, tuple(zip(entries, corners, strict=True)), size
    )


def _draw_legend(
    painter: QPainter, theme: Theme, entries: Sequence[tuple[Entry, tuple[int, int]]], size: tuple[int, int]
) -> None:
    painter.setPen(symbols.pen(theme["border"], 1))
    painter.setBrush(theme.faded("panel", 0.94))
    painter.drawRoundedRect(QRectF(0.5, 0.5, size[0] - 1, size[1] - 1), 8, 8)
    for (kind, role, text), (left, top) in entries:
        if kind:
            _draw_swatch(painter, theme, kind, role, np.array([left + 9, top + _ROW / 2]))
        painter.setFont(symbols.font(11))
        painter.setPen(theme["text" if kind else "muted"])
        painter.drawText(
            QRectF(left + _SWATCH * bool(kind), top, size[0], _ROW), Qt.AlignmentFlag.AlignVCenter, text
        )


def _draw_swatch(painter: QPainter, theme: Theme, kind: str, role: str, centre: np.ndarray) -> None:
    across = np.array([1, 0])
    if kind in ("line", "route"):
        painter.setPen(symbols.pen(theme[role], 4.5 if kind == "route" else 2.5))
        painter.drawLine(symbols.point(centre - 8 * across), symbols.point(centre + 8 * across))
    elif kind == "ban":
        symbols.no_entry(painter, theme, centre, 5.5)
    elif kind == "ring":
        symbols.disc(painter, centre, 4.5, theme["panel"], theme[role], 2.5)
    else:
        for shift, radius in ((-6, 1.5), (0, 1.5), (6, 1.5)) if kind == "dots" else ((0, 2.8),):
            symbols.disc(painter, centre + shift * across, radius, theme[role], theme[role], 1)
