"""The layer that appears close up: one-way arrows and street names; on small graphs, ids and costs."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.graph.arrays import owners, select_lists
from explorer.model.curves import lengths_along, point_at
from explorer.model.focus import SEARCH
from explorer.support.text import number
from explorer.ui.map import symbols
from explorer.ui.map.frame import Frame
from explorer.ui.theme import Theme

_ARROWS_FROM, _NAMES_FROM = 30, 16  # the usual road's length on the screen
_MOST_ARROWS, _MOST_NAMES = 250, 36


def paint_details(frame: Frame, painter: QPainter) -> None:
    if frame.atlas.is_diagram:
        _paint_diagram(frame, painter)
    elif frame.closeness >= _NAMES_FROM and len(frame.close_roads):
        roads, middle, span = _longest_segments(frame)
        _paint_names(frame, painter, roads, middle, span)
        if frame.closeness >= _ARROWS_FROM:
            _paint_one_ways(frame, painter, roads, middle, span)


def _longest_segments(frame: Frame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of each road in view, longest first: its middle and its extent on the screen."""
    first, points = select_lists(frame.atlas.lines.first, frame.close_roads)
    screen, owner = frame.viewport.to_screen(frame.atlas.lines.points[points]), owners(first)
    middle, span = (screen[1:] + screen[:-1]) / 2, np.diff(screen, axis=0)
    usable = np.flatnonzero((owner[1:] == owner[:-1]) & frame.viewport.shows(middle))
    usable = usable[np.argsort(-np.hypot(*span[usable].T), kind="stable")]
    chosen = usable[np.sort(np.unique(owner[usable], return_index=True)[1])]
    return frame.close_roads[owner[chosen]], middle[chosen], span[chosen]


def _paint_one_ways(
    frame: Frame, painter: QPainter, roads: np.ndarray, middle: np.ndarray, span: np.ndarray
) -> None:
    length, colour, size = np.hypot(*span.T), frame.theme["label"], min(7 + frame.closeness / 25, 12)
    for at in np.flatnonzero((frame.atlas.road_reverse[roads] < 0) & (length > 24))[:_MOST_ARROWS]:
        direction = span[at] / length[at]
        symbols.fill(
            painter,
            symbols.arrowhead(middle[at] + size / 2 * direction, direction, size),
            colour,
            frame.theme["map"],
        )


def _paint_names(
    frame: Frame, painter: QPainter, roads: np.ndarray, middle: np.ndarray, span: np.ndarray
) -> None:
    streets, length = frame.graph.network.street[frame.atlas.road_edge[roads]], np.hypot(*span.T)
    taken: list[tuple[float, float, float]] = []
    for at in np.sort(np.unique(streets, return_index=True)[1]):
        name = frame.graph.street_names[streets[at]]
        half, (x, y) = 3.1 * len(name), middle[at].tolist()
        if (
            not name
            or length[at] < 0.8 * half
            or any(math.hypot(x - a, y - b) < 0.8 * (half + c) for a, b, c in taken)
        ):
            continue
        direction = span[at] / length[at] * (1 if span[at, 0] >= 0 else -1)
        above = middle[at] + 11 * np.array([direction[1], -direction[0]])
        symbols.label(
            painter,
            frame.theme,
            above,
            name,
            "label",
            angle=math.degrees(math.atan2(direction[1], direction[0])),
        )
        taken.append((x, y, half))
        if len(taken) == _MOST_NAMES:
            return


def paint_edge_labels(frame: Frame, painter: QPainter) -> None:
    """On the edge itself, so that it is clear which one is meant; and above the bans."""
    for edge in frame.close_roads.tolist() if frame.node_radius > 7 else ():
        line = frame.line([edge])
        if (length := lengths_along(line)[-1]) > 70:
            text = f"{frame.graph.edge_name(edge)} = {number(frame.graph.network.cost[edge])}"
            (x, y), width = point_at(line, length / 2)[0], symbols.text_width(text, 11) + 12
            symbols.stamp(painter, x - width / 2, y - 9, (width, 18), _draw_tag, frame.theme, text, width)


def _draw_tag(painter: QPainter, theme: Theme, text: str, width: int) -> None:
    painter.setPen(symbols.pen(theme["border"], 1))
    painter.setBrush(theme["panel"])
    painter.drawRoundedRect(QRectF(0.5, 0.5, width - 1, 17), 8, 8)
    symbols.centred_text(painter, np.array([width / 2, 9]), text, theme["text"], 11)


def _paint_diagram(frame: Frame, painter: QPainter) -> None:
    graph, theme, run, radius = frame.graph, frame.theme, frame.run, frame.node_radius
    driven = (
        set(run.result._edge_numbers.tolist())
        if run and frame.scene.playback.route_share(run) == 1
        else set()
    )
    for edge in frame.close_roads.tolist():
        line = frame.line([edge])
        length = lengths_along(line)[-1]
        if length < 2 * radius + 6:
            continue
        tip, direction = point_at(line, length - radius - 1)
        reached = run is not None and frame.view == SEARCH and run.reached[:, edge].min() <= frame.position
        role = "route" if edge in driven else "forward_fresh" if reached else "label"
        size = min(max(radius, 6), 13) + 3 * (edge in driven)
        symbols.fill(painter, symbols.arrowhead(tip, direction, size), theme[role], theme["map"])
    spots = frame.viewport.to_screen(frame.atlas.position)
    for node in np.flatnonzero(frame.viewport.shows(spots, 30)).tolist():
        settled = run is not None and run.node_visits[0, node] <= frame.position
        symbols.disc(
            painter,
            spots[node],
            radius,
            theme["selected" if settled else "panel"],
            theme["forward" if settled else "road"],
        )
        name = graph.node_name(node)
        if radius >= 9 and len(name) <= radius / 4 + 0.5:
            symbols.centred_text(painter, spots[node], name, theme["text"], min(radius, 12))
        elif radius >= 6:
            symbols.label(painter, theme, spots[node] + (0, radius + 10), name, "text")
