"""What lies above the roads, from back to front. The window and the exports draw from this list."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QPainter

from explorer.features.detours.layer import explanation_layer
from explorer.features.mapper.spots_layer import paint_member_names, paint_members, paint_spots
from explorer.features.teach.working_layer import working_layer
from explorer.support.jobs import Jobs
from explorer.ui.layers.bans import paint_ban_dots, paint_bans, shows_ban_dots
from explorer.ui.layers.closures import closed_edges, paint_closed_edges, paint_idle_restrictions
from explorer.ui.layers.diagram import paint_diagram, paint_edge_labels
from explorer.ui.layers.labels import LabelLayer
from explorer.ui.layers.prices import paint_prices, shows_prices
from explorer.ui.layers.scale_bar import paint_furniture
from explorer.ui.layers.search import paint_search
from explorer.ui.layers.search_notes import paint_search_marks
from explorer.ui.layers.selection import has_lit_roads, paint_lit_roads, paint_marks
from explorer.ui.layers.signposts import paint_signposts
from explorer.ui.layers.step import paint_costs, paint_refused_turns, paint_tried_roads
from explorer.ui.map.layer import Layer
from explorer.ui.paint.background_memos import Errands
from explorer.ui.paint.frame import Frame
from explorer.ui.raster.overlay import Overlay
from explorer.ui.raster.vector_roads import StrokeLayer
from explorer.ui.raster.warm_up import Retry, uses_kernels

_MOST_VECTOR_ROADS = 500_000  # beyond this a file would be too large to open, and holds the raster instead


def make_layers(jobs: Jobs | None = None, redraw: Callable[[], None] = lambda: None) -> list[Layer]:
    """One set serves all panes until another graph is opened. An export has no jobs, and waits for all."""
    overlay = Overlay()
    strokes = StrokeLayer()
    errands = Errands(jobs, redraw)
    retry = Retry(jobs, redraw)

    def paint_roads(frame: Frame, painter: QPainter) -> None:
        strokes.paint(frame, painter)
        retry(frame.atlas)

    return [
        Layer("roads", paint_roads, shown=lambda frame: not needs_raster(frame)),
        Layer("ban dots", paint_ban_dots, shown=shows_ban_dots),
        Layer("search", overlay.layer(paint_search), shown=lambda frame: frame.run is not None),
        Layer("lit roads", overlay.layer(paint_lit_roads), shown=has_lit_roads),
        Layer("members", paint_members, shown=_has_members),
        Layer("closed edges", paint_closed_edges, shown=lambda frame: len(closed_edges(frame.graph)) > 0),
        Layer("diagram", paint_diagram, shown=lambda frame: frame.atlas.is_diagram),
        Layer("tried roads", paint_tried_roads),
        Layer("idle restrictions", partial(paint_idle_restrictions, errands)),
        Layer("bans", paint_bans),
        Layer("prices", paint_prices, shown=shows_prices),
        Layer("edge labels", paint_edge_labels, shown=lambda frame: frame.atlas.is_diagram),
        Layer("search marks", paint_search_marks),
        Layer("signposts", paint_signposts),
        Layer("refused turns", paint_refused_turns),
        working_layer(),
        explanation_layer(),
        Layer("marks", paint_marks),
        Layer("member names", paint_member_names, shown=_has_members),
        Layer("spots", paint_spots, shown=lambda frame: len(frame.look.spots.points) > 0),
        Layer("furniture", paint_furniture),
        Layer("costs", partial(paint_costs, errands), shown=lambda frame: not frame.morph),
        Layer("labels", LabelLayer(jobs, redraw).paint, shown=lambda frame: not frame.morph),
    ]


def _has_members(frame: Frame) -> bool:
    return bool(frame.look.members.parts)


def needs_raster(frame: Frame) -> bool:
    """Otherwise the first layer draws the roads."""
    if frame.is_vector:
        return len(frame.atlas.roads_near(*frame.viewport.corners())) > _MOST_VECTOR_ROADS
    return uses_kernels(frame.atlas)
