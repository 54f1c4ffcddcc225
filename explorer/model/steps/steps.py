"""What one step of a search did, read from its trace."""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS
from explorer.engine.metric import metric_of
from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import Arc, Search
from explorer.graph import rules
from explorer.graph.graph import CLOSED
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries, ways
from explorer.model.steps.entries import EntryKind
from explorer.model.steps.ways import TurnRule, Way
from explorer.support.memo import memo_by

_MOST_EXPLAINED = 100  # exits without an arc
_STEPS_A_SLICE = 50_000
_ROUNDING = 1e-9


class ExitOutcome(Enum):
    QUEUED = auto()
    NO_BETTER = auto()  # than what is known
    RULED_OUT = auto()  # by a speed-up, although it is better
    REFUSED = auto()  # by a ban
    CLOSED = auto()
    DESTINATION_ONLY = auto()  # it would return from such roads, which no search does by itself
    NOT_ITS_EXIT = auto()  # another label of the node holds it
    DOWNWARD = auto()  # in rank
    LEFT_OUT = auto()  # of the graph that a speed-up has prepared


class SearchEnd(Enum):
    """How a step ends its search, if it does."""

    GOES_ON = auto()
    ARRIVED = auto()
    UNBEATABLE = auto()  # a route is known, and nothing in the queue can beat it
    EXHAUSTED = auto()


class TriedExit(NamedTuple):
    edge: int  # below NONE for a shortcut; NONE for an arc of a dummy node
    outcome: ExitOutcome
    head: int = NONE  # the state that it leads to, if it was followed
    cost: float = 0.0  # of its arc, the turns included
    turn_cost: float = 0.0
    label: int = NONE  # the entry that it gave, or that it did not beat
    ban: rules.Breach | None = None  # with another outcome than REFUSED, the method ignores it


class Stall(NamedTuple):
    """A state of higher rank reaches the one that was taken more cheaply, so no best route climbs on."""

    label: int
    arc_cost: float


class Step(NamedTuple):
    label: int  # the one that was taken
    tried: list[TriedExit]
    ending: SearchEnd
    part: Search
    ways: list[Way]  # the better routes that it found
    stall: Stall | None = None


@memo_by(int, keep=4)
def step_at(search: PaneSearch, position: int) -> Step:
    """Returns the step that leads to this position, which is at least 1."""
    trace = search.trace
    label = trace.taken.item(position - 1)
    part = entries.search_of(search, label)
    if entries.stands_still(search):
        return Step(label, [], SearchEnd.ARRIVED, part, [])
    found = [way for way in ways.ways_of(search, part) if way.position == position]
    ending = _ending(search, part, position)
    if ending == SearchEnd.ARRIVED:
        return Step(label, [], ending, part, found)
    if stall := _stall(search, part, label, trace.made_by(position - 1)):
        return Step(label, [], ending, part, found, stall)
    tried = list(_followed(search, part, position))
    absent = _without_arc(search, label, {each.edge for each in tried})
    edges = [each.edge for each in tried]
    # The order in which arcs were tried decides between equals, so it is kept.
    in_order = (
        sorted(tried + absent, key=lambda each: each.edge) if edges == sorted(edges) else tried + absent
    )
    return Step(label, in_order, ending, part, found)


def _ending(search: PaneSearch, part: Search, position: int) -> SearchEnd:
    trace = search.trace
    if position < part.first_step + part.trace.steps:
        return SearchEnd.GOES_ON
    label, bound = trace.taken.item(position - 1), ways.bound_at(search, part, position)
    is_goal = any(trace.exact_state[label] in group for group in ways.final_goals(search, part))
    if is_goal and bound <= trace.key[label] and ways.turn_rule(search.options) == TurnRule.FORWARD_ONLY:
        return SearchEnd.ARRIVED
    return SearchEnd.UNBEATABLE if bound < math.inf else SearchEnd.EXHAUSTED


def can_stall(search: PaneSearch) -> bool:
    ranks = search.trace.searches[0].trace.rank
    return ranks is not None and ways.turn_rule(search.options) == TurnRule.CHEAPER_HEAD


def _stall(search: PaneSearch, part: Search, label: int, made: int) -> Stall | None:
    trace = search.trace
    if not can_stall(search) or entries.kind_of(search, label) == EntryKind.DUMMY:
        return None
    assert part.trace.arcs
    for arc in part.trace.arcs(trace.state.item(label), not trace.backward[label]):
        for higher in entries.labels_for(search, arc.head, label, made)[-1:]:
            if trace.cost[higher] + arc.cost < trace.cost[label]:
                return Stall(higher, arc.cost)
    return None


def _arcs(search: PaneSearch, part: Search, label: int, children: Sequence[int]) -> list[Arc]:
    trace = search.trace
    if entries.kind_of(search, label) == EntryKind.DUMMY:
        return [
            Arc(trace.state.item(each), trace.cost.item(each), trace.edge.item(each)) for each in children
        ]
    assert part.trace.arcs
    state = trace.exact_state.item(label)
    arcs = part.trace.arcs(state, trace.backward.item(label))
    if search.options.dummy_nodes and ways.turn_rule(search.options) == TurnRule.FORWARD_ONLY:
        dummy_target = len(search.engine.space.state_node) + 1
        arcs += [Arc(dummy_target, goals[state], NONE) for goals in ways.goals_of(part) if state in goals]
    return arcs


def _followed(search: PaneSearch, part: Search, position: int) -> Iterator[TriedExit]:
    """Yields what became of each arc, in the order in which the search tried them."""
    trace = search.trace
    label, made = trace.taken.item(position - 1), trace.made_by(position - 1)
    children = trace.children(position)
    ignored = refusals(search, label) if METHODS[search.options.method].ignores_bans else {}
    for arc in _arcs(search, part, label, children):
        result = NONE
        if made in children and (trace.state[made], trace.edge[made]) == (arc.head, arc.link):
            outcome, result = ExitOutcome.QUEUED, made
            made += 1
        elif trace.allowed_exits:
            holds_it = arc.link in trace.allowed_exits(label, made)
            outcome = ExitOutcome.NO_BETTER if holds_it else ExitOutcome.NOT_ITS_EXIT
        else:
            rivals = entries.labels_for(search, arc.head, label, made)
            outcome = ExitOutcome.RULED_OUT
            if rivals and trace.cost[rivals[-1]] <= trace.cost[label] + arc.cost:
                outcome, result = ExitOutcome.NO_BETTER, rivals[-1]
        turn_cost = 0.0 if entries.kind_of(search, label) == EntryKind.DUMMY else _turn_cost(search, arc)
        yield TriedExit(arc.link, outcome, arc.head, arc.cost, turn_cost, result, ignored.get(arc.link))


def roads_of(search: PaneSearch, link: int) -> list[int]:
    """Returns the edges that a link drives. On a map a shortcut has too many to tell, and gives none."""
    if link >= 0:
        return [link]
    is_told = link < NONE and search.atlas.is_diagram
    return search.engine.unpack(np.array([link], np.int32)).tolist() if is_told else []


def _turn_cost(search: PaneSearch, arc: Arc) -> float:
    roads = roads_of(search, arc.link) if search.graph.prices.size else []
    rest = arc.cost - search.graph.network.cost[roads].sum()
    return float(rest) if roads and rest > _ROUNDING * arc.cost else 0.0


def _without_arc(search: PaneSearch, label: int, followed: set[int]) -> list[TriedExit]:
    """Returns the roads out of a forward entry's node that were not followed, each with its reason."""
    graph, trace = search.graph, search.trace
    if trace.backward[label] or entries.kind_of(search, label) == EntryKind.DUMMY:
        return []
    absent = [edge for edge in graph.exits(trace.node[label]) if edge not in followed][:_MOST_EXPLAINED]
    refused = {} if METHODS[search.options.method].ignores_bans else refusals(search, label, absent)
    return [
        TriedExit(edge, ExitOutcome.REFUSED, ban=refused[edge])
        if edge in refused
        else TriedExit(edge, _why_no_arc(search, label, edge))
        for edge in absent
    ]


def _why_no_arc(search: PaneSearch, label: int, edge: int) -> ExitOutcome:
    if search.graph.network.access[edge] == CLOSED:
        return ExitOutcome.CLOSED
    if metric_of(search.graph).edge_cost[edge] == math.inf:
        return ExitOutcome.DESTINATION_ONLY
    state = search.trace.state.item(label)
    if (rank := entries.search_of(search, label).trace.rank) is not None:
        head = search.engine.space.drive(state, edge)[0]
        if head != NONE and rank[head] < rank[state]:
            return ExitOutcome.DOWNWARD
    return ExitOutcome.LEFT_OUT


def refusals(search: PaneSearch, label: int, exits: Sequence[int] | None = None) -> dict[int, rules.Breach]:
    """Returns those of the exits that bans close to this label, whether or not the method obeys them."""
    graph, trace = search.graph, search.trace
    if trace.backward[label]:
        return {}
    if METHODS[search.options.method].ignores_bans:
        driven: Sequence[int] = trace.path_to(label, entries.lookback(graph))
    else:
        road, known = entries.road_of(search, label), entries.histories(search, trace.exact_state.item(label))
        driven = next((history for history in known if history[-1] == road), ())
    if exits is None:
        exits = graph.exits(trace.node[label])[:_MOST_EXPLAINED]
    return {
        edge: ban for edge in exits if driven and (ban := rules.refusal(graph, driven, edge, graph.uturns))
    }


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
