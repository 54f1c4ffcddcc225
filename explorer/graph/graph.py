"""The road graph: parallel arrays that are never changed once built."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import among
from explorer.graph.bans import Bans
from explorer.graph.prices import Prices
from explorer.graph.source.background import Background
from explorer.graph.source.mapped import ClosedEdges, Mapped, Recorded, Restriction, RoadLayout
from explorer.graph.source.own_ids import OwnIds
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import Report
from explorer.graph.source.work import Work
from explorer.support.errors import InputError, printable
from explorer.support.limits import LARGEST_ID
from explorer.support.text import plural

# An edge's class is an index into this; 0 means that the file gave none.
ROAD_CLASSES = (
    "",
    "motorway",
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "residential",
    "service",
    "ferry",
)
# An edge's access. A DESTINATION edge is destination-only: no through traffic where an open route exists.
OPEN, DESTINATION, CLOSED = range(3)
ACCESS_WORDS = ("", "destination", "closed")  # in files
_BACK = " (back)"  # after an own id, for the way back along its road
_NODE_NAME = re.compile(r"[nN]?(-?[0-9]{1,19})")
_EDGE_NAME = re.compile(r"[eE]?(-?[0-9]{1,19})")


class Network(NamedTuple):
    """Everything but the bans and prices, so that edited graphs can share it.

    Nodes are numbered along a space-filling curve, which keeps neighbours close in memory.
    Edges are sorted by tail, then by id. A column that a file does not use is untouched zeros,
    which take no memory.
    """

    node_ids: np.ndarray
    nodes_by_id: np.ndarray  # node numbers in ascending order of id
    position: np.ndarray  # (nodes, 2), as in the file; empty if it gave no coordinates
    first_out: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    edge_ids: np.ndarray
    road_class: np.ndarray
    street: np.ndarray  # index into the graph's street names
    shape_first: np.ndarray
    shape_points: np.ndarray  # (points, 2): the bends between an edge's ends
    shape_ids: np.ndarray  # int64: the OSM node at each bend, or 0
    road_number: np.ndarray  # int32: index into the graph's road numbers
    access: np.ndarray  # uint8: OPEN, DESTINATION or CLOSED


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A road network with its bans. It never changes: `edited` makes a new one."""

    network: Network
    bans: Bans
    name: str = ""
    unit: str = ""
    attribution: str = ""
    lonlat: bool = False
    uturns: str = "anywhere"
    street_names: tuple[str, ...] = ("",)
    report: Report = field(default_factory=Report)
    source_text: bytes = b""  # a hand-written GPR file, kept so that saving can preserve it
    prices: Prices = field(default_factory=Prices)
    background: Background = field(default_factory=Background)
    road_numbers: tuple[str, ...] = ("",)
    labels: Mapping[int, str] = field(default_factory=dict)  # by node id
    # The ids of the nodes, such as turning circles, at which `dead-ends` allows U-turns; ascending.
    turning_places: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    profile: Profile | None = None  # the settings that it was imported from OpenStreetMap with
    mapped: Mapped["Graph"] | None = None  # its extract, if it was read from one
    recorded: Recorded = field(default_factory=Recorded)  # what is left of that in a converted file
    own_nodes: OwnIds = field(default_factory=OwnIds)
    own_edges: OwnIds = field(default_factory=OwnIds)
    crs: str = ""  # of the source, if its coordinates were converted to longitude and latitude
    work: Work["Graph"] | None = None  # its source and edits; `edit_list.py` reads and sets it

    def __repr__(self) -> str:
        counts = {"node": self.node_count, "edge": self.edge_count, "ban": self.bans.size}
        counts |= {"turn cost": self.prices.size} if self.prices.size else {}
        return f"<Graph {self.name!r}: {', '.join(plural(count, noun) for noun, count in counts.items())}>"

    @property
    def node_count(self) -> int:
        return len(self.network.node_ids)

    @property
    def edge_count(self) -> int:
        return len(self.network.head)

    @property
    def has_coordinates(self) -> bool:
        return len(self.network.position) > 0

    @property
    def restrictions(self) -> Mapping[int, Restriction]:
        """The OSM restrictions by id, with their signs and conditions."""
        return (self.mapped or self.recorded).restrictions

    @property
    def closed_roads(self) -> ClosedEdges:
        """The extract's roads that the profile's vehicle may not use. They are no edges of the graph."""
        return (self.mapped or self.recorded).closed

    @property
    def road_layout(self) -> RoadLayout:
        return (self.mapped or self.recorded).layout

    @cached_property
    def search_cost(self) -> np.ndarray:
        """Each edge's cost as a search must see it: infinite where the road is closed."""
        closed = self.network.access == CLOSED
        return np.where(closed, np.inf, self.network.cost) if closed.any() else self.network.cost

    @cached_property
    def _sorted_ids(self) -> np.ndarray:
        return self.network.node_ids[self.network.nodes_by_id]

    @cached_property
    def _id_range(self) -> range:
        """The node ids if they have no gaps, as is usual, so that a look-up needs no search; else empty."""
        if not self.node_count:
            return range(0)
        low, high = self.network.node_ids[self.network.nodes_by_id[[0, -1]]].tolist()
        return range(low, high + 1 if high - low < self.node_count else low)

    @cached_property
    def _ids_by_label(self) -> dict[str, list[int]]:
        ids: dict[str, list[int]] = {}
        for node_id, label in self.labels.items():
            ids.setdefault(label, []).append(node_id)
        return ids

    @cached_property
    def _has_own_nodes(self) -> bool:
        return bool(self.own_nodes)

    def find_node(self, node_id: int) -> int | None:
        """The number of the node with this id."""
        if node_id in self._id_range:
            return self.network.nodes_by_id.item(node_id - self._id_range.start)
        if abs(node_id) > LARGEST_ID:
            return None
        ids = self._sorted_ids
        rank = ids.searchsorted(node_id)
        return self.network.nodes_by_id.item(rank) if rank < len(ids) and ids.item(rank) == node_id else None

    def node_number(self, node_id: int) -> int:
        """As `find_node`, for a node that must be there."""
        if (node := self.find_node(node_id)) is None:
            raise self._unknown("node", f"n{node_id}")
        return node

    def find_edge(self, edge_id: int) -> int | None:
        """The number of the edge with this id. This scans the ids: for many, use `find_edges`."""
        found = np.flatnonzero(self.network.edge_ids == edge_id)
        return found.item(0) if len(found) else None

    def find_edges(self, edge_ids: np.ndarray | Sequence[int]) -> np.ndarray:
        """The numbers of the edges with these ids, and -1 for an id that no edge has."""
        wanted = np.asarray(edge_ids, np.int64)
        known = np.flatnonzero(among(self.network.edge_ids, wanted)).astype(np.int32)
        if not len(known):
            return np.full(len(wanted), -1, np.int32)
        known = known[np.argsort(self.network.edge_ids[known])]
        ids = self.network.edge_ids[known]
        rank = ids[:-1].searchsorted(wanted)
        return np.where(ids[rank] == wanted, known[rank], -1)

    def find_bends(self, node_id: int) -> list[tuple[int, int]]:
        """Where an OSM node lies inside edges: each edge, with the node's place in `shape(edge)`."""
        points = np.flatnonzero(self.network.shape_ids == node_id) if node_id else np.zeros(0, int)
        edges = self.network.shape_first.searchsorted(points, "right") - 1
        return list(zip(edges.tolist(), (points - self.network.shape_first[edges]).tolist(), strict=True))

    def node_index(self, name: str) -> int:
        """The number of the node called "n12" (or "N12", or "12"), or of the one with this label.

        The source's own id comes first. Ours comes before a label, except that a bare number means the node
        that shows it as its label.
        """
        text = str(name).strip()
        own = self.own_nodes.find(text) if self._has_own_nodes else None
        if own and (node := self.find_node(own[0])) is not None:
            return node
        match = _NODE_NAME.fullmatch(text)
        node = self.find_node(int(match[1])) if match else None
        if node is not None and text[0] in "nN":
            return node
        labelled = self._ids_by_label.get(text, [])
        if len(labelled) == 1:
            node = self.find_node(labelled[0])
        if node is not None:
            return node
        if labelled:
            nodes = ", ".join(f"n{node_id}" for node_id in sorted(labelled)[:5])
            raise InputError(f"several nodes have the label '{printable(text)}'; name one, such as {nodes}")
        raise self._unknown("node", name)

    def edges_called(self, name: object) -> list[int]:
        """The ids that a name such as "e12" stands for, whether or not there is such an edge.

        An own id stands for each direction of its road, and with " (back)" for the second alone.
        """
        text = str(name).strip()
        own = self.own_edges.find(text)
        if not own and text.endswith(_BACK):
            own = self.own_edges.find(text.removesuffix(_BACK))[1:]
        if len(own) > 1:
            own = [edge_id for edge_id in own if self.find_edge(edge_id) is not None]
        if own:
            return own
        if not (match := _EDGE_NAME.fullmatch(text)):
            raise self._unknown("edge", text)
        return [int(match[1])]

    def edge_index(self, name: str) -> int:
        """The number of the edge called "e12" (or "E12", or "12"); for an own id, of its first direction."""
        edge = self.find_edge(self.edges_called(name)[0])
        if edge is None:
            raise self._unknown("edge", name)
        return edge

    def _unknown(self, kind: str, name: str) -> InputError:
        return InputError(f"unknown {kind} '{printable(str(name))}' in {printable(self.name) or 'the graph'}")

    def node_name(self, node: int) -> str:
        """Its own id, or else ours."""
        node_id = self.network.node_ids.item(node)
        return self.own_nodes.name(node_id) or f"n{node_id}"

    def node_label(self, node: int) -> str:
        """The node's label, such as "Station"; empty if it has none."""
        return self.labels.get(self.network.node_ids.item(node), "")

    def edge_name(self, edge: int) -> str:
        """Its own id, marked if the edge is its road's way back; or else our id."""
        edge_id = self.network.edge_ids.item(edge)
        if not (own := self.own_edges.name(edge_id)):
            return f"e{edge_id}"
        return own if self.own_edges.find(own)[0] == edge_id else own + _BACK

    def street_name(self, edge: int) -> str:
        return self.street_names[self.network.street[edge]]

    def road_number(self, edge: int) -> str:
        """The edge's road number, such as "A4"; empty if it has none."""
        return self.road_numbers[self.network.road_number[edge]]

    def exits(self, node: int) -> range:
        return range(self.network.first_out[node], self.network.first_out[node + 1])

    def edges_at(self, node: int) -> np.ndarray:
        """The edges that leave or enter the node."""
        return np.flatnonzero((self.network.tail == node) | (self.network.head == node))

    def end_ids(self, edge: int) -> tuple[int, int]:
        network = self.network
        return network.node_ids.item(network.tail[edge]), network.node_ids.item(network.head[edge])

    def shape(self, edge: int) -> np.ndarray:
        network = self.network
        return network.shape_points[network.shape_first[edge] : network.shape_first[edge + 1]]

    def bans_from(self, edge: int) -> range:
        """The bans that start with this edge."""
        return self.bans.starting_with(edge)

    def prices_from(self, edge: int) -> range:
        """The priced runs that start with this edge."""
        return self.prices.starting_with(edge)

    def price_of(self, run: Sequence[int]) -> float:
        """The extra cost of exactly this run of edges."""
        stating = (price for price in self.prices_from(run[0]) if self.prices.run(price) == tuple(run))
        return float(sum(self.prices.cost[price] for price in stating))

    def edited(
        self,
        *,
        ban: Iterable[Sequence[str]] = (),
        allow: Iterable[Sequence[str]] = (),
        costs: Mapping[str, float] | None = None,
        prices: Mapping[tuple[str, ...], float] | None = None,
        close: Iterable[str] = (),
        reopen: Iterable[str] = (),
    ) -> "Graph":
        """A graph with these changes; this one stays as it is. Edges go by name, such as "e5", or by own id.

        `ban` and `allow` list runs of edges. `costs` maps edges to their new costs, and `prices` maps
        runs to what they cost extra. `close` and `reopen` list edges.
        """
        from explorer.graph.edits import editing  # which imports this module

        edits = editing.named_edits(self, ban, allow, costs or {}, prices or {}, close, reopen)
        return editing.apply(self, edits)

    def with_bans(self, bans: Bans, uturns: str | None = None) -> "Graph":
        return replace(self, bans=bans, uturns=uturns or self.uturns)
