import gc

import click

from explorer.cli import shared
from explorer.graph.source.profile import Profile


@click.command()
@click.argument("graph", required=False)
@shared.sources_option
@shared.targets_option
@shared.stops_option
@shared.methods_option
@shared.speedup_option
@shared.profile_options
def window(
    graph: str | None,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    stops: tuple[str, ...],
    methods: tuple[str, ...],
    speedup: str,
    profile: Profile,
) -> None:
    """Open the window; this is the default. Several methods stand side by side.

    With no GRAPH and no options, it goes on where you left off.
    """
    panes = shared.chosen_options(methods, speedup, most=6)
    shared.require_qt(window=True)
    gc.disable()  # loading the libraries makes no garbage; the window turns it on again
    from explorer.app.application import open_window, run_window
    from explorer.support.compiler_process import compiling_ahead

    with compiling_ahead("explorer.cli.rehearsal"):
        raise SystemExit(run_window(open_window(graph, sources, targets, panes, profile, stops)))
