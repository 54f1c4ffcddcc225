"""The layer above the roads: shortcuts, the frontier, and the route."""

from itertools import pairwise

import numpy as np

from explorer.model.geometry.curves import beginning, lengths_along
from explorer.model.geometry.road_weights import MINOR
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.unpacking import JOIN, Unpacking
from explorer.model.workspace.display import View
from explorer.support.memo import memo_by
from explorer.ui.paint import style
from explorer.ui.paint.frame import Frame
from explorer.ui.raster.canvas import Canvas

SIDES = ("forward", "backward")
_SHORTCUTS_SHOWN = 1500
_FRONTIER_ROADS_SHOWN = 250
_FEW_STEPS = 3000  # so few settled nodes would go unseen between their shortcuts without a dot each
_JOINING = 0.3  # of the route's appearance: the links are shown as they were found, and then they unpack


def paint_search(frame: Frame, canvas: Canvas) -> None:
    if (search := frame.search) is None:
        return
    if frame.view == View.SEARCH and frame.search_opacity:
        _paint_shortcuts(frame, search, canvas)
    if frame.view == View.SEARCH and frame.search_opacity == 1:
        _paint_frontier(frame, search, canvas)
    share = frame.route_share
    if not len(search.route):
        return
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
    """The legs to the stops that the search has reached, and so much of the last as has appeared."""
    found = search.stop_distances[: frame.scene.playback.legs_done(search)].max(initial=0.0)
    if share == 1:
        _paint_route(frame, canvas, search.route)
    elif found or share:
        eased = share * share * (3 - 2 * share)
        _paint_route(
            frame, canvas, beginning(search.route, found + eased * (lengths_along(search.route)[-1] - found))
        )


def _paint_route(frame: Frame, canvas: Canvas, line: np.ndarray) -> None:
    width = style.route_width(frame)
    canvas.line(line, "casing", width + 3)
    canvas.line(line, "route", width)


def _paint_links(frame: Frame, unpacking: Unpacking, canvas: Canvas) -> None:
    """The winning climb of each search in its colour, and dotted what joins them."""
    finder = unpacking.finder
    first = unpacking.link_points
    size = frame.display.type_scale
    for begin, end in pairwise(np.flatnonzero(np.diff(finder.astype(int), prepend=-1, append=-1))):
        line = unpacking.folded[first[begin] : first[end] + 1]
        if finder[begin] == JOIN:
            canvas.line(line, "casing", 5.5 * size, dots=7 * size)
            canvas.line(line, "route", 3.2 * size, dots=7 * size)
        else:
            canvas.line(line, "casing", 5.2 * size)
            canvas.line(line, f"{SIDES[finder[begin]]}_frontier", 2.8 * size)


def _paint_link_ends(frame: Frame, unpacking: Unpacking, canvas: Canvas) -> None:
    """Beads on the route where the shortcuts that a search took begin and end."""
    first = unpacking.link_points
    is_shortcut = unpacking.links < 0
    for side, role in enumerate(SIDES):
        own = np.flatnonzero(is_shortcut & (unpacking.finder == side))
        starts, ends = unpacking.route[first[own]], unpacking.route[first[own + 1]]
        long = np.hypot(*(ends - starts).T) * frame.viewport.scale > 14
        beads = np.concatenate([starts[long], ends[long]])
        canvas.discs(beads, "casing", 4.6 * frame.display.type_scale)
        canvas.discs(beads, f"{role}_fresh", 3.4 * frame.display.type_scale)


def _paint_shortcuts(frame: Frame, search: PaneSearch, canvas: Canvas) -> None:
    """Those that led to a settled state are strong; those that only wait in the queue are faint."""
    trace = search.trace
    position = frame.atlas.position
    if not len(search.shortcuts):
        return
    made = search.shortcuts[: search.shortcuts.searchsorted(trace.made_by(frame.position))]
    made = made[trace.parent[made] >= 0]
    settled = made[trace.settled_at[made] <= frame.position][-_SHORTCUTS_SHOWN:]
    waiting = made[trace.left_at[made] > frame.position][-_SHORTCUTS_SHOWN:]
    is_sparse = trace.steps <= _FEW_STEPS
    fading = frame.search_opacity
    for side, role in enumerate(SIDES[: len(search.reached)]):
        for labels, width, opacity in (
            (waiting, 0.9, 0.4),
            (settled, 1.5 if len(settled) < 300 else 1.0, 0.85),
        ):
            own = labels[trace.backward[labels] == side]
            ends = position[trace.node[trace.parent[own]]], position[trace.node[own]]
            canvas.arcs(
                ends[side],
                ends[1 - side],
                f"{role}_fresh",
                width * frame.display.type_scale,
                opacity * fading,
            )
        if is_sparse:
            done = trace.taken[: frame.position]
            radius = 2.2 if trace.steps < 400 else 1.4
            canvas.discs(
                position[trace.node[done[trace.backward[done] == side]]], f"{role}_fresh", radius, fading
            )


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
            radius = frame.node_radius + 3
        elif frame.closeness > 4:
            canvas.discs(points, f"{role}_fresh", 2.2 * radius, opacity=0.22)
        canvas.discs(points, f"{role}_frontier", radius)
