"""Changes to the bans. Each returns a new graph, or the same one if nothing changes."""

from collections.abc import Iterable, Sequence

import numpy as np

from explorer.graph.bans import bans_of
from explorer.graph.graph import Graph

Run = tuple[int, ...]


def _stating(graph: Graph, run: Run) -> list[int]:
    return [ban for ban in graph.bans_from(run[0]) if graph.bans.run(ban) == run]


def changed(graph: Graph, add: Iterable[Run] = (), remove: Iterable[Run] = ()) -> Graph:
    added = [run for run in dict.fromkeys(add) if not _stating(graph, run)]
    removed = [ban for run in remove for ban in _stating(graph, run)]
    if not added and not removed:
        return graph
    kept = graph.bans.select(np.delete(np.arange(graph.bans.size), removed))
    return graph.with_bans(kept.joined(bans_of(added)))


def ban(graph: Graph, run: Sequence[int]) -> Graph:
    return changed(graph, add=[tuple(run)])


def allow(graph: Graph, run: Sequence[int]) -> Graph:
    return changed(graph, remove=[tuple(run)])


def only(graph: Graph, approach: int, onward: int) -> Graph:
    others = [(approach, edge) for edge in graph.exits(graph.network.head[approach]) if edge != onward]
    return changed(graph, add=others, remove=[(approach, onward)])


def difference(before: Graph, after: Graph) -> tuple[list[Run], list[Run]]:
    """The runs that `changed` must add and remove."""

    def runs(graph: Graph) -> set[Run]:
        edges, first = graph.bans.edges.tolist(), graph.bans.first.tolist()
        return {tuple(edges[first[ban] : first[ban + 1]]) for ban in range(graph.bans.size)}

    old, new = runs(before), runs(after)
    return sorted(new - old), sorted(old - new)
