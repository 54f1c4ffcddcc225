"""Reach for A* (Goldberg, Kaplan and Werneck, 2005): landmark bounds both steer and prune."""

import numpy as np

from explorer.engine.search.guides import Guide
from explorer.engine.search.searcher import Insight, Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.landmarks import bound_for, landmarks_for
from explorer.engine.speedups.preparation import Preparation
from explorer.engine.speedups.reach import ReachSearcher, within_reach


class ReachLandmarkSearcher(ReachSearcher):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working, preparation)
        self._landmarks = landmarks_for(working, preparation)
        self.prepared_bytes += self._landmarks.costs.nbytes

    def _guide_for(self, starts: np.ndarray, goal_states: np.ndarray) -> Guide:
        bound = bound_for(self._landmarks, self.working, goal_states)
        return Guide(potential=bound, pruning=within_reach(self._reaches, bound, starts))

    def insight(self, goal_states: np.ndarray) -> Insight:
        caption = "Stronger roads have more reach. Diamonds: landmarks"
        return Insight(caption, edge_weight=self._edge_weight, marked_nodes=self._landmarks.nodes)


def build(working: Working, preparation: Preparation) -> Searcher:
    return ReachLandmarkSearcher(working, preparation)
