"""Every method and speed-up. The window, the command line, the study and the tests all read this.

Rows name their module instead of importing it, so that a list can be shown before any compiler loads.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from explorer.support.errors import InputError, printable

# What an entry in a method's queue stands for.
Queued = Literal["nodes", "copies", "edges", "labels", "nodes-and-edges"]


class Method(NamedTuple):
    name: str
    title: str
    sentence: str
    module: str  # under `methods`; its `build` gives a working graph if static, else a searcher
    static: bool
    queues: Queued
    contrast: tuple[str, ...]  # the methods that teach most beside it, best first
    flaw: str = ""  # what makes it a baseline
    ignores_bans: bool = False  # and turn costs
    minimises: bool = False  # whether it has a minimised form

    @property
    def label(self) -> str:
        return f"{self.title} (baseline: {self.flaw})" if self.flaw else self.title


class Speedup(NamedTuple):
    name: str
    title: str
    sentence: str
    module: str = ""  # under `speedups`; its `build` gives a searcher
    prepares: bool = False  # if so, it always works on the stored working graph
    searches_per_state: float = 0.0  # whole searches that its preparation takes, if that is quadratic
    slow_part: str = ""  # the type of what those searches make, which is its name in the cache
    repairs: bool = False  # if so, its `build` makes its own working graph, and can repair it after an edit


_METHODS = (
    Method(
        "node-splitting",
        "Node splitting",
        "Copies a junction for each approach that starts a ban, then runs plain Dijkstra.",
        "node_splitting",
        static=True,
        queues="copies",
        contrast=("dijkstra", "edge-graph", "multi-label"),
        minimises=True,
    ),
    Method(
        "edge-graph",
        "Edge graph",
        "Searches over road segments instead of junctions, joined by the allowed turns.",
        "edge_graph",
        static=True,
        queues="edges",
        contrast=("node-splitting", "node-edge"),
    ),
    Method(
        "multi-label",
        "Multi-label",
        "Queues a junction again whenever a new approach opens an exit that was closed.",
        "multi_label",
        static=False,
        queues="labels",
        contrast=("naive", "node-splitting"),
    ),
    Method(
        "node-edge",
        "Node-edge",
        "Queues junctions as usual, but queues a road itself when it starts a ban.",
        "node_edge",
        static=False,
        queues="nodes-and-edges",
        contrast=("edge-graph", "multi-label"),
    ),
    Method(
        "dijkstra",
        "Dijkstra",
        "Finds the shortest route as if there were no bans, so it may be illegal.",
        "identity",
        static=True,
        queues="nodes",
        contrast=("node-splitting", "naive"),
        ignores_bans=True,
        flaw="ignores bans",
    ),
    Method(
        "naive",
        "Naive",
        "Skips banned exits but visits each junction once, so it may miss the best route, or all.",
        "naive",
        static=False,
        queues="nodes",
        contrast=("multi-label", "node-splitting"),
        flaw="misses routes",
    ),
)
_SPEEDUPS = (
    Speedup("none", "No speed-up", "Spreads evenly from the source until it meets the target."),
    Speedup("bidirectional", "Bidirectional", "Searches from both ends until they meet.", "bidirectional"),
    Speedup("astar", "A*", "Prefers what is near the target as the crow flies.", "astar"),
    Speedup(
        "landmarks", "Landmarks", "A* with distances measured to a few far-off places.", "landmarks", True
    ),
    Speedup(
        "containers",
        "Containers",
        "Skips roads whose box of useful targets misses ours.",
        "containers",
        True,
        1.0,
        "Containers",
    ),
    Speedup(
        "arc-flags",
        "Arc flags",
        "Skips roads not flagged for the target's region.",
        "arc_flags",
        True,
        0.03,
        "ArcFlags",
    ),
    Speedup(
        "reach",
        "Reach",
        "Skips places that only short routes pass, far from both ends.",
        "reach",
        True,
        1.0,
        "Reaches",
    ),
    Speedup(
        "reach-landmarks",
        "Reach with landmarks",
        "Steers by landmarks, and uses their bounds to skip by reach.",
        "reach_landmarks",
        True,
        1.0,
        "Reaches",
    ),
    Speedup("multi-level", "Multi-level", "Crosses far-off cells in one step each.", "multi_level", True),
    Speedup(
        "highway",
        "Highway hierarchies",
        "Keeps to ever more important roads away from the ends.",
        "highway",
        True,
    ),
    Speedup(
        "contraction",
        "Contraction hierarchies",
        "Climbs from both ends along shortcuts.",
        "contraction",
        True,
    ),
)
METHODS = {method.name: method for method in _METHODS}
SPEEDUPS = {speedup.name: speedup for speedup in _SPEEDUPS}
DEFAULT_METHOD = "node-splitting"


def require_choice(kind: str, value: object, choices: Iterable[str]) -> None:
    known = list(choices)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"unknown {kind} '{printable(str(value))}'; choose from {', '.join(known)}")


class Options(NamedTuple):
    """A method and how to run it."""

    method: str = DEFAULT_METHOD
    speedup: str = "none"
    offline: bool = False
    minimised: bool = False
    dummy_nodes: bool = False

    @property
    def details(self) -> list[str]:
        flags = {"off-line": self.offline, "minimised": self.minimised, "dummy nodes": self.dummy_nodes}
        chosen = [name for name, on in flags.items() if on]
        return chosen if self.speedup == "none" else [SPEEDUPS[self.speedup].title, *chosen]

    @property
    def label(self) -> str:
        return " · ".join([METHODS[self.method].label, *self.details])

    def objection(self) -> str:
        """Why these options do not go together, or nothing."""
        if not METHODS[self.method].static:
            dynamic = f"'{self.method}' is a dynamic method: it changes the search and has no working graph"
            static = ", ".join(method.name for method in _METHODS if method.static)
            wanted = {
                f"for the speed-up '{self.speedup}' to run on": self.speedup != "none",
                "to build off-line": self.offline,
                "to add dummy nodes to": self.dummy_nodes,
            }
            for purpose, asked in wanted.items():
                if asked:
                    return f"{dynamic} {purpose}. Use one of {static}."
        if self.minimised and not METHODS[self.method].minimises:
            return "Only node-splitting has a minimised form."
        if self.dummy_nodes and self.speedup != "none":
            return "Dummy nodes lack the data that speed-ups need; with one, the queue is seeded instead."
        return ""

    def checked(self) -> "Options":
        require_choice("method", self.method, METHODS)
        require_choice("speed-up", self.speedup, SPEEDUPS)
        if objection := self.objection():
            raise InputError(objection)
        return self
