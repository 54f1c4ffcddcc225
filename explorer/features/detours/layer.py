"""The layer of a way that the route does not take, with its obstacles, and of a student's guess."""

import numpy as np
from PySide6.QtGui import QPainter

from explorer.features.detours.logic.other_way import Ghost, Guess
from explorer.model.geometry.curves import lengths_along, points_at
from explorer.ui.map.layer import Layer
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame

_DOT_SPACING = 8  # points
_BADGE = 9


def explanation_layer() -> Layer:
    def shown(frame: Frame) -> bool:
        return bool(frame.look.explained.ghost or frame.look.explained.guess)

    return Layer("explanations", _paint, shown=shown)


def _paint(frame: Frame, painter: QPainter) -> None:
    explained = frame.look.explained
    is_over = frame.run is not None and frame.position == frame.run.trace.steps
    if explained.ghost and frame.pane == explained.pane and is_over:
        _paint_ghost(frame, painter, explained.ghost)
    if explained.guess and frame.pane == explained.pane:
        _paint_guess(frame, painter, explained.guess)


def _dots(frame: Frame, ghost: Ghost) -> np.ndarray:
    """Evenly along the parts that are off the route and in view, however far the rest reaches."""
    screen = frame.viewport.to_screen(ghost.line)
    along = lengths_along(screen)
    low, high = np.minimum(screen[:-1], screen[1:]), np.maximum(screen[:-1], screen[1:])
    seen = np.flatnonzero(np.all((high > 0) & (low < (frame.viewport.width, frame.viewport.height)), axis=1))
    if not len(seen):
        return np.zeros((0, 2))
    first, last = along[[seen[0], seen[-1] + 1]] // _DOT_SPACING
    marks = (first + np.arange(min(last - first + 1, 50_000))) * _DOT_SPACING
    dots = points_at(screen, along, marks)
    return dots[frame.viewport.shows(dots, 4) & ghost.apart[along.searchsorted(marks, "right") - 1]]


def _paint_ghost(frame: Frame, painter: QPainter, ghost: Ghost) -> None:
    theme, view = frame.theme, frame.viewport
    if len(ghost.line) > 1:
        dots = _dots(frame, ghost)
        if frame.node_radius:  # the names of a diagram's nodes stay readable
            nodes = view.to_screen(frame.atlas.position)
            dots = dots[np.linalg.norm(dots[:, None] - nodes, axis=2).min(axis=1) > frame.node_radius + 2]
        for role, width in (("casing", 7.0), ("ghost", 4.6)):
            painter.setPen(symbols.pen(theme[role], width))
            painter.drawPoints(symbols.polyline(dots))
    for number, spot in enumerate(view.to_screen(ghost.obstacles), 1):
        if view.shows(spot, 30):
            badge = spot + (frame.node_radius * 0.7 + 13) * np.array([1, -1])
            painter.setPen(symbols.pen(theme["ban"], 2))
            painter.drawLine(
                symbols.point(spot + frame.node_radius * 0.7 * np.array([1, -1])), symbols.point(badge)
            )
            symbols.disc(painter, badge, _BADGE, theme["ban"], theme["casing"])
            symbols.centred_text(painter, badge, str(number), theme["on_sign"], 11, bold=True)
            frame.taken.append(symbols.box_around(badge, _BADGE))
    if ghost.through is not None:
        symbols.disc(painter, view.to_screen(ghost.through), 6, theme["ghost"], theme["casing"], 2)


def _paint_guess(frame: Frame, painter: QPainter, guess: Guess) -> None:
    theme = frame.theme
    badge = frame.viewport.to_screen(guess.point) - (frame.node_radius * 0.7 + 9)
    symbols.disc(painter, badge, _BADGE + 1, theme["allowed" if guess.is_right else "ban"], theme["casing"])
    painter.setPen(symbols.pen(theme["on_sign"], 2.2))
    strokes = (
        [[(-4.5, 0), (-1.5, 3.5), (4.5, -3.5)]]
        if guess.is_right
        else [[(-4, -4), (4, 4)], [(-4, 4), (4, -4)]]
    )
    for stroke in strokes:
        painter.drawPolyline(symbols.polyline(badge + np.array(stroke)))
