"""The layers of a search: frontier and route, and notes on what it prepared and where it met."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Insight
from explorer.model.geometry.curves import beginning, bow, length_of
from explorer.model.geometry.road_weights import MINOR
from explorer.model.search.pane_search import SIDES, PaneSearch
from explorer.model.search.unpacking import ARC_HEIGHT, JOIN, Unpacking
from explorer.model.workspace.display import View
from explorer.support.memo import memo_by
from explorer.ui.paint import style, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.raster import search_colours
from explorer.ui.raster.canvas import Canvas

_REPAIR_CELL = 9  # points; one mark stands for all in a cell
_FRONTIER_ROADS_SHOWN = 250
_JOINING = 0.3  # of the route's appearance: the links are shown as they were found, and then they unpack


def paint_search(frame: Frame, canvas: Canvas) -> None:
    if (search := frame.search) is None:
        return
    if frame.view == View.SEARCH and frame.search_opacity == 1:
        _paint_frontier(frame, search, canvas)
    share = frame.route_share
    if not len(search.route):
        return
    if share == 1:
        _paint_alternatives(frame, canvas)
    if not share or search.unpacking is None or frame.view != View.SEARCH or _is_faded(frame):
        _paint_found_part(frame, search, canvas, share)
        return
    _paint_links(frame, search.unpacking, canvas)
    if share > _JOINING:
        unpacked = (share - _JOINING) / (1 - _JOINING)
        _paint_route(frame, canvas, search.route if share == 1 else search.unpacking.line_at(unpacked))
    _paint_link_ends(frame, search.unpacking, canvas)


def _is_faded(frame: Frame) -> bool:
    """Returns whether the search has given way to the route, once its shortcuts have unpacked."""
    return not frame.search_opacity or (frame.search_opacity < 1 and frame.route_share == 1)


def _paint_found_part(frame: Frame, search: PaneSearch, canvas: Canvas, share: float) -> None:
    """Paints the legs to the stops that the search has reached, and this share of the rest."""
    found = search.stop_distances[: frame.scene.playback.legs_done(search)].max(initial=0.0)
    if share == 1:
        _paint_route(frame, canvas, search.route)
    elif found or share:
        eased = share * share * (3 - 2 * share)
        _paint_route(
            frame, canvas, beginning(search.route, found + eased * (length_of(search.route) - found))
        )


def _paint_route(frame: Frame, canvas: Canvas, line: np.ndarray) -> None:
    width = style.route_width(frame)
    canvas.line(line, "casing", width + 3)
    canvas.line(line, "route", width)


def _paint_alternatives(frame: Frame, canvas: Canvas) -> None:
    lines = [layer.line for layer in frame.feature_layers if layer.is_alternative and layer.line is not None]
    width = 0.85 * style.route_width(frame)
    for role, rim in (("casing", 3), ("alternative", 0)):
        for line in lines:
            canvas.line(line, role, width + rim)


def _paint_links(frame: Frame, unpacking: Unpacking, canvas: Canvas) -> None:
    """Paints each side's part of the route in its colour, and dotted what joins them."""
    found_by = unpacking.found_by
    first = unpacking.link_points
    size = frame.display.type_scale
    for begin, end in pairwise(np.flatnonzero(np.diff(found_by.astype(int), prepend=-1, append=-1))):
        line = unpacking.packed[first[begin] : first[end] + 1]
        if found_by[begin] == JOIN:
            canvas.line(line, "casing", 5.5 * size, dots=7 * size)
            canvas.line(line, "route", 3.2 * size, dots=7 * size)
        else:
            canvas.line(line, "casing", 5.2 * size)
            canvas.line(line, f"{SIDES[found_by[begin]]}_frontier", 2.8 * size)


def _paint_link_ends(frame: Frame, unpacking: Unpacking, canvas: Canvas) -> None:
    """Paints beads on the route where the shortcuts that a search took begin and end."""
    first = unpacking.link_points
    is_shortcut = unpacking.links < 0
    for side, role in enumerate(SIDES):
        own = np.flatnonzero(is_shortcut & (unpacking.found_by == side))
        starts, ends = unpacking.route[first[own]], unpacking.route[first[own + 1]]
        long = np.hypot(*(ends - starts).T) * frame.viewport.scale > 14
        beads = np.concatenate([starts[long], ends[long]])
        canvas.discs(beads, "casing", 4.6 * frame.display.type_scale)
        canvas.discs(beads, f"{role}_fresh", 3.4 * frame.display.type_scale)


@memo_by(lambda position: position)  # while the camera moves, the search mostly stands still
def _frontier(search: PaneSearch, position: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Returns, for each side, the labels in the queue and where they are."""
    trace = search.trace
    waiting = trace.queue_at(position)
    labels = [waiting[trace.backward[waiting] == side] for side in range(len(search.reached))]
    return [(own, search.atlas.position[trace.node[own]]) for own in labels]


def _paint_frontier(frame: Frame, search: PaneSearch, canvas: Canvas) -> None:
    radius = min(0.7 * style.road_widths(frame)[MINOR] + 0.7, 3.6)
    for role, (labels, points) in zip(SIDES, _frontier(search, frame.position), strict=False):
        if frame.closeness > 25:
            seen = labels[frame.viewport.shows(frame.viewport.to_screen(points), 200)]
            edges = search.trace.edge[seen if len(seen) <= _FRONTIER_ROADS_SHOWN else seen[:0]]
            for edge in edges[edges >= 0].tolist():
                canvas.line(frame.atlas.line_of([edge]), f"{role}_frontier", 1.0)
        if frame.atlas.is_diagram:
            starts, ends = search.shortcut_ends(np.intersect1d(labels, search.shortcuts))
            for start, end in zip(starts, ends, strict=True):
                width = style.DIAGRAM_ARC_WIDTH * frame.display.type_scale
                canvas.line(bow(start, end, ARC_HEIGHT), f"{role}_frontier", width, dots=2.5 * width)
            radius = frame.node_radius + 3
        elif frame.closeness > 4:
            canvas.discs(points, f"{role}_fresh", 2.2 * radius, opacity=0.22)
        canvas.discs(points, f"{role}_frontier", radius)


def paint_search_notes(frame: Frame, painter: QPainter) -> None:
    if (search := frame.search) is None:
        return
    theme = frame.theme
    clear = frame.theme.faded("map", 0)
    _paint_prepared(frame, painter, search_colours.shown_insight(frame))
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
    return search.unpacking is not None and JOIN in search.unpacking.found_by


def meeting_nodes(search: PaneSearch) -> list[int]:
    """Returns where the two sides met in each leg. Searches that a table joins do not meet."""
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
