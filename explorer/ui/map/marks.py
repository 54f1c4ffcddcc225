"""The top layer: what is lit or inspected, what a speed-up prepared, broken bans, and the pins."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.engine.search.labels import NONE
from explorer.model.curves import lengths_along, point_at
from explorer.model.focus import ROUTE, TURNS
from explorer.model.junctions import ALLOWED, BANNED, exits_after
from explorer.ui.map import symbols
from explorer.ui.map.bans import manoeuvre, paint_ban
from explorer.ui.map.frame import Frame
from explorer.ui.map.search import Canvas

HANDLE_RADIUS = 11
_MOST_HANDLES = 40


class Handle(NamedTuple):
    """A button on the map, beside one of the inspected junction's edges."""

    edge: int
    status: str  # of an exit; empty for an approach
    place: np.ndarray
    direction: np.ndarray


def handles(frame: Frame) -> list[Handle]:
    look = frame.look
    if look.tool != TURNS or look.junction is None:
        return []
    exits = [] if look.approach is None else exits_after(frame.graph, look.approach)
    entries = [
        *((e.edge, e.status) for e in exits),
        *((edge, "") for edge in frame.atlas.approaches(look.junction)),
    ]
    found = []
    for edge, status in entries[:_MOST_HANDLES]:
        line, wanted = frame.line([edge]), (52 if status else 84) + frame.node_radius
        line = line if status else line[::-1]
        place, outward = point_at(line, wanted)
        place = place + outward * max(wanted - lengths_along(line)[-1], 0)  # past the end of a short road
        direction = outward if status else -outward
        found.append(Handle(edge, status, place + 7 * np.array([-direction[1], direction[0]]), direction))
    return found


def pin_tip(frame: Frame, node: int) -> np.ndarray:
    return frame.spot(node) - (0, frame.node_radius)


def paint_lit_roads(frame: Frame, canvas: Canvas) -> None:
    look, atlas = frame.look, frame.atlas
    if look.drafts:
        lines = [atlas.line_of(look.drafts[0])]
    elif look.lit and look.lit_is_run:
        lines = [atlas.line_of(look.lit)]
    else:
        lines = [atlas.line_of([edge]) for edge in look.lit[:500]]
    for line in lines:
        canvas.line(line, "casing", 8)
    for line in lines:
        canvas.line(line, "lit", 5)
    if look.pointed_edge is not None and not lines and (frame.closeness > 12 or look.tool != ROUTE):
        canvas.line(atlas.line_of([look.pointed_edge]), "lit", 2)


def paint_marks(frame: Frame, painter: QPainter) -> None:
    theme, look, view = frame.theme, frame.look, frame.viewport
    _paint_search_marks(frame, painter)
    run = look.drafts[0] if look.drafts else look.lit if look.lit_is_run else ()
    if 1 < len(run) < 30 and frame.closeness > 12:
        symbols.arrow(painter, theme, manoeuvre(frame, run), "lit", 3)
    if look.junction is not None:
        symbols.disc(
            painter, frame.spot(look.junction), frame.node_radius + 6, theme.faded("lit", 0), theme["lit"], 2
        )
    for handle in handles(frame):
        _paint_handle(frame, painter, handle)
    for role, nodes in (("source", frame.scene.pins.sources), ("target", frame.scene.pins.targets)):
        for node in nodes:
            if view.shows(tip := pin_tip(frame, node), 40):
                symbols.pin(painter, theme, tip, role)


def _paint_handle(frame: Frame, painter: QPainter, handle: Handle) -> None:
    theme, (edge, status, place, direction) = frame.theme, handle
    chosen = edge == frame.look.approach
    if status == BANNED:
        symbols.no_entry(painter, theme, place, HANDLE_RADIUS)
        return
    if not status:
        shape = symbols.arrowhead(place + 10 * direction, direction, 20 if chosen else 15)
        symbols.fill(painter, shape, theme["lit" if chosen else "label"], theme["casing"])
    elif status == ALLOWED:
        symbols.disc(painter, place, HANDLE_RADIUS, theme[status], theme["casing"])
        painter.setPen(symbols.pen(theme["on_sign"], 2.4))
        painter.drawPolyline([symbols.point(place + step) for step in ((-5, 0), (-1.5, 4), (5, -4))])
    else:
        symbols.disc(painter, place, HANDLE_RADIUS, theme[status], theme["casing"])
        painter.setPen(symbols.pen(theme["on_sign"], 2.4))
        painter.drawLine(symbols.point(place - 6 * direction), symbols.point(place))
        symbols.fill(painter, symbols.arrowhead(place + 8 * direction, direction, 9), theme["on_sign"])


def _paint_search_marks(frame: Frame, painter: QPainter) -> None:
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
