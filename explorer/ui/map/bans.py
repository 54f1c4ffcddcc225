"""The layer of bans: clusters from afar, and close up an arrow along the roads of each."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.graph import rules
from explorer.graph.bans import BARRIER, Bans
from explorer.model.curves import alongside, beginning, lengths_along, point_at
from explorer.model.focus import TURNS
from explorer.ui.map import symbols
from explorer.ui.map.frame import Frame
from explorer.ui.theme import Theme

_ARROWS_FROM = 36  # the usual road's length on the screen
_MOST_ARROWS = 90
_MOST_CLUSTERS = 45
_CELL = 60


def _arm(line: np.ndarray, length: float) -> np.ndarray:
    """The line's beginning, carried on straight if it is too short to show a direction."""
    end, heading = point_at(line, length)
    missing = 0.7 * length - lengths_along(line)[-1]
    return np.vstack([line, end + heading * missing]) if missing > 0 else beginning(line, length)


def manoeuvre(frame: Frame, edges: Sequence[int]) -> np.ndarray:
    """The line of a run on the screen: its inner edges in full, and an arm of the first and last."""
    length = min(
        max((0.3 if frame.atlas.is_diagram else 0.45) * frame.closeness, 26), 48 + 2.4 * frame.node_radius
    )
    first, last = _arm(frame.line(edges[:1])[::-1], length)[::-1], _arm(frame.line(edges[-1:]), length)
    (in_x, in_y), (out_x, out_y) = first[-1] - first[0], last[-1] - last[0]
    # In a diagram, a turn is drawn on its inner side, where it does not cross the node.
    side = -1 if frame.atlas.is_diagram and in_x * out_y - in_y * out_x < -0.1 * length**2 else 1
    pieces = [first, *(frame.line([edge]) for edge in edges[1:-1]), last]
    return alongside(pieces, side * (7 + 0.7 * frame.node_radius))


def paint_ban(frame: Frame, painter: QPainter, edges: Sequence[int], width: float = 2.4) -> None:
    line = manoeuvre(frame, edges)
    symbols.arrow(painter, frame.theme, line, "ban", width)
    symbols.no_entry(painter, frame.theme, point_at(line, 3.0)[0], 2.5 * width)


class BanLayer:
    """Clusters lie on a grid fixed to the plane, so that they hold still while panning."""

    def __init__(self) -> None:
        self._bans: Bans | None = None
        self._places = np.zeros((0, 2))
        self._clusters: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def paint(self, frame: Frame, painter: QPainter) -> None:
        graph, look = frame.graph, frame.look
        if graph.bans is not self._bans:
            self._bans, self._clusters = graph.bans, {}
            self._places = frame.atlas.position[graph.network.head[graph.bans.first_edges]]
        close = frame.closeness >= _ARROWS_FROM or (frame.atlas.is_diagram and frame.closeness > 25)
        if look.bans and not (close and self._paint_arrows(frame, painter)):
            self._paint_clusters(frame, painter)
        if look.policy_uturns and close:
            _paint_policy(frame, painter)

    def _paint_arrows(self, frame: Frame, painter: QPainter) -> bool:
        bans, inspected = frame.graph.bans, frame.look.junction if frame.look.tool == TURNS else None
        in_view = np.zeros(len(frame.atlas.road_edge), bool)
        in_view[frame.close_roads] = True
        shown = np.unique(
            bans.first.searchsorted(np.flatnonzero(in_view[frame.atlas.edge_road[bans.edges]]), "right") - 1
        )
        spots = frame.viewport.to_screen(self._places[shown])
        shown = shown[frame.viewport.shows(spots, 60) | (bans.lengths[shown] > 2)]
        if len(shown) > _MOST_ARROWS or not len(frame.close_roads):
            return False
        for ban in shown.tolist():
            run = bans.run(ban)
            if bans.relation[ban] == BARRIER:
                symbols.no_entry(painter, frame.theme, frame.viewport.to_screen(self._places[ban]), 5.5)
            elif len(run) > 2 or frame.graph.network.head[run[0]] != inspected:
                paint_ban(frame, painter, run, 2.8 if frame.atlas.is_diagram else 2.2)
        return True

    def _clustered(self, level: int) -> tuple[np.ndarray, np.ndarray]:
        """Each cluster stands on the middle one of its bans along the nodes' curve, so on a real junction."""
        if level not in self._clusters:
            across, up = ((axis - axis.min()) * 2 ** (-level / 2) for axis in self._places.T)
            cell = across.astype(np.int64) << 32 | up.astype(np.int64)
            order = np.argsort(cell, kind="stable")
            bounds = np.flatnonzero(np.diff(cell[order], prepend=-1, append=-1))
            self._clusters[level] = self._places[order[(bounds[:-1] + bounds[1:]) // 2]], np.diff(bounds)
        return self._clusters[level]

    def _paint_clusters(self, frame: Frame, painter: QPainter) -> None:
        if not len(self._places):
            return
        view, theme = frame.viewport, frame.theme
        # Where bans are many, wider cells keep the signs from hiding the map.
        crowded = len(self._places) > 4 * _MOST_CLUSTERS
        cell = max(math.sqrt(view.width * view.height / _MOST_CLUSTERS), 1.3 * _CELL) if crowded else _CELL
        centres, counts = self._clustered(round(2 * math.log2(cell / view.scale)))
        spots = view.to_screen(centres)
        shown = view.shows(spots, 20)
        for (x, y), count in zip(spots[shown].tolist(), counts[shown].tolist(), strict=True):
            text = f"{count / 1000:.0f}k" if count >= 1000 else str(count) if count > 1 else ""
            symbols.stamp(painter, x - 6, y - 6, (16 + 7 * len(text), 12), _draw_cluster, theme, text)


def _draw_cluster(painter: QPainter, theme: Theme, text: str) -> None:
    if text:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.faded("map", 0.72))
        painter.drawRoundedRect(QRectF(6, 0, 10 + 6 * len(text), 12), 6, 6)
        symbols.centred_text(painter, np.array([12.5 + 3 * len(text), 6]), text, theme["error"], 9)
    symbols.no_entry(painter, theme, np.array([6, 6]), 4.6)


def _paint_policy(frame: Frame, painter: QPainter) -> None:
    graph, atlas = frame.graph, frame.atlas
    edges = np.concatenate([atlas.road_edge[frame.close_roads], atlas.road_reverse[frame.close_roads]])
    edges = edges[edges >= 0]
    edges = edges[frame.viewport.shows(frame.viewport.to_screen(atlas.position[graph.network.head[edges]]))]
    if len(edges) > 5 * _MOST_ARROWS:
        return
    for edge in edges.tolist():
        if any(
            rules.policy_forbids(graph, edge, back, graph.uturns)
            for back in graph.exits(graph.network.head[edge])
        ):
            line = frame.line([edge])[::-1]
            spot = point_at(line, min(16 + frame.node_radius, lengths_along(line)[-1] / 3))[0]
            symbols.disc(painter, spot, 5.5, frame.theme["map"], frame.theme["ban"], 1.3)
            symbols.centred_text(painter, spot, "U", frame.theme["ban"], 8, bold=True)
