"""What is asked for: places by stable id, so that they outlive edits and other imports of a file."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

from explorer.graph.space.projected import as_stored
from explorer.support.errors import InputError, printable

if TYPE_CHECKING:
    from explorer.graph.graph import Graph

_NUMBER = r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*"
_ON_EDGE = re.compile(rf"(.*\S)\s*([@~]){_NUMBER}")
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


def place_name(graph: "Graph", place: Place) -> str:
    """The place in the form that `place_named` reads, by its own id where that is a text."""
    if place.node is not None and len(graph.own_nodes.ours):
        return graph.own_nodes.name(place.node) or str(place)
    if (
        place.edge is not None
        and len(graph.own_edges.ours)
        and (edge := graph.find_edge(place.edge)) is not None
    ):
        return graph.edge_name(edge) + str(place).removeprefix(f"e{place.edge}")
    return str(place)


def is_point(graph: "Graph", name: Any) -> bool:
    """Whether it is a pair of coordinates. Two whole numbers that both name nodes are those nodes."""
    is_pair = hasattr(name, "__len__") and not isinstance(name, str | bytes) and len(name) == 2
    if not (is_pair and all(isinstance(each, Real) for each in name)) or graph.own_nodes.find(str(name)):
        return False
    return not all(isinstance(each, Integral) and _names_node(graph, str(each)) for each in name)


def _names_node(graph: "Graph", name: str) -> bool:
    with suppress(InputError):
        return place_named(graph, name).node is not None
    return False


def _point(graph: "Graph", x: float, y: float) -> Place:
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InputError(f"'@{x:g},{y:g}': the coordinates are too large")
    return Place(point=as_stored(graph.crs, x, y))


def _place_on_edge(graph: "Graph", text: str) -> Place | None:
    """An own id is a road, so a place on it is for both of its directions."""
    if not (found := _ON_EDGE.fullmatch(text)):
        return None
    name, mark, fraction = found[1], found[2], float(found[3])
    if not (graph.own_edges or re.fullmatch(r"[eE]-?[0-9]{1,19}", name)):
        return None
    if not 0 <= fraction <= 1:
        raise InputError(f"'{printable(text)}': the share of an edge must be from 0 to 1")
    edge, *reverse = graph.edges_called(name)
    return Place(edge=edge, fraction=abs(fraction), either_way=mark == "~" or bool(reverse))


def place_named(graph: "Graph", name: Any) -> Place:
    """Reads `n7`, a node's own id or label, `e5@0.25`, `e5~0.25` (either direction), `@X,Y` and `(x, y)`."""
    if not isinstance(name, str) and is_point(graph, name):
        return _point(graph, *map(float, name))
    text = str(name).strip()
    if point := _POINT.fullmatch(text):
        return _point(graph, float(point[1]), float(point[2]))
    if on_edge := _place_on_edge(graph, text):
        return on_edge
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
