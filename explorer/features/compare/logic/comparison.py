"""The figures of several methods for one trip, and what blurs the difference between them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.result import Result
from explorer.engine.search.trace import Trace
from explorer.engine.trip import Trip
from explorer.graph import rules
from explorer.graph.graph import Graph
from explorer.model.document.engines import Engines
from explorer.model.search.answer import flaw_of
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.timing import median_seconds
from explorer.support.progress import Progress
from explorer.support.text import csv_text

_TIMED_AGAIN_BELOW = 300_000  # states settled; a longer search varies little
_EDGES_SAMPLED = 400
_BLURRING_SHARE = 0.25  # of the roads; in the thesis's graphs, bans start on about 2 to 10%


class Figures(NamedTuple):
    options: Options
    result: Result  # a pane's own, so that its time is the same everywhere
    verdict: str
    largest_queue: int
    preparation_seconds: float
    states: int
    arcs: int
    flawed: bool


def compare(
    engines: Engines,
    trip: Trip,
    variants: Sequence[Options],
    progress: Progress,
    known: Sequence[PaneSearch] = (),
) -> list[Figures]:
    """Returns each variant's figures. What is `known` for this trip is not searched again."""
    searched = {search.options: search for search in known if search.graph is engines.graph}
    exact = next(
        (search.result for options, search in searched.items() if not METHODS[options.method].flaw), None
    )
    legal_cost = (exact or engines.get(Options(), progress).query(trip, progress)).cost
    rows = []
    for done, options in enumerate(variants):

        def report(*_: object, share: float = done / len(variants)) -> None:
            progress("Comparing the methods", share)

        report()
        if search := searched.get(options):
            rows.append(_figures(search.engine, search.result, search.trace, legal_cost))
            continue
        engine = engines.get(options, report)
        result, trace = engine.traced_query(trip, report)
        if result.settled < _TIMED_AGAIN_BELOW:
            result.seconds = median_seconds(engine, trip, result, report)
        rows.append(_figures(engine, result, trace, legal_cost))
    return rows


def _figures(engine: Engine, result: Result, trace: Trace, legal_cost: float) -> Figures:
    flaw = flaw_of(result, legal_cost, engine.graph.unit)
    states, arcs = engine.size()
    return Figures(
        options=engine.options,
        result=result,
        verdict=flaw or ("Legal" if result.found else "No route"),
        largest_queue=int(trace.queue_sizes.max()),
        preparation_seconds=engine.preparation_seconds,
        states=states,
        arcs=arcs,
        flawed=bool(flaw),
    )


def as_csv(rows: list[Figures]) -> str:
    records = [
        {
            "method": row.options.label,
            "cost": row.result.cost if row.result.found else "",
            "verdict": row.verdict,
            "settled": row.result.settled,
            "relaxed": row.result.relaxed,
            "largest_queue": row.largest_queue,
            "search_seconds": row.result.seconds,
            "preparation_seconds": row.preparation_seconds,
            "states": row.states,
            "arcs": row.arcs,
            "compiled": row.result.compiled,
        }
        for row in rows
    ]
    return csv_text([list(records[0]), *(list(record.values()) for record in records)])


def blur(graph: Graph) -> str:
    """Returns why the methods look alike on this graph, or nothing.

    They differ by how they treat the few roads after which some turn is special. Where most are, they
    all come close to the edge graph.
    """
    edges = np.unique(np.linspace(0, graph.edge_count - 1, min(graph.edge_count, _EDGES_SAMPLED), dtype=int))
    priced = [edge for edge in edges.tolist() if graph.prices_from(edge)]
    limited = [edge for edge in edges.tolist() if _policy_binds(graph, edge)]
    share = len({*priced, *limited}) / max(len(edges), 1)
    if share < _BLURRING_SHARE:
        return ""
    cause = " and ".join(["turn costs"] * bool(priced) + ["U-turn bans"] * bool(limited))
    return f"Here {cause} bind {share:.0%} of the roads, which blurs the methods' differences."


def _policy_binds(graph: Graph, edge: int) -> bool:
    exits = graph.exits(graph.network.head[edge])[:20]
    return any(rules.policy_forbids(graph, edge, following, graph.uturns) for following in exits)
