from dataclasses import replace
from pathlib import Path

import click

from explorer.cli import shared
from explorer.graph.policies import UTURN_POLICIES


@click.command()
@click.argument("locations", metavar="GRAPH...", nargs=-1, required=True)
@click.option(
    "--output", required=True, metavar="DIR", help="Gets report.html, its figures and three CSV files."
)
@click.option("--queries", type=click.IntRange(1), default=200, show_default=True)
@click.option("--seed", type=int, default=1, show_default=True)
@click.option(
    "--uturns",
    type=click.Choice(UTURN_POLICIES),
    multiple=True,
    help="In place of each graph's own policy; repeat to compare.",
)
@click.option("--speedups", is_flag=True, help="Also measure every speed-up, under four settings of bans.")
def study(
    locations: tuple[str, ...], output: str, queries: int, seed: int, uturns: tuple[str, ...], speedups: bool
) -> None:
    """Rerun the thesis's experiments on the given graphs."""
    from explorer.study.experiments import Experiment, compare_methods, compare_speedups
    from explorer.study.report import make_folder, write_report

    graphs = [
        shared.open_graph(location) for location in locations
    ]  # a bad last file should not cost an hour
    make_folder(Path(output))
    methods: list[Experiment] = []
    techniques: list[Experiment] = []
    for location, graph in zip(locations, graphs, strict=True):
        graph = replace(graph, name=graph.name or location)
        shared.note(graph.name)
        with shared.progress_bar(always=True) as progress:
            for policy in uturns or [graph.uturns]:
                methods.append(compare_methods(graph.with_bans(graph.bans, policy), queries, seed, progress))
            if speedups:
                techniques += compare_speedups(graph, queries, seed, progress)
    with shared.progress_bar() as progress:
        write_report(Path(output), methods, techniques, progress)
    if faults := [fault for experiment in [*methods, *techniques] for fault in experiment.disagreements()]:
        raise click.ClickException("\n".join(["the exact methods disagree:", *faults[:20]]))
    click.echo(f"The exact methods agree on every query. The report is {Path(output) / 'report.html'}")
