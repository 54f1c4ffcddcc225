"""The mapper's layers: problems, what bans cost, and the members of the selected restriction."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from explorer.model.geometry.curves import lengths_along, point_at
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.theme import Theme

_MOST_SPOTS = 200
_MOST_LABELS = 12
_CELL = 22  # points; of the spots in one cell only the most important is drawn
_ALONG = (64, 100, 136)  # points along a member from the via
_BESIDE = ((28, 18), (-28, 18), (28, -18), (-28, -18))
_TYPE_SIZE = 11
_SIDE = 22


def draw_severity(painter: QPainter, theme: Theme, severity: str) -> None:
    """In a square at the origin. The shapes differ, so that colour is not the only cue."""
    corners: dict[str, list[tuple[float, float]]] = {
        "error": [(7, 2), (15, 2), (20, 7), (20, 15), (15, 20), (7, 20), (2, 15), (2, 7)],
        "warning": [(11, 1.5), (21, 19.5), (1, 19.5)],
    }
    if severity in corners:
        shape = QPolygonF([QPointF(*corner) for corner in corners[severity]])
        symbols.fill(painter, shape, theme[severity], theme["casing"])
    else:
        symbols.disc(painter, np.array([11, 11]), 7.5, theme["muted"], theme["casing"], 1.2)
    letter = {"error": "×", "warning": "!"}.get(severity, "i")
    middle = np.array([11, 13 if severity == "warning" else 11])
    symbols.centred_text(painter, middle, letter, theme["map"], 15 if severity == "error" else 11, bold=True)


def paint_spots(frame: Frame, painter: QPainter) -> None:
    spots, theme = frame.look.spots, frame.theme
    places = frame.viewport.to_screen(spots.points)
    shown = np.flatnonzero(frame.viewport.shows(places, _SIDE))
    for role, points in frame.look.members.parts:  # a selected restriction speaks for itself
        if role == "via":
            shown = shown[(spots.points[shown] != points[0]).any(axis=1)]
    cells = (places[shown] // _CELL).astype(np.int64) @ np.array([1 << 20, 1])
    shown = shown[np.sort(np.unique(cells, return_index=True)[1])][:_MOST_SPOTS]
    if spots.severities:
        for at in shown[::-1].tolist():
            x, y = places[at] - _SIDE / 2
            symbols.stamp(painter, x, y, (_SIDE, _SIDE), draw_severity, theme, spots.severities[at])
            frame.taken.append((x, y, _SIDE, _SIDE))
        return
    radii = 3 + 17 * np.sqrt(spots.weights)
    for at in shown[::-1].tolist():
        fill, rim = (
            theme.faded("ban", opacity) for opacity in (0.22, 0.35 + 0.65 * spots.weights[at] ** 0.5)
        )
        symbols.disc(painter, places[at], radii[at], fill, rim, 1.3)
    for at in shown[:_MOST_LABELS].tolist():
        if _is_free(frame, above := places[at] - (0, radii[at] + 9), spots.labels[at]):
            _tag(frame, painter, above, spots.labels[at], "ban")


def _is_free(frame: Frame, place: np.ndarray, text: str) -> bool:
    width, height = symbols.tag_size(text, _TYPE_SIZE * frame.look.type_scale)
    left, top = place[0] - width / 2, place[1] - height / 2
    return not any(
        x < left + width and left < x + w and y < top + height and top < y + h for x, y, w, h in frame.taken
    )


def _tag(frame: Frame, painter: QPainter, place: np.ndarray, text: str, role: str) -> None:
    size = _TYPE_SIZE * frame.look.type_scale
    frame.taken.append(symbols.tag(painter, frame.theme, place, text, ("text", "panel", role), size))


def paint_members(frame: Frame, painter: QPainter) -> None:
    """The lines, beneath the signs."""
    theme = frame.theme
    lines = [(role, frame.viewport.to_screen(points)) for role, points in frame.look.members.parts]
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for is_casing in (True, False):
        for role, line in lines:
            painter.setPen(symbols.pen(theme["casing" if is_casing else role], 10 if is_casing else 6))
            painter.drawPolyline(symbols.polyline(line))
    for role, line in lines:
        if len(line) == 1:
            symbols.disc(painter, line[0], 7, theme[role], theme["casing"], 2)


def paint_member_names(frame: Frame, painter: QPainter) -> None:
    """Each line begins at its end nearer the via. A name moves along it, or aside, to find room."""
    for role, points in frame.look.members.parts:
        line = frame.viewport.to_screen(points)
        places = [line[0] + offset for offset in _BESIDE]
        if len(line) > 1:
            length = lengths_along(line)[-1]
            distances = [length / 2] if role == "via" else [min(each, 0.8 * length) for each in _ALONG]
            places = [point_at(line, distance)[0] for distance in distances]
            places += [places[0] + offset for offset in _BESIDE]
        place = next((place for place in places if _is_free(frame, place, role)), places[0])
        if frame.viewport.shows(place) and frame.closeness > 12:
            _tag(frame, painter, place, role, role)
