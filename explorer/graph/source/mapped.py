"""What a graph imported from OpenStreetMap remembers of its extract.

Everything here goes by id, not by number, so it holds for every profile and after any edit.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from explorer.graph.commands import Command, EdgeIds
from explorer.graph.source.profile import Box, Profile
from explorer.graph.source.work import Edit
from explorer.support.progress import Progress, silent

GraphType = TypeVar("GraphType", covariant=True)  # always `Graph`, which holds a `Mapped`

# Among equally good matches of a search, the earlier kind comes first.
POI_KINDS = (
    *("airport", "station", "hospital", "ferry terminal", "bus station", "metro station", "university"),
    *("stadium", "town hall", "museum", "castle", "theatre", "zoo", "theme park", "shopping centre"),
    *("college", "library", "attraction", "airport terminal"),
)


class Poi(NamedTuple):
    """A point of interest. It is searched for, but not drawn."""

    kind: str  # one of POI_KINDS
    names: tuple[str, ...]  # the one to show, then others such as its English name or airport code
    position: tuple[float, float]  # longitude and latitude
    box: Box  # around its outline


class Closure(NamedTuple):
    """Why a vehicle may not pass."""

    kind: str  # "one-way", "access", "limit", "hour", "barrier", or "road" for what is no road for it
    tag: str  # the tag that says so, such as "maxheight=3.5"
    words: str  # such as "too low for trucks"


class ClosedEdges(NamedTuple):
    """The directed edges that other profiles may have and this one lacks, in ascending order of id."""

    edge_ids: np.ndarray = np.zeros(0, np.int64)
    reverse_is_open: np.ndarray = np.zeros(0, bool)  # only this direction of the road is closed
    closure: np.ndarray = np.zeros(0, np.int32)  # an index into `closures`
    closures: tuple[Closure, ...] = ()
    first: np.ndarray = np.zeros(1, np.int32)  # offsets into `points`
    points: np.ndarray = np.zeros((0, 2))  # longitude and latitude, from each edge's tail to its head


class RoadLayout(NamedTuple):
    """What directions and pins need to know of the roads, and routing does not. Edge ids ascend."""

    roundabouts: np.ndarray = np.zeros(0, np.int64)
    links: np.ndarray = np.zeros(0, np.int64)  # ramps and slip roads
    tunnels: np.ndarray = np.zeros(0, np.int64)
    keeps_left: bool = False


class Way(NamedTuple):
    id: int
    version: int  # 0 if the file has none
    tags: dict[str, str]
    node_ids: tuple[int, ...]
    points: np.ndarray  # (nodes, 2) longitude and latitude; NaN for a node that the file lacks

    def ends_at(self, node_id: int) -> bool:
        return node_id in self.node_ids[:1] + self.node_ids[-1:]


class Member(NamedTuple):
    type: str  # "node", "way" or "relation"
    ref: int
    role: str


class Restriction(NamedTuple):
    """A restriction relation as it is mapped, and what it means for one profile."""

    id: int
    version: int  # 0 if the file has none
    tags: dict[str, str]
    members: tuple[Member, ...]
    value: str  # the sign, such as "no_left_turn", even if it is not in force; "" if it has none
    why_not: str  # "" if it is in force, else such as "cars are excepted"
    fault: str  # what is wrong with its members for every vehicle, even if it could be applied; or ""
    moves: tuple[tuple[int, ...], ...]  # edge ids: from, any via edges, to. They may be closed
    banned: tuple[tuple[int, ...], ...]  # the runs of edge ids that it bans in this profile's graph
    position: tuple[float, float] | None
    # The kind of `fault`: "members" (missing, repeated or of the wrong type), "outside" (not in the file),
    # "no road", "unconnected", "ambiguous" or "leftover". Without a fault, "one-way" or "closed" if that
    # is what keeps this vehicle from the move; else "".
    hitch: str = ""

    @property
    def in_force(self) -> bool:
        return not self.why_not


@dataclass(frozen=True, eq=False)
class Recorded:
    """What a file converted from OpenStreetMap keeps of its extract, beyond roads and bans."""

    restrictions: Mapping[int, Restriction] = field(default_factory=dict)
    closed: ClosedEdges = field(default_factory=ClosedEdges)  # only roads closed both ways
    layout: RoadLayout = field(default_factory=RoadLayout)


class Mapped(Protocol[GraphType]):
    """`graph.mapped`: the extract as one profile sees it."""

    @property
    def closed(self) -> ClosedEdges: ...

    @property
    def layout(self) -> RoadLayout: ...

    @property
    def barriers(self) -> Mapping[int, Closure]:
        """The nodes that this vehicle cannot pass, by id. Their bans are the graph's `BARRIER` bans."""

    @property
    def restrictions(self) -> Mapping[int, Restriction]:
        """Every restriction relation, by id."""

    @property
    def pois(self) -> tuple[Poi, ...]: ...

    def graph_for(self, profile: Profile, progress: Progress = silent) -> GraphType:
        """The same extract for another profile, with no edits and the same edge ids. The box stays."""

    def commands_for(self, edits: Sequence[Edit]) -> list[Command]:
        """What these edits do to this profile's graph. Its bans follow from the rewritten relations."""

    def needless(self, edits: Sequence[Edit]) -> set[Edit]:
        """Those of the edits that the extract already agrees with."""

    def opened(self) -> GraphType:
        """This profile's graph with its closed edges put back, no bans, and no destination-only edges."""

    def closure(self, edge_id: int) -> Closure | None:
        """Why the graph lacks this edge."""

    def destination_only_tag(self, edge_id: int) -> str:
        """The tag that makes this edge destination-only, such as "access=private"; or ""."""

    def way(self, way_id: int) -> Way | None:
        """A road, or any member of a restriction. None if the file lacks it."""

    def way_of(self, edge_id: int) -> Way | None:
        """The way that an edge is part of. An edge with an odd id runs along it, an even one against it."""

    def way_ids(self, edge_ids: Sequence[int]) -> list[int]:
        """The id of each edge's way; 0 for an edge that the user drew."""

    def edges_of(self, way_id: int) -> list[int]:
        """The ids of a way's edges in order along it, open or closed, each followed by its reverse."""

    def current_run(self, run: EdgeIds) -> EdgeIds:
        """The run itself; or, if it connects only as release 1.1 cut its edges, the same move today."""

    def ends_of(self, edge_id: int) -> tuple[int, int] | None:
        """The ids of an edge's tail and head. Like `way_of`, None for an edge that the user drew."""

    def node_position(self, node_id: int) -> tuple[float, float] | None:
        """The longitude and latitude of any node of a road, or of a member of a restriction."""
