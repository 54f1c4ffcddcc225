"""The layer that shows a pane's working graph in place of its roads."""

from functools import partial

import numpy as np
from PySide6.QtGui import QPainter

from explorer.features.teach.logic import working_graph
from explorer.features.teach.logic.working_layout import WorkingLayout, lay_out
from explorer.features.teach.working_picture import WorkingPicture, name_boxes
from explorer.model.search.pane_search import PaneSearch
from explorer.support.memo import memo_by
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Layer

READABLE_CLOSENESS = 420  # a usual road on the screen, in points
_MOST_ROADS = 120  # in view, on a map; more could not be told apart
_LEAST_CLOSENESS = 70
_MOST_PARTED = 40  # states of a small graph, which are then moved so that all have room for their names
_ROOM = 9  # around each, in points: for its cost and its arrows
_LOWEST_CAPTIONED = 160  # pane, in points


def working_layer(pane: int, morph: float) -> Layer:
    """`morph` runs from 0 for the roads to 1 for the working graph."""
    return Layer(
        "working graph",
        partial(_paint, morph),
        pane=pane,
        replaces_roads=True,
        covers=lambda frame: morph >= 1 and layout_in(frame) is not None,
    )


def layout_in(frame: Frame) -> WorkingLayout | None:
    """Returns the part of the working graph that the pane shows, if it shows any."""
    search, atlas = frame.search, frame.atlas
    if search is None or frame.shows_roads:
        return None
    if atlas.is_diagram:
        layout = _layout(search, np.arange(frame.graph.node_count))
        halves = name_boxes(frame, layout) if len(layout.states) <= _MOST_PARTED else None
        return layout if halves is None else layout.with_room_for((halves + _ROOM) / frame.viewport.scale)
    is_readable = frame.closeness >= _LEAST_CLOSENESS and 0 < len(frame.close_roads) <= _MOST_ROADS
    if not (is_readable and working_graph.prepared.is_ready(search)):
        return None
    edges = atlas.road_edge[frame.close_roads]
    return _layout(search, np.union1d(atlas.network.tail[edges], atlas.network.head[edges]))


@memo_by(np.ndarray.tobytes, keep=2)  # panes of two widths may share a search
def _layout(search: PaneSearch, nodes: np.ndarray) -> WorkingLayout:
    return lay_out(search, nodes.tolist())


def _paint(morph: float, frame: Frame, painter: QPainter) -> None:
    if frame.search is None:
        return
    if (layout := layout_in(frame)) is not None:
        WorkingPicture(frame, painter, frame.search, layout, morph).paint()
        _paint_caption(frame, painter, morph, *working_graph.captions(frame.search))
    elif working_graph.prepared.is_ready(frame.search):
        _paint_caption(
            frame, painter, morph, "Zoom in on a few junctions to see the working graph.", "Zoom in"
        )


def _paint_caption(frame: Frame, painter: QPainter, opacity: float, text: str, brief: str) -> None:
    """Paints it along the top. Where room is short it is brief."""
    size = 12 * frame.display.type_scale
    room = frame.viewport.width - 16
    if symbols.text_width(text, size) > room:
        size *= 0.85
        text = text if symbols.text_width(text, size) <= room else brief
    if symbols.text_width(text, size) <= room and frame.viewport.height > _LOWEST_CAPTIONED:
        place = np.array([frame.viewport.width / 2, 1.4 * size])
        painter.setOpacity(opacity)
        frame.taken.append(symbols.tag(painter, frame.theme, place, text, ("muted", "map", "map"), size))
