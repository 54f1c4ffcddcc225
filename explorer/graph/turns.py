"""Turn bans, the U-turn policy and turn costs as one table, with a row for each approach that has any."""

from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import among
from explorer.graph.automaton import NONE, check_working_size
from explorer.graph.bans import Bans
from explorer.graph.graph import OPEN, Graph, Network
from explorer.graph.prices import Prices
from explorer.support.hints import natural
from explorer.support.jit import inline, kernel, with_methods
from explorer.support.progress import Progress, silent, sweep

WORD = 64
# Where each of an approach's lists starts, or NONE. `run_at` points into the automaton of long runs.
ROW = np.dtype([("node", np.int32), ("forbidden_at", np.int32), ("price_at", np.int32), ("run_at", np.int32)])
# A kernel cannot be interrupted, so it returns after looking at this many turns: a twentieth of a second.
TURNS_A_SLICE = 20_000_000
_ROW, _BANS, _PRICES = 1, 2, 4  # what an approach needs: just a row, or one with these lists
_LAST_START = np.iinfo(np.int32).max  # a table that goes beyond is refused


@with_methods
class Turns(NamedTuple):
    """The table. Exits count from 0 at each node; `forbidden(e)` is a bit vector over them (thesis 4.3.5)."""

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
    return _laid_out(network, approaches * np.uint8(_ROW))


def find_uturns(network: Network, progress: Progress = silent) -> UTurns:
    edges = len(network.head)
    found = UTurns(np.zeros(edges, np.int32), np.empty(edges, np.int32))
    sweep("Finding U-turns", edges, partial(_find_uturns, network, found), progress)
    return found


def build_turns(
    graph: Graph, progress: Progress = silent, also: np.ndarray | None = None, uturns: UTurns | None = None
) -> Turns:
    """The table of the graph's runs of two edges. The edges in `also` get a row in any case."""
    network, bans, prices = graph.network, graph.bans, graph.prices
    never = graph.uturns == "never"
    needs = np.zeros(graph.edge_count, np.uint8)
    if also is not None:
        needs[also] = _ROW
    _mark_runs(bans, prices, needs)
    if graph.uturns == "anywhere":
        uturns = None
    else:
        uturns = uturns or find_uturns(network, progress)
        if not never and len(graph.turning_places):
            has_room = among(network.node_ids, graph.turning_places)[network.head]
            uturns = uturns._replace(number=np.where(has_room, np.int32(0), uturns.number))
        _mark_uturns(network, uturns, never, needs)
    turns = _laid_out(network, needs)
    _enter_runs(network, turns, bans, prices)
    if uturns:
        ban_from = partial(_ban_uturns, network, uturns, never, turns)
        sweep("Banning U-turns", len(turns.edge), ban_from, progress)
    return turns


def with_approaches_redone(
    turns: Turns, graph: Graph, approaches: np.ndarray, uturns: UTurns | None
) -> Turns | None:
    """Returns the graph's table, given one that is right but for what these approaches forbid.

    It shares all else with that one. Returns nothing if an approach gains or loses its row.
    """
    network, never = graph.network, graph.uturns == "never"
    starting = [ban for edge in approaches.tolist() for ban in graph.bans.starting_with(edge)]
    bans = graph.bans.select(np.array(starting, np.int64))
    nodes = network.head[approaches]
    exits = network.first_out[nodes + 1] - network.first_out[nodes]
    number = uturns.number[approaches] if uturns else np.zeros(len(approaches), np.int32)
    obeys_policy = (number > 0) & (
        never | ((number < exits) & ~among(network.node_ids[nodes], graph.turning_places))
    )
    has_bans = obeys_policy | among(approaches, bans.first_edges[bans.lengths == 2])
    rows = turns.row[approaches]
    if np.any(has_bans & (rows == NONE)):
        return None
    free = turns.rows[rows[~has_bans & (rows != NONE)]]
    if np.any((free["price_at"] == NONE) & (free["run_at"] == NONE)):
        return None
    turns = turns._replace(forbidden=turns.forbidden.copy())
    for approach, exit_count, needs_list in zip(approaches.tolist(), exits.tolist(), has_bans, strict=True):
        words = (exit_count + WORD - 1) // WORD if needs_list else 0
        turns = _with_nothing_forbidden(turns, approach, words)
    _enter_runs(network, turns, bans, Prices())
    if uturns:
        chosen = turns._replace(edge=approaches[obeys_policy], rows=turns.rows[rows[obeys_policy]])
        sweep(
            "Banning U-turns", len(chosen.edge), partial(_ban_uturns, network, uturns, never, chosen), silent
        )
    return turns


def _with_nothing_forbidden(turns: Turns, approach: int, words: int) -> Turns:
    """Returns the table with an empty list of so many words for the approach. It may clear one in place."""
    row = turns.row[approach]
    start = NONE if row == NONE else turns.rows["forbidden_at"][row]
    if (start != NONE) == (words > 0):
        turns.forbidden[start : start + words] = 0
        return turns
    rows = turns.rows.view(np.int32).copy().view(ROW)  # NumPy copies records slowly
    # The copies further into a long run share the list of their last edge.
    rows["forbidden_at"][turns.edge == approach] = len(turns.forbidden) if words else NONE
    return turns._replace(rows=rows, forbidden=np.append(turns.forbidden, np.zeros(words, np.int64)))


def _laid_out(network: Network, needs: np.ndarray) -> Turns:
    """A table that forbids and charges nothing yet, with room for what each edge needs."""
    count = np.count_nonzero(needs)
    row, edge, rows = np.empty(len(needs), np.int32), np.empty(count, np.int32), np.empty(count, ROW)
    words, entries = _lay_out_rows(network, needs, row, edge, rows)
    check_working_size(max(words, entries))
    return Turns(row, edge, rows, np.zeros(words, np.int64), np.zeros(entries))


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
    """Find the U-turns after each edge from this one on, for one slice. Returns the next edge."""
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


@inline
def _is_turn(first: np.ndarray, run: int) -> bool:
    return first[run + 1] - first[run] == 2


@kernel
def _mark_runs(bans: Bans, prices: Prices, needs: np.ndarray) -> None:
    for ban in range(len(bans.first) - 1):
        if _is_turn(bans.first, ban):
            needs[bans.edges[bans.first[ban]]] |= _BANS
    for price in range(len(prices.cost)):
        if _is_turn(prices.first, price) and prices.cost[price] > 0:
            needs[prices.edges[prices.first[price]]] |= _PRICES


@kernel
def _mark_uturns(network: Network, uturns: UTurns, never: bool, needs: np.ndarray) -> None:
    for edge, number in enumerate(uturns.number):
        node = natural(network.head[edge])
        if number and (never or number < network.first_out[node + 1] - network.first_out[node]):
            needs[edge] |= _BANS


@kernel
def _lay_out_rows(
    network: Network, needs: np.ndarray, row: np.ndarray, row_edge: np.ndarray, rows: np.ndarray
) -> tuple[int, int]:
    """Put the rows' lists end to end. Returns how many words and prices they take."""
    count = words = entries = 0
    for edge, need in enumerate(needs):
        row[edge] = count if need else NONE
        if not need:
            continue
        node = natural(network.head[edge])
        exits = int(network.first_out[node + 1] - network.first_out[node])
        row_edge[count] = edge
        lists = rows[count]
        lists["node"] = node
        lists["forbidden_at"] = lists["price_at"] = lists["run_at"] = NONE
        if need & _BANS:
            lists["forbidden_at"] = min(words, _LAST_START)
            words += (exits + WORD - 1) // WORD
        if need & _PRICES:
            lists["price_at"] = min(entries, _LAST_START)
            entries += exits
        count += 1
    return words, entries


@kernel
def _enter_runs(network: Network, turns: Turns, bans: Bans, prices: Prices) -> None:
    for ban in range(len(bans.first) - 1):
        if _is_turn(bans.first, ban):
            at = bans.first[ban]
            lists = turns.rows[turns.row[bans.edges[at]]]
            _forbid(turns, lists["forbidden_at"], bans.edges[at + 1] - network.first_out[lists["node"]])
    for price in range(len(prices.cost)):
        if _is_turn(prices.first, price) and prices.cost[price] > 0:
            at = prices.first[price]
            lists = turns.rows[turns.row[prices.edges[at]]]
            exit_number = prices.edges[at + 1] - network.first_out[lists["node"]]
            turns.price[lists["price_at"] + exit_number] += prices.cost[price]


@kernel
def _ban_uturns(network: Network, uturns: UTurns, never: bool, turns: Turns, row: int) -> int:
    """Apply the U-turn policy from this row on, for one slice. Returns the next row."""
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
            is_open = network.access[following] == OPEN and not turns.forbids(forbidden_at, following - begin)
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
