"""What the map shows of a step: the costs on the nodes, the roads tried, and the turns refused."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.entries import EntryKind, edge_names, kind_of, labels_on, search_of, via
from explorer.model.steps.queues import rank_of, running_search
from explorer.model.steps.steps import ExitOutcome, step_at
from explorer.support.text import number


class NodeCost(NamedTuple):
    text: str  # such as "2", "2 via e1", or "2 → e6 e7" for a label with its exits
    settled: bool
    backward: bool
    fresh: bool  # made or taken by the latest step


class StepFacts(NamedTuple):
    node: int | None = None  # the one that was settled; None before the first step
    relaxed: tuple[int, ...] = ()  # the edges that gave a new entry
    useless: tuple[int, ...] = ()  # the edges that were tried in vain
    refused: tuple[tuple[int, ...], ...] = ()  # the banned runs that the step met
    ignored: bool = False  # whether the method drives through them


def live_labels(search: PaneSearch, labels: np.ndarray, position: int) -> list[int]:
    """Returns those of the labels that are settled or waiting here, in the latest step's search."""
    trace = search.trace
    part = search_of(search, trace.taken.item(position - 1)) if position else running_search(search, 0)
    end = min(trace.made_by(position), part.first_label + len(part.trace.state))
    labels = labels[(labels >= part.first_label) & (labels < end)]
    return labels[(trace.settled_at[labels] <= position) | (trace.left_at[labels] > position)].tolist()


def node_costs(search: PaneSearch, position: int, nodes: Iterable[int]) -> dict[int, list[NodeCost]]:
    """Returns the cost of each copy or label, cheapest first, on each node that the search has reached."""
    trace, found = search.trace, {}
    for node in map(int, nodes):
        if not len(labels := labels_on(search, node)):
            continue
        live = live_labels(search, labels, position)
        if shown := [label for label in live if kind_of(search, label) != EntryKind.DUMMY]:
            found[node] = [
                NodeCost(
                    cost_and_exits(search, label, position, _remark(search, label)),
                    bool(trace.settled_at[label] <= position),
                    bool(trace.backward[label]),
                    position in (trace.settled_at[label], trace.queued_at[label]),
                )
                for label in sorted(shown, key=trace.cost.item)
            ]
    return found


def _remark(search: PaneSearch, label: int) -> str:
    """Returns the way by which it came, unless it is a plain node; and on a small graph its rank."""
    came_by = "" if kind_of(search, label) == EntryKind.NODE else via(search, search.trace.state.item(label))
    rank = rank_of(search, label) if search.atlas.is_diagram else None
    return f"{came_by} · rank {rank}".lstrip() if rank else came_by


def cost_and_exits(search: PaneSearch, label: int, position: int, remark: str = "") -> str:
    """Returns "2", or "2 → e6 e7" for a label that has exits of its own."""
    trace = search.trace
    cost = f"{number(trace.cost.item(label))} {remark}".rstrip()
    exits = trace.allowed_exits(label, trace.made_by(position)) if trace.allowed_exits else ()
    return f"{cost} → {edge_names(search.graph, exits)}" if exits else cost


def step_facts(search: PaneSearch, position: int) -> StepFacts:
    if not position:
        return StepFacts()
    step = step_at(search, position)
    roads = [tried for tried in step.tried if tried.edge >= 0]
    return StepFacts(
        search.trace.node.item(step.label),
        tuple(tried.edge for tried in roads if tried.outcome == ExitOutcome.QUEUED),
        tuple(
            tried.edge for tried in roads if tried.outcome in (ExitOutcome.NO_BETTER, ExitOutcome.RULED_OUT)
        ),
        tuple(tried.ban.edges for tried in roads if tried.ban),
        any(tried.ban and tried.outcome != ExitOutcome.REFUSED for tried in roads),
    )
