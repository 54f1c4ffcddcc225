import math

import click

from explorer.cli import shared
from explorer.graph.source.profile import Profile

_MOST_BANDS = 1000


@click.command()
@click.argument("location", metavar="GRAPH")
@click.option("--from", "source", metavar="PLACE", help="n7, e5@0.25, @X,Y or a label.")
@click.option("--to", "target", metavar="PLACE", help="In place of --from, for the costs to this place.")
@click.option(
    "--limit", required=True, type=float, metavar="COST", help="In the graph's unit, such as seconds."
)
@click.option(
    "--bands",
    type=click.IntRange(1, _MOST_BANDS),
    help="For GeoJSON: so many equal bands. By default, up to six of a round width.",
)
@shared.uturns_option
@shared.profile_options
@click.option(
    "--output",
    default="-",
    metavar="FILE",
    help="A .geojson or .csv file; by default CSV on standard output.",
)
def within(
    location: str,
    source: str | None,
    target: str | None,
    limit: float,
    bands: int | None,
    uturns: str | None,
    profile: Profile,
    output: str,
) -> None:
    """Write what can be reached within a cost.

    CSV lists the nodes with their costs. GeoJSON has the roads as lines, cut where a band ends.
    """
    if (source is None) == (target is None):
        raise click.UsageError("Give either --from or --to.")
    if not 0 <= limit < math.inf:
        raise click.BadParameter("it must be a finite number, 0 or more.", param_hint="--limit")
    from explorer.engine.cost_field import FieldFinder
    from explorer.engine.locating import land
    from explorer.engine.pins import far_warning, lone_location
    from explorer.engine.trip import place_named
    from explorer.features.cost_map.logic.export import wants_lines, write_within
    from explorer.features.cost_map.logic.scales import band_limits
    from explorer.formats.routes import require_lonlat

    is_geojson, reverse = wants_lines(output), source is None
    shared.check_output(output, location)
    shared.start_quickly()
    graph = shared.open_graph(location, profile, uturns)
    if is_geojson:
        require_lonlat(graph, output)
    landing = land(graph, place_named(graph, source or target or ""))
    if warning := far_warning(graph, landing):
        shared.note(warning)
    ends = (
        [limit * (band / bands) for band in range(1, bands + 1)] if bands else band_limits(limit, graph.unit)
    )
    with shared.progress_bar() as progress:
        field = FieldFinder(graph).field(lone_location(graph, landing, reverse), reverse, progress)
        write_within(field, ends, output, progress)
