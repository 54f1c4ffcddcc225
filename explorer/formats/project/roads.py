"""Naming roads by what survives a new download, and finding them again."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from explorer.formats.osm.edits.finding import StretchFinder, extract_of, nodes_along, way_id_of
from explorer.formats.project.entries import Entry
from explorer.graph.commands import AddEdge, EdgeIds
from explorer.graph.graph import Graph


class NoFit(Exception):
    """Why a stored edit does not fit the source."""


class Road(NamedTuple):
    """One direction of a road, as it is stored."""

    edge: int | None  # its id when it was stored
    nodes: tuple[int, ...]  # from its tail to its head; on an extract, with those in between
    way: int | None = None
    is_parallel: bool = False  # another edge had the same ends, so these alone do not tell it

    @classmethod
    def read(cls, entry: Entry) -> "Road":
        edge, nodes = entry.take("edge", int, None), tuple(entry.take_list("nodes", int))
        if len(nodes) == 1 or (edge is None and not nodes):
            raise entry.fault("a road needs at least two 'nodes'")
        return cls(edge, nodes, entry.take("way", int, None), entry.take("parallel", bool, False))

    def stored(self) -> dict[str, Any]:
        fields = {"way": self.way, "nodes": list(self.nodes), "edge": self.edge}
        known = {name: value for name, value in fields.items() if value is not None}
        return known | ({"parallel": True} if self.is_parallel else {})

    def __str__(self) -> str:
        if self.way is not None:
            return f"way {self.way}"
        return f"e{self.edge}" if self.edge is not None else f"n{self.nodes[0]} to n{self.nodes[-1]}"


class Roads:
    """The roads of a source, with those that the user has drawn so far."""

    def __init__(self, graph: Graph, edge_ids: Iterable[int]) -> None:
        """`edge_ids` are all that will be asked for, so that the graph is searched only once."""
        self._graph = graph
        wanted = sorted(set(edge_ids))
        self._numbers = dict(zip(wanted, graph.find_edges(wanted).tolist(), strict=True))
        self._drawn: dict[int, Road] = {}

    def add(self, drawn: AddEdge) -> None:
        self._drawn[drawn.edge] = Road(drawn.edge, (drawn.tail, drawn.head))

    def named(self, edge_id: int) -> Road | None:
        return self._drawn.get(edge_id) or self._in_source(edge_id)

    def _in_source(self, edge_id: int) -> Road | None:
        if (edge := self._numbers.get(edge_id, -1)) < 0:
            return None
        ends = self._graph.end_ids(edge)
        return Road(edge_id, ends, is_parallel=len(self._joining(*ends)) > 1)

    def _joining(self, tail_id: int, head_id: int) -> list[int]:
        graph = self._graph
        tail = graph.find_node(tail_id)
        exits = () if tail is None else graph.exits(tail)
        return [graph.network.edge_ids.item(edge) for edge in exits if graph.end_ids(edge)[1] == head_id]

    def has_node(self, node_id: int) -> bool:
        return self._graph.find_node(node_id) is not None

    def _is_unchanged(self, road: Road) -> bool:
        """Old journals name some roads by their id alone, and none by its way."""
        now = None if road.edge is None else self.named(road.edge)
        if now is None or not road.nodes:
            return now is not None
        if road.way is not None and now.way is not None:
            return (now.way, now.nodes) == (road.way, road.nodes)
        return (now.nodes[0], now.nodes[-1]) == (road.nodes[0], road.nodes[-1])

    def edges_of(self, road: Road) -> dict[int, float]:
        """Returns the ids of the edges that the road is now, each with its share of it. Raises NoFit."""
        if road.edge is not None and self._is_unchanged(road):
            return {road.edge: 1.0}
        return self._moved(road)

    def _moved(self, road: Road) -> dict[int, float]:
        joining = self._joining(road.nodes[0], road.nodes[-1]) if road.nodes else []
        if not joining:
            raise NoFit(f"{road} is gone")
        if len(joining) > 1 or road.is_parallel:
            raise NoFit(f"{road} has changed, and cannot be told from others with the same ends")
        return {joining[0]: 1.0}

    def run_of(self, roads: Sequence[Road]) -> EdgeIds:
        """Returns the edges of a ban or a priced run. Raises NoFit."""
        return tuple(edge for road in roads for edge in self.edges_of(road))

    def position(self, node_id: int) -> tuple[float, float] | None:
        graph = self._graph
        if graph.has_coordinates and (node := graph.find_node(node_id)) is not None:
            x, y = graph.network.position[node].tolist()
            return x, y
        return graph.mapped.node_position(node_id) if graph.mapped else None


class ExtractRoads(Roads):
    """Those of an OpenStreetMap extract, whether or not the graph's vehicle may use them."""

    def __init__(self, graph: Graph, node_ids: Iterable[int]) -> None:
        super().__init__(graph, ())
        self._extract = extract_of(graph)
        self._finder = StretchFinder(self._extract, node_ids)

    def _in_source(self, edge_id: int) -> Road | None:
        extract, arc = self._extract, edge_id - 1
        if not 0 <= arc < len(extract.pieces.tail_ids):
            return None
        return Road(edge_id, tuple(nodes_along(extract, arc)), way_id_of(extract, arc))

    def has_node(self, node_id: int) -> bool:
        return bool(self._extract.pieces.exits(node_id))

    def _arcs(self, road: Road, nodes: Sequence[int]) -> list[int]:
        arcs = self._finder.arcs_along(nodes, road.way) if len(nodes) > 1 else []
        if not arcs:
            is_there = road.way is not None and self._extract.survey.ways.row(road.way) is not None
            raise NoFit(f"{road} {'runs otherwise now' if is_there else 'is gone'}")
        return arcs

    def _require_junctions(self, arcs: Sequence[int], tail_id: int | None, head_id: int | None) -> None:
        tails = self._extract.pieces.tail_ids
        for wanted, found in ((tail_id, tails[arcs[0]]), (head_id, tails[arcs[-1] ^ 1])):
            if wanted is not None and wanted != found:
                raise NoFit(f"node {wanted} is no longer a junction of that road")

    def _released_parts(self, road: Road) -> list[int]:
        """Returns the arcs of a road that a journal of release 1.1 names, if its id and its ends agree."""
        pieces = self._extract.pieces
        if road.way is not None or road.edge is None or self._in_source(road.edge) is None:
            return []
        arcs = pieces.released_parts(road.edge - 1)
        return arcs if (pieces.tail_ids[arcs[0]], pieces.tail_ids[arcs[-1] ^ 1]) == road.nodes else []

    def _moved(self, road: Road) -> dict[int, float]:
        arcs = self._released_parts(road) or self._arcs(road, self._finder.remaining(road.nodes))
        self._require_junctions(arcs, road.nodes[0], road.nodes[-1])
        metres = self._extract.pieces.metres[np.array(arcs) >> 1] + 1e-9
        return dict(zip((arc + 1 for arc in arcs), (metres / metres.sum()).tolist(), strict=True))

    def run_of(self, roads: Sequence[Road]) -> EdgeIds:
        """Of its first and its last road, only the end at the junction must still be there."""
        middle = super().run_of(roads[1:-1])
        run = (self._end_edge(roads[0], is_approach=True), *middle, self._end_edge(roads[-1], False))
        named = [road for road in map(self.named, run) if road]
        if any(before.nodes[-1] != after.nodes[0] for before, after in pairwise(named)):
            raise NoFit("its roads no longer meet")
        return run

    def _end_edge(self, road: Road, is_approach: bool) -> int:
        if road.edge is not None and self._is_unchanged(road):
            return road.edge
        nodes = self._finder.remaining(road.nodes)
        if is_approach:
            arcs = self._released_parts(road) or self._arcs(road, nodes[-2:])
            self._require_junctions(arcs, None, road.nodes[-1])
            return arcs[-1] + 1
        arcs = self._released_parts(road) or self._arcs(road, nodes[:2])
        self._require_junctions(arcs, road.nodes[0], None)
        return arcs[0] + 1


def roads_of(graph: Graph, stored: Sequence[Road]) -> Roads:
    """Returns the roads of an unedited graph, ready to be asked for these."""
    if graph.mapped:
        return ExtractRoads(graph, {node for road in stored for node in road.nodes})
    return Roads(graph, (road.edge for road in stored if road.edge is not None))
