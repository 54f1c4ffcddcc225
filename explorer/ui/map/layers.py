"""What lies above the roads, from back to front. The window and the exports draw from this list."""

from collections.abc import Callable

from explorer.model.jobs import Jobs
from explorer.ui.map.bans import BanLayer
from explorer.ui.map.details import paint_details, paint_edge_labels
from explorer.ui.map.frame import Frame
from explorer.ui.map.furniture import paint_furniture
from explorer.ui.map.layer import Layer
from explorer.ui.map.marks import has_lit_roads, paint_lit_roads, paint_marks
from explorer.ui.map.overlay import Overlay
from explorer.ui.map.search import paint_search
from explorer.ui.map.search_marks import paint_search_marks


def make_layers(jobs: Jobs | None = None, redraw: Callable[[], None] = lambda: None) -> list[Layer]:
    """One set serves all panes until another graph is opened. An export has no jobs, and waits for all."""
    overlay = Overlay()
    return [
        Layer("search", overlay.layer(paint_search), shown=lambda frame: frame.run is not None),
        Layer("lit roads", overlay.layer(paint_lit_roads), shown=has_lit_roads),
        Layer("details", paint_details),
        Layer("bans", BanLayer().paint),
        Layer("edge labels", paint_edge_labels),
        Layer("furniture", paint_furniture),
        Layer("search marks", paint_search_marks),
        Layer("marks", paint_marks),
    ]


def needs_raster(frame: Frame) -> bool:
    """Otherwise a layer of this list draws the roads."""
    return True
