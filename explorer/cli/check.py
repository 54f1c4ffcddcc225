import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from explorer.cli import shared
from explorer.graph.source.profile import Profile
from explorer.support.atomic import write_text
from explorer.support.errors import InputError, printable
from explorer.support.text import plural

if TYPE_CHECKING:
    from explorer.features.mapper.logic.problems import Problem
    from explorer.graph.graph import Graph

Record = dict[str, Any]


@click.command()
@click.argument("location", metavar="GRAPH")
@shared.uturns_option
@shared.profile_options
@click.option(
    "--rank", type=click.IntRange(1), metavar="COUNT", help="Also list so many bans that cost the most."
)
@click.option("--seed", type=int, default=0, show_default=True, help="For the random trips of --rank.")
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
@click.option("--geojson", "as_geojson", is_flag=True, help="One collection of points.")
@click.option(
    "--output", default="-", metavar="FILE", help="By its ending: .geojson, .json or .jsonl, else text."
)
def check(
    location: str,
    uturns: str | None,
    profile: Profile,
    rank: int | None,
    seed: int,
    as_json: bool,
    as_geojson: bool,
    output: str,
) -> None:
    """Find broken, contradictory and costly bans."""
    from explorer.features.mapper.logic.checks import find_problems

    if as_json and as_geojson:
        raise click.UsageError("Give either --json or --geojson.")
    ending = ".geojson" if as_geojson else ".json" if as_json else Path(output).suffix.lower()
    shared.check_output(output, location)
    shared.start_quickly()
    graph = shared.open_graph(location, profile, uturns)
    if ending == ".geojson" and not graph.lonlat:
        raise InputError(f"{location}: GeoJSON needs longitudes and latitudes; --json works for any graph")
    with shared.progress_bar() as progress:
        problems = find_problems(graph, progress)
    costly = _costliest(graph, rank, seed) if rank else []
    records = [*map(_record, problems), *costly]
    if ending == ".geojson":
        text = json.dumps(_collection(records, graph.attribution)) + "\n"
    elif ending in (".json", ".jsonl"):
        text = "".join(json.dumps(record) + "\n" for record in records)
    else:
        text = "".join(printable(line, 1000) + "\n" for line in _in_words(problems, costly))
    if output == "-":
        click.echo(text, nl=False)
    else:
        write_text(output, text)


def _record(problem: "Problem") -> Record:
    x, y = problem.position or (None, None)
    return {
        "kind": problem.kind.slug,
        "severity": problem.kind.severity,
        "message": problem.message,
        "relation": problem.relation,
        "x": x,
        "y": y,
    }


def _costliest(graph: "Graph", count: int, seed: int) -> list[Record]:
    from explorer.features.mapper.logic.ban_costs import rank_bans

    with shared.progress_bar() as progress:
        costs = rank_bans(graph, progress, seed)
    return [costs.record(graph, ban) for ban in costs.costliest(graph)[:count].tolist()]


def _collection(records: list[Record], attribution: str) -> Record:
    features = []
    for each in records:
        point = None if each["x"] is None else {"type": "Point", "coordinates": [each["x"], each["y"]]}
        features.append({"type": "Feature", "geometry": point, "properties": each})
    return {"type": "FeatureCollection", "attribution": attribution, "features": features}


def _in_words(problems: list["Problem"], costly: list[Record]) -> list[str]:
    lines = []
    for kind, count in Counter(problem.kind for problem in problems).items():
        lines.append(f"{kind.severity}: {kind.title} ({count:,})")
        lines += [_entry(_record(problem)) for problem in problems if problem.kind is kind]
        lines.append("")
    if costly:
        lines += ["The bans that cost the most", *map(_entry, costly), ""]
    severities = Counter(problem.kind.severity for problem in problems)
    summary = ", ".join(plural(count, name) for name, count in severities.items())
    return [*lines, summary or "No problems found."]


def _entry(record: Record) -> str:
    place = "" if record["x"] is None else f"  @{record['x']:.10g},{record['y']:.10g}"
    return f"  {record['message']}{place}"
