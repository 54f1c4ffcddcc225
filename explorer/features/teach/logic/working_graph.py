"""The graph that a method really searches, with names, around a few nodes of the road graph.

A static method has a working graph. A dynamic one has none, so its queue's entries stand in for it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS
from explorer.engine.search.labels import NONE
from explorer.engine.search.working import StoredGraph
from explorer.graph.arrays import group_by
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries
from explorer.model.steps.entries import EntryKind, labels_by_node, labels_on
from explorer.support.memo import memo


class State(NamedTuple):
    kind: EntryKind
    node: int
    edge: int  # that it stands for or is reached by; NONE for a plain node
    name: str
    labels: np.ndarray  # the search's entries for it


class Arc(NamedTuple):
    tail: int  # in `states`
    head: int
    edge: int
    cost: float
    labels: tuple[int, ...]  # the entries that the search made through it
    on_route: bool


class Subgraph(NamedTuple):
    states: list[State]
    arcs: list[Arc]


class _Index(NamedTuple):
    """Look-up tables for a stored working graph."""

    stored: StoredGraph
    first_on: np.ndarray  # for each node, into `states_on`
    states_on: np.ndarray
    is_entered: np.ndarray  # for each state, whether any arc leads there
    route_arcs: frozenset[int]


@memo
def prepared(search: PaneSearch) -> _Index | None:
    """Builds all that takes time in proportion to the graph, so that a worker can do it beforehand."""
    labels_by_node(search)
    if (working := search.engine.working) is None:
        return None
    stored = working.stored
    is_entered = np.zeros(len(stored.state_node), bool)
    is_entered[stored.head] = True
    first_on, states_on = group_by(stored.state_node, search.graph.node_count)
    return _Index(stored, first_on, states_on, is_entered, _route_arcs(search, stored))


def _queues_roads(search: PaneSearch) -> bool:
    return search.options.queues == "edges"


def _arc_along(stored: StoredGraph, state: int, edge: int) -> int:
    """Returns the arc by which a state drives an edge, or NONE. There is at most one."""
    arcs = range(*stored.first_out[state : state + 2])
    return next((arc for arc in arcs if stored.edge[arc] == edge), NONE)


def _route_arcs(search: PaneSearch, stored: StoredGraph) -> frozenset[int]:
    edges = search.result.edge_numbers.tolist()
    if not edges:
        return frozenset()
    state = edges.pop(0) if _queues_roads(search) else search.graph.network.tail.item(edges[0])
    arcs = set()
    for edge in edges:
        arc = _arc_along(stored, state, edge)
        arcs.add(arc)
        state = stored.head.item(arc)
    return frozenset(arcs)


def subgraph_around(search: PaneSearch, nodes: Sequence[int]) -> Subgraph:
    """Returns the states on these nodes, and the arcs between them."""
    index = prepared(search)
    return _queued_subgraph(search, nodes) if index is None else _stored_subgraph(search, index, nodes)


def _stored_subgraph(search: PaneSearch, index: _Index, nodes: Sequence[int]) -> Subgraph:
    stored, trace = index.stored, search.trace
    states: dict[int, State] = {}
    for node in nodes:
        labels = labels_on(search, node)[: 0 if entries.stands_still(search) else None]
        for state in index.states_on[index.first_on[node] : index.first_on[node + 1]].tolist():
            if described := _stored_state(search, index, state, labels[trace.state[labels] == state]):
                states[state] = described
    made: dict[tuple[int, int, int], list[int]] = {}
    for state, described in states.items():
        for label in described.labels.tolist():
            if (parent := trace.parent.item(label)) != NONE:
                ends = (state, trace.state.item(parent))
                tail, head = ends if trace.backward[label] else ends[::-1]
                made.setdefault((tail, head, trace.edge.item(label)), []).append(label)
    number = {state: at for at, state in enumerate(states)}
    arcs = []
    for tail in states:
        for arc in range(*stored.first_out[tail : tail + 2]):
            head, edge = stored.head.item(arc), stored.edge.item(arc)
            if head in states:
                cost = stored.cost.item(arc)
                through = tuple(made.get((tail, head, edge), ()))
                arcs.append(Arc(number[tail], number[head], edge, cost, through, arc in index.route_arcs))
    return Subgraph(list(states.values()), arcs)


def _stored_state(search: PaneSearch, index: _Index, state: int, labels: np.ndarray) -> State | None:
    """Describes a state, or returns None for a copy that nothing leads to and that no search has reached."""
    graph = search.graph
    is_copy = state >= (graph.edge_count if _queues_roads(search) else graph.node_count)
    if is_copy and not index.is_entered[state] and not len(labels):
        return None
    return _described(search, state, labels)


def _described(search: PaneSearch, state: int, labels: np.ndarray) -> State:
    histories = entries.histories(search, state)
    return State(
        entries.kind_of_state(search, state),
        search.engine.space.state_node.item(state),
        histories[0][-1] if histories else NONE,
        entries.state_title(search, state).removeprefix("road "),
        labels,
    )


def _queued_subgraph(search: PaneSearch, nodes: Sequence[int]) -> Subgraph:
    trace = search.trace
    states: list[State] = []
    number: dict[int, int] = {}  # by label
    for node in nodes:
        groups: dict[int, list[int]] = {}
        for label in labels_on(search, node).tolist():
            groups.setdefault(label if trace.allowed_exits else trace.state.item(label), []).append(label)
        for labels in groups.values():
            number |= dict.fromkeys(labels, len(states))
            states.append(_queued_state(search, labels, alone=len(groups) == 1))
    route = _route_labels(search)
    arcs = []
    for label, head in number.items():
        if (parent := trace.parent.item(label)) in number and trace.edge[label] >= 0:
            cost = trace.cost.item(label) - trace.cost.item(parent)
            arcs.append(Arc(number[parent], head, trace.edge.item(label), cost, (label,), label in route))
    return Subgraph(states, arcs)


def _queued_state(search: PaneSearch, labels: list[int], alone: bool) -> State:
    state = _described(search, search.trace.state.item(labels[0]), np.array(labels))
    edge = entries.road_of(search, labels[0])
    if (
        entries.kind_of(search, labels[0]) != EntryKind.LABEL
        or edge == NONE
        or (alone and state.edge == NONE)
    ):
        return state
    return state._replace(kind=EntryKind.LABEL, edge=edge, name=entries.title(search, labels[0]))


@memo
def _route_labels(search: PaneSearch) -> frozenset[int]:
    """Returns the labels on the route, by following its edges down the search's tree."""
    trace, labels = search.trace, set[int]()
    ends: set[int] = set()
    for edge in search.result.edge_numbers.tolist():
        arrivals = labels_on(search, search.graph.network.head.item(edge))
        parents = trace.parent[arrivals]
        fits = (trace.edge[arrivals] == edge) & (parents != NONE)
        continuing = [label for label in arrivals[fits].tolist() if trace.parent[label] in ends]
        starting = [label for label in arrivals[fits].tolist() if trace.edge[trace.parent[label]] == NONE]
        ends = set(continuing or starting)
        labels |= ends
    return frozenset(labels)


def captions(search: PaneSearch) -> tuple[str, str]:
    """Returns what the picture shows, in full and in brief."""
    method = METHODS[search.options.method]
    if not method.static:
        in_full = f"{method.title} builds no working graph. These are the entries that it queues."
        return in_full, "Its queue's entries"
    if method.ignores_bans:
        return "The working graph is the roads themselves, without their bans.", "Working graph"
    if _queues_roads(search):
        return "Working graph: each box is a road, each arrow an allowed turn.", "Working graph"
    return "Working graph: each box is a copy of a node, for one way of arriving.", "Working graph"
