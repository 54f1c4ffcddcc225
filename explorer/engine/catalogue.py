"""Every method and speed-up. The window, the command line, the study and the tests all read this.

Rows name their module instead of importing it, so that a list can be shown before any compiler loads.
"""

from collections.abc import Iterable
from itertools import combinations
from typing import Literal, NamedTuple

from explorer.support.errors import InputError, require_choice

# What an entry in a method's queue stands for.
Queued = Literal["nodes", "copies", "edges", "labels", "nodes-and-edges"]


class Method(NamedTuple):
    name: str
    title: str
    sentence: str
    module: str  # under `methods`; its `build` gives a working graph if static, else a searcher
    static: bool
    queues: Queued
    flaw: str = ""  # what makes it a baseline
    ignores_bans: bool = False  # and turn costs
    minimises: bool = False  # whether it has a minimised form

    @property
    def label(self) -> str:
        return f"{self.title} (baseline: {self.flaw})" if self.flaw else self.title


# What a speed-up contributes to a combination, which can have one of each.
Role = Literal["", "direction", "potential", "labels", "reach", "levels"]
_CLASHES = {
    "potential": "both order the queue by a bound on the way ahead, and a queue has one order",
    "labels": "both store for each road the targets that it leads to, and differ only in how",
}
EFFORT_STATES = 100_000


class PreparationTime(NamedTuple):
    """How long a speed-up takes to prepare, as measured on road networks."""

    kind: str  # the type of what it makes, which is its name in the cache
    seconds: float  # of one core, for EFFORT_STATES states
    exponent: float = 1.0  # of the number of states


class Speedup(NamedTuple):
    name: str
    title: str
    sentence: str
    module: str = ""  # under `speedups`; with a role its `add_to` gives a part, else its `build` a searcher
    role: Role = ""  # none if it is a whole search by itself
    effort: PreparationTime | None = None
    repairs: bool = False  # if so, its `build` makes its own working graph, and can repair it after an edit
    made_of: tuple[str, ...] = ()

    @property
    def parts(self) -> tuple[str, ...]:
        return self.made_of or (self.name,)

    @property
    def prepares(self) -> bool:
        """Whether it precomputes data, in which case it always works on the stored working graph."""
        return any(SPEEDUPS[name].effort for name in self.parts)

    @property
    def combines(self) -> bool:
        return bool(self.role or self.made_of)

    @property
    def two_way(self) -> bool:
        return any(SPEEDUPS[name].role == "direction" for name in self.parts)


_METHODS = (
    Method(
        "node-splitting",
        "Node splitting",
        "Copies a junction for each approach that starts a ban, so that the search needs no bans.",
        "node_splitting",
        static=True,
        queues="copies",
        minimises=True,
    ),
    Method(
        "edge-graph",
        "Edge graph",
        "Searches over road segments instead of junctions, joined by the allowed turns.",
        "edge_graph",
        static=True,
        queues="edges",
    ),
    Method(
        "multi-label",
        "Multi-label",
        "Queues a junction again whenever a new approach opens an exit that was closed.",
        "multi_label",
        static=False,
        queues="labels",
    ),
    Method(
        "node-edge",
        "Node-edge",
        "Queues junctions as usual, but queues a road itself when it starts a ban.",
        "node_edge",
        static=False,
        queues="nodes-and-edges",
    ),
    Method(
        "dijkstra",
        "Dijkstra",
        "Finds the shortest route as if there were no bans, so it may be illegal.",
        "identity",
        static=True,
        queues="nodes",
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
        flaw="misses routes",
    ),
)
_SPEEDUPS = (
    Speedup("none", "No speed-up", "Spreads evenly from the source until it meets the target."),
    Speedup("bidirectional", "Bidirectional", "Searches from both ends until they meet.", role="direction"),
    Speedup("astar", "A*", "Prefers what is near the target as the crow flies.", "astar", "potential"),
    Speedup(
        "landmarks",
        "Landmarks",
        "A* with distances measured to a few far-off places.",
        "landmarks",
        "potential",
        PreparationTime("Landmarks", 0.4),
    ),
    Speedup(
        "containers",
        "Containers",
        "Skips roads whose box of useful targets misses ours.",
        "containers",
        "labels",
        PreparationTime("Containers", 100, 2.0),
    ),
    Speedup(
        "arc-flags",
        "Arc flags",
        "Skips roads not flagged for the target's region.",
        "arc_flags",
        "labels",
        PreparationTime("ArcFlags", 5, 1.4),
    ),
    Speedup(
        "reach",
        "Reach",
        "Skips places that only short routes pass, far from both ends.",
        "reach",
        "reach",
        PreparationTime("Reaches", 7, 1.3),
    ),
    Speedup(
        "reach-landmarks",
        "Reach with landmarks",
        "Searches from both ends, steers by landmarks, and uses their bounds to skip by reach.",
        made_of=("bidirectional", "landmarks", "reach"),
    ),
    Speedup(
        "multi-level",
        "Multi-level",
        "Crosses far-off cells in one step each.",
        "multi_level",
        "levels",
        PreparationTime("Overlay", 0.6, 1.1),
    ),
    Speedup(
        "highway",
        "Highway hierarchies",
        "Keeps to ever more important roads away from the ends.",
        "highway",
        effort=PreparationTime("HighwayLevels", 2.5),
    ),
    Speedup(
        "contraction",
        "Contraction hierarchies",
        "Climbs from both ends to ever higher ranks, along shortcuts, until the two sides meet.",
        "contraction",
        effort=PreparationTime("Hierarchy", 1.3, 1.1),
    ),
    Speedup(
        "customizable",
        "Customizable hierarchies",
        "Climbs along shortcuts that suit any costs, and repairs them after an edit.",
        "customizable",
        effort=PreparationTime("Dissection", 1.5, 1.1),
        repairs=True,
    ),
)


class _Speedups(dict[str, Speedup]):
    """Lists the single speed-ups, and also knows every combination such as "bidirectional+landmarks"."""

    def __missing__(self, name: str) -> Speedup:
        given = [part.strip() for part in name.split("+")]
        if not all(part in self for part in given):
            raise KeyError(name)
        parts = [self[part] for part in combined(given).split("+")]
        if len(parts) == 1:
            return parts[0]
        title = " + ".join(part.title for part in parts)
        sentence = " ".join(part.sentence for part in parts)
        return Speedup(name, title, sentence, made_of=tuple(part.name for part in parts))


METHODS = {method.name: method for method in _METHODS}
SPEEDUPS = _Speedups((speedup.name, speedup) for speedup in _SPEEDUPS)
DEFAULT_METHOD = "node-splitting"


def combined(names: Iterable[str]) -> str:
    """The name of these single speed-ups together."""
    parts = {part for name in names for part in SPEEDUPS[name].parts} - {"none"}
    return "+".join(name for name in SPEEDUPS if name in parts) or "none"


def clash(names: Iterable[str]) -> str:
    """Why these single speed-ups do not combine; empty if they do."""
    parts = [SPEEDUPS[name] for name in combined(names).split("+")]
    for one, other in combinations(parts, 2):
        if not (one.role and other.role):
            whole = other if one.role else one
            return (
                f"'{whole.name}' does not combine: it is a search of its own, up a hierarchy from both ends."
            )
        if one.role == other.role:
            return f"'{one.name}' and '{other.name}' do not combine: {_CLASHES[one.role]}."
    return ""


class Options(NamedTuple):
    """A method and how to run it."""

    method: str = DEFAULT_METHOD
    speedup: str = "none"
    offline: bool = False
    minimised: bool = False
    dummy_nodes: bool = False
    core_table: bool = False  # the highest states are not contracted, and a table holds their costs

    @property
    def details(self) -> list[str]:
        flags = {
            "off-line": self.offline,
            "minimised": self.minimised,
            "dummy nodes": self.dummy_nodes,
            "core table": self.core_table,
        }
        chosen = [name for name, on in flags.items() if on]
        return chosen if self.speedup == "none" else [SPEEDUPS[self.speedup].title, *chosen]

    @property
    def label(self) -> str:
        return " · ".join([METHODS[self.method].label, *self.details])

    @property
    def sentence(self) -> str:
        """What this very search does."""
        method = METHODS[self.method]
        searched = method.sentence
        if self.queues != method.queues:
            searched = "Searches the edge graph whatever the method, as that has a place for any new ban."
        return searched if self.speedup == "none" else f"{searched} {SPEEDUPS[self.speedup].sentence}"

    @property
    def queues(self) -> Queued:
        """What a queue entry stands for. A speed-up that repairs queues edges, to allow any new ban."""
        method = METHODS[self.method]
        return "edges" if SPEEDUPS[self.speedup].repairs and not method.ignores_bans else method.queues

    def with_core_table(self, wanted: bool = True) -> "Options":
        """Returns them with the table, which answers sooner, if their speed-up has one."""
        return self._replace(core_table=wanted and SPEEDUPS[self.speedup].name == "contraction")

    def objection(self) -> str:
        """Why these options do not go together; empty if they do."""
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
        if self != self.with_core_table(self.core_table):
            return "Only contraction hierarchies have a core table."
        if SPEEDUPS[self.speedup].repairs and self.minimised:
            return (
                f"'{self.speedup}' keeps every approach apart, ready for an edit, so it cannot be minimised."
            )
        if SPEEDUPS[self.speedup].repairs and self.dummy_nodes:
            return f"'{self.speedup}' follows a fixed order of ranks, in which dummy nodes have no place."
        return clash(SPEEDUPS[self.speedup].parts)

    def checked(self) -> "Options":
        require_choice("method", self.method, METHODS)
        for part in self.speedup.split("+") if isinstance(self.speedup, str) else [self.speedup]:
            require_choice("speed-up", part.strip() if isinstance(part, str) else part, SPEEDUPS)
        if objection := self.objection():
            raise InputError(objection)
        return self
