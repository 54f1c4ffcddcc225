"""Reach for A* (Goldberg, Kaplan and Werneck, 2005): landmark bounds both steer and prune."""

import numpy as np

from explorer.engine.search.dijkstra import Guide
from explorer.engine.search.searcher import Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.landmarks import Landmarks
from explorer.engine.speedups.reach import ReachSearcher, WithinReach
from explorer.engine.speedups.site import Site


class ReachLandmarkSearcher(ReachSearcher):
    def __init__(self, working: Working, site: Site) -> None:
        super().__init__(working, site)
        self._landmarks = Landmarks(working, site)
        self.prepared_bytes += self._landmarks.costs.nbytes

    def _guide_for(self, sources: np.ndarray, targets: np.ndarray) -> Guide:
        return WithinReach(self._reach, self._landmarks.bound_for(targets), True)

    def insight(self, targets: np.ndarray) -> Insight:
        caption = "Stronger roads have more reach. Diamonds: landmarks"
        return Insight(caption, edge_weight=self._edge_weight, marked_nodes=self._landmarks.nodes)


def build(working: Working, site: Site) -> Searcher:
    return ReachLandmarkSearcher(working, site)
