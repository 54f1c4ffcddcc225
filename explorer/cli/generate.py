import click

from explorer.cli import shared


@click.command()
@click.argument("output", metavar="OUT")
@click.option("--nodes", type=int, required=True)
@click.option(
    "--bans", type=float, default=0.05, show_default=True, metavar="SHARE", help="Bans for each node."
)
@click.option("--seed", type=int, default=0, show_default=True)
def generate(output: str, nodes: int, bans: float, seed: int) -> None:
    """Make a synthetic, road-like network."""
    from explorer.formats.saving import write_graph
    from explorer.graph.synthetic import generator

    shared.check_output(output)
    shared.start_quickly()
    with shared.progress_bar() as progress:
        write_graph(generator.generate(nodes, seed, bans, progress), output, progress)
