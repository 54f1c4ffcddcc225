"""The layer of turn costs, close up."""

import numpy as np
from PySide6.QtGui import QPainter

from explorer.graph.graph import Graph
from explorer.model.geometry.curves import length_of, point_at
from explorer.support.text import number
from explorer.ui.layers.bans import ban_arrows, is_inspected, shows_arrows
from explorer.ui.paint import style, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.label_space import label_space_of, solid
from explorer.ui.paint.manoeuvres import arrow_offsets, manoeuvre, runs_in_view

_MOST_ARROWS = 30
_PAID_WITHIN = 2.0  # metres a point
_LEAST_SECONDS = 0.5
_ROLES = ("price", "panel", "price")
_AROUND = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1)])


def price_text(graph: Graph, cost: float) -> str:
    return f"+{number(round(cost, 1))} s" if graph.unit == "s" and cost >= 0.1 else f"+{number(cost)}"


def shows_prices(frame: Frame) -> bool:
    is_near = shows_arrows(frame) or (frame.search is not None and style.metres_a_point(frame) < _PAID_WITHIN)
    return frame.graph.prices.size > 0 and is_near


def paint_prices(frame: Frame, painter: QPainter) -> None:
    """Paints all in view if they are few. With driving time every turn has one, so only the paid show."""
    graph = frame.graph
    is_close = shows_arrows(frame)
    if is_close and (graph.profile is None or graph.profile.cost != "drive"):
        shown = runs_in_view(frame, graph.prices)
        if len(shown) <= _MOST_ARROWS or frame.atlas.is_diagram:
            _paint_arrows(frame, painter, shown)
            return
    if frame.selection.approach is None:  # the list beside an inspected crossing has its costs
        _paint_paid(frame, painter)


def _paint_arrows(frame: Frame, painter: QPainter, shown: np.ndarray) -> None:
    graph, size = frame.graph, frame.display.type_scale
    banned = [arrow.run for arrow in ban_arrows(frame)]
    runs = [
        run for run in dict.fromkeys(map(graph.prices.run, shown.tolist())) if not is_inspected(frame, run)
    ]
    offsets = arrow_offsets(frame.atlas, [*banned, *runs])[len(banned) :]
    lines = [manoeuvre(frame, run, offset) for run, offset in zip(runs, offsets, strict=True)]
    for line in lines:
        symbols.arrow(painter, frame.theme, line, "price", 1.8 * size)
    for run, line in zip(runs, lines, strict=True):
        text = price_text(graph, graph.price_of(run))
        length = length_of(line)
        # Near the tip, the turns from one road have parted.
        before_tip = 12 + symbols.tag_size(text, 10 * size, True)[0] / 2
        spot = point_at(line, max(length - before_tip, length / 2))[0]
        frame.taken.append(symbols.tag(painter, frame.theme, spot, text, _ROLES, 10 * size, bold=True))


def _paint_paid(frame: Frame, painter: QPainter) -> None:
    search = frame.search
    view = frame.viewport
    size = 9 * frame.display.type_scale
    if search is None or frame.route_share < 1:
        return
    costs = search.result.turn_costs
    paid = np.flatnonzero(costs >= (_LEAST_SECONDS if frame.graph.unit == "s" else 1e-300))
    spots = view.to_screen(frame.atlas.position[frame.graph.network.tail[search.result.edge_numbers[paid]]])
    seen = view.shows(spots)
    room = label_space_of(frame)
    for cost, spot in zip(costs[paid[seen]].tolist(), spots[seen], strict=True):
        text = price_text(frame.graph, cost)
        extent = np.array(symbols.tag_size(text, size, True))
        for place in spot + _AROUND * (extent / 2 + 8):
            left, top = place - extent / 2
            if room.claim(left, top, solid(tuple(extent))):
                frame.taken.append(symbols.tag(painter, frame.theme, place, text, _ROLES, size, bold=True))
                break
