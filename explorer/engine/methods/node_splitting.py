"""Node splitting (Knotensplitting, thesis 4.5): a node gets a copy for each approach that starts a ban.

On-line, as in 4.5.5, no working graph exists: the adapter reads the roads and `forbidden(e)`. A copy
is the approach itself, named by its row in the table of turns. Only long runs are matched beforehand
(4.5.8), and each beginning of one adds a further copy.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from explorer.engine.metric import metric_of, ruled_uturns, turns_of
from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import Ends, plain_starts, states_by_node
from explorer.engine.search.working import Adapter, Histories, Working, widest
from explorer.engine.sharing import shared_by
from explorer.graph.arrays import among, group_by, raise_to
from explorer.graph.automaton import Automaton, build_automaton, history_of, long_runs
from explorer.graph.bans import Bans
from explorer.graph.graph import Graph, Network
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.turns import ROW, Turns, with_approaches_redone
from explorer.support.hints import either, natural, prefetch
from explorer.support.jit import with_methods
from explorer.support.progress import Progress, silent

Context = tuple[int, int, int, int]  # a state's first exit, and where its three lists start
_ALL_BITS = 32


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
    copy_bits: (
        np.ndarray
    )  # uint8, for each node: enough bits to number the copies at the tail of any approach

    def arcs(self, state: int) -> tuple[int, int, tuple[int, int, int]]:
        """A candidate's high bits count the approaches, and its low bits the copies of that one's tail."""
        if state < self.forward.nodes:
            first, bits = natural(self.first_in[state]), natural(self.copy_bits[state])
            return 0, (self.first_in[state + 1] - first) << bits, (state, first, bits)
        edge = natural(
            self.forward.turns.edge[natural(state - self.forward.nodes)]
        )  # a copy has one approach
        tail = natural(self.tail[edge])
        return 0, 1 + self.first_copy[tail + 1] - self.first_copy[tail], (state, edge, _ALL_BITS)

    def follow(self, context: tuple[int, int, int], arc: int) -> tuple[int, float, int]:
        state, edge, bits = context
        if bits != _ALL_BITS:
            edge = natural(self.in_edge[natural(edge + (arc >> bits))])
        before, copy = natural(self.tail[edge]), arc & ((1 << bits) - 1)
        if not copy:  # the plain node, which forbids nothing
            leads_here = self.forward.turns.row[edge] == max(state - self.forward.nodes, NONE)
            return either(leads_here, before, NONE), self.forward.cost[edge], edge
        at = natural(self.first_copy[before] + copy - 1)
        if at >= self.first_copy[before + 1]:
            return NONE, 0.0, edge
        before = self.forward.nodes + self.copy_row[at]
        after, cost, _ = self.forward.follow(self.forward.arcs(before)[2], edge)
        return before if after == state else NONE, cost, edge

    def expect(self, state: int) -> None:
        if state < self.forward.nodes:
            arc = self.forward.first_out[state]  # the edges into a node mostly lie near those out of it
            prefetch(self.in_edge, self.first_in[state])
            prefetch(self.copy_bits, state)
        else:
            arc = self.forward.turns.edge[natural(state - self.forward.nodes)]
        prefetch(self.tail, arc)
        prefetch(self.forward.cost, arc)
        prefetch(self.forward.turns.row, arc)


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


class SplitGraph(Working):
    """The on-line working graph, with the rules from which its table of turns was made."""

    adapter: Splitting

    def __init__(self, graph: Graph, adapter: Splitting, histories: Histories) -> None:
        network, copies = graph.network, adapter.turns.edge
        state_node = shared_by(copies, "nodes of states", lambda: state_nodes(adapter))
        starts, degree = shared_by(
            copies, "starts", lambda: (plain_starts(adapter.nodes), widest(network.first_out))
        )
        super().__init__(adapter, state_node, starts, degree, partial(_reverse, network, adapter), histories)
        # Not the graph itself, which would keep the history of its edits alive.
        self._network = network
        self._bans = graph.bans
        self._other_rules = _other_rules(graph)

    @cached_property
    def goals(self) -> Ends:  # type: ignore[override]
        return shared_by(
            self.adapter.turns.edge, "goals", lambda: states_by_node(self.state_node, self.nodes)
        )

    def after_edits(self, graph: Graph, progress: Progress) -> "SplitGraph | None":
        """Returns the graph's own, by redoing only the approaches that the edits touch (thesis 2.4).

        Returns nothing if the edits add or remove a state.
        """
        if any(old is not new for old, new in zip(self._other_rules, _other_rules(graph), strict=True)):
            return None
        turns: Turns | None = self.adapter.turns
        if graph.bans is not self._bans and not _same_long_bans(self._bans, graph.bans):
            return None
        if len(touched := self._touched_approaches(graph)):
            turns = with_approaches_redone(self.adapter.turns, graph, touched, ruled_uturns(graph, progress))
        if turns is None:
            return None
        return SplitGraph(
            graph, self.adapter._replace(cost=metric_of(graph).edge_cost, turns=turns), self.histories
        )

    def _touched_approaches(self, graph: Graph) -> np.ndarray:
        network = graph.network
        touched: list[np.ndarray] = [network.head[:0]]
        if graph.bans is not self._bans:
            touched.append(np.setxor1d(_banned_turns(self._bans), _banned_turns(graph.bans)) >> 32)
        if network.access is not self._network.access:  # a closure can make a dead end
            nodes = network.tail[np.flatnonzero(network.access != self._network.access)]
            touched.append(np.flatnonzero(among(network.head, nodes)))
        return np.unique(np.concatenate(touched)).astype(np.int32)


def _other_rules(graph: Graph) -> tuple:
    network = graph.network
    policy = UTURN_POLICIES.index(graph.uturns)
    return network.first_out, network.head, network.shape_points, graph.prices, graph.turning_places, policy


def _banned_turns(bans: Bans) -> np.ndarray:
    """Returns each one's approach and exit as one number."""
    at = bans.first[:-1][bans.lengths == 2]
    return bans.edges[at].astype(np.int64) << 32 | bans.edges[at + 1]


def _same_long_bans(old: Bans, new: Bans) -> bool:
    old, new = (bans.select(np.flatnonzero(bans.lengths > 2)) for bans in (old, new))
    return np.array_equal(old.first, new.first) and np.array_equal(old.edges, new.edges)


def _reverse(network: Network, adapter: Splitting) -> tuple[Adapter, int]:
    def index() -> tuple[tuple[np.ndarray, ...], int]:
        first_in, in_edge = group_by(network.head, adapter.nodes)
        first_copy, copy_row = group_by(adapter.turns.rows["node"], adapter.nodes)
        copies, most = np.diff(first_copy)[network.tail], np.zeros(adapter.nodes, np.int32)
        raise_to(most, network.head, copies)
        bits = np.frexp(most)[1].astype(np.uint8)
        return (first_in, in_edge, first_copy, copy_row, bits), int(
            np.bincount(network.head, 1 + copies, 1).max()
        )

    arrays, largest_degree = shared_by(adapter.turns.edge, "reverse", index)
    return ReverseSplitting(adapter, network.tail, *arrays), largest_degree


def build(graph: Graph, progress: Progress = silent) -> Working:
    automaton = build_automaton(graph.network, long_runs(graph))
    turns = turns_of(graph, progress, also=automaton.first_edges)
    adapter = splitting_of(graph.network, metric_of(graph).edge_cost, turns, automaton)
    return SplitGraph(graph, adapter, partial(_histories, graph.node_count, turns.edge, automaton))
