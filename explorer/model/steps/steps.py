"""What one step of a search did, read from its trace."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, SPEEDUPS
from explorer.engine.search.labels import NONE
from explorer.graph import rules
from explorer.graph.graph import CLOSED
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.entries import EntryKind, kind_of, lookback

_MOST_EXITS = 100
_STEPS_A_SLICE = 50_000


class ExitOutcome(Enum):
    QUEUED = auto()
    USELESS = auto()  # no better than what is known, or ruled out by a speed-up
    REFUSED = auto()  # by a ban
    CLOSED = auto()
    NOT_ITS_EXIT = auto()  # it belongs to a cheaper label of the node


class SearchEnd(Enum):
    """How a step ends its search, if it does."""

    GOES_ON = auto()
    ARRIVED = auto()
    UNBEATABLE = auto()  # a route is known, and nothing in the queue can beat it
    EXHAUSTED = auto()


class TriedExit(NamedTuple):
    edge: int  # below NONE for a shortcut; NONE for an arc to a dummy node
    outcome: ExitOutcome
    label: int = NONE  # the entry that it gave
    ban: rules.Breach | None = None  # with another outcome than REFUSED, the method ignores it
    turn_cost: float = 0.0  # as the method counts it


class Step(NamedTuple):
    label: int  # the one that was taken
    tried: list[TriedExit]
    ending: SearchEnd
    leg: int


def step_at(search: PaneSearch, position: int) -> Step:
    """Returns the step that leads to this position, which is at least 1."""
    trace = search.trace
    label = trace.taken.item(position - 1)
    searches = trace.searches
    number = sum(part.first_step < position for part in searches) - 1
    leg = searches[number].leg
    later_legs = [part for part in searches if part.leg > leg]
    children = [child for child in trace.children(position) if trace.parent[child] == label]
    if position < (later_legs[0].first_step if later_legs else trace.steps):
        ending = SearchEnd.GOES_ON
    elif not later_legs and not search.result.found:
        ending = SearchEnd.EXHAUSTED
    elif not search.is_two_sided and _is_goal(search, label, leg):
        return Step(label, [], SearchEnd.ARRIVED, leg)
    else:
        ending = SearchEnd.UNBEATABLE
    return Step(label, _tried(search, label, children, trace.made_by(position - 1)), ending, leg)


def goes_by_rank(search: PaneSearch) -> bool:
    """Returns whether the query follows a prepared order, not costs, as a repairable hierarchy's does."""
    return SPEEDUPS[search.options.speedup].repairs


def _is_goal(search: PaneSearch, label: int, leg: int) -> bool:
    """Returns whether a label stands on the node at which the leg ends."""
    result = search.result
    if not result.found:
        return False
    if kind_of(search, label) == EntryKind.DUMMY or not len(result.edge_numbers):
        return True
    end = result.legs[leg]
    if not end.end or end.last_fraction < 1:
        return False
    return bool(search.trace.node[label] == search.graph.network.head[result.edge_numbers[end.end - 1]])


def refusals(search: PaneSearch, label: int) -> dict[int, rules.Breach]:
    """Returns the exits that bans close to this label, whether or not the method obeys them."""
    graph, trace = search.graph, search.trace
    if trace.backward[label] or not (driven := trace.path_to(label, lookback(graph))):
        return {}
    exits = graph.exits(trace.node[label])[:_MOST_EXITS]
    return {edge: ban for edge in exits if (ban := rules.refusal(graph, driven, edge, graph.uturns))}


def _tried(search: PaneSearch, label: int, children: list[int], made: int) -> list[TriedExit]:
    graph, trace = search.graph, search.trace
    if trace.backward[label] or kind_of(search, label) == EntryKind.DUMMY:
        shown = children[:_MOST_EXITS]
        return [TriedExit(trace.edge.item(child), ExitOutcome.QUEUED, child) for child in shown]
    ignores_bans = METHODS[search.options.method].ignores_bans
    queued = {trace.edge.item(child): child for child in children}
    owned = trace.allowed_exits(label, made) if trace.allowed_exits else None
    refused = refusals(search, label)
    driven = trace.path_to(label, lookback(graph))
    tried = []
    for edge in list(dict.fromkeys([*queued, *graph.exits(trace.node[label])[:_MOST_EXITS]]))[:_MOST_EXITS]:
        if edge in queued:
            outcome = ExitOutcome.QUEUED
        elif graph.network.access[edge] == CLOSED:
            outcome = ExitOutcome.CLOSED
        elif edge in refused and not ignores_bans:
            outcome = ExitOutcome.REFUSED
        elif owned is not None and edge not in owned:
            outcome = ExitOutcome.NOT_ITS_EXIT
        else:
            outcome = ExitOutcome.USELESS
        turn_cost = 0.0 if ignores_bans or edge < 0 else _turn_cost(search, driven, edge)
        tried.append(TriedExit(edge, outcome, queued.get(edge, NONE), refused.get(edge), turn_cost))
    return sorted(tried, key=lambda each: (each.edge < 0, each.edge))


def _turn_cost(search: PaneSearch, driven: list[int], edge: int) -> float:
    if not search.graph.prices.size:
        return 0.0
    charged = rules.charges(search.graph, [*driven, edge])
    return sum(charge.cost for charge in charged if charge.start + len(charge.edges) > len(driven))


def queue_head(search: PaneSearch, position: int, most: int) -> np.ndarray:
    """Returns the waiting labels that will be taken first."""
    trace = search.trace
    waiting = trace.queue_at(position)
    if goes_by_rank(search):
        return waiting[np.argsort(trace.settled_at[waiting], kind="stable")[:most]]
    return waiting[np.lexsort((trace.settled_at[waiting], trace.key[waiting]))[:most]]


def next_blocked_turn(search: PaneSearch, position: int) -> int | None:
    """Returns the next position whose step meets a ban, other than one of the U-turn policy."""
    graph, trace = search.graph, search.trace
    before_a_ban = np.zeros(graph.edge_count + 1, bool)
    before_a_ban[graph.bans.edges[graph.bans.first[1:] - 2]] = True
    for start in range(position, trace.steps, _STEPS_A_SLICE):
        labels = trace.taken[start : start + _STEPS_A_SLICE]
        for at in np.flatnonzero(before_a_ban[trace.edge[labels].clip(min=NONE)]).tolist():
            if any(ban.ban != rules.POLICY for ban in refusals(search, labels.item(at)).values()):
                return start + at + 1
    return None


def next_settling(search: PaneSearch, node: int, position: int) -> int | None:
    """Returns the next position at which the node is settled, starting over at the end."""
    trace = search.trace
    times = np.sort(trace.settled_at[trace.node == node])
    times = times[times <= trace.steps]
    return int(times[times.searchsorted(position, "right") % len(times)]) if len(times) else None
