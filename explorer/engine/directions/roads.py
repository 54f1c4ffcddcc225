"""Roads and junctions as a driver sees them."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from explorer.engine.sharing import shared_by
from explorer.graph import rules
from explorer.graph.arrays import group_by
from explorer.graph.graph import CLOSED, DESTINATION, ROAD_CLASSES, Graph
from explorer.graph.names import folded
from explorer.graph.space.geometry import degrees_turned, edge_line, heading_of, metres_around, turn_between

TRUNK, RESIDENTIAL, SERVICE, FERRY = map(ROAD_CLASSES.index, ("trunk", "residential", "service", "ferry"))
# A heading is taken over this many metres, since the last few points before a junction often wobble.
_REACH = 20.0
_NO_LENGTH = 0.5  # metres
_MOST_RING_EDGES = 60


class Road:
    """One edge. Its lengths are in metres, and its headings in degrees to the left of east."""

    def __init__(self, graph: Graph, edge: int, metre: float) -> None:
        """`metre` is what counts as one, in the units of a plane."""
        network, layout = graph.network, graph.road_layout
        self._graph = graph
        self._metre = metre
        self.edge = edge
        self.head = network.head.item(edge)
        self.ref = graph.road_number(edge)
        name = graph.street_name(edge)
        self.name = "" if name == self.ref else name  # an import names a road without a name by its number
        self.rank = network.road_class.item(edge) or RESIDENTIAL  # the lower, the greater the road
        self.is_link = _is_among(network.edge_ids.item(edge), layout.links)
        self.is_roundabout = _is_roundabout(graph, edge)
        self.is_ferry = self.rank == FERRY
        self.is_expressway = self.rank <= TRUNK and not self.is_link
        self.is_destination_only = network.access.item(edge) == DESTINATION

    @property
    def is_named(self) -> bool:
        return bool(self.name or self.ref)

    @property
    def numbers(self) -> list[str]:
        return [number.strip() for number in self.ref.split(";") if number.strip()]

    def is_called_as(self, other: "Road") -> bool:
        """Returns whether the names are the same, but for capitals and accents, which mappers vary."""
        return self.name == other.name or folded(self.name) == folded(other.name)

    def shares_name(self, other: "Road") -> bool:
        """Returns whether the two have a name or a number in common."""
        return bool(self.name and self.is_called_as(other)) or not set(self.numbers).isdisjoint(other.numbers)

    @cached_property
    def points(self) -> list[list[float]]:
        return self.in_metres(edge_line(self._graph, self.edge))

    def in_metres(self, line: np.ndarray) -> list[list[float]]:
        """Returns a line in the file's coordinates as metres from its first point."""
        flat = metres_around(line[0], line) if self._graph.lonlat else (line - line[0]) / self._metre
        return flat.tolist()

    @cached_property
    def has_length(self) -> bool:
        points = self.points if self._graph.has_coordinates else None
        return points is None or any(math.dist(points[0], point) > _NO_LENGTH for point in points)

    @cached_property
    def first_heading(self) -> float:
        return heading_of(self.points, _REACH)

    @cached_property
    def last_heading(self) -> float:
        return heading_of(self.points[::-1], _REACH) + 180

    @cached_property
    def is_one_way(self) -> bool:
        return not any(rules.is_uturn(self._graph, self.edge, edge) for edge in self._graph.exits(self.head))

    def reverses(self, other: "Road") -> bool:
        return rules.is_uturn(self._graph, other.edge, self.edge)

    def turn_onto(self, following: "Road") -> float:
        return turn_between(self.last_heading, following.first_heading)


def turning_along(roads: Sequence[Road]) -> float:
    """Returns the degrees turned in all, from the end of the first road to the start of the last."""
    return degrees_turned([road.points for road in roads], _REACH)


def _is_among(edge_id: int, ascending: np.ndarray) -> bool:
    at = ascending.searchsorted(edge_id)
    return bool(at < len(ascending) and ascending.item(at) == edge_id)


def _is_roundabout(graph: Graph, edge: int) -> bool:
    """Returns whether the edge is on a ring that closes and never forks. Else exits cannot be counted."""
    network, mapped = graph.network, graph.road_layout.roundabouts
    if not _is_among(network.edge_ids.item(edge), mapped):
        return False
    passed = [edge]
    while len(passed) <= _MOST_RING_EDGES:
        onward = [
            following
            for following in graph.exits(network.head[passed[-1]])
            if _is_among(network.edge_ids.item(following), mapped)
            and not rules.is_uturn(graph, passed[-1], following)
        ]
        if len(onward) != 1 or onward[0] in passed:
            return onward == [edge]
        passed += onward
    return False


class Roads:
    """A graph's roads, each described when it is first asked for."""

    def __init__(self, graph: Graph, metre: float) -> None:
        self.graph = graph
        self._metre = metre
        self._known: dict[int, Road] = {}

    def __getitem__(self, edge: int) -> Road:
        if edge not in self._known:
            self._known[edge] = Road(self.graph, edge, self._metre)
        return self._known[edge]

    def leading_to(self, node: int) -> list[Road]:
        head, nodes = self.graph.network.head, self.graph.node_count
        first, edges = shared_by(head, "approaches", lambda: group_by(head, nodes))
        return [self[edge] for edge in edges[first[node] : first[node + 1]].tolist()]


class Junction:
    """Where a route passes from one road to the next. Pieces of no length in between are part of it."""

    def __init__(self, roads: Roads, approach: Road, taken: Road) -> None:
        self.approach = approach
        self.taken = taken
        self.is_reversal = taken.reverses(approach)
        self._roads = roads
        self._nodes = {approach.head}
        exits = list(self._other_exits())
        self.others = [road for road, is_open in exits if is_open]  # that the vehicle may take
        self.barred = [road for road, is_open in exits if not is_open]

    @property
    def angle(self) -> float:
        return self.approach.turn_onto(self.taken)

    @property
    def joining(self) -> list[Road]:
        """The other roads that lead here."""
        arriving = (road for node in self._nodes for road in self._roads.leading_to(node))
        others = (road for road in arriving if road is not self.approach and not self.taken.reverses(road))
        return [road for road in others if road.has_length]

    def _other_exits(self) -> Iterator[tuple[Road, bool]]:
        """Yields each exit but the one taken and the way back, and whether it may be taken."""
        graph = self._roads.graph
        waiting = [self.approach]
        for before in waiting:
            banned = rules.banned_turns(graph, before.edge)
            for edge in graph.exits(before.head):
                if edge == self.taken.edge or rules.is_uturn(graph, self.approach.edge, edge):
                    continue
                road = self._roads[edge]
                is_open = edge not in banned and graph.network.access.item(edge) != CLOSED
                if road.has_length:
                    yield road, is_open
                elif is_open and road.head not in self._nodes:
                    self._nodes.add(road.head)
                    waiting.append(road)
