"""Trees of cheapest ways on a stored working graph, grown by the one Dijkstra."""

import numpy as np

from explorer.engine.search import dijkstra
from explorer.engine.search.guides import UNGUIDED
from explorer.engine.search.labels import MADE, NONE, RELAXED, SETTLED, Labels, Scratch, trail
from explorer.engine.search.terminals import TERMINAL, goals_of
from explorer.engine.search.working import StoredGraph, widest
from explorer.support.jit import kernel
from explorer.support.progress import Progress

NO_GOALS = np.zeros(0, TERMINAL)


class Tree:
    """The labels of one search, which stay until it is grown again."""

    def __init__(self, shape: StoredGraph) -> None:
        """It serves any graph with the arcs of `shape`, whatever they cost."""
        self._scratch = Scratch(len(shape.state_node), widest(shape.first_out))
        self._marked = np.zeros(len(shape.state_node), np.bool_)
        self.effort = np.zeros(2, np.int64)  # states settled and arcs relaxed, in all its searches

    @property
    def labels(self) -> Labels:
        return self._scratch.labels

    @property
    def cost(self) -> np.ndarray:
        """For each state that it has settled, the cost from the roots."""
        return self.labels.best

    def grow(self, graph: StoredGraph, roots: np.ndarray, limit: float, progress: Progress) -> None:
        """Settles every state that costs less than the limit."""
        self.cost.fill(np.inf)
        self.search(graph, roots, NO_GOALS, limit, progress)

    def confine(self, opposite: "Tree", limit: float) -> None:
        """Keeps the next search to the states whose costs in both trees add up to less than the limit."""
        np.subtract(
            limit, opposite.cost, out=self.cost
        )  # as a state's best cost, it turns dearer offers away

    def search(
        self, graph: StoredGraph, roots: np.ndarray, goals: np.ndarray, limit: float, progress: Progress
    ) -> bool:
        """Returns whether a goal costs less than the limit. It follows a call of `confine`."""
        scratch, wanted = self._scratch, goals_of(self._marked, [goals], [limit])
        scratch.labels.counts[MADE] = 0
        scratch.reserve(len(roots))
        self._marked[wanted.state] = True
        try:
            dijkstra.begin(roots, UNGUIDED, scratch.labels, scratch.queues[0])
            scratch.run(
                lambda stop_at: dijkstra.advance(
                    graph, UNGUIDED, wanted, scratch.labels, scratch.queues[0], stop_at
                ),
                progress,
            )
        finally:
            self._marked[wanted.state] = False
        self.effort += scratch.labels.counts[[SETTLED, RELAXED]]
        return wanted.best.item(0) < limit

    def states_to(self, label: int) -> np.ndarray:
        """Returns the states from a root to this label."""
        return trail(self.labels.parent, self.labels.slot.view(np.int32), label)[0]

    def cost_on(self, is_counted: np.ndarray) -> np.ndarray:
        """Returns, for each settled label, how much of its cost is paid for edges that are marked."""
        paid = np.empty(self.labels.counts[MADE])
        _add_up(self.labels, is_counted, paid)
        return paid


@kernel
def _add_up(labels: Labels, is_counted: np.ndarray, paid: np.ndarray) -> None:
    for label in labels.taken[: labels.counts[SETTLED]]:
        parent = labels.parent[label]
        if parent == NONE:
            paid[label] = 0.0
        elif is_counted[labels.edge[label]]:
            paid[label] = paid[parent] + labels.cost[label] - labels.cost[parent]
        else:
            paid[label] = paid[parent]
