"""Turn bans, the U-turn policy and turn costs as one table, with a row for each approach that has any."""

from typing import NamedTuple

import numpy as np

from explorer.graph.automaton import NONE, check_working_size
from explorer.graph.graph import CLOSED, Graph, Network
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods
from explorer.support.progress import Progress, silent

WORD = 64
# Where each of an approach's lists starts, or NONE. `run_at` points into the automaton of long runs.
ROW = np.dtype([("node", np.int32), ("forbidden_at", np.int32), ("price_at", np.int32), ("run_at", np.int32)])
# A kernel cannot be interrupted, so it returns after looking at this many turns: a twentieth of a second.
TURNS_A_SLICE = 20_000_000


@with_methods
class Turns(NamedTuple):
    """Exits are numbered from 0 at each node. `forbidden(e)` is a bit vector over them (thesis 4.3.5)."""

    row: np.ndarray  # int32, for each edge; NONE if every turn from it is free
    edge: np.ndarray  # int32, for each row
    rows: np.ndarray  # ROW
    forbidden: np.ndarray  # int64 words
    price: np.ndarray  # float64

    def forbids(self, forbidden_at: int, exit_number: int) -> bool:
        if forbidden_at == NONE:
            return False
        return (self.forbidden[natural(forbidden_at + (exit_number >> 6))] >> (exit_number & 63)) & 1 != 0

    def turn_cost(self, row: int, exit_number: int) -> float:
        """Infinite if the turn is banned."""
        if row == NONE:
            return 0.0
        lists = self.rows[natural(row)]
        if self.forbids(lists["forbidden_at"], exit_number):
            return np.inf
        return 0.0 if lists["price_at"] == NONE else self.price[natural(lists["price_at"] + exit_number)]


class UTurns(NamedTuple):
    """The exits that retrace each edge. They depend on the roads alone."""

    number: np.ndarray  # int32; more than one only where roads lie on top of each other
    last: np.ndarray  # int32: the last of them, if any


@inline
def retraces(network: Network, edge: int, following: int) -> bool:
    """Whether `following`, an exit of the edge's head, makes a U-turn."""
    if network.head[following] != network.tail[edge] or network.head[edge] == network.tail[edge]:
        return False
    first, points = network.shape_first, network.shape_points
    count = first[edge + 1] - first[edge]
    if count != first[following + 1] - first[following]:
        return False
    for step in range(count):
        there, back = first[edge] + step, first[following + 1] - 1 - step
        if points[there, 0] != points[back, 0] or points[there, 1] != points[back, 1]:
            return False
    return True


def empty_turns(network: Network, approaches: np.ndarray) -> Turns:
    """A table that forbids nothing, with a row for each marked edge."""
    edge = np.flatnonzero(approaches).astype(np.int32)
    row = np.full(len(network.head), NONE, np.int32)
    row[edge] = np.arange(len(edge), dtype=np.int32)
    rows = np.full(4 * len(edge), NONE, np.int32).view(ROW)
    rows["node"] = network.head[edge]
    return Turns(row, edge, rows, np.zeros(0, np.int64), np.zeros(0))


def find_uturns(network: Network, progress: Progress = silent) -> UTurns:
    edges = len(network.head)
    found = UTurns(np.zeros(edges, np.int32), np.empty(edges, np.int32))
    done = _find_uturns(network, found, 0)
    while done < edges:
        progress("Finding U-turns", done / edges)
        done = _find_uturns(network, found, done)
    return found


def build_turns(
    graph: Graph, progress: Progress = silent, also: np.ndarray | None = None, uturns: UTurns | None = None
) -> Turns:
    """Of the graph's runs of two edges. The edges in `also` get a row in any case."""
    network, bans, prices = graph.network, graph.bans, graph.prices
    ban_at = bans.first[:-1][bans.lengths == 2]
    is_turn_cost = (prices.lengths == 2) & (prices.cost > 0)
    price_at = prices.first[:-1][is_turn_cost]

    has_ban, has_price = np.zeros((2, graph.edge_count), np.bool_)
    has_ban[bans.edges[ban_at]] = True
    has_price[prices.edges[price_at]] = True
    never = graph.uturns == "never"
    if graph.uturns == "anywhere":
        uturns = None
    else:
        uturns = uturns or find_uturns(network, progress)
        has_ban |= (uturns.number > 0) & (never | (uturns.number < np.diff(network.first_out)[network.head]))

    has_row = has_ban | has_price
    if also is not None:
        has_row[also] = True
    turns = empty_turns(network, has_row)
    node = turns.rows["node"]
    exits = network.first_out[node + 1] - network.first_out[node]
    words = _lay_out(turns.rows["forbidden_at"], has_ban[turns.edge], (exits + WORD - 1) // WORD)
    entries = _lay_out(turns.rows["price_at"], has_price[turns.edge], exits)
    turns = turns._replace(forbidden=np.zeros(words, np.int64), price=np.zeros(entries))
    _enter_runs(network, turns, bans.edges, ban_at, prices.edges, price_at, prices.cost[is_turn_cost])

    done = 0
    while uturns and done < len(turns.edge):
        if done:
            progress("Banning U-turns", done / len(turns.edge))
        done = _ban_uturns(network, uturns, never, turns, done)
    return turns


def _lay_out(starts: np.ndarray, needed: np.ndarray, sizes: np.ndarray) -> int:
    """Put the needed lists end to end, and return their total size."""
    sizes = sizes[needed]
    check_working_size(total := int(sizes.sum(dtype=np.int64)))
    starts[needed] = np.cumsum(sizes, dtype=np.int32) - sizes
    return total


def forbidden_turns(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The approach and the exit of every turn that a turn ban or the policy forbids, in that order."""
    turns = build_turns(graph)
    rows = turns.rows[turns.rows["forbidden_at"] != NONE]
    approaches = turns.edge[turns.rows["forbidden_at"] != NONE]
    words = np.flatnonzero(turns.forbidden)
    bits = np.unpackbits(turns.forbidden[words].astype("<i8").view(np.uint8), bitorder="little")
    which, bit = np.divmod(np.flatnonzero(bits), WORD)
    row = rows["forbidden_at"].searchsorted(words[which], "right") - 1
    exit_number = (words[which] - rows["forbidden_at"][row]) * WORD + bit
    return approaches[row], (graph.network.first_out[rows["node"][row]] + exit_number).astype(np.int32)


@kernel
def _find_uturns(network: Network, found: UTurns, edge: int) -> int:
    """From this edge on, for one slice. Returns the edge to go on with."""
    work = 0
    while edge < len(network.head) and work < TURNS_A_SLICE:
        begin, end = network.first_out[network.head[edge]], network.first_out[network.head[edge] + 1]
        for following in range(begin, end):
            if retraces(network, edge, natural(following)):
                found.number[edge] += 1
                found.last[edge] = following
        work += end - begin
        edge += 1
    return edge


@inline
def _is_uturn(network: Network, uturns: UTurns, edge: int, following: int) -> bool:
    return following == uturns.last[edge] or (uturns.number[edge] > 1 and retraces(network, edge, following))


@inline
def _forbid(turns: Turns, forbidden_at: int, exit_number: int) -> None:
    turns.forbidden[forbidden_at + exit_number // WORD] |= 1 << (exit_number % WORD)


@kernel
def _enter_runs(
    network: Network,
    turns: Turns,
    ban_edges: np.ndarray,
    ban_at: np.ndarray,
    price_edges: np.ndarray,
    price_at: np.ndarray,
    cost: np.ndarray,
) -> None:
    for at in ban_at:
        lists = turns.rows[turns.row[ban_edges[at]]]
        _forbid(turns, lists["forbidden_at"], ban_edges[at + 1] - network.first_out[lists["node"]])
    for number, at in enumerate(price_at):
        lists = turns.rows[turns.row[price_edges[at]]]
        exit_number = price_edges[at + 1] - network.first_out[lists["node"]]
        turns.price[lists["price_at"] + exit_number] += cost[number]


@kernel
def _ban_uturns(network: Network, uturns: UTurns, never: bool, turns: Turns, row: int) -> int:
    """From this row on, for one slice. Returns the row to go on with."""
    work = 0
    while row < len(turns.edge) and work < TURNS_A_SLICE:
        edge = natural(turns.edge[row])
        node, forbidden_at = turns.rows[row]["node"], turns.rows[row]["forbidden_at"]
        begin, end = natural(network.first_out[node]), natural(network.first_out[node + 1])
        row += 1
        if not uturns.number[edge]:
            continue
        way_on = never
        following = begin
        while following < end and not way_on:
            is_open = network.access[following] != CLOSED and not turns.forbids(
                forbidden_at, following - begin
            )
            way_on = is_open and not _is_uturn(network, uturns, edge, following)
            following += 1
        if way_on:
            for following in range(
                begin if uturns.number[edge] > 1 else uturns.last[edge], uturns.last[edge] + 1
            ):
                if _is_uturn(network, uturns, edge, following):
                    _forbid(turns, forbidden_at, following - begin)
        work += end - begin
    return row
