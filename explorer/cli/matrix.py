import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import click

from explorer.cli import shared
from explorer.engine.catalogue import DEFAULT_METHOD, METHODS, SPEEDUPS, Options
from explorer.graph.source.profile import Profile
from explorer.support.atomic import write_text
from explorer.support.errors import InputError
from explorer.support.text import csv_text

if TYPE_CHECKING:
    from explorer.formats.tables.places import Listed

_LARGEST = 400_000_000  # entries: 3 GB of numbers


@click.command()
@click.argument("location", metavar="GRAPH")
@shared.sources_option
@shared.targets_option
@click.option(
    "--from-file",
    "sources_file",
    metavar="FILE",
    help="More sources: one a line, or a table such as name,lon,lat.",
)
@click.option("--to-file", "targets_file", metavar="FILE", help="More targets, likewise.")
@click.option("--method", default=DEFAULT_METHOD, metavar="METHOD", help=f"One of {', '.join(METHODS)}.")
@click.option(
    "--speedup",
    default="none",
    metavar="NAME",
    help=f"One of {', '.join(SPEEDUPS)}. Only contraction makes a matrix quicker.",
)
@shared.uturns_option
@shared.profile_options
@click.option("--output", default="-", metavar="FILE", help="The CSV file; standard output by default.")
def matrix(
    location: str,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    sources_file: str | None,
    targets_file: str | None,
    method: str,
    speedup: str,
    uturns: str | None,
    profile: Profile,
    output: str,
) -> None:
    """Write the cost from each source to each target as CSV.

    There is a row for each source and a column for each target; a cell is empty where there is no route.
    Without targets, the sources are the targets too.
    """
    options = Options(method, speedup).checked().with_core_table()
    shared.start_quickly()
    rows = _listed(sources, sources_file)
    columns = _listed(targets, targets_file) or rows
    if not rows:
        raise click.UsageError("Give the sources with --from or --from-file.")
    if len(rows) * len(columns) > _LARGEST:
        raise InputError(f"{len(rows):,} by {len(columns):,} is more than the limit of {_LARGEST:,} entries")
    shared.check_output(output, location, *filter(None, (sources_file, targets_file)))
    from explorer.engine.engine import Engine
    from explorer.engine.locating import Landing, land
    from explorer.engine.pins import far_warning, matrix_between
    from explorer.engine.trip import place_named

    graph = shared.open_graph(location, profile, uturns)

    def located(name: str, _title: str, origin: str) -> Landing:
        try:
            landing = land(graph, place_named(graph, name))
        except InputError as error:
            raise InputError(f"{origin}{error}") from None
        if warning := far_warning(graph, landing):
            shared.note(f"{origin}{warning}")
        return landing

    starts = [located(*named) for named in rows]
    ends = starts if columns is rows else [located(*named) for named in columns]
    if METHODS[method].flaw:
        shared.note(f"These are the costs of the routes of {METHODS[method].label}.")
    shared.warn_of_preparation(graph, [options])
    with shared.progress_bar() as progress:
        engine = Engine(graph, options, progress)
        costs = matrix_between(graph, starts, ends, partial(engine.matrix, progress=progress))
    cells = ([each.title, *map(_cell, row.tolist())] for each, row in zip(rows, costs, strict=True))
    write_text(output, csv_text([["source", *(each.title for each in columns)], *cells]))


def _cell(cost: float) -> float | str:
    """The cost to twelve digits, since the last few depend on the order in which a speed-up adds."""
    return "" if cost == math.inf else float(f"{cost:.12g}")


def _listed(names: Sequence[str], path: str | None) -> list["Listed"]:
    """The places that are named, and those in the file."""
    from explorer.formats.source import read_text
    from explorer.formats.tables.places import Listed, listed_places

    listed = listed_places(read_text(path)) if path else []
    if path and not listed:
        raise InputError(f"{path}: no places in this file")
    return [*(Listed(name, name, "") for name in names), *listed]
