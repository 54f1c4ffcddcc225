"""The weights in which roads are drawn."""

import numpy as np

from explorer.engine.methods import identity
from explorer.engine.search.labels import NONE, Labels
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.graph import ROAD_CLASSES, Graph
from explorer.support.jit import allocating_kernel
from explorer.support.progress import Progress

SERVICE, MINOR, TERTIARY, SECONDARY, PRIMARY, MOTORWAY, FERRY = range(7)
_BY_CLASS = {
    "motorway": MOTORWAY,
    "trunk": PRIMARY,
    "primary": PRIMARY,
    "secondary": SECONDARY,
    "tertiary": TERTIARY,
    "service": SERVICE,
    "ferry": FERRY,
}
_GUESSED_FROM_NODES = 5_000
_STATES_SEARCHED = 8_000_000


def edge_weights(graph: Graph, main_nodes: np.ndarray, progress: Progress) -> np.ndarray:
    """Returns each edge's weight by its class; in a large graph without classes, by its traffic."""
    if graph.network.road_class.any():
        weights = np.array([_BY_CLASS.get(name, MINOR) for name in ROAD_CLASSES], np.uint8)
        return weights[graph.network.road_class]
    if graph.node_count < _GUESSED_FROM_NODES or not graph.edge_count:
        return np.full(graph.edge_count, SECONDARY, np.uint8)
    working = identity.build(graph)
    load = np.zeros(graph.edge_count, np.float32)
    grower = TreeGrower(working.stored, working.starts)
    trees = min(max(_STATES_SEARCHED // graph.node_count, 3), 24)
    for done, root in enumerate(np.random.default_rng(0).choice(main_nodes, trees)):
        progress("Finding the main roads", done / trees)
        _add_load(*grower.grow(root), load)
    limits = np.quantile(load[:: len(load) // 100_000 + 1], [0.93, 0.985])
    return np.array([MINOR, TERTIARY, PRIMARY], np.uint8)[limits.searchsorted(load)]


@allocating_kernel
def _add_load(labels: Labels, tree: np.ndarray, load: np.ndarray) -> None:
    behind = np.ones(len(labels.slot), np.float32)
    for label in tree[::-1]:
        if labels.parent[label] != NONE:
            behind[labels.parent[label]] += behind[label]
            load[labels.edge[label]] += np.sqrt(behind[label])  # so that no root's own street stands out
