"""What is asked for: places by stable id, so that they outlive edits and other imports of a file."""

import math
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from explorer.support.errors import InputError, printable

if TYPE_CHECKING:
    from explorer.graph.graph import Graph

_NUMBER = r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*"
_ON_EDGE = re.compile(rf"[eE](-?[0-9]{{1,19}})\s*([@~]){_NUMBER}")
_POINT = re.compile(rf"@{_NUMBER},{_NUMBER}")
_NODE_ID = re.compile(r"[nN]?(-?[0-9]{1,19})")


class Place(NamedTuple):
    """A node, a position on an edge, or a point that stands for the nearest road."""

    node: int | None = None  # its id; an OSM node inside a way will do
    edge: int | None = None  # its id
    fraction: float = 0.0  # of the edge's cost, from its tail
    either_way: bool = False  # the road's other direction will do as well
    point: tuple[float, float] | None = None  # as in the file; stands in where the node or edge is gone

    def __str__(self) -> str:
        """The place in the form that `place_named` reads."""
        if self.node is not None:
            return f"n{self.node}"
        if self.edge is not None:
            return f"e{self.edge}{'~' if self.either_way else '@'}{self.fraction:.12g}"
        assert self.point is not None
        return f"@{self.point[0]:.12g},{self.point[1]:.12g}"


class Trip(NamedTuple):
    """From any one of the sources, through all stops in order, to any one of the targets."""

    sources: tuple[Place, ...] = ()
    targets: tuple[Place, ...] = ()
    stops: tuple[Place, ...] = ()
    turn_at_stops: bool = False

    @property
    def places(self) -> tuple[tuple[Place, ...], tuple[Place, ...], tuple[Place, ...]]:
        return self.sources, self.targets, self.stops

    @property
    def turning_stops(self) -> range:
        """The numbers of the stops at which the route may turn round."""
        return range(len(self.stops) if self.turn_at_stops else 0)

    def with_each(self, change: Callable[[Place], Place]) -> "Trip":
        sources, targets, stops = (tuple(map(change, places)) for places in self.places)
        return Trip(sources, targets, stops, self.turn_at_stops)

    @property
    def complete(self) -> bool:
        return bool(self.sources and self.targets)

    def reversed(self) -> "Trip":
        return Trip(self.targets, self.sources, self.stops[::-1], self.turn_at_stops)


def node_place(graph: "Graph", node: int) -> Place:
    """The place of the node with this number."""
    return Place(node=graph.network.node_ids.item(node))


def road_place(graph: "Graph", edge: int, fraction: float, point: tuple[float, float] | None = None) -> Place:
    """A pin on the edge with this number, for either direction of its road."""
    return Place(
        edge=graph.network.edge_ids.item(edge), fraction=float(fraction), either_way=True, point=point
    )


def place_named(graph: "Graph", name: str) -> Place:
    """Reads `n7`, a node's label, `e5@0.25`, `e5~0.25` (either direction) and `@X,Y`."""
    text = str(name).strip()
    if on_edge := _ON_EDGE.fullmatch(text):
        fraction = float(on_edge[3])
        if not 0 <= fraction <= 1:
            raise InputError(f"'{printable(text)}': the share of an edge must be from 0 to 1")
        return Place(edge=int(on_edge[1]), fraction=abs(fraction), either_way=on_edge[2] == "~")
    if point := _POINT.fullmatch(text):
        x, y = float(point[1]), float(point[2])
        if not (math.isfinite(x) and math.isfinite(y)):
            raise InputError(f"'{printable(text)}': the coordinates are too large")
        return Place(point=(x, y))
    try:
        return node_place(graph, graph.node_index(name))
    except InputError as error:
        if (node := _NODE_ID.fullmatch(text)) and graph.find_bends(int(node[1])):
            return Place(node=int(node[1]))
        if "@" in text or re.fullmatch(r"[eE][0-9]+", text):
            raise InputError(f"{error}; a place on a road is written e5@0.25 or @X,Y") from None
        raise


def trip_named(
    graph: "Graph",
    sources: Iterable[str],
    targets: Iterable[str],
    stops: Iterable[str] = (),
    turn_at_stops: bool = False,
) -> Trip:
    def placed(names: Iterable[str]) -> tuple[Place, ...]:
        return tuple(place_named(graph, name) for name in names)

    return Trip(placed(sources), placed(targets), placed(stops), turn_at_stops)
