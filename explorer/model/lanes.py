"""The lanes of background work that several parts share. A feature defines its own."""

from explorer.graph.graph import Graph
from explorer.support.jobs import Lane

_LIGHT_UP_TO_NODES = 10_000

LOAD = Lane("load", outlives_graph=True)
SAVE = Lane("files", queues=True, must_finish=True, outlives_graph=True)
EXPORT = Lane("export", queues=True, outlives_graph=True)
SEARCH = Lane("search")
PREPARE = Lane("prepare")
PROFILE = Lane("profile")


def patience_for(graph: Graph) -> float:
    """Returns the seconds for which work that nobody asked for waits, so that a drag never starts it."""
    return 0.25 if graph.node_count > _LIGHT_UP_TO_NODES else 0.0
