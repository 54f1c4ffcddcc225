"""The facts about a graph that `info` prints and the study plots."""

from typing import NamedTuple

import numpy as np

from explorer.graph.automaton import build_automaton, minimised
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph


class Statistics(NamedTuple):
    nodes: int
    edges: int
    bans: int
    long_bans: int
    strong_components: int
    largest_component: int
    split_nodes: int
    redundant_split_nodes: int


def statistics(graph: Graph) -> Statistics:
    network = graph.network
    sizes = np.bincount(strong_components(network.first_out, network.head))
    automaton = build_automaton(network, graph.bans, graph.uturns)
    return Statistics(
        graph.node_count,
        graph.edge_count,
        graph.bans.size,
        int(np.count_nonzero(graph.bans.lengths > 2)),
        len(sizes),
        int(sizes.max()),
        len(automaton.shift),
        len(automaton.shift) - len(minimised(network, automaton).shift),
    )
