"""A search's steps as plain data, against which another program can be checked."""

import math
from collections.abc import Iterator
from typing import Any

from explorer.engine.search.labels import NONE
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries, queues, ways
from explorer.model.steps.narration import narrate
from explorer.model.steps.steps import ExitOutcome, TriedExit, step_at

Record = dict[str, Any]


def step_records(search: PaneSearch) -> Iterator[Record]:
    """Yields the start of each of the trip's searches, each of its steps, and at last the result."""
    trace = search.trace
    for part in trace.searches:
        starts = range(part.first_label, part.first_label + part.trace.made_by(0))
        yield {"event": "start", "leg": part.leg + 1, "queue": [_entry(search, label) for label in starts]}
        for position in range(part.first_step + 1, part.first_step + part.trace.steps + 1):
            step = step_at(search, position)
            bound = ways.bound_at(search, part, position)
            yield {
                "event": "step",
                "step": position,
                **_entry(search, step.label, trace.made_by(position - 1)),
                "arcs": [_arc(search, step.label, tried) for tried in step.tried],
                "best": bound if bound < math.inf else None,
                "sentence": narrate(search, position).sentence,
            }
    result = search.result
    yield {"event": "end", "cost": result.cost if result.found else None, "edges": result.edges}


def _entry(search: PaneSearch, label: int, made: int | None = None) -> Record:
    """`made` is the number of labels so far, on which a label's exits depend. By default it is the newest."""
    graph, trace = search.graph, search.trace
    record = {
        "side": search.side_of(label),
        "entry": entries.title(search, label),
        "node": graph.node_name(trace.node.item(label)),
        "cost": trace.cost.item(label),
    }
    if ways.is_steered(search.options):
        record["estimate"] = queues.estimate_of(search, label)
    if rank := queues.rank_of(search, label):
        record["rank"] = rank
    if trace.allowed_exits:
        record["exits"] = list(map(graph.edge_name, trace.allowed_exits(label, made or label + 1)))
    return record


def _arc(search: PaneSearch, label: int, tried: TriedExit) -> Record:
    record: Record = {
        "edge": search.graph.edge_name(tried.edge) if tried.edge >= 0 else None,
        "outcome": tried.outcome.name.lower(),
    }
    if tried.edge < NONE:
        record["shortcut"] = True
    if tried.outcome == ExitOutcome.QUEUED:
        record |= _entry(search, tried.label)
        del record["side"]
    elif tried.head != NONE and tried.outcome != ExitOutcome.NOT_ITS_EXIT:
        record["entry"] = entries.state_title(search, tried.head)
        record["cost"] = search.trace.cost.item(label) + tried.cost
    if tried.turn_cost:
        record["turn_cost"] = tried.turn_cost
    return record
