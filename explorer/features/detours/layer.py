"""The layer of a way that the route does not take, with its obstacles."""

from functools import partial

import numpy as np
from PySide6.QtGui import QPainter

from explorer.features.detours.logic.other_way import OtherWay
from explorer.model.geometry.curves import lengths_along, points_at
from explorer.ui.paint import signs, symbols
from explorer.ui.paint.frame import Frame, Layer, LegendEntry

_DOT_SPACING = 8  # points
_BADGE = 9


def other_way_layer(other_way: OtherWay, sign: str = "") -> Layer:
    """Its obstacles have their numbers, or else this sign."""
    return Layer(
        "other way",
        partial(_paint, other_way, sign),
        lambda frame: frame.search is not None and frame.position == frame.search.trace.steps,
        legend=LegendEntry("dots", "ghost", "The way not taken"),
        line=other_way.line,
    )


def _dots(frame: Frame, other_way: OtherWay) -> np.ndarray:
    """Evenly along the parts that are off the route and in view, however far the rest reaches."""
    screen = frame.viewport.to_screen(other_way.line)
    along = lengths_along(screen)
    low, high = np.minimum(screen[:-1], screen[1:]), np.maximum(screen[:-1], screen[1:])
    seen = np.flatnonzero(np.all((high > 0) & (low < (frame.viewport.width, frame.viewport.height)), axis=1))
    if not len(seen):
        return np.zeros((0, 2))
    first, last = along[[seen[0], seen[-1] + 1]] // _DOT_SPACING
    marks = (first + np.arange(min(last - first + 1, 50_000))) * _DOT_SPACING
    dots = points_at(screen, along, marks)
    return dots[frame.viewport.shows(dots, 4) & other_way.apart[along.searchsorted(marks, "right") - 1]]


def _paint(other_way: OtherWay, sign: str, frame: Frame, painter: QPainter) -> None:
    theme, view = frame.theme, frame.viewport
    if len(other_way.line) > 1:
        dots = _dots(frame, other_way)
        if frame.node_radius:  # the names of a diagram's nodes stay readable
            nodes = view.to_screen(frame.atlas.position)
            dots = dots[np.linalg.norm(dots[:, None] - nodes, axis=2).min(axis=1) > frame.node_radius + 2]
        for role, width in (("casing", 7.0), ("ghost", 4.6)):
            painter.setPen(symbols.pen(theme[role], width))
            painter.drawPoints(symbols.polyline(dots))
    for number, spot in enumerate(view.to_screen(other_way.obstacles), 1):
        if view.shows(spot, 30):
            badge = spot + (frame.node_radius * 0.7 + 13) * np.array([1, -1])
            painter.setPen(symbols.pen(theme["ban"], 2))
            painter.drawLine(
                symbols.point(spot + frame.node_radius * 0.7 * np.array([1, -1])), symbols.point(badge)
            )
            if sign:
                signs.sign(painter, theme, badge, sign, _BADGE)
            else:
                symbols.disc(painter, badge, _BADGE, theme["ban"], theme["casing"])
                symbols.centred_text(painter, badge, str(number), theme["on_sign"], 11, bold=True)
            frame.taken.append(symbols.box_around(badge, _BADGE))
    if other_way.through is not None:
        symbols.disc(painter, view.to_screen(other_way.through), 6, theme["ghost"], theme["casing"], 2)
