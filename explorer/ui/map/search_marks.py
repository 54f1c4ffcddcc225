"""The layer that annotates a search: what was prepared, the current step, and the bans that it broke."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.engine.search.labels import NONE
from explorer.ui.map import symbols
from explorer.ui.map.bans import paint_ban
from explorer.ui.map.frame import Frame


def paint_search_marks(frame: Frame, painter: QPainter) -> None:
    run, theme, answer = frame.run, frame.theme, frame.scene.answer
    if run is None or answer is None:
        return
    if insight := run.insight:
        for node in () if insight.marked_nodes is None else insight.marked_nodes.tolist():
            symbols.diamond(painter, theme, frame.spot(node), "important", 8)
        if (
            insight.edge_box
            and frame.look.pointed_edge is not None
            and (box := insight.edge_box(frame.look.pointed_edge)) is not None
        ):
            corners = frame.viewport.to_screen(box.reshape(2, 2)).clip(-1e4, 1e4)
            painter.setPen(symbols.pen(theme["important"], 2))
            painter.setBrush(theme.faded("important", 0.14))
            painter.drawRect(QRectF(*map(symbols.point, corners)).normalized().adjusted(-3, -3, 3, 3))
    if 0 < frame.position < run.trace.steps and not frame.scene.playback.playing:
        current = frame.spot(run.trace.node[run.trace.taken[frame.position - 1]])
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(symbols.pen(theme["route"], 2))
        painter.drawEllipse(symbols.point(current), frame.node_radius + 7, frame.node_radius + 7)
    if frame.scene.playback.route_share(run) < 1:
        return
    if run.trace.meeting_node != NONE:
        spot = frame.spot(run.trace.meeting_node)
        symbols.disc(painter, spot, frame.node_radius + 7, theme.faded("map", 0), theme["backward_fresh"], 3)
        symbols.disc(painter, spot, frame.node_radius + 4, theme.faded("map", 0), theme["forward_fresh"], 3)
    broken = [
        *run.result._verdict.breaches,
        *(answer.blind._verdict.breaches if frame.scene.shows_ghost and answer.blind else []),
    ]
    for edges in dict.fromkeys(breach.edges for breach in broken):
        spot = frame.spot(frame.graph.network.head[edges[-2]])
        if frame.viewport.shows(spot, 60):
            if frame.closeness > 25:
                paint_ban(frame, painter, edges, 3.4)
            else:
                symbols.no_entry(painter, theme, spot, 8)
            symbols.disc(painter, spot, frame.node_radius + 13, theme.faded("ban", 0.12), theme["ban"], 1.5)
