"""Everything that one picture of the map depends on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.answer import Answer
from explorer.model.search.pane_search import Run
from explorer.model.search.playback import Playback
from explorer.model.workspace.focus import DIFFERENCE, SEARCH, Look
from explorer.ui.paint.viewport import Viewport
from explorer.ui.widgets.theme import Theme

_CLOSE_ROADS = 6000

Box = tuple[float, float, float, float]  # left, top, width and height, in screen points


@dataclass(frozen=True)
class Scene:
    graph: Graph
    atlas: Atlas
    theme: Theme
    look: Look
    trip: Trip
    answer: Answer | None
    playback: Playback
    panes: int
    maps: tuple[tuple[Graph, Atlas], ...] = ()  # of each pane, where they may differ by vehicle or time
    is_vector: bool = False  # it is painted as SVG or PDF, so no layer may use pixels

    def frame(self, pane: int, viewport: Viewport) -> "Frame":
        return Frame(self, pane, viewport)


class Frame:
    def __init__(self, scene: Scene, pane: int, viewport: Viewport) -> None:
        self.scene, self.pane, self.viewport = scene, pane, viewport
        self.graph, self.atlas = scene.maps[pane] if scene.maps else (scene.graph, scene.atlas)
        self.theme = scene.theme
        self.is_vector = scene.is_vector
        self.morph = scene.look.explained.morph.get(
            pane, 0.0
        )  # from 0 for the roads to 1 for the working graph
        # The look names nodes and edges by their numbers in the scene's own graph.
        self.look = scene.look if self.atlas is scene.atlas else scene.look.without_numbers()
        self.runs: list[Run] = scene.answer.runs if scene.answer else []
        self.run = self.runs[pane] if pane < len(self.runs) and self.runs[pane].atlas is self.atlas else None
        self.position = scene.playback.position(self.run) if self.run else 0
        self.view = SEARCH if scene.look.view == DIFFERENCE and not self._has_rivals() else scene.look.view
        self.closeness = self.atlas.typical_length * viewport.scale  # a usual road's length on the screen
        self.taken: list[Box] = []  # by the card, pins and signs; labels keep clear of these

    @property
    def rivals(self) -> tuple[int, int]:
        """The panes that the difference view compares: the first with this one, or with the second."""
        return 0, max(self.pane, 1)

    def _has_rivals(self) -> bool:
        """Searches on different graphs cannot be compared node by node."""
        return all(pane < len(self.runs) and self.runs[pane].atlas is self.atlas for pane in self.rivals)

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
        return (
            min(max(self.closeness / 7, 2.5), 16.0 * self.look.type_scale) if self.atlas.is_diagram else 0.0
        )
