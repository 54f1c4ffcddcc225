"""The layer that marks problems, or what bans cost."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPolygonF

from explorer.features.mapper.logic.spots import Spots
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.label_space import has_room_for_tag, paint_tag
from explorer.ui.widgets.theme import Theme

_MOST_SPOTS = 200
_MOST_LABELS = 12
_CELL = 22  # points; of the spots in one cell only the most important is drawn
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


def paint_spots(spots: Spots, frame: Frame, painter: QPainter) -> None:
    theme = frame.theme
    members = frame.selection.marked.members
    places = frame.viewport.to_screen(spots.points)
    shown = np.flatnonzero(frame.viewport.shows(places, _SIDE))
    for role, points in members.parts if members else ():  # a selected restriction speaks for itself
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
        if has_room_for_tag(frame, above := places[at] - (0, radii[at] + 9), spots.labels[at]):
            paint_tag(frame, painter, above, spots.labels[at], "ban")
