"""Applying commands to a graph. The new graph shares every array that they leave alone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from explorer.graph import commands
from explorer.graph.bans import bans_of
from explorer.graph.commands import Command, EdgeIds
from explorer.graph.draft import coordinate_range
from explorer.graph.edits.reshaping import Reshaping
from explorer.graph.graph import CLOSED, DESTINATION, OPEN, Graph
from explorer.graph.names import one_line
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.prices import prices_of
from explorer.graph.space.geometry import flat_positions
from explorer.support import limits
from explorer.support.errors import InputError, printable


def apply(graph: Graph, edits: Iterable[Command]) -> Graph:
    """The graph after these edits, or the same one if they change nothing.

    Raises InputError for an edit that does not fit. Nodes and edges keep their numbers
    unless some are added or deleted.
    """
    edits = list(edits)
    changes = _Changes(graph, edits)
    for edit in edits:
        changes.take(edit)
    return changes.result()


def apply_what_fits(graph: Graph, edits: Iterable[Command]) -> tuple[Graph, list[Command]]:
    """As `apply`, but skips the edits that do not fit, and returns them too."""
    edits = list(edits)
    changes = _Changes(graph, edits)
    misfits = []
    for edit in edits:
        try:
            changes.take(edit)
        except InputError:
            misfits.append(edit)
    return changes.result(), misfits


def reopening(graph: Graph, edge: int) -> Command:
    """The edit that gives an edge, by id, the access that its extract gives it."""
    restricted = graph.mapped and edge > 0 and graph.mapped.destination_only_tag(edge)
    return commands.SetAccess(edge, DESTINATION if restricted else OPEN)


def named_edits(
    graph: Graph,
    ban: Iterable[Sequence[str]],
    allow: Iterable[Sequence[str]],
    costs: Mapping[str, float],
    prices: Mapping[tuple[str, ...], float],
    close: Iterable[str],
    reopen: Iterable[str],
) -> Iterator[Command]:
    """The arguments of `Graph.edited` as commands."""

    def directions(names: Iterable[str]) -> list[list[int]]:
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise InputError(f'expected a list of edges, such as ["e1", "e5"], not {printable(repr(names))}')
        return list(map(graph.edges_called, names))

    def runs(names: Iterable[str]) -> list[EdgeIds]:
        readings = _readings(graph, directions(names))
        return list(map(graph.mapped.current_run, readings)) if graph.mapped else readings

    if not isinstance(costs, Mapping) or not isinstance(prices, Mapping):
        raise InputError('costs and prices are mappings, such as {"e7": 3} and {("e1", "e6"): 1.5}')
    yield from (commands.Allow(run) for names in allow for run in runs(names))
    yield from (commands.Ban(run) for names in ban for run in runs(names))
    yield from (commands.SetCost(e, cost) for name, cost in costs.items() for e in graph.edges_called(name))
    yield from (commands.SetPrice(run, cost) for names, cost in prices.items() for run in runs(names))
    yield from (reopening(graph, edge) for road in directions(reopen) for edge in road)
    yield from (commands.SetAccess(edge, CLOSED) for road in directions(close) for edge in road)


def _readings(graph: Graph, roads: list[list[int]]) -> list[EdgeIds]:
    """Each way of driving roads in a row, given their directions. With none, one for `apply` to refuse."""
    as_given = [tuple(road[0] for road in roads)]
    if all(len(road) == 1 for road in roads):
        return as_given
    named = [edge for road in roads for edge in road if abs(edge) <= limits.LARGEST_ID]
    numbers = zip(named, graph.find_edges(named).tolist(), strict=True)
    ends = {edge: graph.end_ids(number) for edge, number in numbers if number >= 0}
    runs: list[EdgeIds] = [(edge,) for edge in roads[0] if edge in ends]
    for road in roads[1:]:
        runs = [(*run, e) for run in runs[:2] for e in road if e in ends and ends[e][0] == ends[run[-1]][1]]
    return runs or as_given


def _checked_cost(cost: float) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if 0 <= float(cost) <= limits.COST:
            return abs(float(cost))
    raise InputError(f"a cost must be a number from 0 to {limits.COST:g}, not {printable(repr(cost))}")


def _checked_id(number: int, letter: str, taken: bool) -> None:
    if taken:
        raise InputError(f"there is already an {letter}{number}")
    if abs(number) > limits.LARGEST_ID:
        raise InputError(f"the id of {letter}{number} is above {limits.LARGEST_ID}, which is the limit")


class _Changes:
    """Collects edits by id, so that any number of them build one new graph."""

    def __init__(self, graph: Graph, edits: list[Command]) -> None:
        self._graph = graph
        named = list({edge for edit in edits for edge in commands.edges_named(edit) if abs(edge) < 2**63})
        self._edge_number = dict(zip(named, graph.find_edges(named).tolist(), strict=True))
        self._shape = Reshaping()
        self._uturns = graph.uturns
        self._moved: dict[int, tuple[float, float]] = {}
        self._labels: dict[int, str] = {}
        self._cost: dict[int, float] = {}
        self._access: dict[int, int] = {}
        self._banned: dict[EdgeIds, bool] = {}
        self._price: dict[EdgeIds, float] = {}

    def take(self, edit: Command) -> None:
        """Note one edit. If it raises InputError, nothing has changed."""
        match edit:
            case commands.Ban(run):
                self._banned[self._checked_run(run)] = True
            case commands.Allow(run):
                self._banned[self._checked_run(run)] = False
            case commands.SetPrice(run, cost):
                self._price[self._checked_run(run)] = _checked_cost(cost)
            case commands.SetCost(edge, cost):
                self._ends(edge)
                self._cost[edge] = _checked_cost(cost)
            case commands.SetAccess(edge, access) if access in (OPEN, DESTINATION, CLOSED):
                self._ends(edge)
                self._access[edge] = access
            case commands.SetUturns(policy):
                if policy not in UTURN_POLICIES:
                    raise InputError(f"the U-turn policy must be one of {', '.join(UTURN_POLICIES)}")
                self._uturns = policy
            case commands.AddNode(node, x, y, label):
                _checked_id(node, "n", self._has_node(node))
                self._shape.new_nodes[node] = self._checked_position(x, y)
                self._labels[node] = one_line(label).strip()
            case commands.MoveNode(node, x, y):
                self._moved[self._checked_node(node)] = self._checked_position(x, y)
            case commands.LabelNode(node, label):
                self._labels[self._checked_node(node)] = one_line(label).strip()
            case commands.DeleteNode(node):
                self._delete_node(self._checked_node(node))
            case commands.AddEdge(edge, tail, head, cost):
                _checked_id(edge, "e", self._has_edge(edge))
                ends = (self._checked_node(tail), self._checked_node(head))
                self._shape.new_edges[edge] = commands.AddEdge(edge, *ends, _checked_cost(cost))
            case commands.DeleteEdge(edge):
                self._ends(edge)
                self._delete_edge(edge)
            case _:
                raise InputError(f"{printable(repr(edit))} is not an edit")

    def _has_node(self, node: int) -> bool:
        if node in self._shape.new_nodes:
            return True
        return node not in self._shape.deleted_nodes and self._graph.find_node(node) is not None

    def _has_edge(self, edge: int) -> bool:
        if edge in self._shape.new_edges:
            return True
        return edge not in self._shape.deleted_edges and self._edge_number.get(edge, -1) >= 0

    def _checked_node(self, node: int) -> int:
        if not self._has_node(node):
            raise InputError(f"unknown node 'n{node}'")
        return node

    def _ends(self, edge: int) -> tuple[int, int]:
        if not self._has_edge(edge):
            raise InputError(f"unknown edge 'e{edge}'")
        if new := self._shape.new_edges.get(edge):
            return new.tail, new.head
        return self._graph.end_ids(self._edge_number[edge])

    def _checked_run(self, run: EdgeIds) -> EdgeIds:
        if not 2 <= len(run) <= limits.BAN_EDGES:
            raise InputError(
                f"a ban or a priced run has from 2 to {limits.BAN_EDGES:,} edges, not {len(run)}"
            )
        ends = [self._ends(edge) for edge in run]
        for at in range(1, len(run)):
            if ends[at - 1][1] != ends[at][0]:
                raise InputError(
                    f"the edges are not connected: e{run[at - 1]} ends at n{ends[at - 1][1]}, "
                    f"but e{run[at]} starts at n{ends[at][0]}"
                )
        return tuple(run)

    def _checked_position(self, x: float, y: float) -> tuple[float, float]:
        bound, rule = coordinate_range(self._graph.lonlat)
        if not (abs(x) <= bound[0] and abs(y) <= bound[1]):
            raise InputError(f"the coordinates {x:g} {y:g} {rule}")
        return float(x), float(y)

    def _delete_node(self, node: int) -> None:
        graph, shape = self._graph, self._shape
        edges = [new.edge for new in shape.new_edges.values() if node in (new.tail, new.head)]
        if shape.new_nodes.pop(node, None) is None:
            shape.deleted_nodes.add(node)
            old = graph.network.edge_ids[graph.edges_at(graph.node_number(node))].tolist()
            edges += [edge for edge in old if edge not in shape.deleted_edges]
        for edge in edges:
            self._delete_edge(edge)
        self._moved.pop(node, None)
        self._labels[node] = ""

    def _delete_edge(self, edge: int) -> None:
        if self._shape.new_edges.pop(edge, None) is None:
            self._shape.deleted_edges.add(edge)
        self._cost.pop(edge, None)
        self._access.pop(edge, None)
        self._banned = {run: banned for run, banned in self._banned.items() if edge not in run}
        self._price = {run: price for run, price in self._price.items() if edge not in run}

    def result(self) -> Graph:
        graph = self._graph
        if (self._moved or self._shape.new_nodes) and graph.node_count and not graph.has_coordinates:
            graph = replace(graph, network=graph.network._replace(position=flat_positions(graph)))
        number = self._edge_number
        if not self._shape.is_empty:
            graph = self._shape.applied_to(graph)
            number = dict(zip(number, graph.find_edges(list(number)).tolist(), strict=True))
        graph = _with_column(graph, "position", {graph.find_node(n): xy for n, xy in self._moved.items()})
        graph = _with_column(graph, "cost", {number[edge]: cost for edge, cost in self._cost.items()})
        graph = _with_column(graph, "access", {number[edge]: kind for edge, kind in self._access.items()})
        graph = _with_bans(graph, {tuple(map(number.__getitem__, run)): b for run, b in self._banned.items()})
        graph = _with_prices(
            graph, {tuple(map(number.__getitem__, run)): p for run, p in self._price.items()}
        )
        if any(graph.labels.get(node, "") != label for node, label in self._labels.items()):
            labels = {**graph.labels, **self._labels}
            graph = replace(graph, labels={node: label for node, label in labels.items() if label})
        return graph if self._uturns == graph.uturns else replace(graph, uturns=self._uturns)


def _with_column(graph: Graph, name: str, values: dict) -> Graph:
    column = getattr(graph.network, name)
    rows, wanted = list(values), list(values.values())
    if not rows or np.array_equal(column[rows], wanted):
        return graph
    column = column.copy()
    column[rows] = wanted
    return replace(graph, network=graph.network._replace(**{name: column}))


def _with_bans(graph: Graph, banned: dict[tuple[int, ...], bool]) -> Graph:
    stating = {run: [b for b in graph.bans_from(run[0]) if graph.bans.run(b) == run] for run in banned}
    added = [run for run in banned if banned[run] and not stating[run]]
    lifted = [ban for run in banned if not banned[run] for ban in stating[run]]
    if not added and not lifted:
        return graph
    return replace(graph, bans=graph.bans.without(lifted).joined(bans_of(added)))


def _with_prices(graph: Graph, price: dict[tuple[int, ...], float]) -> Graph:
    price = {run: cost for run, cost in price.items() if graph.price_of(run) != cost}
    if not price:
        return graph
    outdated = [old for run in price for old in graph.prices_from(run[0]) if graph.prices.run(old) == run]
    kept = graph.prices.without(outdated)
    return replace(graph, prices=kept.joined(prices_of((run, cost) for run, cost in price.items() if cost)))
