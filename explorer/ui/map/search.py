"""The layer above the roads: shortcuts, the frontier, and the route."""

import numpy as np

from explorer.model.curves import beginning, lengths_along
from explorer.model.focus import HEAT, SEARCH
from explorer.model.runs import Run
from explorer.ui.map import pixels
from explorer.ui.map.frame import Frame
from explorer.ui.map.pixels import Paint, Placement
from explorer.ui.map.roads import road_widths

_SHORTCUTS_SHOWN = 1200
_FRONTIER_ROADS_SHOWN = 250


class Canvas:
    """Draws into the frame's pixels, with sizes in points."""

    def __init__(self, frame: Frame, image: np.ndarray, covered: np.ndarray) -> None:
        self._covered = covered
        view = frame.viewport
        self._image, self._theme, self._density = image, frame.theme, view.density
        self._place = Placement(view.scale * view.density, *map(float, view.corner_pixel))

    def _paint(self, role: str, opacity: float = 1.0) -> Paint:
        return Paint(self._image, self._theme[role].rgb(), opacity)

    def line(self, points: np.ndarray, role: str, width: float, dots: float = 0.0) -> None:
        (rows, columns), radius = self._image.shape, width * self._density / 2
        for brush in (pixels.Coat(self._paint(role), self._covered), pixels.Wipe(self._covered)):
            pixels.stroke(brush, columns, rows, self._place, points, radius, dots * self._density)

    def discs(self, points: np.ndarray, role: str, radius: float, opacity: float = 1.0) -> None:
        pixels.discs(self._paint(role, opacity), self._place, points, radius * self._density)

    def arcs(self, starts: np.ndarray, ends: np.ndarray, role: str) -> None:
        pixels.arcs(self._paint(role, 0.75), self._place, starts, ends, 0.55 * self._density)


def paint_search(frame: Frame, canvas: Canvas) -> None:
    if (run := frame.run) is None:
        return
    if frame.view == SEARCH:
        _paint_frontier(frame, run, canvas)
    elif frame.view == HEAT and len(frame.close_roads):
        edges, network = frame.atlas.road_edge[frame.close_roads], frame.graph.network
        nodes = np.union1d(network.tail[edges], network.head[edges])
        for level, role in ((1, "twice"), (2, "often")):
            hot = frame.atlas.position[nodes[run.node_visits[level, nodes] <= frame.position]]
            canvas.discs(hot, role, frame.node_radius + min(frame.closeness / 14, 3.0) + level)
    share, answer = frame.scene.playback.route_share(run), frame.scene.answer
    if share == 1 and frame.scene.shows_ghost and answer and len(answer.blind_route):
        canvas.line(answer.blind_route, "casing", 6.5)
        canvas.line(answer.blind_route, "ghost", 4.0, dots=7.0)
    if share and len(run.route):
        eased = share * share * (3 - 2 * share)
        if run.folded_route is not run.route:
            line = run.folded_route + eased * (run.route - run.folded_route)
        else:
            line = run.route if share == 1 else beginning(run.route, eased * lengths_along(run.route)[-1])
        width = max(4.5, road_widths(frame)[1])
        canvas.line(line, "casing", width + 3.5)
        canvas.line(line, "route", width)


def _paint_frontier(frame: Frame, run: Run, canvas: Canvas) -> None:
    trace, position, width = run.trace, frame.atlas.position, road_widths(frame)[1]
    waiting = trace.queue_at(frame.position)
    shortcuts = run.shortcuts[trace.settled_at[run.shortcuts] <= frame.position][-_SHORTCUTS_SHOWN:]
    for side, role in enumerate(("forward", "backward")[: len(run.reached)]):
        own = shortcuts[trace.backward[shortcuts] == side]
        ends = position[trace.node[trace.parent[own]]], position[trace.node[own]]
        canvas.arcs(ends[side], ends[1 - side], f"{role}_fresh")
        own = waiting[trace.backward[waiting] == side]
        spots = position[trace.node[own]]
        seen = frame.viewport.shows(frame.viewport.to_screen(spots), 200)
        if frame.closeness > 25 and seen.sum() <= _FRONTIER_ROADS_SHOWN:
            for edge in trace.edge[own[seen]].tolist():
                if edge >= 0:
                    canvas.line(frame.atlas.line_of([edge]), f"{role}_frontier", 1.0)
        radius = min(0.8 * width + 0.5, 4.0)
        if frame.atlas.is_diagram:
            radius = frame.node_radius + 3
        elif frame.closeness > 2:
            canvas.discs(spots[seen], f"{role}_fresh", 2.2 * radius, opacity=0.22)
        canvas.discs(spots[seen], f"{role}_frontier", radius)
