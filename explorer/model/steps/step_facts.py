"""What the map shows of a step: the costs on the nodes, the roads tried, and the turns refused."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import group_by
from explorer.model.search.pane_search import Run
from explorer.model.steps.entries import Kind, edge_names, kind_of, via
from explorer.model.steps.steps import Outcome, step_at
from explorer.support.memo import Derived
from explorer.support.text import number


class NodeCost(NamedTuple):
    text: str  # such as "2", "2 via e1", or "2 → e6 e7" for a label with its exits
    settled: bool
    backward: bool
    fresh: bool  # made or taken by the latest step


class Facts(NamedTuple):
    node: int | None = None  # the one that was settled; None before the first step
    relaxed: tuple[int, ...] = ()  # the edges that gave a new entry
    useless: tuple[int, ...] = ()  # the edges that were tried in vain
    refused: tuple[tuple[int, ...], ...] = ()  # the banned runs that the step met
    ignored: bool = False  # whether the method drives through them


@Derived
def _labels_by_node(run: Run) -> tuple[np.ndarray, np.ndarray]:
    return group_by(run.trace.node, run.graph.node_count)


def labels_on(run: Run, node: int) -> np.ndarray:
    """All that the search ever made there, in order."""
    first, labels = _labels_by_node(run)
    return labels[first[node] : first[node + 1]]


def standing(run: Run, labels: np.ndarray, position: int) -> list[int]:
    """Those of the labels that are settled or waiting at this position, in the leg that is under way."""
    trace = run.trace
    leg = max((search.leg for search in trace.searches if search.first_step < position), default=0)
    own = [search.first_label for search in trace.searches if search.leg == leg]
    later = [search.first_label for search in trace.searches if search.leg > leg]
    labels = labels[(labels >= own[0]) & (labels < min([trace.made_by(position), *later]))]
    return labels[(trace.settled_at[labels] <= position) | (trace.left_at[labels] > position)].tolist()


def node_costs(run: Run, position: int, nodes: Iterable[int]) -> dict[int, list[NodeCost]]:
    """For each of the nodes that the search has reached, an entry a copy or label, cheapest first."""
    trace, found = run.trace, {}
    for node in map(int, nodes):
        if not len(labels := labels_on(run, node)):
            continue
        shown = [label for label in standing(run, labels, position) if kind_of(run, label) != Kind.DUMMY]
        if shown:
            found[node] = [
                NodeCost(
                    _text(run, label, position),
                    bool(trace.settled_at[label] <= position),
                    bool(trace.backward[label]),
                    position in (trace.settled_at[label], trace.queued_at[label]),
                )
                for label in sorted(shown, key=trace.cost.item)
            ]
    return found


def _text(run: Run, label: int, position: int) -> str:
    trace = run.trace
    cost = number(trace.cost.item(label))
    if not trace.allowed_exits:
        return f"{cost} {via(run, label)}".rstrip()
    exits = trace.allowed_exits(label, trace.made_by(position))
    return f"{cost} → {edge_names(run.graph, exits)}" if exits else cost


def step_facts(run: Run, position: int) -> Facts:
    if not position:
        return Facts()
    step = step_at(run, position)
    roads = [tried for tried in step.tried if tried.edge >= 0]
    return Facts(
        run.trace.node.item(step.label),
        tuple(tried.edge for tried in roads if tried.outcome == Outcome.QUEUED),
        tuple(tried.edge for tried in roads if tried.outcome == Outcome.USELESS),
        tuple(tried.ban.edges for tried in roads if tried.ban),
        any(tried.ban and tried.outcome in (Outcome.QUEUED, Outcome.USELESS) for tried in roads),
    )
