"""Node splitting (Knotensplitting, thesis 4.5): a node gets a copy for each approach that starts a ban.

On-line, as in 4.5.5, no working graph exists: the adapter reads the roads and `forbidden(e)`. A copy
is the approach itself, named by its row in the table of turns. Only long runs are matched beforehand
(4.5.8), and each beginning of one adds a further copy.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.engine.metric import metric_of, turns_of
from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import plain_starts
from explorer.engine.search.working import Adapter, Working, widest
from explorer.graph.arrays import group_by
from explorer.graph.automaton import Automaton, build_automaton, history_of, long_runs
from explorer.graph.graph import Graph, Network
from explorer.graph.turns import ROW, Turns
from explorer.support.hints import either, natural, prefetch
from explorer.support.jit import with_methods
from explorer.support.progress import Progress, silent

Context = tuple[int, int, int, int]  # a state's first exit, and where its three lists start


@with_methods
class Splitting(NamedTuple):
    """States below the node count are plain nodes. State `nodes + r` is the copy for row `r`."""

    first_out: np.ndarray
    head: np.ndarray
    cost: np.ndarray
    turns: Turns
    run_row: np.ndarray  # int32, for each entry of the automaton: the row that it leads to, or NONE
    run_price: np.ndarray  # float64, for each entry
    nodes: int

    def arcs(self, state: int) -> tuple[int, int, Context]:
        node = natural(state)
        forbidden_at = price_at = run_at = NONE
        if state >= self.nodes:
            lists = self.turns.rows[natural(state - self.nodes)]
            node = natural(lists["node"])
            forbidden_at, price_at, run_at = lists["forbidden_at"], lists["price_at"], lists["run_at"]
        begin = natural(self.first_out[node])
        return begin, natural(self.first_out[node + 1]), (begin, forbidden_at, price_at, run_at)

    def follow(self, context: Context, arc: int) -> tuple[int, float, int]:
        begin, forbidden_at, price_at, run_at = context
        cost = self.cost[arc]
        row = self.turns.row[arc]
        if forbidden_at & price_at & run_at != NONE:  # one test for all three, since most states have none
            exit_number = arc - begin
            if self.turns.forbids(forbidden_at, exit_number):
                return NONE, cost, arc
            if price_at != NONE:
                cost += self.turns.price[natural(price_at + exit_number)]
            if run_at != NONE:
                entry = natural(run_at + exit_number)
                if self.run_price[entry] == np.inf:
                    return NONE, cost, arc
                cost += self.run_price[entry]
                if self.run_row[entry] != NONE:
                    row = self.run_row[entry]
        return natural(either(row == NONE, self.head[arc], self.nodes + row)), cost, arc

    def expect(self, state: int) -> None:
        node = natural(state)
        if state >= self.nodes:
            lists = self.turns.rows[natural(state - self.nodes)]
            node = natural(lists["node"])
            prefetch(self.turns.forbidden, lists["forbidden_at"])
            prefetch(self.turns.price, lists["price_at"])
        arc = self.first_out[node]
        prefetch(self.head, arc)
        prefetch(self.cost, arc)
        prefetch(self.turns.row, arc)


@with_methods
class ReverseSplitting(NamedTuple):
    """The arcs into a state (4.5.5): of each edge that leads to it, try each copy of that edge's tail."""

    forward: Splitting
    tail: np.ndarray
    first_in: np.ndarray
    in_edge: np.ndarray
    first_copy: np.ndarray  # for each node, into `copy_row`
    copy_row: np.ndarray

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int, int]]:
        """Each approach gets as many candidates as the one with the most copies needs."""
        first = NONE  # among the edges into a plain node; a copy has just its own approach
        approaches = 1
        if state < self.forward.nodes:
            first = self.first_in[state]
            approaches = self.first_in[state + 1] - first
        each = 1
        for number in range(approaches):
            tail = self.tail[self.approach(state, first, number)]
            each = max(each, 1 + self.first_copy[tail + 1] - self.first_copy[tail])
        return 0, approaches * each, (state, first, each)

    def approach(self, state: int, first: int, number: int) -> int:
        if first == NONE:
            return self.forward.turns.edge[natural(state - self.forward.nodes)]
        return self.in_edge[natural(first + number)]

    def follow(self, context: tuple[int, int, int], arc: int) -> tuple[int, float, int]:
        state, first, each = context
        number, copy = divmod(arc, each)
        edge = natural(self.approach(state, first, number))
        before = natural(self.tail[edge])
        if copy:
            at = self.first_copy[before] + copy - 1
            if at >= self.first_copy[before + 1]:
                return NONE, 0.0, edge
            before = self.forward.nodes + self.copy_row[at]
        after, cost, _ = self.forward.follow(self.forward.arcs(before)[2], edge)
        return before if after == state else NONE, cost, edge

    def expect(self, state: int) -> None:
        if state < self.forward.nodes:
            prefetch(self.in_edge, self.first_in[state])
        self.forward.expect(state)


def splitting_of(network: Network, cost: np.ndarray, turns: Turns, automaton: Automaton) -> Splitting:
    """The adapter. `turns` needs a row for each edge that begins a long run, and is extended in place."""
    shallow = len(automaton.first_edges)
    row_of_state = turns.row[automaton.last_edge]
    if len(row_of_state) > shallow:
        # A state further into a run is a copy of its own, with the turn bans of its last edge.
        deep_edge, deep_row = automaton.last_edge[shallow:], row_of_state[shallow:]
        rows = turns.rows[deep_row]
        for name in ("forbidden_at", "price_at"):
            rows[name][deep_row == NONE] = NONE
        rows["node"] = network.head[deep_edge]
        row_of_state[shallow:] = len(turns.edge) + np.arange(len(deep_edge))
        joined = np.append(turns.rows.view(np.int32), rows.view(np.int32))  # NumPy joins records slowly
        turns = turns._replace(edge=np.append(turns.edge, deep_edge), rows=joined.view(ROW))
    turns.rows["run_at"][row_of_state] = automaton.first_entry
    run_row = np.append(row_of_state, np.int32(NONE))[automaton.deeper]
    nodes = len(network.node_ids)
    return Splitting(network.first_out, network.head, cost, turns, run_row, automaton.price, nodes)


def state_nodes(adapter: Splitting) -> np.ndarray:
    return np.concatenate([np.arange(adapter.nodes, dtype=np.int32), adapter.turns.rows["node"]])


def _histories(nodes: int, approaches: np.ndarray, automaton: Automaton, state: int) -> list[tuple[int, ...]]:
    """`approaches` has the edge of each row of turns. The copies further into a long run follow those."""
    row = state - nodes
    if row < 0:
        return []
    if row < len(approaches):
        return [(approaches.item(row),)]
    return [history_of(automaton, row - len(approaches) + len(automaton.first_edges))]


def build(graph: Graph, progress: Progress = silent) -> Working:
    network, nodes = graph.network, graph.node_count
    automaton = build_automaton(network, long_runs(graph))
    turns = turns_of(graph, progress, also=automaton.first_edges)
    adapter = splitting_of(network, metric_of(graph).edge_cost, turns, automaton)

    def reverse() -> tuple[Adapter, int]:
        first_in, in_edge = group_by(network.head, nodes)
        first_copy, copy_row = group_by(adapter.turns.rows["node"], nodes)
        candidates = np.bincount(network.head, 1 + np.diff(first_copy)[network.tail], 1)
        backward = ReverseSplitting(adapter, network.tail, first_in, in_edge, first_copy, copy_row)
        return backward, int(candidates.max())

    histories = partial(_histories, nodes, turns.edge, automaton)
    return Working(
        adapter, state_nodes(adapter), plain_starts(nodes), widest(network.first_out), reverse, histories
    )
