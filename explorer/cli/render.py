import re

import click

from explorer.cli import shared

_SIDES = range(240, 8001)


def _size(context: click.Context, parameter: click.Parameter, text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,5})[xX×]([0-9]{1,5})", text)
    if not match or int(match[1]) not in _SIDES or int(match[2]) not in _SIDES:
        raise click.BadParameter(f"write it as 1600x1000, with sides from {_SIDES[0]} to {_SIDES[-1]}")
    return int(match[1]), int(match[2])


@click.command()
@click.argument("location", metavar="GRAPH")
@click.argument("output", metavar="OUT.png")
@shared.sources_option
@shared.targets_option
@shared.methods_option
@shared.speedup_option
@shared.uturns_option
@shared.cost_option
@click.option("--size", default="1600x1000", show_default=True, callback=_size)
@click.option("--theme", type=click.Choice(("dark", "light")), default="dark")
@click.option("--view", type=click.Choice(("search", "difference", "heat")), default="search")
def render(
    location: str,
    output: str,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    methods: tuple[str, ...],
    speedup: str,
    uturns: str | None,
    cost: str | None,
    size: tuple[int, int],
    theme: str,
    view: str,
) -> None:
    """Draw the map without a screen. A name ending in .gif gets the replay."""
    panes = shared.chosen_options(methods, speedup, most=4)
    shared.require_both_ends(sources, targets)
    shared.require_qt(window=False)
    from explorer.model.focus import Look
    from explorer.model.runs import Pins
    from explorer.ui.render import render as draw

    graph = shared.open_graph(location, cost, uturns)
    pins = Pins(*(tuple(map(graph.node_index, names)) for names in (sources, targets)))
    shared.warn_of_preparation(graph, panes)
    with shared.progress_bar() as progress:
        draw(graph, pins, panes, output, size, theme, Look(view=view), progress)
