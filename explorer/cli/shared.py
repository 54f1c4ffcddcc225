"""Options and progress reporting that the commands share."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from explorer.engine.catalogue import DEFAULT_METHOD, METHODS, SPEEDUPS, Options
from explorer.graph.policies import UTURN_POLICIES
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.graph.graph import Graph


def _split(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for value in values for name in value.split(","))


_LABELLED = ", ".join(
    f"{name} (baseline: {method.flaw})" if method.flaw else name for name, method in METHODS.items()
)
sources_option = click.option(
    "--from", "sources", multiple=True, metavar="NODE", callback=_split, help="Source; repeat for several."
)
targets_option = click.option(
    "--to", "targets", multiple=True, metavar="NODE", callback=_split, help="Target; repeat for several."
)
methods_option = click.option(
    "--method", "methods", multiple=True, metavar="METHOD", help=f"Repeat to compare. One of {_LABELLED}."
)
speedup_option = click.option(
    "--speedup", default="none", metavar="NAME", help=f"One of {', '.join(SPEEDUPS)}."
)
uturns_option = click.option(
    "--uturns", type=click.Choice(UTURN_POLICIES), help="U-turn policy, in place of the graph's own."
)
cost_option = click.option(
    "--cost", type=click.Choice(("time", "length")), help="Seconds or metres, for OSM and GraphML."
)


def chosen_options(
    methods: Sequence[str], speedup: str, most: int | None = None, **flags: Any
) -> list[Options]:
    if most and len(methods) > most:
        raise InputError(f"at most {most} methods fit side by side")
    return [Options(method, speedup, **flags).checked() for method in methods or [DEFAULT_METHOD]]


def require_both_ends(sources: Sequence[str], targets: Sequence[str]) -> None:
    if bool(sources) != bool(targets):
        raise click.UsageError("--from and --to go together.")


def note(text: str) -> None:
    click.echo(printable(text, 2000), err=True)


@contextmanager
def progress_bar(always: bool = False) -> Iterator[Progress]:
    """On standard error, for stages that take a while; unless `always`, only on a terminal."""
    from tqdm import tqdm

    terminal, bar, shown = sys.stderr.isatty(), None, ""

    def report(stage: str, share: float | None) -> None:
        nonlocal bar, shown
        if bar is None or stage != shown:
            if bar is not None:
                bar.close()
            layout = "{desc}…" if share is None else "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
            pace = {"delay": 0 if always else 0.5, "mininterval": 0.1 if terminal else 10, "miniters": 0}
            bar, shown = tqdm(desc=stage, total=1, bar_format=layout, leave=False, smoothing=0, **pace), stage
        bar.update((share or 0) - bar.n)

    try:
        yield report if terminal or always else lambda stage, share: None
    finally:
        if bar is not None:
            bar.close()


def open_graph(location: str, cost: str | None = None, uturns: str | None = None) -> "Graph":
    from explorer.formats.files import read_graph

    with progress_bar() as progress:
        graph = read_graph(location, cost, progress)
    for warning in graph.report.warnings:
        note(f"{location}: {warning}")
    return graph.with_bans(graph.bans, uturns) if uturns else graph


def require_qt(window: bool) -> None:
    from explorer.ui.system import obstacle

    if advice := obstacle(window):
        raise click.ClickException(advice)


def warn_of_preparation(graph: "Graph", variants: Sequence[Options]) -> None:
    from explorer.engine.router import preparation_warning

    for warning in filter(None, (preparation_warning(graph, options) for options in variants)):
        note(warning)
