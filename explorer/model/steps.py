"""One step of a search in words."""

from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.graph import rules
from explorer.graph.graph import Graph
from explorer.model.junctions import run_name
from explorer.model.runs import Run
from explorer.support.text import number

_QUEUE_SHOWN = 12
_EXITS_SHOWN = 100


class Entry(NamedTuple):
    cost: str
    node: str
    via: str
    allowed: str  # for multi-label


class Tried(NamedTuple):
    edge: int
    outcome: str
    refused: tuple[int, ...] = ()  # the ban's edges


class Step(NamedTuple):
    taken: Entry | None
    tried: list[Tried]
    queue: list[Entry]
    queue_size: int


def _entry(graph: Graph, run: Run, label: int, position: int) -> Entry:
    trace, edge = run.trace, run.trace.edge[label]
    via = "start" if edge == NONE else graph.edge_name(edge) if edge >= 0 else "shortcut"
    if edge == NONE and trace.parent[label] != NONE:
        via = "dummy edge"
    allowed = ""
    if trace.allowed_exits:
        allowed = (
            "{" + ", ".join(map(graph.edge_name, trace.allowed_exits(label, trace.made_by(position)))) + "}"
        )
    return Entry(
        number(trace.cost[label]),
        graph.node_name(trace.node[label]),
        via + " (backward)" * int(trace.backward[label]),
        allowed,
    )


def refusals(graph: Graph, run: Run, label: int) -> dict[int, rules.Breach]:
    """The roads that bans close to this label, whether or not the method cares."""
    trace = run.trace
    if trace.backward[label]:
        return {}
    driven = trace.path_to(label, int(graph.bans.lengths.max(initial=2)) - 1)
    exits = graph.exits(trace.node[label])[:_EXITS_SHOWN] if driven else []
    return {edge: ban for edge in exits if (ban := rules.refusal(graph, driven, edge, graph.uturns))}


def _tried(graph: Graph, run: Run, label: int, position: int) -> list[Tried]:
    trace, blind = run.trace, run.options.method == "dijkstra"
    children = range(trace.made_by(position - 1), trace.made_by(position))
    queued = {int(trace.edge[child]): number(trace.cost[child]) for child in children}
    if position == trace.steps and run.result.found and not children and not trace.backward.any():
        return []  # the target: the search stops before it looks at any exit
    owned = trace.allowed_exits(label, children.start) if trace.allowed_exits else None
    refused, tried = refusals(graph, run, label), []
    exits = [] if trace.backward[label] else graph.exits(trace.node[label])[:_EXITS_SHOWN]
    for edge in dict.fromkeys([*exits, *(edge for edge in queued if edge != NONE)]):
        if edge in queued:
            outcome = f"relaxed, queued at {queued[edge]}"
        elif owned is not None:
            outcome = "relaxed, opens no new exit" if edge in owned else "left to a cheaper entry"
        else:
            outcome = "relaxed, no better" if run.options.speedup == "none" else "no better, or skipped"
        if ban := refused.get(edge):
            which = f"{run_name(graph, ban.edges)} ({rules.origin(graph, ban.ban)})"
            tried.append(
                Tried(
                    edge, f"{outcome}, ignoring the ban {which}" if blind else f"refused: {which}", ban.edges
                )
            )
        else:
            tried.append(Tried(edge, outcome))
    return tried[:_EXITS_SHOWN]


def describe_step(run: Run, position: int) -> Step:
    graph, trace = run.engine.graph, run.trace
    waiting = trace.queue_at(position)
    head = waiting[np.lexsort((trace.settled_at[waiting], trace.key[waiting]))[:_QUEUE_SHOWN]]
    queue = [_entry(graph, run, label, position) for label in head.tolist()]
    if not position:
        return Step(None, [], queue, len(waiting))
    label = int(trace.taken[position - 1])
    return Step(_entry(graph, run, label, position), _tried(graph, run, label, position), queue, len(waiting))


def next_blocked_turn(run: Run, position: int) -> int | None:
    """The next position whose step meets a ban. U-turns that only the policy bans do not count."""
    graph, trace = run.engine.graph, run.trace
    before_a_ban = np.zeros(graph.edge_count + 1, bool)
    before_a_ban[graph.bans.edges[graph.bans.first[1:] - 2]] = True
    for start in range(position, trace.steps, 50_000):
        labels = trace.taken[start : start + 50_000]
        for at in np.flatnonzero(before_a_ban[trace.edge[labels].clip(min=NONE)]).tolist():
            if any(ban.ban != rules.POLICY for ban in refusals(graph, run, int(labels[at])).values()):
                return start + at + 1
    return None


def next_settling(run: Run, node: int, position: int) -> int | None:
    """The next position at which the node is settled, starting over at the end."""
    trace = run.trace
    times = np.sort(trace.settled_at[trace.node == node])
    times = times[times <= trace.steps]
    return int(times[times.searchsorted(position, "right") % len(times)]) if len(times) else None
