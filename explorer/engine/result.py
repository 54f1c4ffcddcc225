"""The answer to one query."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from explorer.engine.directions.manoeuvre import Manoeuvre, Part
from explorer.engine.directions.telling import manoeuvres_of
from explorer.engine.locating import edge_part
from explorer.engine.route_rows import edge_rows, original_edges, original_nodes
from explorer.engine.search.checker import Verdict, check_route, shares_driven
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import NO_LINKS
from explorer.graph.arrays import offsets, select_lists
from explorer.graph.graph import Graph
from explorer.graph.rules import Breach, turn_costs
from explorer.graph.space.geojson import line_geometry
from explorer.graph.space.geometry import step_lengths
from explorer.support.text import plural


class Cut(NamedTuple):
    """Where a route passes its source, a stop or its target."""

    entered: int  # how many of the route's links have been entered by then
    fraction: float | None = None  # of the last of them; None at a node
    turns_round: bool = False  # the next link then retraces that one, from the same point


class Route(NamedTuple):
    """A route as a search returns it. A *link* is an edge, or a shortcut written as a number below NONE."""

    links: np.ndarray = NO_LINKS
    cuts: tuple[Cut, ...] = ()  # none for a plain route from a node to a node
    resting_node: int = NONE  # where a route without links stays
    source_index: int = 0
    target_index: int = 0


class Effort(NamedTuple):
    settled: int = 0
    relaxed: int = 0
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    compiled: bool = True

    def plus(self, other: "Effort") -> "Effort":
        return Effort(
            self.settled + other.settled,
            self.relaxed + other.relaxed,
            self.seconds + other.seconds,
            self.cpu_seconds + other.cpu_seconds,
            self.compiled and other.compiled,
        )


class Leg(NamedTuple):
    """From one place of a trip to the next: `edge_numbers[begin:end]`, the outer two of them in part."""

    begin: int
    end: int
    first_fraction: float
    last_fraction: float
    cost: float
    length: float | None


class Result:
    """A route and what it took to find. It is unpacked, named and checked when that is first asked for.

    A pickled result holds all its answers, and not the graph.
    """

    def __init__(
        self,
        graph: Graph,
        cost: float,
        route: Route,
        effort: Effort,
        unpack: Callable[[np.ndarray], np.ndarray],
    ) -> None:
        self.cost = cost
        self.settled, self.relaxed, self.seconds, self.cpu_seconds, self.compiled = effort
        self._graph = graph
        self._route = route
        self._unpack = unpack

    def __repr__(self) -> str:
        route = (
            f"cost {self.cost:.10g}, {plural(len(self.edge_numbers), 'edge')}" if self.found else "no route"
        )
        mark = "" if self.compiled else ", uncompiled"
        return f"<Result: {route}, {self.settled:,} settled{mark}>"

    def __getstate__(self) -> dict[str, Any]:
        for name, member in vars(Result).items():
            if isinstance(member, cached_property):
                getattr(self, name)
        return {name: value for name, value in vars(self).items() if name not in ("_graph", "_unpack")}

    @property
    def found(self) -> bool:
        return self.cost < math.inf

    @property
    def source_index(self) -> int | None:
        """Which of the sources the route starts at."""
        return self._route.source_index if self.found else None

    @property
    def target_index(self) -> int | None:
        return self._route.target_index if self.found else None

    @property
    def first_fraction(self) -> float:
        """How far along its first edge the route starts."""
        cuts = self._route.cuts
        return 0.0 if not cuts or cuts[0].fraction is None else cuts[0].fraction

    @property
    def last_fraction(self) -> float:
        """How far along its last edge the route ends."""
        cuts = self._route.cuts
        return 1.0 if not cuts or cuts[-1].fraction is None else cuts[-1].fraction

    @property
    def links(self) -> np.ndarray:
        """The route as it was found: edges by number, and shortcuts as numbers below -1."""
        return self._route.links

    @cached_property
    def edge_numbers(self) -> np.ndarray:
        return self._unpack(self.links)

    @cached_property
    def link_first(self) -> np.ndarray:
        """Link `i` stands for `edge_numbers[link_first[i]:link_first[i + 1]]`."""
        counts = np.ones(len(self.links), np.int32)
        for at in np.flatnonzero(self.links < NONE).tolist():
            counts[at] = len(self._unpack(self.links[at : at + 1]))
        return offsets(counts)

    @cached_property
    def _cuts(self) -> list[Cut]:
        """The route's cuts, counted in edges."""
        return [cut._replace(entered=self.link_first.item(cut.entered)) for cut in self._route.cuts]

    @cached_property
    def turnarounds(self) -> list[Cut]:
        """The stops at which the route turns round. `edge_numbers[entered]` is the way back."""
        is_turning = any(cut.turns_round for cut in self._route.cuts)
        return [cut for cut in self._cuts if cut.turns_round] if is_turning else []

    @cached_property
    def spans(self) -> np.ndarray:
        """For each edge, the fractions of it from and to which the route drives."""
        spans = np.zeros((len(self.edge_numbers), 2))
        spans[:, 1] = 1.0
        spans[:1, 0], spans[-1:, 1] = self.first_fraction, self.last_fraction
        for entered, fraction, _ in self.turnarounds:
            if fraction is not None:
                spans[entered - 1, 1], spans[entered, 0] = fraction, 1 - fraction
        return spans

    @property
    def _shares(self) -> np.ndarray:
        return self.spans[:, 1] - self.spans[:, 0]

    @cached_property
    def node_numbers(self) -> np.ndarray:
        """The nodes that the route passes. Of an edge that it drives in part, the far end is left out."""
        edges, network = self.edge_numbers, self._graph.network
        if not len(edges):
            return np.array([self._route.resting_node] if self.found else [], np.int32)
        nodes = np.concatenate([network.tail[edges[:1]], network.head[edges]])
        return nodes[np.append(self.first_fraction == 0, self.spans[:, 1] == 1)]

    @cached_property
    def nodes(self) -> list[str]:
        return [f"n{node}" for node in self._graph.network.node_ids[self.node_numbers].tolist()]

    @cached_property
    def edges(self) -> list[str]:
        return [f"e{edge}" for edge in self._graph.network.edge_ids[self.edge_numbers].tolist()]

    @cached_property
    def original_nodes(self) -> list[str]:
        """The nodes by the source's own ids."""
        return original_nodes(self._graph, self.node_numbers)

    @cached_property
    def original_edges(self) -> list[str]:
        """The edges by the source's own ids; on OpenStreetMap, by their ways."""
        return original_edges(self._graph, self.edge_numbers)

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """One for each edge, for `pandas.DataFrame`. Costs and lengths are of the part that is driven."""
        shares = shares_driven(len(self.edge_numbers), self.first_fraction, self.last_fraction)
        return edge_rows(self._graph, self.edge_numbers, shares, self.turn_costs, self.edge_lengths)

    @cached_property
    def __geo_interface__(self) -> dict[str, Any]:
        """The route's line as GeoJSON. It has no points without a route or without coordinates."""
        return line_geometry(self.points, self._graph.lonlat)

    @cached_property
    def verdict(self) -> Verdict:
        return self.judged_by(self._graph)

    def judged_by(self, graph: Graph) -> Verdict:
        """The verdict of a graph that has the same roads, and maybe other bans."""
        turned = {cut.entered: cut.fraction is None for cut in self.turnarounds}
        return check_route(graph, self.edge_numbers, turned)

    @property
    def legal(self) -> bool:
        """Whether the route is connected and breaks no ban. True if there is no route."""
        return self.verdict.legal

    @property
    def breaches(self) -> list[Breach]:
        return self.verdict.breaches

    @cached_property
    def broken_bans(self) -> list[list[str]]:
        ids = self._graph.network.edge_ids
        return [[f"e{ids[edge]}" for edge in breach.edges] for breach in self.breaches]

    @cached_property
    def turn_costs(self) -> np.ndarray:
        """What is paid on entering each edge. No longer run is paid for across a turnaround."""
        graph, edges = self._graph, self.edge_numbers
        stretches = np.split(edges, [cut.entered for cut in self.turnarounds])
        costs = np.concatenate([turn_costs(graph, stretch) for stretch in stretches])
        for entered, fraction, _ in self.turnarounds:
            if fraction is None:
                costs[entered] = graph.price_of(edges[entered - 1 : entered + 1].tolist())
        return costs

    def true_cost(self) -> float:
        """The cost added up again from the graph's own costs and prices, without penalties."""
        costs = self._graph.network.cost[self.edge_numbers] * self._shares
        if self._graph.prices.size:
            costs += self.turn_costs
        return float(np.cumsum(costs)[-1]) if len(costs) else 0.0  # in driving order

    def _whole_line(self) -> tuple[np.ndarray, np.ndarray]:
        """The points of all the edges in full, and the position among them of each node."""
        network, edges = self._graph.network, self.edge_numbers
        first_bend, bends = select_lists(network.shape_first, edges)
        node_at = first_bend + np.arange(len(first_bend))
        is_bend = np.ones(node_at[-1] + 1, bool)
        is_bend[node_at] = False
        line = np.empty((len(is_bend), 2))
        line[is_bend] = network.shape_points[bends]
        line[node_at] = network.position[np.concatenate([network.tail[edges[:1]], network.head[edges]])]
        return line, node_at

    @property
    def _has_line(self) -> bool:
        return self._graph.has_coordinates and len(self.edge_numbers) > 0

    @cached_property
    def edge_lengths(self) -> np.ndarray | None:
        """Each edge's full length, in metres or the plane's units. None without coordinates."""
        if not self._has_line:
            return np.zeros(0) if self._graph.has_coordinates else None
        line, node_at = self._whole_line()
        return np.add.reduceat(step_lengths(self._graph, line), node_at[:-1])

    @cached_property
    def length(self) -> float | None:
        """The length driven; None without a route or without coordinates."""
        if not self.found or self.edge_lengths is None:
            return None
        return float(self.edge_lengths @ self._shares)

    @cached_property
    def points(self) -> np.ndarray:
        """The route's line, in the file's own coordinates."""
        graph, edges = self._graph, self.edge_numbers
        if not self._has_line:
            return graph.network.position[self.node_numbers] if graph.has_coordinates else np.zeros((0, 2))
        line, node_at = self._whole_line()
        pieces, done = [], 0  # each piece ends with the point that the next begins with
        for at in np.flatnonzero(self._shares < 1).tolist():
            pieces += [line[node_at[done] : node_at[at] + 1]] if at > done else []
            pieces.append(edge_part(graph, edges[at], *self.spans[at]))
            done = at + 1
        pieces += [line[node_at[done] :]] if done < len(edges) else []
        return np.concatenate([pieces[0], *(piece[1:] for piece in pieces[1:])])

    @cached_property
    def legs(self) -> list[Leg]:
        """The parts between source, stops and target, if there is a route. A leg pays the turns it takes."""
        if not self.found:
            return []
        return [self._leg(*ends) for ends in pairwise(self._cuts or [Cut(0), Cut(len(self.edge_numbers))])]

    def _leg(self, start: Cut, end: Cut) -> Leg:
        if start.fraction is None:
            begin, first_fraction = start.entered, 0.0
        elif start.turns_round:
            begin, first_fraction = start.entered, 1 - start.fraction
        else:
            begin, first_fraction = start.entered - 1, start.fraction
        last_fraction = 1.0 if end.fraction is None else end.fraction
        part = slice(begin, end.entered)
        shares = shares_driven(end.entered - begin, first_fraction, last_fraction)
        driving = self._graph.network.cost[self.edge_numbers[part]] @ shares
        turning = self.turn_costs[start.entered : end.entered].sum()
        length = None if self.edge_lengths is None else float(self.edge_lengths[part] @ shares)
        return Leg(begin, end.entered, first_fraction, last_fraction, float(driving + turning), length)

    @cached_property
    def manoeuvres(self) -> list[Manoeuvre]:
        """The directions, with the edges that each stands for. There are none without a route."""
        if not self.found:
            return []
        entered = [0, *(leg.end for leg in self.legs[:-1])]
        legs = [list(self._parts(*pair)) for pair in zip(self.legs, entered, strict=True)]
        return manoeuvres_of(self._graph, legs, self._route.resting_node)

    @property
    def steps(self) -> list[dict[str, Any]]:
        """The directions as plain values. Their lengths and costs add up to the route's."""
        return [manoeuvre.as_step() for manoeuvre in self.manoeuvres]

    def _parts(self, leg: Leg, entered: int) -> Iterator[Part]:
        """A leg's edges. Earlier legs began the first `entered` of the route, and paid for those turns."""
        for at in range(leg.begin, leg.end):
            edge = self.edge_numbers.item(at)
            start = leg.first_fraction if at == leg.begin else 0.0
            end = leg.last_fraction if at == leg.end - 1 else 1.0
            length = 0.0 if self.edge_lengths is None else self.edge_lengths.item(at) * (end - start)
            turn_cost = self.turn_costs.item(at) if at >= entered else 0.0
            cost = self._graph.network.cost.item(edge) * (end - start) + turn_cost
            yield Part(edge, start, end, length, cost, turn_cost)
