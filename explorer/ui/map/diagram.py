"""The layers of a small graph: its nodes and arrowheads, and the names and costs of its edges."""

import numpy as np
from PySide6.QtGui import QPainter

from explorer.model.curves import lengths_along, point_at
from explorer.model.focus import SEARCH
from explorer.support.text import number
from explorer.ui.map import symbols
from explorer.ui.map.frame import Frame


def paint_edge_labels(frame: Frame, painter: QPainter) -> None:
    """On the edge itself, so that it is clear which one is meant; and above the bans."""
    for edge in frame.close_roads.tolist() if frame.node_radius > 7 else ():
        line = frame.line([edge])
        if (length := lengths_along(line)[-1]) > 70:
            text = f"{frame.graph.edge_name(edge)} = {number(frame.graph.network.cost[edge])}"
            spot, roles = point_at(line, length / 2)[0], ("text", "panel", "border")
            frame.taken.append(
                symbols.tag(painter, frame.theme, spot, text, roles, 11 * frame.look.type_scale)
            )


def paint_diagram(frame: Frame, painter: QPainter) -> None:
    graph, theme, run, radius = frame.graph, frame.theme, frame.run, frame.node_radius
    driven = (
        set(run.result.edge_numbers.tolist()) if run and frame.scene.playback.route_share(run) == 1 else set()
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
        settled = run is not None and run.node_settled[node] <= frame.position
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
