"""The layers of what is selected, pointed at or being drawn."""

import numpy as np
from PySide6.QtGui import QPainter

from explorer.model.workspace.focus import ROUTE, Selection, Sketch
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.manoeuvres import manoeuvre
from explorer.ui.raster.canvas import Canvas

_MOST_MARKED = 500
_LONGEST_ARROW = 30  # edges


def _marked(frame: Frame) -> list[Selection]:
    """The selection, and above it what a list or a tool points at."""
    look = frame.look
    passing = Selection(look.drafts[0]) if look.drafts else Selection(look.lit, look.lit_is_run)
    return [each for each in dict.fromkeys((look.selected, passing)) if each.edges]


def _shows_pointed_road(frame: Frame) -> bool:
    return frame.look.pointed_edge is not None and (frame.closeness > 12 or frame.look.tool != ROUTE)


def has_lit_roads(frame: Frame) -> bool:
    return bool(_marked(frame)) or _shows_pointed_road(frame)


def paint_lit_roads(frame: Frame, canvas: Canvas) -> None:
    atlas, look = frame.atlas, frame.look
    for marked in _marked(frame):
        runs = [marked.edges] if marked.is_run else [(edge,) for edge in marked.edges[:_MOST_MARKED]]
        lines = [atlas.line_of(run) for run in runs]
        for role, width in (("casing", 8), ("lit", 5)):
            for line in lines:
                canvas.line(line, role, width)
    if look.pointed_edge is not None and _shows_pointed_road(frame) and not (look.lit or look.drafts):
        canvas.line(atlas.line_of([look.pointed_edge]), "lit", 2)


def paint_marks(frame: Frame, painter: QPainter) -> None:
    theme, look, view = frame.theme, frame.look, frame.viewport
    for marked in _marked(frame):
        if marked.is_run and 1 < len(marked.edges) < _LONGEST_ARROW and frame.closeness > 12:
            symbols.arrow(painter, theme, manoeuvre(frame, marked.edges), "lit", 3)
    clear = theme.faded("lit", 0)
    if look.junction is not None:
        symbols.disc(painter, frame.spot(look.junction), frame.node_radius + 6, clear, theme["lit"], 2)
    if look.route_grip:
        symbols.disc(
            painter, view.to_screen(np.array(look.route_grip)), 6, theme["casing"], theme["route"], 2.5
        )
    if look.sketch:
        _paint_sketch(frame, painter, look.sketch)
    if not look.selected.points:
        return
    spots = view.to_screen(np.array(look.selected.points[:_MOST_MARKED]).reshape(-1, 2))
    for spot in spots[view.shows(spots, 20)]:
        symbols.disc(painter, spot, 13, clear, theme["casing"], 5.5)
        symbols.disc(painter, spot, 13, theme.faded("lit", 0.2), theme["lit"], 2.5)
        frame.taken.append(symbols.box_around(spot, 15))
        symbols.disc(painter, spot, 3, theme["lit"], theme["casing"], 1)


def _paint_sketch(frame: Frame, painter: QPainter, sketch: Sketch) -> None:
    start, end = frame.viewport.to_screen(np.array([sketch.start, sketch.end]))
    if (length := float(np.hypot(*(end - start)))) < 2 * frame.node_radius + 10:
        return
    rim = (end - start) * frame.node_radius / length
    line = np.linspace(start + rim, end - rim, 200)
    for each in (line, line[::-1])[: 1 + sketch.two_way]:
        symbols.arrow(painter, frame.theme, each[20 * sketch.two_way :], "lit", 3)
