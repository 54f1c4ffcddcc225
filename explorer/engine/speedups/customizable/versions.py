"""The working graph of a customizable hierarchy: one topology, and a version of its costs for each edit."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from types import ModuleType
from typing import Any, NamedTuple, cast

import numpy as np

from explorer.engine.methods import edge_graph, identity
from explorer.engine.methods.turn_graph import HybridHistories, TurnGraph, build_turn_graph
from explorer.engine.metric import metric_of
from explorer.engine.search.terminals import Ends, plain_starts, states_by_node, terminals
from explorer.engine.search.working import Adapter, Histories, Working, no_histories, widest
from explorer.engine.speedups.customizable.dissection import LEVELS, Dissection, edge_levels
from explorer.engine.speedups.customizable.hierarchy import Topology
from explorer.graph.arrays import among, group_by, raise_to, select_lists
from explorer.graph.automaton import check_working_size, long_runs
from explorer.graph.graph import Graph
from explorer.graph.turns import Turns, build_turns
from explorer.support.hints import natural
from explorer.support.jit import kernel
from explorer.support.progress import Progress


class Version(NamedTuple):
    """One graph's costs. It holds no `Graph`, which the shared weights would then keep alive."""

    adapter: Any  # its candidate arcs are the topology's, and cost infinity where they are banned
    edge_cost: np.ndarray
    starts: Ends
    turn_rules: tuple = ()  # what its table of turns was made from


def _equal(old: np.ndarray, new: np.ndarray) -> bool:
    return old is new or np.array_equal(old, new)


class States(ABC):
    """The states of a hierarchy, which stay the same in every version."""

    state_node: np.ndarray
    _widest: int
    _method: ModuleType  # builds the same working graph without a hierarchy

    def __init__(self, graph: Graph, histories: Histories = no_histories) -> None:
        self._histories = histories
        self._first_out = graph.network.first_out
        self._head = graph.network.head
        self._tail = graph.network.tail
        self._goals = states_by_node(self.state_node, graph.node_count)

    def fit(self, graph: Graph) -> bool:
        return _equal(self._first_out, graph.network.first_out) and _equal(self._head, graph.network.head)

    @abstractmethod
    def topology(self) -> Topology: ...

    @abstractmethod
    def order(self, dissection: Dissection, graph: Graph) -> np.ndarray:
        """The states from the least important on: those of the last cuts first."""

    @abstractmethod
    def version(self, graph: Graph, earlier: Version | None, progress: Progress) -> Version: ...

    @abstractmethod
    def suspects(self, old: Version, new: Version) -> np.ndarray:
        """The states whose arcs may differ in cost between the two versions."""

    def working(self, graph: Graph, version: Version) -> Working:
        def reverse() -> tuple[Adapter, int]:
            return self._method.build(graph).make_reverse()

        working = Working(
            version.adapter, self.state_node, version.starts, self._widest, reverse, self._histories
        )
        working.goals = self._goals
        return working

    def _tails_of_changed(self, old: Version, new: Version) -> np.ndarray:
        if old.edge_cost is new.edge_cost:
            return self._tail[:0]
        return np.unique(self._tail[np.flatnonzero(old.edge_cost != new.edge_cost)])


class RoadStates(States):
    """For the baseline that ignores turns: the road graph's nodes."""

    def __init__(self, graph: Graph, progress: Progress) -> None:
        self.state_node = np.arange(graph.node_count, dtype=np.int32)
        super().__init__(graph)
        self._method = identity
        self._starts = plain_starts(graph.node_count)
        self._widest = widest(self._first_out)

    def topology(self) -> Topology:
        return Topology(self._first_out, self._head, np.arange(len(self._head), dtype=np.int32))

    def order(self, dissection: Dissection, graph: Graph) -> np.ndarray:
        """The states by the level of their cut. A cut's separator is its edges' ends on one side."""
        on_first_side = dissection.code[self._tail] < dissection.code[self._head]
        level = np.zeros(graph.node_count, np.int32)
        raise_to(
            level, np.where(on_first_side, self._tail, self._head), edge_levels(dissection, graph.network)
        )
        return group_by(level, LEVELS + 1)[1]

    def version(self, graph: Graph, earlier: Version | None, progress: Progress) -> Version:
        cost = metric_of(graph).edge_cost
        return Version(identity.Identity(self._first_out, self._head, cost), cost, self._starts)

    def suspects(self, old: Version, new: Version) -> np.ndarray:
        return self._tails_of_changed(old, new)


class _Exits:
    """The edge graph's starts, as `Ends`, priced on demand: pricing all would double the time of an edit."""

    def __init__(self, free: Ends, edge_cost: np.ndarray) -> None:
        self.first = free.first
        self._free = free.terminals
        self._edge_cost = edge_cost

    def _priced(self, edges: slice) -> np.ndarray:
        priced = self._free[edges].copy()
        priced["cost"] = self._edge_cost[edges]
        return priced

    def at(self, node: int) -> np.ndarray:
        return self._priced(slice(self.first.item(node), self.first.item(node + 1)))

    @cached_property
    def terminals(self) -> np.ndarray:
        return self._priced(slice(None))


class EdgeStates(States):
    """For the exact methods: the edge graph, which alone has a place for every turn that an edit may ban."""

    def __init__(self, graph: Graph, progress: Progress) -> None:
        self._method = edge_graph
        self._long_runs = long_runs(graph)
        # With free and open roads, the arcs' costs are just the prices of the long runs.
        network = graph.network
        free = network._replace(cost=np.zeros(graph.edge_count), access=np.zeros(graph.edge_count, np.uint8))
        self._roads = roads = build_turn_graph(replace(graph, network=free, uturns="anywhere"), progress)
        check_working_size(int(np.diff(roads.first_out)[roads.head].sum(dtype=np.int64)))
        self.state_node = roads.road_node[roads.head]
        self._widest = widest(roads.first_out)
        edges = roads.edge[: graph.edge_count]
        self._free_starts = Ends(network.first_out, terminals(edges, 0.0, edges))
        super().__init__(graph, HybridHistories(graph, roads).of_arc)

    def fit(self, graph: Graph) -> bool:
        return super().fit(graph) and all(map(_equal, self._long_runs, long_runs(graph)))

    def topology(self) -> Topology:
        first_out, head = select_lists(self._roads.first_out, self._roads.head)
        return Topology(first_out, head, self._roads.edge[head])

    def order(self, dissection: Dissection, graph: Graph) -> np.ndarray:
        """The states by cut. One direction across it comes first, so half of its weights are infinite."""
        crosses_back = dissection.code[self._tail] > dissection.code[self._head]
        key = 2 * edge_levels(dissection, graph.network) + crosses_back
        return group_by(key[self._roads.edge], 2 * LEVELS + 2)[1]

    def _for_each_arc(self, of_edges: np.ndarray) -> np.ndarray:
        """Extend a value for each edge to the arcs of nodes split for long runs, which come after those."""
        copies = self._roads.edge[len(of_edges) :]
        return np.concatenate([of_edges, of_edges[copies]]) if len(copies) else of_edges

    def version(self, graph: Graph, earlier: Version | None, progress: Progress) -> Version:
        edges, edge_cost = graph.edge_count, metric_of(graph).edge_cost
        roads: TurnGraph = earlier.adapter.roads if earlier else self._roads
        if not earlier or earlier.edge_cost is not edge_cost:
            cost = self._for_each_arc(edge_cost)
            if len(cost) > edges:
                cost[edges:] += self._roads.cost[edges:]
            roads = roads._replace(cost=cost)
        rules = (graph.bans, graph.prices, graph.network.access, graph.network.shape_points, graph.uturns)
        if not earlier or any(old is not new for old, new in zip(earlier.turn_rules, rules, strict=True)):
            turns = build_turns(graph, progress)
            roads = roads._replace(turns=turns, row=self._for_each_arc(turns.row))
        starts = cast(Ends, _Exits(self._free_starts, edge_cost))
        return Version(edge_graph.EdgeGraph(roads), edge_cost, starts, rules)

    def suspects(self, old: Version, new: Version) -> np.ndarray:
        places = select_lists(self._goals.first, self._tails_of_changed(old, new))[1]
        approaches = self._goals.terminals["state"][places]
        before, after = old.adapter.roads.turns, new.adapter.roads.turns
        if before is after:  # with no rows, so that the code is loaded all the same
            before = after = before._replace(edge=before.edge[:0])
        edges = np.empty(len(before.edge) + len(after.edge), np.int32)
        count = _other_turns(self._first_out, before, after, edges, 0)
        edges = edges[: _other_turns(self._first_out, after, before, edges, count)]
        copies = len(self._head) + np.flatnonzero(among(self._roads.edge[len(self._head) :], edges))
        return np.unique(np.concatenate([approaches, edges, copies], dtype=np.int32))


@kernel
def _other_turns(first_out: np.ndarray, one: Turns, other: Turns, edges: np.ndarray, count: int) -> int:
    """Append the approaches with a row in one table whose turns cost something else in the other."""
    for row, edge in enumerate(one.edge):
        node = natural(one.rows[row]["node"])
        differs = False
        for exit_number in range(first_out[node + 1] - first_out[node]):
            differs |= one.turn_cost(row, exit_number) != other.turn_cost(
                other.row[natural(edge)], exit_number
            )
        edges[count] = edge
        count += differs
    return count


@kernel
def weigh_inputs(adapter: Adapter, first_out: np.ndarray, input_of: np.ndarray, weight: np.ndarray) -> None:
    for state in range(len(first_out) - 1):
        begin, end, context = adapter.arcs(state)
        for number in range(end - begin):
            at = natural(input_of[natural(first_out[state] + number)])
            weight[at] = adapter.follow(context, natural(begin + number))[1]


@kernel
def find_changes(
    adapter: Adapter,
    first_out: np.ndarray,
    input_of: np.ndarray,
    weight: np.ndarray,
    suspects: np.ndarray,
    changed: np.ndarray,
    new_weight: np.ndarray,
) -> int:
    """List and count the inputs that weigh something else. Stops at the first that there is no room for."""
    count = 0
    for state in suspects:
        begin, end, context = adapter.arcs(natural(state))
        for number in range(end - begin):
            at = natural(input_of[natural(first_out[state] + number)])
            cost = adapter.follow(context, natural(begin + number))[1]
            if cost != weight[at]:
                if count == len(changed):
                    return count + 1
                changed[count] = at
                new_weight[count] = cost
                count += 1
    return count
