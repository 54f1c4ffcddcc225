"""Several labels a node (Mehrfache Knotenaufnahme, thesis 4.3 and Figure 24).

Each queue entry carries the exits it may take, and each exit belongs to the entry that gets onto it
most cheaply, the turn included. Settled entries stay in their node's list: their exits are the visited
set of rule 2. Where turns cost something, a later and dearer entry can still win an exit from one of them.
"""

from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from explorer.engine.methods.turn_graph import Elements, TurnGraph, build_turn_graph
from explorer.engine.search.dijkstra import ends_search
from explorer.engine.search.heap import least_key
from explorer.engine.search.labels import (
    MADE,
    NONE,
    RELAXED,
    Labels,
    Queue,
    Scratch,
    add_label,
    grown,
    mark_settled,
    must_pause,
    next_slot,
    pop_label,
    restart,
)
from explorer.engine.search.searcher import ForwardSearcher, Searcher
from explorer.engine.search.terminals import Goals
from explorer.engine.search.trace import Trace, record
from explorer.engine.search.working import widest
from explorer.graph.graph import Graph
from explorer.graph.turns import WORD
from explorer.support.hints import natural, prefetch
from explorer.support.jit import inline, kernel, with_methods
from explorer.support.progress import Progress

_PER_LABEL = ("element", "older", "dropped_by", "first_word")


class ExitSets(NamedTuple):
    """A set of exits is a bit vector over its node's arcs, of as many words as that needs."""

    newest: np.ndarray  # int32, for each node: its latest entry, or NONE
    element: np.ndarray  # int32, for each label: its node, or its arc if that has a row of turns
    older: np.ndarray  # int32, for each label: the entry made before it at the same node
    dropped_by: np.ndarray  # int32, for each label: the entry that took its last exit
    first_word: np.ndarray  # int32, for each label and one more
    allowed: np.ndarray  # int64 words
    granted: np.ndarray  # what `allowed` was at first, for the trace
    headroom: int  # the most words that one step can need


class Claiming(Protocol):
    """Rules 1 to 3: which exits a new entry wins."""

    def claim(
        self, graph: TurnGraph, labels: Labels, sets: ExitSets, node: int, row: int, cost: float, at: int
    ) -> tuple[bool, bool]:
        """Write the set at word `at`. Returns whether any exit was won, and any from another entry."""

    def cost_of(self, graph: TurnGraph, element: int, arc: int) -> float:
        """The cost of the turn onto an exit that was won, plus that of the exit."""


@with_methods
class OnlyBans(NamedTuple):
    """The thesis's rule: an exit goes to the cheapest entry that may take it. It decides 64 exits at once."""

    unused: bool = False

    def claim(
        self, graph: TurnGraph, labels: Labels, sets: ExitSets, node: int, row: int, cost: float, at: int
    ) -> tuple[bool, bool]:
        exits = graph.first_out[node + 1] - graph.first_out[node]
        won = robbed = False
        for word in range((exits + WORD - 1) >> 6):
            left = exits - word * WORD
            allowed = -1 if left >= WORD else ~(-1 << left)
            if row != NONE:
                allowed &= ~_forbidden_word(graph, node, row, word)  # rule 1
            other = sets.newest[node]
            while other != NONE:
                entry = natural(other)
                theirs = natural(sets.first_word[entry] + word)
                if labels.cost[entry] <= cost:
                    allowed &= ~sets.allowed[theirs]  # rules 2 and 3
                elif sets.allowed[theirs] & allowed:  # an exit has one owner, so no cheaper entry holds these
                    sets.allowed[theirs] &= ~allowed
                    robbed = True
                other = sets.older[entry]
            sets.allowed[natural(at + word)] = sets.granted[natural(at + word)] = allowed
            won |= allowed != 0
        return won, robbed

    def cost_of(self, graph: TurnGraph, element: int, arc: int) -> float:
        return graph.cost[arc]


@inline
def _forbidden_word(graph: TurnGraph, node: int, row: int, word: int) -> int:
    forbidden_at = graph.turns.rows[natural(row)]["forbidden_at"]
    if node < graph.road_nodes:
        return graph.turns.forbidden[natural(forbidden_at + word)]
    begin = graph.first_out[node] + word * WORD  # a split node may lack exits, so its bits lie elsewhere
    bits = 0
    for number in range(min(WORD, graph.first_out[node + 1] - begin)):
        if graph.turns.forbids(forbidden_at, graph.edge[begin + number] - graph.first_exit(node)):
            bits |= 1 << number
    return bits


@with_methods
class TurnCosts(NamedTuple):
    """An exit goes to the entry with the least cost plus turn cost, where a ban costs infinity."""

    unused: bool = False

    def claim(
        self, graph: TurnGraph, labels: Labels, sets: ExitSets, node: int, row: int, cost: float, at: int
    ) -> tuple[bool, bool]:
        begin, end = graph.first_out[node], graph.first_out[node + 1]
        first_exit = graph.first_exit(node)
        for word in range((end - begin + WORD - 1) >> 6):
            sets.allowed[at + word] = sets.granted[at + word] = 0
        won = robbed = False
        for number in range(end - begin):
            exit_number = graph.edge[natural(begin + number)] - first_exit
            ours = cost + graph.turns.turn_cost(row, exit_number)
            if ours + graph.cost[natural(begin + number)] == np.inf:
                continue
            word, bit = number >> 6, 1 << (number & 63)
            owner = sets.newest[node]
            while owner != NONE and not sets.allowed[natural(sets.first_word[natural(owner)] + word)] & bit:
                owner = sets.older[natural(owner)]
            if owner != NONE:
                owner_row = graph.unfold(sets.element[owner])[1]
                if labels.cost[owner] + graph.turns.turn_cost(owner_row, exit_number) <= ours:
                    continue
                sets.allowed[sets.first_word[owner] + word] ^= bit
                robbed = True
            sets.allowed[natural(at + word)] |= bit
            sets.granted[natural(at + word)] |= bit
            won = True
        return won, robbed

    def cost_of(self, graph: TurnGraph, element: int, arc: int) -> float:
        node, row = graph.unfold(element)
        return graph.turns.turn_cost(row, graph.edge[arc] - graph.first_exit(node)) + graph.cost[arc]


@inline
def _drop_empty(goals: Goals, sets: ExitSets, node: int, words: int, label: int) -> None:
    """An entry that has lost its last exit leaves the queue, unless it has arrived."""
    other = sets.newest[node]
    while other != NONE:
        remaining = 0
        for word in range(words):
            remaining |= sets.allowed[sets.first_word[other] + word]
        if not remaining and sets.dropped_by[other] == NONE and not goals.marked[sets.element[other]]:
            sets.dropped_by[other] = label
        other = sets.older[other]


class Search(NamedTuple):
    graph: TurnGraph
    claiming: Claiming
    goals: Goals
    labels: Labels
    queue: Queue
    sets: ExitSets


@inline
def _offer(search: Search, node: int, row: int, element: int, cost: float, parent: int, edge: int) -> None:
    """Lines 33 to 43 of Figure 24."""
    graph, claiming, goals, labels, queue, sets = search
    if (
        cost >= labels.best[node] and not goals.marked[element]
    ):  # an entry that may take any exit is no dearer
        return
    label = natural(labels.counts[MADE])
    at = natural(sets.first_word[label])
    won, robbed = claiming.claim(graph, labels, sets, node, row, cost, at)
    if not won and not goals.marked[element]:
        return
    words = (graph.first_out[node + 1] - graph.first_out[node] + WORD - 1) >> 6
    if robbed:
        _drop_empty(goals, sets, node, words, label)
    add_label(labels, queue, node, cost, cost, parent, edge)
    sets.element[label] = element
    sets.older[label] = sets.newest[node]
    sets.dropped_by[label] = NONE
    sets.first_word[label + 1] = at + words
    sets.newest[node] = label
    if row == NONE:
        labels.best[node] = min(labels.best[node], cost)
    graph.expect(node)


@kernel
def _begin(search: Search, starts: np.ndarray) -> None:
    restart(search.labels, search.queue)
    for start in starts:
        element = natural(start["state"])
        node, row = search.graph.unfold(element)
        _offer(search, node, row, element, start["cost"], NONE, NONE)


@kernel
def _advance(search: Search, stop_at: int) -> bool:
    graph, claiming, goals, labels, queue, sets = search
    while least_key(queue.keys) < goals.bound[0]:
        words_used = sets.first_word[natural(labels.counts[MADE])]
        if must_pause(labels, stop_at) or words_used + sets.headroom > len(sets.allowed):
            return False
        label = natural(pop_label(queue))
        if sets.dropped_by[label] != NONE:
            continue
        mark_settled(labels, label)
        element = natural(sets.element[label])
        if ends_search(goals, labels, label, element):
            break
        upcoming = next_slot(labels, queue)
        prefetch(labels.best, upcoming)
        prefetch(sets.newest, upcoming)
        prefetch(goals.marked, upcoming)
        node, so_far = natural(labels.slot[label]), labels.cost[label]
        begin = natural(graph.first_out[node])
        at = natural(sets.first_word[label])
        relaxed = 0
        for number in range(graph.first_out[node + 1] - begin):
            if (sets.allowed[natural(at + (number >> 6))] >> (number & 63)) & 1:
                arc = natural(begin + number)
                cost = so_far + claiming.cost_of(graph, element, arc)
                head = natural(graph.head[arc])
                _offer(search, head, graph.row[arc], graph.element_after(arc), cost, label, graph.edge[arc])
                relaxed += 1
        labels.counts[RELAXED] += relaxed
    return True


@kernel
def _forget(labels: Labels, newest: np.ndarray) -> None:
    for label in range(labels.counts[MADE]):
        newest[labels.slot[label]] = NONE
        labels.best[labels.slot[label]] = np.inf


class MultiLabelSearcher(ForwardSearcher):
    def __init__(self, roads: Graph, graph: TurnGraph) -> None:
        self._graph = graph
        nodes, degree = len(graph.road_node), widest(graph.first_out)
        self._most_words = (degree + WORD - 1) // WORD
        # Without turn costs no arc is relaxed twice, so this seldom has to grow.
        super().__init__(Elements(roads, graph), Scratch(nodes, degree, capacity=len(graph.head) + nodes))
        room = len(self._scratch.labels.slot) + 1
        self._sets = ExitSets(
            newest=np.full(nodes, NONE, np.int32),
            element=np.empty(room, np.int32),
            older=np.empty(room, np.int32),
            dropped_by=np.empty(room, np.int32),
            first_word=np.zeros(room, np.int32),
            allowed=np.empty(room, np.int64),
            granted=np.empty(room, np.int64),
            headroom=degree * self._most_words,
        )
        has_closed_roads = graph.cost.max(initial=0) == np.inf
        self._claiming: Claiming = TurnCosts() if len(graph.turns.price) or has_closed_roads else OnlyBans()

    def _make_room(self, words: int) -> None:
        """Grow the sets to hold as many labels as the scratch arrays do, and this many more words."""
        sets, labels = self._sets, self._scratch.labels
        made = labels.counts.item(MADE)
        used = sets.first_word.item(made)
        larger: dict = {}
        if len(sets.older) <= len(labels.slot):
            larger |= {
                name: grown(getattr(sets, name), len(labels.slot) + 1, made + 1) for name in _PER_LABEL
            }
        if used + words > len(sets.allowed):
            larger |= {
                name: grown(getattr(sets, name), 2 * (used + words), used) for name in ("allowed", "granted")
            }
        if larger:
            self._sets = sets._replace(**larger)

    def _search(self, goals: Goals) -> Search:
        scratch = self._scratch
        return Search(self._graph, self._claiming, goals, scratch.labels, scratch.queues[0], self._sets)

    def _begin(self, starts: np.ndarray, goals: Goals) -> None:
        self._make_room(len(starts) * self._most_words)
        _begin(self._search(goals), starts)

    def _advance(self, goals: Goals, stop_at: int) -> bool:
        self._make_room(self._sets.headroom)
        return _advance(self._search(goals), stop_at)

    def _forget(self) -> None:
        _forget(self._scratch.labels, self._sets.newest)

    def _state_of(self, label: int) -> int:
        return self._sets.element.item(label)

    def queued_as(self, state: int) -> int:
        return self._graph.unfold(state)[0]

    def trace(self) -> Trace:
        graph, sets = self._graph, self._sets
        trace = record(self._scratch.labels, graph.road_node.take)
        state = trace.state
        first_word = sets.first_word[: len(state) + 1].copy()
        granted = sets.granted[: first_word[-1]].copy()

        def bits(label: int) -> int:
            words = granted[first_word[label] : first_word[label + 1]]
            return int.from_bytes(words.astype("<i8").tobytes(), "little")

        def allowed_exits(label: int, made: int) -> list[int]:
            allowed, node = bits(label), state[label]
            for later in (label + 1 + np.flatnonzero(state[label + 1 : made] == node)).tolist():
                allowed &= ~bits(later)
            exits = graph.edge[graph.first_out[node] : graph.first_out[node + 1]].tolist()
            return [edge for number, edge in enumerate(exits) if allowed >> number & 1]

        trace.dropped_by = sets.dropped_by[: len(state)].copy()
        trace.allowed_exits = allowed_exits
        trace.exact_state = sets.element[: len(state)].copy()
        trace.arcs = partial(self._driven_arcs, graph.first_out)
        return trace

    def size(self) -> tuple[int, int]:
        return len(self._graph.road_node), len(self._graph.head)


def build(graph: Graph, progress: Progress) -> Searcher:
    return MultiLabelSearcher(graph, build_turn_graph(graph, progress))
