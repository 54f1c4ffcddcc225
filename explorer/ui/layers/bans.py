"""The layer of bans. From afar they are dots, or with a route not shown; close up each has its arrow."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from explorer.graph import rules
from explorer.graph.bans import BARRIER
from explorer.graph.graph import Graph
from explorer.model.geometry.curves import length_of, point_at
from explorer.model.rules.crossings import crossing_nodes
from explorer.model.rules.restrictions import restriction_of
from explorer.support.memo import memo, memo_by
from explorer.ui.paint import signs, style, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.manoeuvres import arrow_offsets, manoeuvre, runs_in_view
from explorer.ui.widgets.theme import Theme

_ARROWS_WITHIN = 1.3  # metres a point
_SIGNS_WITHIN = 3.5
_DOTS_WITHIN = 9.0  # where there is a search to look at
_MOST_ARROWS = 70
_MOST_SIGNS = 120
_MOST_DOTS = 260
_LEVELS_KEPT = 64


def shows_arrows(frame: Frame) -> bool:
    return frame.closeness > 25 if frame.atlas.is_diagram else style.metres_a_point(frame) < _ARROWS_WITHIN


def _sign_value(graph: Graph, ban: int) -> str:
    restriction = restriction_of(graph, ban)
    return restriction.value if restriction and restriction.value else signs.NO_ENTRY


def paint_ban(frame: Frame, painter: QPainter, edges: Sequence[int], width: float) -> np.ndarray:
    """Paints a sign, and an arrow from it along the run. Returns the arrow's line."""
    line = _paint_arrow(frame, painter, edges, width, 0)
    _paint_sign(frame, painter, line[0], min(width, 3.2), signs.NO_ENTRY)
    return line


def _paint_arrow(
    frame: Frame, painter: QPainter, edges: Sequence[int], width: float, offset: int, role: str = "ban"
) -> np.ndarray:
    line = manoeuvre(frame, edges, offset)
    symbols.arrow(painter, frame.theme, line, role, width * frame.display.type_scale)
    frame.taken += [symbols.box_around(spot, 5) for spot in line[:: max(len(line) // 24, 3)].tolist()]
    return line


def _paint_sign(frame: Frame, painter: QPainter, spot: np.ndarray, width: float, value: str) -> None:
    radius = (2.5 if value == signs.NO_ENTRY else 4.6) * width * frame.display.type_scale
    frame.taken.append(signs.sign(painter, frame.theme, spot, value, radius))


def shaping_breaches(frame: Frame) -> list[rules.Breach]:
    """Returns the bans that the ban-free route breaks, and that the route therefore goes round."""
    answer = frame.scene.answer
    if not (frame.search and answer and frame.display.bans) or frame.search.alternative:
        return []
    ban_free = answer.ban_free_routes.get(frame.search.graph)
    return ban_free.breaches if ban_free else []


def shows_signs(frame: Frame) -> bool:
    """Returns whether bans get small signs. Beside a route these would read as bans that it breaks."""
    return frame.search is None and style.metres_a_point(frame) < _SIGNS_WITHIN


@memo
def _close_bans(frame: Frame) -> np.ndarray | None:
    """Returns the bans in view, if they are near and few enough to be shown one by one."""
    if not (shows_arrows(frame) or shows_signs(frame)) or not len(frame.close_roads):
        return None
    shown = runs_in_view(frame, frame.graph.bans)
    return shown if len(shown) <= (_MOST_ARROWS if frame.search else _MOST_SIGNS) else None


def shows_each_ban(frame: Frame) -> bool:
    return shows_arrows(frame) and _close_bans(frame) is not None


def paint_bans(frame: Frame, painter: QPainter) -> None:
    if frame.display.policy_uturns and (shows_arrows(frame) or frame.closeness > 36):
        _paint_policy(frame, painter)
    if not frame.display.bans or (shown := _close_bans(frame)) is None:
        return
    if shows_arrows(frame) and len(shown) <= _MOST_ARROWS:
        _paint_arrows(frame, painter, shown)
    else:
        _paint_signs(frame, painter, shown)


def shows_all_bans(frame: Frame) -> bool:
    return frame.search is None or style.metres_a_point(frame) < _DOTS_WITHIN


def shows_ban_dots(frame: Frame) -> bool:
    has_bans = frame.display.bans and frame.graph.bans.size > 0
    return has_bans and shows_all_bans(frame) and _close_bans(frame) is None


def paint_ban_dots(frame: Frame, painter: QPainter) -> None:
    """Paints a dot in each cell of a grid that is fixed to the plane, so that panning moves none."""
    view, bans = frame.viewport, frame.graph.bans
    cell = max(math.sqrt(view.width * view.height / _MOST_DOTS), 14) if bans.size > _MOST_DOTS else 8
    level = math.ceil(2 * math.log2(cell / view.scale))
    spots = view.to_screen(_thinned(frame.graph, frame.atlas.position, level))
    for x, y in spots[view.shows(spots)].tolist():
        symbols.stamp(painter, x - 3, y - 3, (6, 6), _draw_dot, frame.theme)


@memo_by(lambda position, level: level, keep=_LEVELS_KEPT)
def _thinned(graph: Graph, position: np.ndarray, level: int) -> np.ndarray:
    """Returns the place of one ban in each cell: the middle one, so that the grid does not show."""
    places = position[graph.network.head[graph.bans.first_edges]]
    across, up = ((axis - axis.min()) * 2 ** (-level / 2) for axis in places.T)
    cell = across.astype(np.int64) << 32 | up.astype(np.int64)
    order = np.argsort(cell, kind="stable")
    bounds = np.flatnonzero(np.diff(cell[order], prepend=-1, append=-1))
    return places[order[(bounds[:-1] + bounds[1:]) // 2]]


def _draw_dot(painter: QPainter, theme: Theme) -> None:
    symbols.disc(painter, np.array([3, 3]), 2.3, theme["ban"], theme["map"], 0.8)


def _paint_signs(frame: Frame, painter: QPainter, shown: np.ndarray) -> None:
    for node in np.unique(frame.graph.network.head[frame.graph.bans.first_edges[shown]]).tolist():
        frame.taken.append(signs.sign(painter, frame.theme, frame.spot(node), signs.NO_ENTRY, 4.5))


class BanArrow(NamedTuple):
    run: tuple[int, ...]
    role: str  # "ban"; or "mandatory" along the move that an `only_` sign orders
    sign: str
    offset: int = 0


@memo
def ban_arrows(frame: Frame) -> list[BanArrow]:
    """Returns the arrows of the bans in view. The inspected crossing has lines and signs of its own."""
    graph, shown = frame.graph, _close_bans(frame)
    stressed = {breach.edges for breach in shaping_breaches(frame)}
    arrows = {}
    for ban in [] if shown is None else shown[graph.bans.relation[shown] != BARRIER].tolist():
        run, sign = graph.bans.run(ban), _sign_value(graph, ban)
        if sign.startswith("only_"):
            if ordered := _ordered_move(graph, ban):
                arrows[ordered, "mandatory"] = BanArrow(ordered, "mandatory", sign)
            sign = "" if ordered else signs.NO_ENTRY
        if sign or run in stressed:
            arrows[run, "ban"] = BanArrow(run, "ban", sign)
    apart = [arrow for arrow in arrows.values() if not is_inspected(frame, arrow.run)]
    offsets = arrow_offsets(frame.atlas, [arrow.run for arrow in apart])
    return [arrow._replace(offset=offset) for arrow, offset in zip(apart, offsets, strict=True)]


def is_inspected(frame: Frame, run: tuple[int, ...]) -> bool:
    """Returns whether all turns of the run lie in the crossing that is being inspected."""
    junction = frame.selection.junction
    if junction is None or junction.approach is None:
        return False
    return crossing_nodes(frame.atlas, junction.node) >= set(
        frame.graph.network.head[list(run[:-1])].tolist()
    )


def _ordered_move(graph: Graph, ban: int) -> tuple[int, ...]:
    """Returns the move of the ban's `only_` sign; nothing once the user has changed what that bans."""
    restriction, ids = restriction_of(graph, ban), graph.network.edge_ids
    approach = graph.bans.run(ban)[0]
    moves = [move for move in restriction.moves if move[0] == ids[approach]] if restriction else []
    banned = {tuple(ids[list(graph.bans.run(each))].tolist()) for each in graph.bans_from(approach)}
    if not (restriction and moves) or moves[0] in banned:
        return ()
    if not banned >= {run for run in restriction.banned if run[0] == ids[approach]}:
        return ()
    run = [approach]
    for edge_id in moves[0][1:]:
        run += [edge for edge in graph.exits(graph.network.head[run[-1]]) if ids[edge] == edge_id]
    return tuple(run) if len(run) == len(moves[0]) else ()


def _paint_arrows(frame: Frame, painter: QPainter, shown: np.ndarray) -> None:
    _paint_signs(frame, painter, shown[frame.graph.bans.relation[shown] == BARRIER])
    stressed = {breach.edges for breach in shaping_breaches(frame)}
    starts = {}
    for run, role, sign, offset in ban_arrows(frame):
        width = 2.8 if frame.atlas.is_diagram else 3.2 if run in stressed else 2.1
        spot = _paint_arrow(frame, painter, run, width, offset, role)[0]
        if sign:
            starts[run[0], offset, sign, frame.atlas.is_diagram and run] = (spot, min(width, 2.8))
    hung: dict[tuple[int, int], int] = {}
    # The signs lie above all arrows. Two on one post hang side by side.
    for (edge, offset, value, _), (spot, width) in starts.items():
        place = 0 if frame.atlas.is_diagram else hung.get((edge, offset), 0)
        hung[edge, offset] = place + 1
        _paint_sign(frame, painter, np.add(spot, (21 * place, 0)), width, value)


def _paint_policy(frame: Frame, painter: QPainter) -> None:
    graph, atlas = frame.graph, frame.atlas
    edges = np.concatenate([atlas.road_edge[frame.close_roads], atlas.road_reverse[frame.close_roads]])
    edges = edges[edges >= 0]
    edges = edges[frame.viewport.shows(frame.viewport.to_screen(atlas.position[graph.network.head[edges]]))]
    if len(edges) > 450:
        return
    for edge in edges.tolist():
        exits = graph.exits(graph.network.head[edge])
        if any(rules.policy_forbids(graph, edge, back, graph.uturns) for back in exits):
            line = frame.line([edge])[::-1]
            spot = point_at(line, min(16 + frame.node_radius, length_of(line) / 3))[0]
            frame.taken.append(signs.sign(painter, frame.theme, spot, "no_u_turn", 6.5, greyed=True))
