"""Geometric containers (Wagner and Willhalm, 2003).

Each arc keeps the bounding box of the states to which it begins a shortest path.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from explorer.engine.search.guides import Potential, Pruning
from explorer.engine.search.labels import NONE
from explorer.engine.search.steering import FORWARD, Insight
from explorer.engine.speedups.combining import Combination, Part
from explorer.engine.speedups.phast import LANES, RankedArcs, Sweeps, batches_of, is_shortest
from explorer.support.hints import natural
from explorer.support.jit import kernel, with_methods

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
def _grow_boxes(
    arcs: RankedArcs, costs: np.ndarray, points: np.ndarray, hull: np.ndarray, boxes: np.ndarray
) -> None:
    """`points` are the roots, as boxes, and `hull` is the box around them all."""
    for arc in range(len(boxes)):
        holds_all = True
        for side in range(4):
            holds_all &= boxes[arc, side] <= hull[side]
        if holds_all:
            continue
        useful = False
        for lane in range(LANES):
            useful |= is_shortest(costs, arcs, arc, lane)
        if useful:
            for lane in range(len(points)):
                if is_shortest(costs, arcs, arc, lane):
                    for side in range(4):
                        boxes[arc, side] = min(boxes[arc, side], points[lane, side])


def _prepare(combination: Combination, position: np.ndarray, direction: int) -> Containers:
    """The boxes. Every state is a root, since a stop or a place on a road may need a dearer arrival."""
    state_node = combination.working.state_node
    sweeps = Sweeps(combination, direction)
    # A batch's roots lie close together. In random order, a box soon holds most batches and skips them.
    batches = batches_of(np.argsort(state_node, kind="stable"))
    batches = [batches[at] for at in np.random.default_rng(0).permutation(len(batches))]
    as_box = np.hstack([position, -position])

    def label(boxes: np.ndarray, roots: np.ndarray, costs: np.ndarray) -> None:
        points = as_box[state_node[roots]]
        _grow_boxes(sweeps.arcs, costs, points, points.min(axis=0), boxes)

    empty_boxes = partial(np.full, (len(sweeps.arcs.cost), 4), np.inf, np.float32)
    found = sweeps.run("Growing containers", batches, empty_boxes, label)
    return Containers(sweeps.in_search_order(np.minimum.reduce(found)))


class ContainerPart(Part):
    def __init__(self, combination: Combination) -> None:
        preparation = combination.preparation
        self._searched = combination.searched
        self._state_node = combination.working.state_node
        self._position = preparation.position.astype(np.float32, order="C")  # rounded as the boxes are
        self._boxes = [
            preparation.cached(
                Containers,
                partial(_prepare, combination, self._position, direction),
                f"{self._searched.name} {direction}",
            ).boxes
            for direction in combination.directions
        ]
        self.prepared_bytes = sum(boxes.nbytes for boxes in self._boxes)

    def pruning(self, direction: int, near: np.ndarray, far: np.ndarray, bound: Potential | None) -> Pruning:
        return InsideBox(self._boxes[direction], self._position[np.unique(self._state_node[far])])

    @cached_property
    def _links(self) -> np.ndarray:
        return self._searched.arc_list(FORWARD).link

    def _box_of(self, edge: int) -> np.ndarray | None:
        box = self._boxes[FORWARD][self._links == edge].min(axis=0, initial=np.inf)
        return box * _SIGNS if np.isfinite(box[0]) else None

    def insight(self, goal_states: np.ndarray) -> Insight:
        return Insight("Point at a road to see the box of targets it leads to", edge_box=self._box_of)


add_to = ContainerPart
