"""A search's queues as tables: what waits, which side goes next and why, and the best route so far."""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.search.trace import Search
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries, ways
from explorer.model.steps.entries import EntryKind
from explorer.model.steps.ways import TurnRule, Way
from explorer.support.text import number, plural

_SIDES = ("Forward", "Backward")
_TIE = "it wins a tie"


class QueueTable(NamedTuple):
    name: str  # "Queue", "Forward" or "Backward"
    size: int
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]  # of the first entries
    order: str = ""  # of the rows, in words, where there is room to say it
    is_next: bool = False  # whether the next step takes its first row

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [f"{self.name}: {plural(self.size, 'entry', 'entries')}", self.order]))


def running_search(search: PaneSearch, position: int) -> Search:
    """Returns the one of the trip's searches whose queue stands at this position."""
    return [part for part in search.trace.searches if part.first_step <= position][-1]


def rank_of(search: PaneSearch, label: int) -> int | None:
    """Returns the entry's rank, counted from 1, if it has one."""
    ranks = entries.search_of(search, label).trace.rank
    if ranks is None or entries.kind_of(search, label) == EntryKind.DUMMY:
        return None
    return ranks.item(search.trace.state[label]) + 1


def waiting(search: PaneSearch, position: int, backward: bool) -> np.ndarray:
    """Returns one side's waiting labels, in the order in which they are due."""
    trace, part = search.trace, running_search(search, position)
    labels = trace.queue_at(position)
    labels = labels[trace.backward[labels] == backward]
    if ways.turn_rule(search.options) == TurnRule.LOWEST_RANK and part.trace.rank is not None:
        too_dear = trace.cost[labels] >= ways.bound_at(search, part, position)
        return labels[np.lexsort((part.trace.rank[trace.state[labels]], too_dear))]
    return labels[np.lexsort((trace.settled_at[labels], trace.key[labels]))]


def queue_tables(
    search: PaneSearch, position: int, most: int, conceal_order: bool = False
) -> list[QueueTable]:
    """Returns a table for each side. The order would give the answer away to a student who predicts."""
    trace, columns = search.trace, _columns(search)
    is_two_sided = ways.turn_rule(search.options) != TurnRule.FORWARD_ONLY
    order = "by name" if conceal_order else "" if is_two_sided else "next first"
    tables = []
    for side, name in enumerate(_SIDES if is_two_sided else ("Queue",)):
        labels = waiting(search, position, bool(side))
        rows = [_row(search, label, position, columns) for label in labels[:most].tolist()]
        is_next = position < trace.steps and trace.backward.item(trace.taken[position]) == side
        if conceal_order:
            rows.sort(key=lambda row: row[1])
            is_next = False
        tables.append(QueueTable(name, len(labels), ("Cost", "Entry", *columns), rows, order, is_next))
    return tables


def whose_turn(search: PaneSearch, position: int) -> str:
    """Returns which of two sides takes the next step, and why; empty if there is no such choice."""
    trace, rule = search.trace, ways.turn_rule(search.options)
    if rule == TurnRule.FORWARD_ONLY or position >= trace.steps or entries.stands_still(search):
        return ""
    label = trace.taken.item(position)
    backward = trace.backward.item(label)
    own, other = (waiting(search, position, side) for side in (backward, not backward))
    if entries.kind_of(search, label) == EntryKind.DUMMY:
        reason = "the dummies go first"
    elif not len(other):
        reason = "the other queue is empty"
    elif rule == TurnRule.SHORTER_QUEUE:
        reason = "its queue is shorter" if len(own) < len(other) else _TIE
    elif rule == TurnRule.CHEAPER_HEAD:
        reason = "its head is cheaper" if trace.key[label] < trace.key[other[0]] else _TIE
    else:
        reason = "it has the lowest rank"
    return f"{_SIDES[backward]} is next: {reason}."


def _columns(search: PaneSearch) -> tuple[str, ...]:
    """Returns the headings after the cost and the name."""
    if search.trace.allowed_exits:
        return ("Allowed exits",)
    if ways.is_steered(search.options):
        return ("Estimate", "Sum")
    return () if search.trace.searches[0].trace.rank is None else ("Rank",)


def _row(search: PaneSearch, label: int, position: int, columns: tuple[str, ...]) -> tuple[str, ...]:
    trace = search.trace
    named = (number(trace.cost.item(label)), entries.title(search, label))
    if trace.allowed_exits:
        exits = trace.allowed_exits(label, trace.made_by(position))
        return (*named, "{" + entries.edge_names(search.graph, exits, ", ") + "}")
    if ways.is_steered(search.options):
        return (*named, number(estimate_of(search, label)), number(trace.key.item(label)))
    return (*named, str(rank_of(search, label) or "")) if columns else named


def estimate_of(search: PaneSearch, label: int) -> float:
    """Returns what was added to the entry's cost, without the margin that guards it against rounding."""
    key, cost = search.trace.key.item(label), search.trace.cost.item(label)
    return 0.0 if math.isclose(key, cost, rel_tol=1e-8) else key - cost


def way_sum(search: PaneSearch, way: Way) -> str:
    """Returns "4 + 3 = 7", with the forward part first."""
    trace = search.trace
    own = trace.cost.item(way.label)
    rest = way.cost - own if way.other_label < 0 else trace.cost.item(way.other_label)
    parts = (rest, own) if trace.backward[way.label] else (own, rest)
    return f"{number(parts[0])} + {number(parts[1])} = {number(way.cost)}"


def best_so_far(search: PaneSearch, position: int) -> str:
    """Returns a line on the best route yet; empty for a search that ends with the first one it finds."""
    part = running_search(search, position)
    known = [way for way in ways.ways_of(search, part) if way.position <= position]
    bound = ways.bound_at(search, part, position)
    if ways.turn_rule(search.options) == TurnRule.FORWARD_ONLY:
        return f"Cost to beat: {number(bound)}" if bound < math.inf and position < search.trace.steps else ""
    if known:
        return f"Best meeting: {entries.title(search, known[-1].label)}, {way_sum(search, known[-1])}"
    return "No meeting yet" + f"; cost to beat: {number(bound)}" * (bound < math.inf)
