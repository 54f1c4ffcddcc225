from dataclasses import replace
from pathlib import Path

import click

from explorer.cli import shared
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.profile import Profile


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
@click.option(
    "--speedups", is_flag=True, help="Also measure the speed-ups, under five settings of bans and turn costs."
)
@click.option("--from", "source", metavar="NODE", help="Start every query at this node.")
@click.option("--to", "target", metavar="NODE", help="End every query at this node.")
@shared.profile_options
def study(
    locations: tuple[str, ...],
    output: str,
    queries: int,
    seed: int,
    uturns: tuple[str, ...],
    speedups: bool,
    source: str | None,
    target: str | None,
    profile: Profile,
) -> None:
    """Rerun the thesis's experiments on the given graphs."""
    if source and target:
        raise click.UsageError("Fix one end only: --from or --to.")
    from explorer.study.experiments import Experiment, FixedEnd, compare_methods, compare_speedups
    from explorer.study.report import TEXT_FILES, make_folder, write_report

    # Every input is read and checked first: a bad last file should not cost an hour.
    graphs = [shared.open_graph(location, profile) for location in locations]
    ends = [
        FixedEnd(*(graph.node_index(end) if end else None for end in (source, target))) for graph in graphs
    ]
    make_folder(Path(output))
    for name in TEXT_FILES:
        shared.check_output(str(Path(output) / name), *locations)
    methods: list[Experiment] = []
    techniques: list[Experiment] = []
    for location, graph, fixed in zip(locations, graphs, ends, strict=True):
        graph = replace(graph, name=graph.name or location)
        shared.note(graph.name)
        with shared.progress_bar(always=True) as progress:
            for policy in uturns or [graph.uturns]:
                methods.append(
                    compare_methods(graph.with_bans(graph.bans, policy), queries, seed, progress, fixed)
                )
            if speedups:
                techniques += compare_speedups(graph, queries, seed, progress, fixed)
    with shared.progress_bar() as progress:
        write_report(Path(output), methods, techniques, progress)
    if faults := [fault for experiment in [*methods, *techniques] for fault in experiment.disagreements()]:
        raise click.ClickException("\n".join(["the exact methods disagree:", *faults[:20]]))
    click.echo(f"The exact methods agree on every query. The report is {Path(output) / 'report.html'}")
