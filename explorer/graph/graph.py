"""The road graph: parallel arrays that are never changed once built."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.graph.bans import Bans
from explorer.graph.report import Report
from explorer.support.errors import InputError, printable
from explorer.support.limits import LARGEST_ID

# An edge's class is an index into this; 0 means that the file gave none.
ROAD_CLASSES = ("", "motorway", "trunk", "primary", "secondary", "tertiary", "residential", "service")
_NODE_NAME = re.compile(r"\s*[nN]?(-?[0-9]{1,19})\s*")


class Network(NamedTuple):
    """Everything but the bans, so that edited graphs can share it.

    Nodes are numbered along a space-filling curve, which keeps neighbours close in memory.
    Edges are sorted by tail, then by id.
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


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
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

    def __repr__(self) -> str:
        return (
            f"<Graph {self.name!r}: {self.node_count} nodes, {self.edge_count} edges, {self.bans.size} bans>"
        )

    @property
    def node_count(self) -> int:
        return len(self.network.node_ids)

    @property
    def edge_count(self) -> int:
        return len(self.network.head)

    @property
    def has_coordinates(self) -> bool:
        return len(self.network.position) > 0

    @cached_property
    def _sorted_ids(self) -> np.ndarray:
        return self.network.node_ids[self.network.nodes_by_id]

    @cached_property
    def _id_range(self) -> range:
        """The ids if they have no gaps, as is usual: then a look-up takes no search."""
        low, high = int(self._sorted_ids[0]), int(self._sorted_ids[-1])
        return range(low, high + 1 if high - low < self.node_count else low)

    @cached_property
    def _ban_starts(self) -> np.ndarray:
        return self.bans.first_edges

    def node_index(self, name: str) -> int:
        """The number of the node called "n12" (or "N12", or "12")."""
        match = _NODE_NAME.fullmatch(str(name))
        if match and abs(wanted := int(match[1])) <= LARGEST_ID:
            if wanted in self._id_range:
                return self.network.nodes_by_id.item(wanted - self._id_range.start)
            ids = self._sorted_ids
            rank = ids.searchsorted(wanted)
            if rank < len(ids) and ids.item(rank) == wanted:
                return self.network.nodes_by_id.item(rank)
        raise InputError(f"unknown node '{printable(str(name))}' in {printable(self.name) or 'the graph'}")

    def node_name(self, node: int) -> str:
        return f"n{self.network.node_ids[node]}"

    def edge_name(self, edge: int) -> str:
        return f"e{self.network.edge_ids[edge]}"

    def street_name(self, edge: int) -> str:
        return self.street_names[self.network.street[edge]]

    def exits(self, node: int) -> range:
        return range(self.network.first_out[node], self.network.first_out[node + 1])

    def shape(self, edge: int) -> np.ndarray:
        network = self.network
        return network.shape_points[network.shape_first[edge] : network.shape_first[edge + 1]]

    def bans_from(self, edge: int) -> range:
        """The bans that start with this edge."""
        return range(*self._ban_starts.searchsorted(np.array([edge, edge + 1], np.int32)))

    def with_bans(self, bans: Bans, uturns: str | None = None) -> "Graph":
        return replace(self, bans=bans, uturns=uturns or self.uturns)
