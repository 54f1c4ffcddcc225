"""A route that was found by shortcuts: who found each link, and how the links open out into roads."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from explorer.engine.result import Result
from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import Trace
from explorer.engine.speedups.shortcuts import shortcut_of
from explorer.graph.arrays import among
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import bow, lengths_along

FORWARD, BACKWARD, JOIN = range(3)  # a link of the join was looked up in a table, by neither search
ARC_HEIGHT = 0.15
_DEPTHS = (0, 1, 2, 4)  # of halving, for the stages that are shown before the roads themselves


@dataclass(eq=False)
class Unpacking:
    route: np.ndarray
    edge_first: np.ndarray  # where each edge begins among the route's points
    links: np.ndarray
    link_first: np.ndarray  # where each link begins among the edges
    found_by: np.ndarray  # of each link: FORWARD, BACKWARD or JOIN
    halves: np.ndarray | None  # of each shortcut, if it has just two parts

    @property
    def link_points(self) -> np.ndarray:
        """Where each link begins among the route's points."""
        return self.edge_first[self.link_first]

    @cached_property
    def packed(self) -> np.ndarray:
        """The route's points, moved onto an arc for each shortcut and one for the whole join."""
        in_join = np.concatenate([[False], self.found_by == JOIN, [False]])
        return self._arched(self.link_first[~(in_join[:-1] & in_join[1:])])

    @cached_property
    def stages(self) -> list[np.ndarray]:
        """From `packed` to the route, with ever shorter arcs."""
        stages = [self.packed]
        for depth in _DEPTHS if self.halves is not None else ():
            sizes = [self._size(part) for link in self.links.tolist() for part in self._halved(link, depth)]
            stages.append(self._arched(np.cumsum([0, *sizes])))
        stages.append(self.route)
        return [self.packed, *(new for old, new in pairwise(stages) if not np.array_equal(old, new))]

    def line_at(self, share: float) -> np.ndarray:
        """Returns the route at this share of its unpacking, which rests a moment at each stage."""
        progress = share * (len(self.stages) - 1)
        stage = int(progress)
        if stage >= len(self.stages) - 1:
            return self.route
        part = progress - stage
        before, after = self.stages[stage : stage + 2]
        return before + part * part * (3 - 2 * part) * (after - before)

    def _arched(self, cuts: np.ndarray) -> np.ndarray:
        line = self.route.copy()
        for at in np.flatnonzero(np.diff(cuts) > 1):
            part = slice(self.edge_first[cuts[at]], self.edge_first[cuts[at + 1]] + 1)
            along = lengths_along(line[part])[:, None]
            line[part] = bow(line[part][0], line[part][-1], ARC_HEIGHT, along / (along[-1] or 1.0))
        return line

    def _parts(self, link: int) -> list[int]:
        assert self.halves is not None
        return self.halves[shortcut_of(link)].tolist()

    def _halved(self, link: int, depth: int) -> list[int]:
        if link >= 0 or not depth:
            return [link]
        return [part for half in self._parts(link) for part in self._halved(half, depth - 1)]

    def _size(self, link: int) -> int:
        """Returns how many edges a link stands for."""
        size = 0
        waiting = [link]
        while waiting:
            if (part := waiting.pop()) >= 0:
                size += 1
            else:
                waiting += self._parts(part)
        return size


def unpacking(
    result: Result,
    trace: Trace,
    halves: np.ndarray | None,
    atlas: Atlas,
    route: np.ndarray,
    edge_first: np.ndarray,
) -> Unpacking | None:
    links = result.links
    if links.min(initial=0) >= NONE:
        return None
    ahead, behind = (among(links, trace.edge[trace.backward == side]) for side in (False, True))
    starts = atlas.network.tail[result.edge_numbers[result.link_first[:-1]]]
    found_by = np.empty(len(links), np.uint8)
    side = FORWARD
    for at in range(len(links)):
        if behind[at] and (not ahead[at] or side == JOIN or starts[at] == trace.meeting_node):
            side = BACKWARD
        elif not behind[at] and (ahead[at] or links[at] < NONE or side == JOIN):
            side = FORWARD if ahead[at] else JOIN
        found_by[at] = side
    found = Unpacking(route, edge_first, links, result.link_first, found_by, halves)
    _ = found.packed  # here, so that the window's thread need not
    return found
