"""The game of saying what a search settles next."""

import math

from explorer.engine.search.labels import NONE
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries
from explorer.model.steps.step_facts import live_labels
from explorer.model.steps.ways import TurnRule, is_steered, turn_rule
from explorer.support.text import number


class Prediction:
    """Keeps the score. A step counts as right only if its first guess was."""

    def __init__(self) -> None:
        self.right = 0
        self.asked = 0
        self.remark = ""
        self._missed_at: int | None = None

    def guess(self, search: PaneSearch, position: int, node: int, edge: int | None = None) -> bool:
        """Returns whether an entry on this node is settled next, or ties with it. `edge` picks one entry."""
        trace = search.trace
        actual = trace.taken.item(position)
        there = [
            label
            for label in live_labels(search, entries.labels_on(search, node), position)
            if edge is None or entries.road_of(search, label) in (edge, NONE)
        ]
        waiting = [label for label in there if trace.settled_at[label] > position]
        is_right = actual in waiting or (trace.node[actual] == node and edge is None)
        tied = [label for label in waiting if _is_tie(search, label, actual) and not _goes_by_rank(search)]
        if is_right:
            self.remark = f"Right: {entries.title(search, actual)}, at {number(trace.cost.item(actual))}."
        elif tied:
            names = entries.title(search, tied[0]), entries.title(search, actual)
            self.remark = (
                "Right, it is a tie: {} is as cheap, but the queue happens to take {} first.".format(*names)
            )
        else:
            self.remark = _why_wrong(search, actual, there, waiting)
        if self._missed_at != position:
            self.asked += 1
            self.right += bool(is_right or tied)
        self._missed_at = None if is_right or tied else position
        return bool(is_right or tied)

    @property
    def score(self) -> str:
        return f"{self.right} of {self.asked} right at the first try" if self.asked else ""


def _goes_by_rank(search: PaneSearch) -> bool:
    return turn_rule(search.options) == TurnRule.LOWEST_RANK


def _is_tie(search: PaneSearch, label: int, actual: int) -> bool:
    trace = search.trace
    return trace.backward[label] == trace.backward[actual] and math.isclose(
        trace.key[label], trace.key[actual]
    )


def _why_wrong(search: PaneSearch, actual: int, there: list[int], waiting: list[int]) -> str:
    trace = search.trace
    if not waiting:
        if there:
            return f"No: {entries.title(search, there[0])} is settled already."
        return "No: that is not in the queue yet."
    label = min(waiting, key=trace.key.item)
    if _goes_by_rank(search):
        return "No: this search goes by its prepared order, not by cost, and another ranks lower."
    if trace.backward[label] != trace.backward[actual]:
        return "No: it is the other side's turn."
    measure = " with its estimate" if is_steered(search.options) else ""
    waits = f"{entries.title(search, label)} waits at {number(trace.key.item(label))}{measure}"
    return f"No: {waits}, and something cheaper is in the queue."


def question(search: PaneSearch, position: int) -> str:
    if position >= search.trace.steps:
        return "The search is over."
    is_road = entries.kind_of(search, search.trace.taken.item(position)) == entries.EntryKind.ROAD
    both = search.options.queues == "nodes-and-edges"
    return f"Click the {'node or road' if both else 'road' if is_road else 'node'} that is settled next."
