"""The layers of a small graph: its nodes and arrowheads, and the names and costs of its edges."""

import numpy as np
from PySide6.QtGui import QPainter

from explorer.graph.graph import CLOSED
from explorer.model.geometry.curves import length_of, point_at
from explorer.model.workspace.display import View
from explorer.support.text import number
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Box, Frame
from explorer.ui.paint.label_space import LabelSpace, solid
from explorer.ui.paint.style import mixed

_TAG_ROLES = ("text", "panel", "border")
_TAG_SHARES = (0.5, 0.42, 0.58, 0.34, 0.66)  # of an edge: where its tag may stand


def paint_diagram(frame: Frame, painter: QPainter) -> None:
    _paint_arrowheads(frame, painter)
    spots = frame.viewport.to_screen(frame.atlas.position)
    for node in np.flatnonzero(frame.viewport.shows(spots, 30)).tolist():
        _paint_node(frame, painter, node, spots[node])


def _driven_to_the_end(frame: Frame) -> set[int]:
    search = frame.search
    if search is None or frame.route_share < 1:
        return set()
    edges = search.result.edge_numbers.tolist()
    return set(edges if search.result.last_fraction == 1 else edges[:-1])


def _paint_arrowheads(frame: Frame, painter: QPainter) -> None:
    theme = frame.theme
    search = frame.search if frame.view == View.SEARCH and frame.search_opacity == 1 else None
    radius = frame.node_radius
    driven = _driven_to_the_end(frame)
    for edge in frame.close_roads.tolist():
        line = frame.line([edge])
        length = length_of(line)
        if length < 2 * radius + 6:
            continue
        role = "route" if edge in driven else "road"
        if role == "road" and search and search.reached[:, edge].min() <= frame.position:
            role = "forward_fresh" if search.reached[0, edge] <= frame.position else "backward_fresh"
        size = min(max(radius, 6), 13 * frame.display.type_scale) * (1.35 if edge in driven else 1)
        head = symbols.arrowhead(*point_at(line, length - radius - 1), size)
        symbols.fill(painter, head, theme[role], None if edge in driven else theme["map"])


def _paint_node(frame: Frame, painter: QPainter, node: int, spot: np.ndarray) -> None:
    """Paints a node with its name. A settled one is filled, and has a thicker rim."""
    theme, radius, scale = frame.theme, frame.node_radius, frame.display.type_scale
    search = frame.search
    if search and frame.search_opacity and search.node_settled[node] <= frame.position:
        colour = theme[search.side_of(search.trace.taken[search.node_settled[node] - 1])]
        tinted = mixed(theme["panel"], colour, 0.35)
        symbols.disc(painter, spot, radius, tinted, colour, min(2.4 * scale, radius / 3))
    else:
        symbols.disc(painter, spot, radius, theme["panel"], theme["road"], 1.4)
    frame.taken.append(symbols.box_around(spot, radius))
    label = symbols.shortened(frame.graph.node_label(node), 24)
    name = label or frame.graph.node_name(node)
    size = min(radius, 12 * scale)
    if radius >= 9 and symbols.text_width(name, size, bool(label)) <= 2 * radius - 4:
        symbols.centred_text(painter, spot, name, theme["text"], size, bold=bool(label))
    elif radius >= 6 or label:
        frame.taken.append(_paint_name_beside(frame, painter, node, name, bool(label)))


def _paint_name_beside(frame: Frame, painter: QPainter, node: int, name: str, bold: bool) -> Box:
    """Paints the name below the node, or on a side that has no edge. The pins stand above."""
    size = 11 * frame.display.type_scale
    spot = frame.spot(node)
    extent = np.array(symbols.label_size(name, size, bold))
    lines = [frame.line([edge]) for edge in frame.graph.exits(node)]
    lines += [frame.line([edge])[::-1] for edge in frame.atlas.approaches(node)]
    headings = np.array([point_at(line, 2 * frame.node_radius)[1] for line in lines]).reshape(-1, 2)
    sides = np.array([(0, 1), (1, 0), (-1, 0), (0.71, 0.71), (-0.71, 0.71)])
    side = sides[np.maximum((sides @ headings.T).max(axis=1, initial=0), 0.55).argmin()]
    place = spot + side * (frame.node_radius + 3) + np.sign(side) * extent / 2
    symbols.label(painter, frame.theme, place, name, "text", size, bold)
    left, top = place - extent / 2
    return left, top, extent[0], extent[1]


def paint_edge_labels(frame: Frame, painter: QPainter) -> None:
    """Paints each edge's name and cost on the edge itself, slid along it to where there is room."""
    graph = frame.graph
    size = 11 * frame.display.type_scale
    room = LabelSpace(frame.viewport, frame.taken)
    for edge in frame.close_roads.tolist() if frame.node_radius > 7 else ():
        line = frame.line([edge])
        along = length_of(line)
        cost = "closed" if graph.network.access[edge] == CLOSED else number(graph.network.cost[edge])
        text = f"{graph.edge_name(edge)} = {cost}"
        if symbols.text_width(text, size) > along - 2 * frame.node_radius - 22:
            text = cost
        extent = np.array(symbols.tag_size(text, size))
        if extent[0] > along - 2 * frame.node_radius:
            continue
        cells = solid(tuple(extent))
        spots = [point_at(line, share * along)[0] for share in _TAG_SHARES]
        spot = min(spots, key=lambda spot: room.overlap(spot - extent / 2, cells))
        frame.taken.append(symbols.tag(painter, frame.theme, spot, text, _TAG_ROLES, size))
        room.block(frame.taken[-1])
