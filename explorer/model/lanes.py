"""The kinds of background work. Each lane has a thread of its own."""

from dataclasses import dataclass

from explorer.graph.graph import Graph

_LIGHT_UP_TO_NODES = 10_000


@dataclass(frozen=True)
class Lane:
    """In a lane the latest request wins, unless it `queues`. A feature may define its own lane."""

    name: str
    queues: bool = False  # every job runs, in order, and tells how it ended
    must_finish: bool = False  # neither Cancel nor closing stops it
    outlives_graph: bool = False  # opening another graph does not stop it


LOAD = Lane("load", outlives_graph=True)
SAVE = Lane("files", queues=True, must_finish=True, outlives_graph=True)
JOURNAL = Lane("journal", queues=True, must_finish=True, outlives_graph=True)
EXPORT = Lane("export", queues=True, outlives_graph=True)
SEARCH = Lane("search")
PREPARE = Lane("prepare")
REFINE = Lane("refine")
PROFILE = Lane("profile")


def patience_for(graph: Graph) -> float:
    """How long work that nobody asked for holds back after a new answer. A drag then never starts it."""
    return 0.25 if graph.node_count > _LIGHT_UP_TO_NODES else 0.0
