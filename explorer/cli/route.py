import json
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from explorer.cli import shared
from explorer.engine.catalogue import METHODS
from explorer.engine.trip import Trip, trip_named
from explorer.graph.source.profile import Profile
from explorer.support.atomic import atomic_write, write_text
from explorer.support.clock import MEASURES_CPU
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress, silent
from explorer.support.text import csv_text, distance, duration, number

if TYPE_CHECKING:
    from explorer.engine.engine import Engine
    from explorer.engine.result import Result
    from explorer.graph.graph import Graph


class Answered(NamedTuple):
    engine: "Engine"
    result: "Result"
    trip: Trip
    alternative: int | None = None


@click.command()
@click.argument("location", metavar="GRAPH")
@shared.sources_option
@shared.targets_option
@shared.stops_option
@shared.turning_option
@click.option(
    "--alternatives",
    "most_routes",
    type=click.IntRange(1),
    metavar="N",
    help="Up to N routes for each trip: the best, and then its alternatives.",
)
@click.option(
    "--random",
    "count",
    type=click.IntRange(1, 10_000_000),
    metavar="COUNT",
    help="Random queries, in place of --from, --to or both.",
)
@click.option(
    "--trips", "trips_file", metavar="FILE", help="A table of sources and targets, run on all cores."
)
@click.option("--seed", type=int, default=0, show_default=True, help="For --random.")
@shared.methods_option
@shared.speedup_option
@click.option("--offline", is_flag=True, help="Build the working graph before searching.")
@click.option("--minimised", is_flag=True, help="Merge equal split nodes.")
@click.option("--dummy-nodes", is_flag=True, help="Join several sources and targets by dummy nodes.")
@click.option(
    "--core-table/--no-core-table",
    default=True,
    help="Whether a table joins the two searches of contraction. Without it they climb until they meet.",
)
@shared.uturns_option
@shared.profile_options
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
@click.option("--trace", "trace_file", metavar="FILE", help="Write the search's steps there, as JSON lines.")
def route(
    location: str,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    stops: tuple[str, ...],
    turn_at_stops: bool,
    most_routes: int | None,
    count: int | None,
    trips_file: str | None,
    seed: int,
    methods: tuple[str, ...],
    speedup: str,
    core_table: bool,
    uturns: str | None,
    profile: Profile,
    repeat: int,
    as_json: bool,
    output: str,
    trace_file: str | None,
    **flags: bool,
) -> None:
    """Find routes, check them, and print them."""
    chosen = shared.chosen_options(methods, speedup, None, **flags)
    variants = [options.with_core_table(core_table) for options in chosen]
    if not count:
        shared.require_both_ends(sources, targets, stops)
    if trips_file and (sources or count or repeat > 1 or trace_file):
        raise click.UsageError("--trips goes without --from, --to, --random, --repeat and --trace.")
    if not trips_file and bool(sources and targets) == bool(count):
        raise click.UsageError(
            "Give either --from and --to, or --random and at most one of them, or --trips."
        )
    if most_routes and stops:
        raise click.UsageError("--alternatives goes without --via: a trip with stops has none.")
    if most_routes and any(METHODS[options.method].flaw for options in variants):
        shared.note("A baseline has no alternatives, since its route may not be the best legal one.")
    shared.check_output(output, location, *filter(None, [trips_file]))
    if trace_file is not None:
        if count or len(variants) > 1:
            raise click.UsageError("--trace is for one trip and one method.")
        if Path(trace_file).resolve() == Path(output).resolve():
            raise click.UsageError("--trace needs a file of its own, apart from the route's output.")
        shared.check_output(trace_file, location)
    from explorer.engine.engine import Engine
    from explorer.engine.pins import far_warnings
    from explorer.engine.queries import random_trips
    from explorer.features.files.logic.reports import record_of, record_with_steps, track_of
    from explorer.formats.routes import ROUTE_ENDINGS, require_lonlat, write_tracks

    if repeat == 1:
        shared.start_quickly()
    graph = shared.open_graph(location, profile, uturns)
    ending = Path(output).suffix.lower()
    if ending in ROUTE_ENDINGS:
        require_lonlat(graph, output)
    given = trip_named(graph, sources, targets, stops, turn_at_stops)
    for warning in far_warnings(graph, given):  # first, so that a mistake does not cost a preparation
        shared.note(warning)
    trips = random_trips(graph, count, seed, given) if count else [given]
    if trips_file:
        trips = _listed_trips(graph, trips_file)
    shared.warn_of_preparation(graph, variants)
    with shared.progress_bar() as progress:
        engines = [Engine(graph, options, progress) for options in variants]
        if trace_file is not None:
            _write_trace(engines[0], given, trace_file, progress)

    def line(answered: Answered) -> str:
        if as_json or ending in (".json", ".jsonl"):
            return json.dumps(record_with_steps(*answered))
        return _in_words(record_of(*answered), graph)

    def answer(progress: Progress) -> Iterator[Answered]:
        answers = (
            _on_all_cores(engines, trips, progress)
            if trips_file
            else _answers(engines, trips, repeat, progress)
        )
        return _with_alternatives(answers, most_routes - 1) if most_routes else answers

    if output == "-":
        for answered in answer(silent):
            click.echo(line(answered))
        return
    with shared.progress_bar() as progress:
        answers = answer(progress)
        if ending in ROUTE_ENDINGS:
            write_tracks(graph, [track_of(*answered) for answered in answers], output)
        elif ending == ".csv" and not as_json:
            records = [record_of(*answered) for answered in answers]
            rows = ([_flattened(value) for value in record.values()] for record in records)
            write_text(output, csv_text([list(records[0]), *rows]))
        else:
            write_text(output, "".join(f"{line(answered)}\n" for answered in answers))


def _listed_trips(graph: "Graph", path: str) -> list[Trip]:
    from explorer.engine.pins import far_warnings
    from explorer.formats.source import read_text
    from explorer.formats.tables.delimited import read_table
    from explorer.formats.tables.places import TRIP_HEADINGS, listed_trips

    trips = []
    for source, target in listed_trips(read_table(read_text(path), TRIP_HEADINGS)):
        try:
            trips.append(trip_named(graph, [source.name], [target.name]))
            for warning in far_warnings(graph, trips[-1]):
                shared.note(source.origin + warning)
        except InputError as error:
            raise InputError(f"{source.origin}{error}") from None
    if not trips:
        raise InputError(f"{path}: no trips in this file")
    return trips


def _on_all_cores(engines: list["Engine"], trips: list[Trip], progress: Progress) -> Iterator[Answered]:
    from explorer.engine.crew import Crew

    by_trip = zip(trips, *(Crew(engine).results(trips) for engine in engines), strict=True)
    for done, (trip, *results) in enumerate(by_trip):
        progress("Routing", done / len(trips))
        yield from (Answered(engine, result, trip) for engine, result in zip(engines, results, strict=True))


def _write_trace(engine: "Engine", trip: Trip, path: str, progress: Progress) -> None:
    from explorer.model.geometry.atlas import Atlas
    from explorer.model.search.pane_search import ready_to_draw
    from explorer.model.steps.records import step_records

    result, trace = engine.traced_query(trip, progress)
    search = ready_to_draw(engine, result, trace, Atlas(engine.graph, progress), trip)
    with atomic_write(path) as stream:
        for done, record in enumerate(step_records(search)):
            progress("Writing the steps", min(done / max(trace.steps, 1), 1.0))
            stream.write(f"{json.dumps(record)}\n".encode())


def _answers(
    engines: list["Engine"], trips: list[Trip], repeat: int, progress: Progress
) -> Iterator[Answered]:
    for done, trip in enumerate(trips):
        progress("Routing", done / len(trips))
        for engine in engines:
            results = [engine.query(trip) for _ in range(repeat)]
            result = results[0]
            result.seconds = statistics.median(each.seconds for each in results)
            result.cpu_seconds = statistics.median(each.cpu_seconds for each in results)
            yield Answered(engine, result, trip)


def _with_alternatives(answers: Iterator[Answered], count: int) -> Iterator[Answered]:
    for engine, best, trip, _ in answers:
        for rank, result in enumerate([best, *engine.alternatives(best, trip, count)]):
            yield Answered(engine, result, trip, rank)


def _flattened(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    return ("; " if value and isinstance(value[0], list) else " ").join(
        str(_flattened(item)) for item in value
    )


def _in_words(record: dict[str, Any], graph: "Graph") -> str:
    method = record["method"]
    if record["speedup"] != "none":
        method += f" + {record['speedup']}"
    if flaw := METHODS[record["method"]].flaw:
        method += f" (baseline: {flaw})"
    outcome = "no route"
    if record["found"]:
        cost = f"{record['cost']:.10g} {printable(graph.unit)}".strip()
        outcome = f"cost {cost}, {'legal' if record['legal'] else 'ILLEGAL'}"
    time = f"{duration(record['seconds'])}{'' if record['compiled'] else ' (uncompiled)'}"
    effort = f"{record['settled']:,} settled, {record['relaxed']:,} relaxed, {time}"
    places = printable(
        " -> ".join(map(_flattened, [record["source"], *record["via"], record["target"]])), 10**9
    )
    details = {key.replace("_", " "): _flattened(record[key]) for key in ("nodes", "edges", "broken_bans")}
    for kind, own in (("nodes", graph.own_nodes), ("edges", graph.own_edges)):
        details[kind] = printable(_flattened(record[f"original_{kind}"]), 10**9) if own else details[kind]
    if record["length"] is not None:
        details["length"] = distance(record["length"]) if graph.lonlat else number(record["length"])
    if record["via"]:
        details["leg costs"] = " + ".join(f"{cost:.10g}" for cost in record["leg_costs"])
    if record["found"] and list in (type(record["source"]), type(record["target"])):
        details["chosen"] = f"{record['chosen_source']} -> {record['chosen_target']}"
    if MEASURES_CPU:
        effort += f", {duration(record['cpu_seconds'])} of CPU"
    title = (
        f"{places}, alternative {record['alternative']}"
        if record.get("alternative")
        else f"{places} by {method}"
    )
    lines = [f"{title}: {outcome}; {effort}"]
    return "\n".join(lines + [f"  {key}: {text}" for key, text in details.items() if text])
