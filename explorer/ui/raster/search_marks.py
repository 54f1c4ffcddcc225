"""What a search leaves on the map apart from roads: the arcs and dots of shortcuts, and the dots of heat.

On a map, a state that a shortcut reaches gets about as much ink as one that a road reaches, so that the
panes' ink can be compared. Long arcs are therefore faint.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.trace import NEVER
from explorer.model.geometry.road_weights import MINOR
from explorer.model.search.pane_search import PaneSearch, heat_levels
from explorer.model.workspace.display import View
from explorer.ui.paint import style
from explorer.ui.paint.frame import Frame

_WIDEST_ROAD = 2.0
_ROAD_INK = 0.45  # the share of a usual road that one state covers, as measured on a city
_DOT_SHARE, _ARC_SHARE = 0.35, 0.48  # of a state's ink; not all, since dots overlap less than roads do
_HAZE = 2000  # so many arcs would be a haze from afar; the nearer to it, the more only their dots remain
_AFAR = 4.0  # up to this length of a usual road on the screen
_THINNEST_ARC = 0.25  # points, while there are few
_WIDEST_ARC = 1.3
_WIDEST_DOT = 5.0


class Marks(NamedTuple):
    """Arcs in the plane. One that ends where it starts is a dot."""

    starts: np.ndarray
    ends: np.ndarray
    when: np.ndarray  # int32 (marks, 3): the step from which each is shown, in each channel
    width: float  # in points
    opacity: float = 1.0


def marks_of(frame: Frame) -> list[Marks]:
    """Returns them with the strongest first."""
    search = frame.search
    if search is None:
        return []
    if frame.view == View.DIFFERENCE:
        times = [rival.node_settled for rival in frame.rivals]
        return [_junction_dots(frame, rival, times) for rival in frame.rivals]
    if frame.view == View.HEAT:
        return [*_heat_dots(frame, search)[::-1], _junction_dots(frame, search, [search.node_settled])]
    return _shortcuts(frame, search)


def _channels(count: int) -> np.ndarray:
    return np.full((count, 3), NEVER, np.int32)


def _ink_a_state(frame: Frame) -> float:
    """Returns the square points that a state which a shortcut reaches may cover."""
    if frame.atlas.is_diagram:
        return math.inf
    usual_width = min(style.road_widths(frame)[MINOR] + 0.02, _WIDEST_ROAD)
    return _ROAD_INK * style.boldness(frame) * frame.closeness * usual_width


def _dots(frame: Frame, nodes: np.ndarray, when: np.ndarray, ink: float) -> Marks:
    spots = frame.atlas.position[nodes]
    width = min(max(2 * math.sqrt(ink / math.pi), 1.0), _WIDEST_DOT)
    return Marks(spots, spots, when, width * frame.display.type_scale)


def _shortcuts(frame: Frame, search: PaneSearch) -> list[Marks]:
    trace = search.trace
    labels = search.shortcuts[trace.settled_at[search.shortcuts] != NEVER]
    if not len(labels):
        return []
    when = _channels(len(labels))
    when[np.arange(len(labels)), trace.backward[labels].astype(int)] = trace.settled_at[labels]
    starts, ends = search.shortcut_ends(labels)
    ink = _ink_a_state(frame)
    mean_length = max(float(np.hypot(*(ends - starts).T).mean()) * frame.viewport.scale, 1.0)
    clearness = 1 - len(labels) / (_HAZE * max(frame.closeness / _AFAR, 1.0))
    dots = _dots(frame, trace.node[labels], when, _DOT_SHARE * ink)
    if clearness <= 0:
        return [dots]
    strength = clearness * max(_ARC_SHARE * ink / mean_length, clearness * _THINNEST_ARC)
    width = style.DIAGRAM_ARC_WIDTH if frame.atlas.is_diagram else min(max(strength, 0.8), _WIDEST_ARC)
    arcs = Marks(starts, ends, when, width * frame.display.type_scale, min(strength / width, 1.0))
    return [dots, arcs]


def _junction_dots(frame: Frame, search: PaneSearch, times: list[np.ndarray]) -> Marks:
    """Returns dots where shortcuts lead, since no road to there may be coloured. `times` are by node."""
    nodes = np.unique(search.trace.node[search.shortcuts])
    nodes = nodes[search.node_settled[nodes] != NEVER]
    when = _channels(len(nodes))
    for channel, by_node in enumerate(times):
        when[:, channel] = by_node[nodes]
    return _dots(frame, nodes, when, _ink_a_state(frame))


def _heat_dots(frame: Frame, search: PaneSearch) -> list[Marks]:
    """Returns the warm junctions in the second channel, and the hot ones in the third."""
    found = []
    levels = zip(heat_levels(frame.scene.searches), style.heat_radii(frame), strict=True)
    for channel, (level, radius) in enumerate(levels, 1):
        times = search.settled_again(level)
        nodes = np.flatnonzero(times != NEVER)
        when = _channels(len(nodes))
        when[:, channel] = times[nodes]
        found.append(Marks(frame.atlas.position[nodes], frame.atlas.position[nodes], when, 2 * radius))
    return found
