"""The list of bans: its cells, and its order under a filter."""

from typing import NamedTuple

import numpy as np

from explorer.features.mapper.logic.ban_costs import BanCosts, first_of_each_relation
from explorer.graph.graph import Graph
from explorer.graph.names import folded
from explorer.graph.source.mapped import Restriction
from explorer.model.rules.junctions import run_name, run_place
from explorer.model.rules.restrictions import restriction_of, sign_title, terms
from explorer.support.progress import Progress

HEADINGS = ("Ban", "Edges", "Origin")
RANKED_HEADINGS = ("By cost", "Detour", "Trips")
_ARROWS = (" ▴", " ▾")  # Qt's own would cover the end of a heading that is aligned to the right
_MEANINGS = {
    "By cost": "The detour times the share of trips. A relation is shown once, by its costliest ban.",
    "Detour": "How much farther it is to the end of the banned move by the best legal route.",
    "Trips": "The share of random trips that would be cheaper without this ban.",
}
MEANINGS = {heading + arrow: meaning for heading, meaning in _MEANINGS.items() for arrow in ("", *_ARROWS)}


class BanQuery(NamedTuple):
    text: str  # the filter looks at names, ids, signs and origins; every word of it must occur
    column: int
    descending: bool


class Listing(NamedTuple):
    """The graph's bans, followed by the restrictions that ban nothing for this vehicle and time."""

    graph: Graph
    costs: BanCosts | None
    query: BanQuery
    bans: np.ndarray
    idle: list[Restriction]
    ban_count: int  # ranked, the bans of one relation share a row

    @property
    def size(self) -> int:
        return len(self.bans) + len(self.idle)

    @property
    def headings(self) -> list[str]:
        headings = list(RANKED_HEADINGS if self.costs else HEADINGS)
        headings[self.query.column] += _ARROWS[self.query.descending]
        return headings

    def ban(self, row: int) -> int | None:
        return self.bans.item(row) if row < len(self.bans) else None

    def restriction(self, row: int) -> Restriction | None:
        ban = self.ban(row)
        return self.idle[row - len(self.bans)] if ban is None else restriction_of(self.graph, ban)

    def cells(self, row: int) -> tuple[str, str, str]:
        graph, ban = self.graph, self.ban(row)
        if ban is None:
            restriction = self.idle[row - len(self.bans)]
            origin = "" if self.costs else f"OSM relation {restriction.id}"
            return f"{sign_title(restriction.value)}: {restriction.why_not or 'it bans nothing'}", "", origin
        run = graph.bans.run(ban)
        if self.costs:
            return run_place(graph, run), self.costs.detour_text(graph, ban), self.costs.share_text(ban)
        return run_place(graph, run), str(len(run)), graph.bans.origin(ban)


def listed(graph: Graph, costs: BanCosts | None, query: BanQuery, progress: Progress) -> Listing:
    order = _sorted(graph, costs, query)
    idle = [each for each in graph.restrictions.values() if not each.banned]
    words = folded(query.text).split()

    def matches(*texts: str) -> bool:
        progress("", None)
        searched = folded(" ".join(texts))
        return all(word in searched for word in words)

    if words:
        order = np.array([ban for ban in order.tolist() if matches(*_texts(graph, ban))], int)
        idle = [each for each in idle if matches(f"OSM relation {each.id}", *_sign_texts(each))]
    rows = first_of_each_relation(graph, order) if costs else order
    return Listing(graph, costs, query, rows, idle, len(order))


def ranked_values(costs: BanCosts, column: int) -> np.ndarray:
    """Returns each ban's value under one of the `RANKED_HEADINGS`. A barrier's is NaN, which sorts last."""
    return (costs.burden, costs.shown_detour, costs.share)[column]


def _sorted(graph: Graph, costs: BanCosts | None, query: BanQuery) -> np.ndarray:
    bans, network = graph.bans, graph.network
    if costs:
        values = ranked_values(costs, query.column)
        by_burden = costs.by_burden()
        return by_burden[
            np.argsort(-values[by_burden] if query.descending else values[by_burden], kind="stable")
        ]
    name_rank = np.argsort(np.argsort([folded(name) or "\uffff" for name in graph.street_names]))
    keys = (
        (network.edge_ids[bans.first_edges], name_rank[network.street[bans.first_edges]]),
        (bans.lengths,),
        (bans.line, bans.relation),
    )
    return np.lexsort(keys[query.column])[:: -1 if query.descending else 1]


def _texts(graph: Graph, ban: int) -> list[str]:
    run = graph.bans.run(ban)
    junction = graph.node_name(graph.network.head[run[0]])
    sign = _sign_texts(restriction) if (restriction := restriction_of(graph, ban)) else []
    return [run_name(graph, run), graph.bans.origin(ban), *map(graph.edge_name, run), junction, *sign]


def _sign_texts(restriction: Restriction) -> list[str]:
    return [restriction.value, sign_title(restriction.value), terms(restriction)]
