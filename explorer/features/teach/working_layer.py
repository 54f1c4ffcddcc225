"""The layer that shows a pane's working graph in place of its roads, and the morph between the two."""

from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtGui import QPainter

from explorer.features.teach.logic import working_graph
from explorer.features.teach.logic.working_layout import Sketch, sketch
from explorer.features.teach.working_picture import WorkingPicture
from explorer.model.search.pane_search import Run
from explorer.ui.map.layer import Layer
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame

READABLE_CLOSENESS = 420  # a usual road on the screen, in points
_MOST_ROADS = 120  # in view, on a map; more could not be told apart
_LEAST_CLOSENESS = 70
_LOWEST_CAPTIONED = 160  # pane, in points
_sketches: WeakKeyDictionary[Run, tuple[bytes, Sketch]] = WeakKeyDictionary()


def working_layer() -> Layer:
    return Layer("working graph", _paint, shown=lambda frame: _morph(frame) > 0, covers=_covers)


def _morph(frame: Frame) -> float:
    return frame.morph if frame.run else 0.0


def _covers(frame: Frame) -> bool:
    return _morph(frame) >= 1 and sketch_in(frame) is not None


def sketch_in(frame: Frame) -> Sketch | None:
    """None unless the pane shows its working graph."""
    run, atlas = frame.run, frame.atlas
    if run is None or not _morph(frame):
        return None
    if atlas.is_diagram:
        nodes = np.arange(frame.graph.node_count)
    elif frame.closeness < _LEAST_CLOSENESS or not 0 < len(frame.close_roads) <= _MOST_ROADS:
        return None
    elif working_graph.prepared.is_ready(run):
        edges = atlas.road_edge[frame.close_roads]
        nodes = np.union1d(atlas.network.tail[edges], atlas.network.head[edges])
    else:
        return None
    if run not in _sketches or _sketches[run][0] != nodes.tobytes():
        _sketches[run] = (nodes.tobytes(), sketch(run, nodes.tolist()))
    return _sketches[run][1]


def _paint(frame: Frame, painter: QPainter) -> None:
    assert frame.run is not None
    shown = sketch_in(frame)
    if shown is not None:
        WorkingPicture(frame, painter, frame.run, shown).paint()
        _paint_caption(frame, painter, *working_graph.captions(frame.run))
    elif working_graph.prepared.is_ready(frame.run):
        _paint_caption(frame, painter, "Zoom in on a few junctions to see the working graph.", "Zoom in")


def _paint_caption(frame: Frame, painter: QPainter, text: str, brief: str) -> None:
    """Along the top, beside the card. Where room is short it is brief."""
    size = 12 * frame.look.type_scale
    left = max((x + width for x, y, width, height in frame.taken if x < 40 and y < 40 < height), default=0.0)
    room = frame.viewport.width - left - 16
    if symbols.text_width(text, size) > room:
        size *= 0.85
        text = text if symbols.text_width(text, size) <= room else brief
    if symbols.text_width(text, size) <= room and frame.viewport.height > _LOWEST_CAPTIONED:
        place = np.array([(left + frame.viewport.width) / 2, 1.4 * size])
        painter.setOpacity(frame.morph)
        frame.taken.append(symbols.tag(painter, frame.theme, place, text, ("muted", "map", "map"), size))
        painter.setOpacity(1)
