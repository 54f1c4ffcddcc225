"""The table of all methods for one query."""

import math
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, Options
from explorer.model.runs import Engines, Pins, flaw_of, timed_run
from explorer.support.progress import Progress
from explorer.support.text import csv_text


class Row(NamedTuple):
    options: Options
    cost: float
    verdict: str
    settled: int
    relaxed: int
    largest_queue: int
    search_seconds: float
    preparation_seconds: float
    states: int
    arcs: int
    flawed: bool


def compare(engines: Engines, pins: Pins, extra: list[Options], progress: Progress) -> list[Row]:
    """Every method, and then the other variants that the panes show."""
    variants, rows = list(dict.fromkeys([*map(Options, METHODS), *extra])), []
    legal_cost = engines.route(Options(), pins, progress).cost
    for done, options in enumerate(variants):

        def report(*_: object, share: float = done / len(variants)) -> None:
            progress("Comparing the methods", share)

        report()
        engine = engines.get(options, report)
        result, trace = timed_run(engine, pins, report, repeat_below=300_000)
        flaw = flaw_of(result, legal_cost, engines.graph.unit)
        verdict = flaw or ("Legal" if result.found else "No route")
        counts = (result.settled, result.relaxed, int(trace.queue_sizes.max()))
        times = (result.seconds, engine.preparation_seconds)
        rows.append(Row(options, result.cost, verdict, *counts, *times, *engine.searcher.size(), bool(flaw)))
    return rows


def as_csv(rows: list[Row]) -> str:
    cells = ([row.options.label, "" if row.cost == math.inf else row.cost, *row[2:-1]] for row in rows)
    return csv_text([("method", *Row._fields[1:-1]), *cells])
