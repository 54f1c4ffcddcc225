"""Geometric containers (Wagner and Willhalm, 2003).

Each arc keeps the bounding box of the states whose shortest-path tree it belongs to.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Guide
from explorer.engine.search.labels import NONE, Labels
from explorer.engine.search.searcher import DijkstraSearcher, Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.speedups.trees import TreeGrower, backward_by_arc
from explorer.support.hints import natural
from explorer.support.jit import kernel, with_methods
from explorer.support.progress import in_parallel

# A box is its least x, y, -x and -y, so that growing and merging are all minima.
_SIGNS = np.array([1, 1, -1, -1])


class Containers(NamedTuple):
    boxes: np.ndarray  # float32 (arcs, 4)


@with_methods
class InsideBox(NamedTuple):
    boxes: np.ndarray
    targets: np.ndarray  # their positions

    def admits(self, arc: int, head: int, cost: float) -> bool:
        if arc == NONE:
            return True
        box = self.boxes[natural(arc)]
        for target in range(len(self.targets)):
            x, y = self.targets[target, 0], self.targets[target, 1]
            if box[0] <= x and box[1] <= y and box[2] <= -x and box[3] <= -y:
                return True
        return False


@kernel
def _grow_boxes(labels: Labels, tree: np.ndarray, corner: np.ndarray, boxes: np.ndarray) -> None:
    for label in tree:
        if labels.edge[natural(label)] != NONE:
            arc = natural(labels.edge[natural(label)])
            for side in range(4):
                boxes[arc, side] = min(boxes[arc, side], corner[side])


def _prepare(working: Working, preparation: Preparation, position: np.ndarray) -> Containers:
    """A tree into each state, not just each node: a stop or a place on a road may need a dearer arrival."""
    backward = backward_by_arc(working.stored)
    corners = np.hstack([position, -position])

    def start() -> tuple[TreeGrower, np.ndarray]:
        return TreeGrower(backward), np.full((working.arc_count, 4), np.inf, np.float32)

    def add_target(worker: tuple[TreeGrower, np.ndarray], state: int) -> None:
        grower, boxes = worker
        _grow_boxes(*grower.grow(state), corners[working.state_node[state]], boxes)

    workers = in_parallel("Growing containers", working.states, start, add_target, preparation.progress)
    return Containers(np.minimum.reduce([boxes for _, boxes in workers]))


class ContainerSearcher(DijkstraSearcher):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        self._position = preparation.position.astype(np.float32, order="C")  # rounded as the boxes are
        self._boxes = preparation.cached(
            Containers, lambda: _prepare(working, preparation, self._position)
        ).boxes
        self._arc_edge = working.stored.edge
        self.prepared_bytes = self._boxes.nbytes

    def _guide_for(self, starts: np.ndarray, goal_states: np.ndarray) -> Guide:
        targets = np.unique(self.working.state_node[goal_states])
        return Guide(pruning=InsideBox(self._boxes, self._position[targets]))

    def _box_of(self, edge: int) -> np.ndarray | None:
        box = self._boxes[self._arc_edge == edge].min(axis=0, initial=np.inf)
        return box * _SIGNS if np.isfinite(box[0]) else None

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Point at a road to see the box of targets it leads to", edge_box=self._box_of)


def build(working: Working, preparation: Preparation) -> Searcher:
    return ContainerSearcher(working, preparation)
