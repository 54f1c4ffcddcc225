"""The layer that annotates a search: what was prepared or repaired, the step, and where two searches met."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Insight
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.unpacking import JOIN
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.raster import search_colours

_REPAIR_CELL = 9  # points; one mark stands for all in a cell


def paint_search_notes(frame: Frame, painter: QPainter) -> None:
    if (search := frame.search) is None:
        return
    theme = frame.theme
    clear = frame.theme.faded("map", 0)
    _paint_prepared(frame, painter, search_colours.prepared(frame))
    if search.insight and search.insight.repaired_nodes is not None:
        _paint_repair(frame, painter, search.insight.repaired_nodes)
    if 0 < frame.position < search.trace.steps and not frame.scene.playback.playing:
        current = frame.spot(search.trace.node[search.trace.taken[frame.position - 1]])
        symbols.disc(painter, current, frame.node_radius + 7, clear, theme["route"], 2)
        frame.taken.append(symbols.box_around(current, 0.85 * (frame.node_radius + 7)))
    for node in meeting_nodes(search) if frame.route_share and frame.search_opacity == 1 else ():
        spot = frame.spot(node)
        symbols.disc(painter, spot, frame.node_radius + 7, clear, theme["backward_fresh"], 3)
        symbols.disc(painter, spot, frame.node_radius + 4, clear, theme["forward_fresh"], 3)
        frame.taken.append(symbols.box_around(spot, frame.node_radius + 9))


def is_joined_by_table(search: PaneSearch) -> bool:
    return search.unpacking is not None and JOIN in search.unpacking.finder


def meeting_nodes(search: PaneSearch) -> list[int]:
    """One for each leg of the trip. Searches that a table joins do not meet."""
    by_leg = {part.leg: part.meeting_node for part in search.trace.searches}
    return [] if is_joined_by_table(search) else [node for node in by_leg.values() if node != NONE]


def _paint_prepared(frame: Frame, painter: QPainter, insight: Insight) -> None:
    theme, edge = frame.theme, frame.hover.edge
    for node in () if insight.marked_nodes is None else insight.marked_nodes.tolist():
        symbols.diamond(painter, theme, frame.spot(node), "important", 7)
        frame.taken.append(symbols.box_around(frame.spot(node), 8))
    if insight.edge_box and edge is not None and (box := insight.edge_box(edge)) is not None:
        corners = frame.viewport.to_screen(box.reshape(2, 2)).clip(-1e4, 1e4)
        painter.setPen(symbols.pen(theme["important"], 2))
        painter.setBrush(theme.faded("important", 0.14))
        painter.drawRect(QRectF(*map(symbols.point, corners)).normalized().adjusted(-3, -3, 3, 3))


def _paint_repair(frame: Frame, painter: QPainter, nodes: np.ndarray) -> None:
    spots = frame.viewport.to_screen(frame.atlas.position[nodes])
    spots = spots[frame.viewport.shows(spots)]
    _, firsts = np.unique(spots // _REPAIR_CELL, axis=0, return_index=True)
    beside_node = np.array([-0.75, -0.75]) * frame.node_radius
    for spot in spots[firsts] + beside_node:
        symbols.diamond(painter, frame.theme, spot, "important", 5)
