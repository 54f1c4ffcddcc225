"""Everything that one picture of the map depends on, and the layers and markers that paint it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.graded_roads import GradedRoads
from explorer.model.search.answer import Answer
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.playback import Playback
from explorer.model.workspace.display import Display, View
from explorer.model.workspace.selection import Hover, Selection
from explorer.ui.paint.viewport import Viewport
from explorer.ui.widgets.theme import Theme

_CLOSE_ROADS = 6000
_ROAD_A_TYPE_SCALE = 105  # points; on shorter roads, a diagram's labels of that size would collide
_DIMMED = 0.3  # the search's opacity beneath a finished route

Box = tuple[float, float, float, float]  # left, top, width and height, in screen points


@dataclass(frozen=True, eq=False)
class Marker:
    """A small thing that can be clicked or dragged. The current tool decides what that means."""

    spot: np.ndarray  # on the screen

    cursor = Qt.CursorShape.PointingHandCursor

    def outline(self) -> QRectF:
        """Returns where it takes the mouse, measured from its spot."""
        raise NotImplementedError

    def paint(self, frame: "Frame", painter: QPainter) -> None:
        raise NotImplementedError

    @property
    def box(self) -> Box:
        outline = self.outline().translated(*self.spot)
        return outline.x(), outline.y(), outline.width(), outline.height()


class LegendEntry(NamedTuple):
    swatch: str  # its shape, which tells it from the others without colour; a title has none
    role: str
    text: str


class Bands(NamedTuple):
    """Roads that are coloured by a cost. They take the place of a search that has ended."""

    roads: GradedRoads
    roles: tuple[str, ...]  # of the first grades; the others are not coloured
    legend: tuple[LegendEntry, ...]
    describe: Callable[[float], str]

    def text_near(self, point: np.ndarray, distance: float) -> str:
        value = self.roads.value_near(point, distance, len(self.roles))
        return "" if value is None else self.describe(value)


class Layer(NamedTuple):
    """Painting code in screen points. In the window a graphics item hosts it; exports call it directly."""

    name: str
    paint: Callable[["Frame", QPainter], None] | None = None
    shown: Callable[["Frame"], bool] = lambda _: True
    markers: Callable[["Frame"], Sequence[Marker]] = lambda _: ()
    pane: int | None = None  # the only one that has it
    legend: LegendEntry | None = None
    line: np.ndarray | None = None  # in the plane; labels keep clear of it
    is_alternative: bool = False  # its line is then drawn as a faint route, beneath the route itself
    replaces_roads: bool = False  # so their names, costs and pins are left out
    covers: Callable[["Frame"], bool] = lambda _: False  # it is opaque, so all beneath it is left out
    bands: Bands | None = None  # drawn with the roads


class PaneContent(NamedTuple):
    graph: Graph
    atlas: Atlas
    search: PaneSearch | None = None


@dataclass(frozen=True)
class Scene:
    panes: tuple[PaneContent, ...]
    theme: Theme
    display: Display
    trip: Trip
    answer: Answer | None
    playback: Playback
    active_pane: int = 0
    selection: Selection = field(default_factory=Selection)
    hover: Hover = field(default_factory=Hover)
    feature_layers: tuple[Layer, ...] = ()
    dims_search: bool = False  # once the route stands
    is_thesis_setting: bool = False
    is_vector: bool = False  # it is painted as SVG or PDF, so no layer may use pixels

    @property
    def active(self) -> PaneContent:
        return self.panes[self.active_pane]

    @property
    def searches(self) -> list[PaneSearch]:
        return [pane.search for pane in self.panes if pane.search]

    @property
    def is_replayed_to_the_end(self) -> bool:
        return all(self.playback.position(search) >= search.trace.steps for search in self.searches)

    @property
    def shows_bands(self) -> bool:
        return any(layer.bands for layer in self.feature_layers) and self.is_replayed_to_the_end


_NO_SELECTION = Selection()
_NO_HOVER = Hover()


class Frame:
    """One pane of a scene, through one viewport."""

    def __init__(self, scene: Scene, pane: int, viewport: Viewport) -> None:
        self.scene = scene
        self.pane = pane
        self.viewport = viewport
        self.graph, self.atlas, self.search = scene.panes[pane]
        self.theme = scene.theme
        self.display = scene.display
        self.is_vector = scene.is_vector
        # The selection names nodes and edges by their numbers in the active pane's graph.
        self.has_active_numbers = self.atlas is scene.active.atlas
        self.selection = scene.selection if self.has_active_numbers else _NO_SELECTION
        self.hover = scene.hover if self.has_active_numbers else _NO_HOVER
        self.feature_layers = [layer for layer in scene.feature_layers if layer.pane in (None, pane)]
        self.shows_roads = not any(layer.replaces_roads for layer in self.feature_layers)
        self.position = scene.playback.position(self.search) if self.search else 0
        self.view = self.display.view
        self.bands = next(
            (each.bands for each in self.feature_layers if each.bands and scene.shows_bands), None
        )
        if self.view is View.DIFFERENCE and (scene.shows_bands or not self.rivals):
            self.view = View.SEARCH
        self.closeness = self.atlas.typical_length * viewport.scale  # a usual road's length on the screen
        if self.atlas.is_diagram and self.display.type_scale > 1:
            most = max(self.closeness / _ROAD_A_TYPE_SCALE, 1.0)
            self.display = replace(self.display, type_scale=min(self.display.type_scale, most))
        self.taken: list[Box] = []  # by pins and signs; labels keep clear of these

    @property
    def rivals(self) -> list[PaneSearch]:
        """What the difference view compares: the first search with this one, or with the second.

        There are none if the two are on different roads.
        """
        panes = self.scene.panes
        pair = (panes[0], panes[max(self.pane, 1)]) if len(panes) > 1 else ()
        searches = [pane.search for pane in pair if pane.search and pane.atlas is self.atlas]
        return searches if len(searches) == 2 else []

    @cached_property
    def route_share(self) -> float:
        """How much of the route has appeared."""
        return self.scene.playback.route_share(self.search) if self.search else 0.0

    @cached_property
    def search_opacity(self) -> float:
        if not self.display.search or self.scene.shows_bands:
            return 0.0
        if self.scene.dims_search and self.search and self.search.result.found:
            return 1 - (1 - _DIMMED) * self.route_share
        return 1.0

    @cached_property
    def close_roads(self) -> np.ndarray:
        """The roads in view, or none if there are too many to treat one by one."""
        if self.closeness < 12 and not self.atlas.is_diagram:
            return np.zeros(0, int)
        roads, lines = self.atlas.roads_near(*self.viewport.corners(40)), self.atlas.lines
        if len(roads) > 4 * _CLOSE_ROADS:
            return roads[:0]
        starts, ends = (
            self.viewport.to_screen(lines.points[at])
            for at in (lines.first[roads], lines.first[roads + 1] - 1)
        )
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        roads = roads[
            np.all((high > -80) & (low < (self.viewport.width + 80, self.viewport.height + 80)), axis=1)
        ]
        return roads if len(roads) <= _CLOSE_ROADS else roads[:0]

    def line(self, edges: np.ndarray | Sequence[int]) -> np.ndarray:
        return self.viewport.to_screen(self.atlas.line_of(edges))

    def spot(self, node: int) -> np.ndarray:
        return self.viewport.to_screen(self.atlas.position[node])

    @property
    def node_radius(self) -> float:
        """Nodes are drawn only in diagrams."""
        largest = 16.0 * self.display.type_scale
        return min(max(self.closeness / 7, 2.5), largest) if self.atlas.is_diagram else 0.0
