"""Roads that an edit closed, and restrictions that are not in force for this vehicle or hour."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from explorer.graph.graph import CLOSED, Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of, point_at
from explorer.support.memo import memo
from explorer.ui.layers.bans import shows_arrows, shows_signs
from explorer.ui.paint import signs, style, symbols
from explorer.ui.paint.background_memos import BackgroundMemos
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.manoeuvres import manoeuvre
from explorer.ui.raster.canvas import VectorCanvas

_MOST_SHOWN = 80


@memo
def closed_edges(graph: Graph) -> np.ndarray:
    return np.flatnonzero(graph.network.access == CLOSED)


def paint_closed_edges(frame: Frame, painter: QPainter) -> None:
    """Paints them dotted, with a sign where each is entered. From afar, the sign shows where."""
    atlas = frame.atlas
    view = frame.viewport
    canvas = VectorCanvas(frame, painter)
    edges = closed_edges(frame.graph)
    tails = view.to_screen(atlas.position[atlas.network.tail[edges]])
    heads = view.to_screen(atlas.position[atlas.network.head[edges]])
    beyond = (view.width + 200, view.height + 200)
    near = (np.maximum(tails, heads) > -200) & (np.minimum(tails, heads) < beyond)
    edges = edges[near.all(axis=1)][:_MOST_SHOWN].tolist()
    for edge in edges:
        road = atlas.edge_road[edge]
        if all(frame.graph.network.access[way] == CLOSED for way in atlas.directions(road)):
            canvas.line(atlas.line_of([edge]), "map", style.road_widths(frame)[atlas.lines.weight[road]] + 1)
            canvas.line(atlas.line_of([edge]), "disabled", 2.2, dots=6)
    for edge in edges:
        line = frame.line([edge])
        spot = point_at(line, min(length_of(line) * 0.3, frame.node_radius + 26))[0]
        frame.taken.append(
            signs.sign(painter, frame.theme, spot, signs.CLOSED_ROAD, 6.5 * frame.display.type_scale)
        )


class _IdleRestrictions(NamedTuple):
    relations: list[int]
    points: np.ndarray
    runs: dict[int, list[list[int]]]  # by relation, as they come into view


@memo
def _idle(atlas: Atlas, graph: Graph) -> _IdleRestrictions:
    idle = [
        each for each in graph.restrictions.values() if each.position and each.value and not each.in_force
    ]
    points = np.array([each.position for each in idle]).reshape(-1, 2)
    return _IdleRestrictions([each.id for each in idle], atlas.projection.project(points), {})


def paint_idle_restrictions(memos: BackgroundMemos, frame: Frame, painter: QPainter) -> None:
    """Paints the restrictions that are not in force, in grey."""
    graph, scale = frame.graph, frame.display.type_scale
    if not frame.display.bans or not (shows_arrows(frame) or shows_signs(frame)) or not graph.lonlat:
        return
    if (idle := memos.fetch(_idle, frame.atlas, graph)) is None:
        return
    spots = frame.viewport.to_screen(idle.points)
    for at in np.flatnonzero(frame.viewport.shows(spots, 40))[:_MOST_SHOWN].tolist():
        restriction = graph.restrictions[idle.relations[at]]
        spot = spots[at]
        if not shows_arrows(frame):
            frame.taken.append(signs.sign(painter, frame.theme, spot, signs.NO_ENTRY, 4.5, greyed=True))
            continue
        if restriction.id not in idle.runs:
            found = (graph.find_edges(move) for move in restriction.moves[:4])
            idle.runs[restriction.id] = [run.tolist() for run in found if len(run) > 1 and run.min() >= 0]
        for run in idle.runs[restriction.id]:
            line = manoeuvre(frame, run, offset=1)
            symbols.arrow(painter, frame.theme, line, "disabled", 2.1 * scale)
            spot = line[0]
        frame.taken.append(
            signs.sign(painter, frame.theme, spot, restriction.value, 9.5 * scale, greyed=True)
        )
