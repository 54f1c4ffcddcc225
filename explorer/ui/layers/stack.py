"""What lies above the roads, from back to front. The window and the exports draw from this list."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QPainter

from explorer.support.jobs import Jobs
from explorer.ui.layers.bans import paint_ban_dots, paint_bans, shows_ban_dots
from explorer.ui.layers.closures import closed_edges, paint_closed_edges, paint_idle_restrictions
from explorer.ui.layers.diagram import paint_diagram, paint_edge_labels
from explorer.ui.layers.labels import LabelLayer
from explorer.ui.layers.pins import pins
from explorer.ui.layers.prices import paint_prices, shows_prices
from explorer.ui.layers.route_arrows import paint_route_arrows, shows_route_arrows
from explorer.ui.layers.scale_bar import paint_scale_and_credit
from explorer.ui.layers.search import paint_search, paint_search_notes
from explorer.ui.layers.selection import (
    has_lit_roads,
    has_members,
    paint_lit_roads,
    paint_member_names,
    paint_members,
    paint_selection,
)
from explorer.ui.layers.signposts import paint_signposts
from explorer.ui.layers.step import paint_costs, paint_refused_turns, paint_tried_roads
from explorer.ui.paint.background_memos import BackgroundMemos
from explorer.ui.paint.frame import Frame, Layer, Marker
from explorer.ui.raster.canvas import PixelOverlay
from explorer.ui.raster.vector_roads import VectorRoads
from explorer.ui.raster.warm_up import CompilerWatch, uses_kernels

_MOST_VECTOR_ROADS = 500_000  # beyond this a file would be too large to open, and holds the raster instead


class LayerStack:
    """The layers of all panes, kept until the roads change. Without jobs, a frame waits for everything."""

    def __init__(self, jobs: Jobs | None = None, redraw: Callable[[], None] = lambda: None) -> None:
        overlay = PixelOverlay()
        vector_roads = VectorRoads()
        memos = BackgroundMemos(jobs, redraw)
        watch_compiler = CompilerWatch(jobs, redraw)

        def paint_roads(frame: Frame, painter: QPainter) -> None:
            vector_roads.paint(frame, painter)
            watch_compiler(frame.atlas)

        self.below_features = [
            Layer("roads", paint_roads, lambda frame: not needs_raster(frame)),
            Layer("ban dots", paint_ban_dots, shows_ban_dots),
            Layer("search", overlay.layer(paint_search), lambda frame: frame.search is not None),
            Layer("route arrows", paint_route_arrows, shows_route_arrows),
            Layer("lit roads", overlay.layer(paint_lit_roads), has_lit_roads),
            Layer("members", paint_members, has_members),
            Layer("closed edges", paint_closed_edges, lambda frame: len(closed_edges(frame.graph)) > 0),
            Layer("diagram", paint_diagram, lambda frame: frame.atlas.is_diagram),
            Layer("tried roads", paint_tried_roads),
            Layer("idle restrictions", partial(paint_idle_restrictions, memos)),
            Layer("bans", paint_bans),
            Layer("prices", paint_prices, shows_prices),
            Layer("edge labels", paint_edge_labels, lambda frame: frame.atlas.is_diagram),
            Layer("search notes", paint_search_notes),
            Layer("signposts", paint_signposts),
            Layer("refused turns", paint_refused_turns),
        ]
        self.above_features = [
            Layer("selection", paint_selection),
            Layer("member names", paint_member_names, has_members),
            Layer("scale and credit", paint_scale_and_credit),
            Layer("costs", partial(paint_costs, memos), lambda frame: frame.shows_roads),
            Layer("labels", LabelLayer(jobs, redraw).paint, lambda frame: frame.shows_roads),
        ]

    def visible(self, frame: Frame) -> tuple[list[Layer], bool]:
        """Returns the layers that can be seen in this frame, and whether the raster lies beneath them."""
        layers = (*self.below_features, *frame.feature_layers, *self.above_features)
        shown = [layer for layer in layers if layer.paint and layer.shown(frame)]
        covering = [depth for depth, layer in enumerate(shown) if layer.covers(frame)]
        return shown[max(covering, default=0) :], not covering and needs_raster(frame)


def place_markers(frame: Frame) -> list[Marker]:
    """Returns the markers in view. Their boxes are noted in the frame, so that labels keep clear of them."""
    if not frame.shows_roads:
        return []
    markers = [marker for layer in frame.feature_layers for marker in layer.markers(frame)]
    markers = [marker for marker in (*markers, *pins(frame)) if frame.viewport.shows(marker.spot, 60)]
    frame.taken.extend(marker.box for marker in markers)
    return markers


def needs_raster(frame: Frame) -> bool:
    """Returns false if the first layer draws the roads, with Qt's pens."""
    if frame.is_vector:
        return len(frame.atlas.roads_near(*frame.viewport.corners())) > _MOST_VECTOR_ROADS
    return uses_kernels(frame.atlas)
