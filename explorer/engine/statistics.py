"""The facts about a graph that `info` prints and the study plots."""

from typing import NamedTuple

import numpy as np

from explorer.engine.methods import node_splitting
from explorer.engine.methods.minimising import representatives
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph
from explorer.support.progress import Progress, silent


class Statistics(NamedTuple):
    nodes: int
    edges: int
    bans: int
    long_bans: int
    strong_components: int
    largest_component: int
    split_nodes: int
    redundant_split_nodes: int


def statistics(graph: Graph, progress: Progress = silent) -> Statistics:
    network = graph.network
    sizes = np.bincount(strong_components(network.first_out, network.head))
    split = node_splitting.build(graph, progress)
    redundant = representatives(split, progress) != np.arange(split.states)
    return Statistics(
        graph.node_count,
        graph.edge_count,
        graph.bans.size,
        int(np.count_nonzero(graph.bans.lengths > 2)),
        len(sizes),
        int(sizes.max(initial=0)),
        split.states - graph.node_count,
        int(np.count_nonzero(redundant)),
    )
