"""Runs of edges as smooth lines beside their roads, moved apart where they overlap."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from explorer.graph.bans import Bans
from explorer.graph.prices import Prices
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import alongside, beginning, length_of, point_at
from explorer.model.geometry.road_weights import MINOR
from explorer.support.memo import memo_by
from explorer.ui.paint import style
from explorer.ui.paint.frame import Frame

_OFFSET_STEP = 10  # points
_STEPS_AN_OCTAVE = 8  # between two steps of scale a line is only stretched
_MOST_KEPT = 2000


def _arm(line: np.ndarray, length: float) -> np.ndarray:
    """Returns the line's beginning, carried on straight if it is too short to show a direction."""
    end, heading = point_at(line, length)
    missing = 0.7 * length - length_of(line)
    return np.vstack([line, end + heading * missing]) if missing > 0 else beginning(line, length)


def manoeuvre(frame: Frame, edges: Sequence[int], offset: int = 0) -> np.ndarray:
    """Returns the line of a run on the screen: its inner edges in full, and an arm of the first and last."""
    return frame.viewport.to_screen(_in_plane(frame.atlas, frame, tuple(edges), offset))


def _shape_key(frame: Frame, edges: tuple[int, ...], offset: int) -> tuple:
    return edges, offset, round(_STEPS_AN_OCTAVE * math.log2(frame.viewport.scale)), frame.display.type_scale


@memo_by(_shape_key, keep=_MOST_KEPT)
def _in_plane(atlas: Atlas, frame: Frame, edges: tuple[int, ...], offset: int) -> np.ndarray:
    return frame.viewport.to_plane(*_shaped(frame, edges, offset).T).T


def _shaped(frame: Frame, edges: Sequence[int], offset: int) -> np.ndarray:
    is_diagram = frame.atlas.is_diagram
    length = min(max((0.3 if is_diagram else 0.45) * frame.closeness, 28), 48 + 2.4 * frame.node_radius)
    first = _arm(frame.line(edges[:1])[::-1], length)[::-1]
    last = _arm(frame.line(edges[-1:]), length)
    in_x, in_y = first[-1] - first[0]
    out_x, out_y = last[-1] - last[0]
    pieces = [first, *(frame.line([edge]) for edge in edges[1:-1]), last]
    # In a diagram, a turn is drawn on its inner side, where it does not cross the node.
    side = -1 if is_diagram and in_x * out_y - in_y * out_x < -0.1 * length**2 else 1
    aside = 6 + 0.9 * frame.node_radius if is_diagram else 5 + style.road_widths(frame)[MINOR] / 2
    if offset or len(edges) > 2:  # on the outside of the bend, where there is room for any number of arrows
        side = -1 if _turning(np.concatenate(pieces)) > 0.5 else 1
    line = alongside(pieces, side * aside)
    return alongside([line], side * _OFFSET_STEP * offset) if offset else line


def _turning(line: np.ndarray) -> float:
    """Returns how far the line turns to the right, in radians."""
    spans = np.diff(line, axis=0)
    across, down = spans[np.hypot(*spans.T) > 1e-6].T
    headings = np.unwrap(np.arctan2(down, across))
    return float(headings[-1] - headings[0]) if len(headings) else 0.0


def arrow_offsets(atlas: Atlas, runs: Sequence[tuple[int, ...]]) -> list[int]:
    """Returns how many steps aside each arrow lies: 0 for a turn; a longer run avoids all that it meets."""
    used: dict[int, set[int]] = defaultdict(set)
    offsets = [0] * len(runs)
    for at in sorted(range(len(runs)), key=lambda at: len(runs[at]) > 2):
        nodes = atlas.network.head[list(runs[at])].tolist()
        if len(runs[at]) > 2:
            nodes.append(int(atlas.network.tail[runs[at][0]]))
            taken = set().union(*(used[node] for node in nodes))
            offsets[at] = min(set(range(len(taken) + 1)) - taken)
        for node in nodes if len(runs[at]) > 2 else nodes[:1]:
            used[node].add(offsets[at])
    return offsets


def runs_in_view(frame: Frame, runs: Bans | Prices) -> np.ndarray:
    """Returns the runs with a junction in view, and long ones with any road there; none from afar."""
    atlas, roads = frame.atlas, frame.close_roads
    if not runs.size or not len(roads):
        return np.zeros(0, int)
    in_view = np.zeros(len(atlas.road_edge), bool)
    in_view[roads] = True
    touching = np.flatnonzero(in_view[atlas.edge_road[runs.edges]]).astype(np.int32)
    shown = np.unique(runs.first.searchsorted(touching, "right") - 1)
    spots = frame.viewport.to_screen(atlas.position[atlas.network.head[runs.first_edges[shown]]])
    return shown[frame.viewport.shows(spots, 60) | (runs.first[shown + 1] - runs.first[shown] > 2)]
