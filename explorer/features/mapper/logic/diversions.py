"""The share of random trips that would be cheaper if one ban were lifted, for every ban at once.

One tree from each source and one to each target give the cost of any trip by way of any banned move, so
a hundred of each decide ten thousand trips. A long ban that overlaps the move is not held against it.
"""

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.metric import all_public
from explorer.engine.search.terminals import free_ends
from explorer.engine.search.working import StoredGraph, transposed
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.arrays import among, group_by, owners
from explorer.graph.graph import OPEN, Graph
from explorer.support.progress import Progress

_STAGE = "Trying random trips"
_FEWEST_ENDS, _MOST_ENDS = 10, 100
_STATES_IN_ALL_TREES = 30_000_000  # of one direction; a few seconds' work
_ROUNDING = 1e-9


def diverted_shares(
    graph: Graph, bans: np.ndarray, move_cost: np.ndarray, seed: int, progress: Progress
) -> tuple[np.ndarray, int]:
    """Returns each ban's share, and the number of trips tried. The trips keep to public roads."""
    if not len(bans):
        return np.zeros(0), 0
    public = _public_roads(graph, progress)
    sources, targets = _random_ends(graph, _STATES_IN_ALL_TREES // len(public.state_node), seed)
    runs = [graph.bans.run(ban) for ban in bans.tolist()]
    is_public = np.array([(graph.network.access[list(run)] == OPEN).all() for run in runs])
    before = _costs_to_edges(public, sources, np.array([run[0] for run in runs]), progress)
    before += np.where(is_public, move_cost, np.inf)
    onward_states = np.array([_state_after(graph, public, run[-1]) for run in runs])
    grower = TreeGrower(transposed(public)[0], free_ends(*group_by(public.state_node, graph.node_count)))
    diverted = np.zeros(len(runs))
    trips = 0
    for done, target in enumerate(targets.tolist()):
        progress(_STAGE, 0.5 + 0.5 * done / len(targets))
        remaining = grower.grow(target)[0].best
        legal = remaining[sources]
        is_cheaper = before + remaining[onward_states] < legal[:, None] * (1 - _ROUNDING)
        diverted += is_cheaper.sum(axis=0)
        trips += int(((sources != target) & (np.isfinite(legal) | is_cheaper.any(axis=1))).sum())
    return diverted / max(trips, 1), trips


def _public_roads(graph: Graph, progress: Progress) -> StoredGraph:
    """Returns the graph of split nodes, in which a node's own number is the state of starting there."""
    working = Engine(all_public(graph), Options(), progress).working
    assert working is not None
    stored = working.stored
    return stored._replace(cost=np.where(graph.network.access[stored.edge] == OPEN, stored.cost, np.inf))


def _random_ends(graph: Graph, wanted: int, seed: int) -> list[np.ndarray]:
    """Returns sources and targets that depend only on the ids and the seed; on a small graph, all nodes."""
    network, random = graph.network, np.random.default_rng(seed % 2**64)
    count = min(max(wanted, _FEWEST_ENDS), _MOST_ENDS)
    chosen = []
    for end in (network.tail, network.head):
        is_on_a_road = np.bincount(end[network.access == OPEN], minlength=graph.node_count) > 0
        nodes = network.nodes_by_id[is_on_a_road[network.nodes_by_id]]
        chosen.append(random.choice(nodes, min(count, len(nodes)), replace=False))
    return chosen


def _costs_to_edges(
    public: StoredGraph, sources: np.ndarray, edges: np.ndarray, progress: Progress
) -> np.ndarray:
    """Returns the cost from each source to the end of each edge."""
    distinct, column = np.unique(edges, return_inverse=True)
    arcs = np.flatnonzero(among(public.edge, distinct))
    tail, arc_column = owners(public.first_out)[arcs], distinct.searchsorted(public.edge[arcs])
    grower = TreeGrower(public)
    costs = np.full((len(sources), len(distinct)), np.inf)
    for row, source in enumerate(sources.tolist()):
        progress(_STAGE, 0.5 * row / len(sources))
        np.minimum.at(costs[row], arc_column, grower.grow(source)[0].best[tail] + public.cost[arcs])
    return costs[:, column]


def _state_after(graph: Graph, public: StoredGraph, edge: int) -> int:
    """Returns the state that driving only this edge leads to. For a closed edge any state will do."""
    start = graph.network.tail[edge]
    arcs = range(public.first_out[start], public.first_out[start + 1])
    return next((public.head.item(arc) for arc in arcs if public.edge[arc] == edge), 0)
