import re

import click

from explorer.cli import shared
from explorer.graph.source.profile import Profile

_SIDES = range(240, 8001)


def _size(context: click.Context, parameter: click.Parameter, text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,5})[xX×]([0-9]{1,5})", text)
    if not match or int(match[1]) not in _SIDES or int(match[2]) not in _SIDES:
        raise click.BadParameter(f"write it as 1600x1000, with sides from {_SIDES[0]} to {_SIDES[-1]}")
    return int(match[1]), int(match[2])


@click.command()
@click.argument("location", metavar="GRAPH")
@click.argument("output", metavar="OUT")
@shared.sources_option
@shared.targets_option
@shared.stops_option
@shared.turning_option
@shared.methods_option
@shared.speedup_option
@shared.uturns_option
@shared.profile_options
@click.option("--size", default="1600x1000", show_default=True, callback=_size)
@click.option("--theme", type=click.Choice(("dark", "light")), default="dark")
@click.option("--view", type=click.Choice(("search", "difference", "heat")), default="search")
@click.option("--steps", "every_step", is_flag=True, help="One page a step; for PNG and SVG, numbered files.")
@click.option(
    "--pseudocode", "explains", is_flag=True, help="With the pseudocode and the queue, in large type."
)
def render(
    location: str,
    output: str,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    stops: tuple[str, ...],
    turn_at_stops: bool,
    methods: tuple[str, ...],
    speedup: str,
    uturns: str | None,
    profile: Profile,
    size: tuple[int, int],
    theme: str,
    view: str,
    every_step: bool,
    explains: bool,
) -> None:
    """Draw the map without a screen, as .png, .svg or .pdf. A name ending in .gif gets the replay."""
    panes = shared.chosen_options(methods, speedup, most=6)
    shared.require_both_ends(sources, targets, stops)
    shared.require_qt(window=False)
    from explorer.engine.pins import far_warnings
    from explorer.engine.trip import trip_named
    from explorer.features.files.picture_files import check_name
    from explorer.features.files.render import render as draw
    from explorer.model.workspace.display import Display, View

    check_name(output, every_step)
    shared.check_output(output, location)
    shared.start_quickly()
    graph = shared.open_graph(location, profile, uturns)
    trip = trip_named(graph, sources, targets, stops, turn_at_stops)
    for warning in far_warnings(graph, trip):
        shared.note(warning)
    shared.warn_of_preparation(graph, panes)
    with shared.progress_bar() as progress:
        remark = draw(
            graph, trip, panes, output, size, theme, Display(View(view)), every_step, progress, explains
        )
    if remark:
        shared.note(remark)
