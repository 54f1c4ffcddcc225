import gc

import click

from explorer.cli import shared


@click.command()
@click.argument("graph", default="sample:helsinki")
@shared.sources_option
@shared.targets_option
@shared.methods_option
@shared.speedup_option
@shared.cost_option
def window(
    graph: str,
    sources: tuple[str, ...],
    targets: tuple[str, ...],
    methods: tuple[str, ...],
    speedup: str,
    cost: str | None,
) -> None:
    """Open the window; this is the default. Several methods stand side by side."""
    panes = shared.chosen_options(methods, speedup, most=4)
    shared.require_qt(window=True)
    gc.set_threshold(50_000)  # loading the libraries makes no garbage, so sweep less often
    from explorer.ui.app import open_window, run_window

    raise SystemExit(run_window(open_window(graph, sources, targets, panes, cost)))
