"""Geometric containers (Wagner and Willhalm, 2003).

Each arc keeps the bounding box of the targets whose shortest-path tree it belongs to.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.dijkstra import Guide
from explorer.engine.search.labels import NONE, Labels
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.site import Site
from explorer.engine.speedups.trees import TreeGrower, backward_by_arc
from explorer.support.hints import natural
from explorer.support.jit import kernel, with_methods
from explorer.support.progress import in_parallel
from explorer.support.store import Arrays

# A box is its least x, y, -x and -y, so that growing and merging are all minima.
_SIGNS = np.array([1, 1, -1, -1])


@with_methods
class InsideBox(NamedTuple):
    boxes: np.ndarray
    targets: np.ndarray

    def estimate(self, state: int, arc: int, head: int, cost: float) -> float:
        if arc == NONE:
            return 0.0
        box = self.boxes[natural(arc)]
        for target in range(len(self.targets)):
            x, y = self.targets[target, 0], self.targets[target, 1]
            if box[0] <= x and box[1] <= y and box[2] <= -x and box[3] <= -y:
                return 0.0
        return np.inf


@kernel
def _grow_boxes(labels: Labels, tree: np.ndarray, corner: np.ndarray, boxes: np.ndarray) -> None:
    for label in tree:
        if labels.edge[natural(label)] != NONE:
            arc = natural(labels.edge[natural(label)])
            for side in range(4):
                boxes[arc, side] = min(boxes[arc, side], corner[side])


def _prepare(working: Working, site: Site, position: np.ndarray) -> Arrays:
    backward, goals = backward_by_arc(working.stored), working.goals
    corners = np.hstack([position, -position])

    def start() -> tuple[TreeGrower, np.ndarray]:
        return TreeGrower(backward, goals), np.full((working.arc_count, 4), np.inf, np.float32)

    def add_target(state: tuple[TreeGrower, np.ndarray], node: int) -> None:
        _grow_boxes(*state[0].grow(node), corners[node], state[1])

    states = in_parallel("Growing containers", working.nodes, start, add_target, site.progress)
    return {"boxes": np.minimum.reduce([boxes for _, boxes in states])}


class ContainerSearcher(DijkstraSearcher):
    def __init__(self, working: Working, site: Site) -> None:
        super().__init__(working)
        self._position = site.position.astype(
            np.float32, order="C"
        )  # the same rounding for boxes and queries
        self._boxes = site.prepared("containers", lambda: _prepare(working, site, self._position))["boxes"]
        self._arc_edge = working.stored.edge
        self.prepared_bytes = self._boxes.nbytes

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return InsideBox(self._boxes, self._position[targets])

    def _box_of(self, edge: int) -> np.ndarray | None:
        box = self._boxes[self._arc_edge == edge].min(axis=0, initial=np.inf)
        return box * _SIGNS if np.isfinite(box[0]) else None

    def insight(self, targets: np.ndarray) -> Insight:
        return Insight("Point at a road to see the box of targets it leads to", edge_box=self._box_of)


def build(working: Working, site: Site) -> Searcher:
    return ContainerSearcher(working, site)
