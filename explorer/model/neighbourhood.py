"""The working graph around one junction."""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import NEVER
from explorer.model.atlas import Atlas
from explorer.model.runs import Run
from explorer.model.steps import next_blocked_turn

_MOST_STATES = 60


class State(NamedTuple):
    node: int
    level: int  # 0 for the plain node, or for the first copy of an edge
    edge: int  # the edge that it stands for or is entered by; NONE for a plain node
    queued_at: int
    settled_at: int


class Neighbourhood(NamedTuple):
    junction: int
    of_edges: bool
    states: dict[int, State]
    arcs: list[tuple[int, int]]


def neighbourhood(run: Run, atlas: Atlas, junction: int | None) -> Neighbourhood | None:
    """The junction's states, the states that they lead to, and for node splitting the plain neighbours."""
    working, graph, trace = run.engine.searcher.working, run.engine.graph, run.trace
    if working is None or run.options.method == "naive":
        return None
    if junction is None:  # the first junction with a ban that the search meets, or else the first of all
        if not trace.steps:
            return None
        junction = int(trace.node[trace.taken[(next_blocked_turn(run, 0) or 1) - 1]])
    stored, of_edges = working.stored, run.options.method == "edge-graph"
    here = np.flatnonzero(stored.state_node == junction)[: _MOST_STATES // 3].tolist()
    onward = [
        int(head)
        for state in here
        for head in stored.head[stored.first_out[state] : stored.first_out[state + 1]]
    ]
    if of_edges:
        others = list(graph.exits(junction))
    else:
        others = [
            *graph.network.tail[atlas.approaches(junction)].tolist(),
            *graph.network.head[graph.exits(junction)].tolist(),
        ]
    chosen = list(dict.fromkeys([*here, *others, *onward]))[:_MOST_STATES]
    entering = np.flatnonzero(np.isin(stored.head, chosen))
    entered_by = dict(zip(stored.head[entering].tolist(), stored.edge[entering].tolist(), strict=True))
    labels = np.flatnonzero(np.isin(trace.state, chosen))
    states: dict[int, State] = {}
    for state in sorted(chosen):
        node, own = int(stored.state_node[state]), labels[trace.state[labels] == state]
        edge = (
            int(working.starts.edge[state])
            if of_edges
            else NONE
            if state == node
            else entered_by.get(state, NONE)
        )
        level = sum(other.edge == edge if of_edges else other.node == node for other in states.values())
        times = (int(when[own].min(initial=NEVER)) for when in (trace.queued_at, trace.settled_at))
        states[state] = State(node, level, edge, *times)
    arcs = [
        (state, int(head))
        for state in states
        for head in stored.head[stored.first_out[state] : stored.first_out[state + 1]]
        if head in states and (state in here or (head in here and not of_edges and not states[state].level))
    ]
    return Neighbourhood(junction, of_edges, states, arcs)
