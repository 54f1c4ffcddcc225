"""The list of bans: its cells, and its order under a filter."""

import numpy as np

from explorer.graph.graph import Graph
from explorer.model.junctions import run_name
from explorer.model.places import folded
from explorer.support.progress import Progress

HEADINGS = ("Ban", "Edges", "Origin")


def cells(graph: Graph, ban: int) -> tuple[str, str, str]:
    run = graph.bans.run(ban)
    return run_name(graph, run), str(len(run)), graph.bans.origin(ban)


def listed(graph: Graph, text: str, column: int, descending: bool, progress: Progress) -> np.ndarray:
    """The filter looks at names, ids and origins; every word of it must occur."""
    bans, network, words = graph.bans, graph.network, folded(text).split()
    name_rank = np.argsort(np.argsort([folded(name) or "\uffff" for name in graph.street_names]))
    keys = (
        (network.edge_ids[bans.first_edges], name_rank[network.street[bans.first_edges]]),
        (bans.lengths,),
        (bans.line, bans.relation),
    )
    order = np.lexsort(keys[column])[:: -1 if descending else 1]
    if not words:
        return order
    kept = []
    for ban in order.tolist():
        progress("", None)
        name, _, origin = cells(graph, ban)
        run = bans.run(ban)
        searched = folded(
            " ".join([name, origin, *map(graph.edge_name, run), graph.node_name(network.head[run[0]])])
        )
        if all(word in searched for word in words):
            kept.append(ban)
    return np.array(kept, int)
