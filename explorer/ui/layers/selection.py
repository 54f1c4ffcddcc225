"""The layers of what is selected or pointed at."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from explorer.model.geometry.curves import length_of, point_at
from explorer.model.workspace.selection import Marked
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.label_space import has_room_for_tag, paint_tag
from explorer.ui.paint.manoeuvres import manoeuvre
from explorer.ui.raster.canvas import Canvas

_MOST_MARKED = 500
_LONGEST_ARROW = 30  # edges
_NAME_ALONG = (64, 100, 136)  # points along a member from the via
_NAME_BESIDE = ((28, 18), (-28, 18), (28, -18), (-28, -18))


def _marked_roads(frame: Frame) -> list[Marked]:
    """Returns the selection, and above it what a list or a tool points at."""
    return [each for each in dict.fromkeys((frame.selection.marked, frame.hover.lit)) if each.edges]


def _pointed_edge(frame: Frame) -> int | None:
    return frame.hover.edge if frame.closeness > 12 and not frame.hover.lit.edges else None


def has_lit_roads(frame: Frame) -> bool:
    return bool(_marked_roads(frame)) or _pointed_edge(frame) is not None


def paint_lit_roads(frame: Frame, canvas: Canvas) -> None:
    for marked in _marked_roads(frame):
        if frame.bands and marked.is_run and marked == frame.selection.marked:
            continue  # its arrow is enough, and its own roads may be all of its shadow
        runs = [marked.edges] if marked.is_run else [(edge,) for edge in marked.edges[:_MOST_MARKED]]
        lines = [frame.atlas.line_of(run) for run in runs]
        for role, width in (("casing", 8), ("lit", 5)):
            for line in lines:
                canvas.line(line, role, width)
    if (edge := _pointed_edge(frame)) is not None:
        canvas.line(frame.atlas.line_of([edge]), "lit", 2)


def paint_selection(frame: Frame, painter: QPainter) -> None:
    theme = frame.theme
    for marked in _marked_roads(frame):
        if marked.is_run and 1 < len(marked.edges) < _LONGEST_ARROW and frame.closeness > 12:
            symbols.arrow(painter, theme, manoeuvre(frame, marked.edges), "lit", 3)
    clear = theme.faded("lit", 0)
    if (junction := frame.selection.junction) and (junction.approach is None or frame.atlas.is_diagram):
        symbols.disc(painter, frame.spot(junction.node), frame.node_radius + 6, clear, theme["lit"], 2)
    if not (points := frame.scene.selection.marked.points):
        return
    spots = frame.viewport.to_screen(np.array(points[:_MOST_MARKED]))
    for spot in spots[frame.viewport.shows(spots, 20)]:
        symbols.disc(painter, spot, 13, clear, theme["casing"], 5.5)
        symbols.disc(painter, spot, 13, theme.faded("lit", 0.2), theme["lit"], 2.5)
        frame.taken.append(symbols.box_around(spot, 15))
        symbols.disc(painter, spot, 3, theme["lit"], theme["casing"], 1)


def has_members(frame: Frame) -> bool:
    return frame.selection.marked.members is not None


def _member_lines(frame: Frame) -> list[tuple[str, np.ndarray]]:
    members = frame.selection.marked.members
    return [(role, frame.viewport.to_screen(points)) for role, points in members.parts] if members else []


def paint_members(frame: Frame, painter: QPainter) -> None:
    """Paints the selected restriction's from, via and to, beneath the signs."""
    theme = frame.theme
    lines = _member_lines(frame)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for is_casing in (True, False):
        for role, line in lines:
            painter.setPen(symbols.pen(theme["casing" if is_casing else role], 10 if is_casing else 6))
            painter.drawPolyline(symbols.polyline(line))
    for role, line in lines:
        if len(line) == 1:
            symbols.disc(painter, line[0], 7, theme[role], theme["casing"], 2)


def paint_member_names(frame: Frame, painter: QPainter) -> None:
    """Paints "from", "via" and "to" near the via, each moved along its line or aside to find room."""
    for role, line in _member_lines(frame):
        places = [line[0] + offset for offset in _NAME_BESIDE]
        if len(line) > 1:
            length = length_of(line)
            distances = [length / 2] if role == "via" else [min(each, 0.8 * length) for each in _NAME_ALONG]
            places = [point_at(line, distance)[0] for distance in distances]
            places += [places[0] + offset for offset in _NAME_BESIDE]
        place = next((place for place in places if has_room_for_tag(frame, place, role)), places[0])
        if frame.viewport.shows(place) and frame.closeness > 12:
            paint_tag(frame, painter, place, role, role)
