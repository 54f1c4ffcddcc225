import json
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from explorer.cli import shared
from explorer.engine.catalogue import METHODS
from explorer.support.atomic import write_text
from explorer.support.errors import printable
from explorer.support.progress import Progress
from explorer.support.text import csv_text, duration

if TYPE_CHECKING:
    from explorer.engine.result import Result
    from explorer.engine.router import Engine

Query = tuple[list[int], list[int]]
Answered = tuple["Engine", "Result", list[int], list[int]]


@click.command()
@click.argument("location", metavar="GRAPH")
@shared.sources_option
@shared.targets_option
@click.option(
    "--random",
    "count",
    type=click.IntRange(1, 10_000_000),
    metavar="COUNT",
    help="Random queries, in place of --from and --to.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="For --random.")
@shared.methods_option
@shared.speedup_option
@click.option("--offline", is_flag=True, help="Build the working graph before searching.")
@click.option("--minimised", is_flag=True, help="Merge equal split nodes.")
@click.option("--dummy-nodes", is_flag=True, help="Join several sources and targets by dummy nodes.")
@shared.uturns_option
@shared.cost_option
@click.option(
    "--repeat",
    type=click.IntRange(1),
    default=1,
    metavar="K",
    help="Search K times, and give the median time.",
)
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
@click.option(
    "--output",
    default="-",
    metavar="FILE",
    help="By its ending: .geojson, .gpx, .csv, .json or .jsonl, else text.",
)
def route(
    location: str,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    count: int | None,
    seed: int,
    methods: tuple[str, ...],
    speedup: str,
    uturns: str | None,
    cost: str | None,
    repeat: int,
    as_json: bool,
    output: str,
    **flags: bool,
) -> None:
    """Find routes, check them, and print them."""
    variants = shared.chosen_options(methods, speedup, None, **flags)
    shared.require_both_ends(sources, targets)
    if bool(sources) == bool(count):
        raise click.UsageError("Give either --from and --to, or --random.")
    from explorer.engine.queries import random_pairs
    from explorer.engine.router import Engine
    from explorer.formats.routes import ROUTE_ENDINGS, require_lonlat, write_tracks
    from explorer.model.reports import record_of, track_of

    graph, ending = shared.open_graph(location, cost, uturns), Path(output).suffix.lower()
    if ending in ROUTE_ENDINGS:
        require_lonlat(graph, output)
    queries = [([source], [target]) for source, target in random_pairs(graph, count or 0, seed)]
    queries = queries or [([*map(graph.node_index, sources)], [*map(graph.node_index, targets)])]
    shared.warn_of_preparation(graph, variants)
    with shared.progress_bar() as progress:
        engines = [Engine(graph, options, progress) for options in variants]

    def line(answered: Answered) -> str:
        record = record_of(*answered)
        return (
            json.dumps(record) if as_json or ending in (".json", ".jsonl") else _in_words(record, graph.unit)
        )

    if output == "-":
        for answered in _answers(engines, queries, repeat, lambda stage, share: None):
            click.echo(line(answered))
        return
    with shared.progress_bar() as progress:
        answers = _answers(engines, queries, repeat, progress)
        if ending in ROUTE_ENDINGS:
            write_tracks(graph, [track_of(*answered) for answered in answers], output)
        elif ending == ".csv" and not as_json:
            records = [record_of(*answered) for answered in answers]
            write_text(
                output,
                csv_text([list(records[0]), *([_flat(v) for v in record.values()] for record in records)]),
            )
        else:
            write_text(output, "".join(f"{line(answered)}\n" for answered in answers))


def _answers(
    engines: list["Engine"], queries: list[Query], repeat: int, progress: Progress
) -> Iterator[Answered]:
    for done, query in enumerate(queries):
        progress("Routing", done / len(queries))
        for engine in engines:
            result = engine.route(*query)
            result.seconds = statistics.median(
                [result.seconds, *(engine.route(*query).seconds for _ in range(repeat - 1))]
            )
            yield engine, result, *query


def _flat(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    return ("; " if value and isinstance(value[0], list) else " ").join(map(_flat, value))


def _in_words(record: dict[str, Any], unit: str) -> str:
    flaw = METHODS[record["method"]].flaw
    method = (
        record["method"]
        + f" + {record['speedup']}" * (record["speedup"] != "none")
        + f" (baseline: {flaw})" * bool(flaw)
    )
    outcome = "no route"
    if record["found"]:
        outcome = f"cost {record['cost']:.10g} {printable(unit)}".strip() + (
            ", legal" if record["legal"] else ", ILLEGAL"
        )
    counts = f"{record['settled']:,} settled, {record['relaxed']:,} relaxed, {duration(record['seconds'])}"
    lines = [f"{_flat(record['source'])} -> {_flat(record['target'])} by {method}: {outcome}; {counts}"]
    lines += [
        f"  {key.replace('_', ' ')}: {_flat(record[key])}"
        for key in ("nodes", "edges", "broken_bans")
        if record[key]
    ]
    return "\n".join(lines)
