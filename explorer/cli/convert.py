from dataclasses import replace

import click

from explorer.cli import shared
from explorer.engine.catalogue import Options
from explorer.graph.source.profile import Profile
from explorer.support.errors import InputError
from explorer.support.text import plural


@click.command()
@click.argument("location", metavar="IN")
@click.argument("output", metavar="OUT")
@shared.profile_options
@shared.uturns_option
@click.option(
    "--bans",
    type=float,
    metavar="SHARE",
    help="Add random bans to a graph that has none: 0.05 is one for 20 nodes.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="For --bans.")
@click.option(
    "--plain",
    is_flag=True,
    help="Write only the grammar of the thesis's Appendix C, and say what that drops.",
)
@click.option("--drop-long-bans", is_flag=True, help="Let --plain drop long bans.")
@click.option("--osmnx", is_flag=True, help="Write GraphML as OSMnx's load_graphml expects it.")
@click.option(
    "--working-graph",
    type=click.Choice(("node-splitting", "edge-graph")),
    help="Write this working graph, as GraphML.",
)
def convert(
    location: str,
    output: str,
    profile: Profile,
    uturns: str | None,
    bans: float | None,
    seed: int,
    plain: bool,
    drop_long_bans: bool,
    osmnx: bool,
    working_graph: str | None,
) -> None:
    """Write a graph as GPR; or by the ending of OUT, as .graphml, .csv, .geojson or a project, .gprproj.

    An OUT that ends in .osc gets the bans that a project edits, as a change for OpenStreetMap.
    Add .gz to compress.
    """
    from explorer.features.files.logic.reports import write_working_graph
    from explorer.formats.gpr.writer import reduced_to_plain, write_plain
    from explorer.formats.output import file_type, write_pieces
    from explorer.formats.saving import loss_in_replacing, notes_on_change, write_graph
    from explorer.graph.synthetic.random_bans import with_random_bans

    if (drop_long_bans and not plain) or (plain and (working_graph or file_type(output) == ".graphml")):
        raise click.UsageError("--drop-long-bans needs --plain, and --plain writes only GPR.")
    if osmnx and (plain or working_graph or not (output == "-" or file_type(output) == ".graphml")):
        raise click.UsageError("--osmnx writes the graph itself, to a name that ends in .graphml.")
    # GPR and projects can be rewritten in place, since that keeps all that they held.
    is_altered = plain or working_graph or bans is not None
    keeps_all = file_type(location) == file_type(output) in (".gpr", ".gprproj") and not is_altered
    shared.check_output(output, *([] if keeps_all else [location]))
    shared.start_quickly()
    graph = shared.open_graph(location, profile, uturns)
    if bans is not None:
        if graph.bans.size:
            raise InputError(f"{location}: --bans is for a graph with none, and this has {graph.bans.size:,}")
        graph = with_random_bans(graph, bans, seed)
        graph = replace(graph, name=f"{graph.name} (random bans)".strip(), source_text=b"")
    notes = [
        f"{plural(len(graph.report.skipped), 'entry', 'entries')} in the import report; `info` lists them."
    ] * bool(graph.report.skipped)
    if loss := loss_in_replacing(output):
        shared.note(loss)
    with shared.progress_bar() as progress:
        if working_graph:
            write_working_graph(graph, Options(working_graph), output, progress)
        elif plain:
            graph, notes = reduced_to_plain(graph, drop_long_bans)
            write_pieces(output, write_plain(graph, progress))
        else:
            write_graph(graph, output, progress, osmnx)
            notes = notes_on_change(graph) if file_type(output) == ".osc" else notes
    for note in notes:
        shared.note(note)
