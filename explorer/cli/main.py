"""The `gpr-explorer` command. Each command imports what it needs when it runs, so that help is quick."""

import io
import sys
from typing import Any

import click

from explorer.cli.convert import convert
from explorer.cli.generate import generate
from explorer.cli.info import info
from explorer.cli.render import render
from explorer.cli.route import route
from explorer.cli.study import study
from explorer.cli.window import window
from explorer.support.errors import InputError, explain

_BAD_INPUT = 2


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        named = args and args[0] in (*self.commands, *ctx.help_option_names, "--version")
        return super().parse_args(ctx, args if named else ["window", *args])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            click.echo(explain(error), err=True)
            ctx.exit(_BAD_INPUT if isinstance(error, InputError) else 1)


@click.group(
    cls=_Commands,
    commands=[window, route, render, convert, generate, info, study],
    context_settings={"help_option_names": ["-h", "--help"]},
    subcommand_metavar="[GRAPH] [--from N --to N] [--method M]... | COMMAND [ARGS]...",
)
@click.version_option(package_name="gpr-explorer")
def commands() -> None:
    """Shortest paths under forbidden turns. With no command, opens the window.

    GRAPH is a GPR, OpenStreetMap, GraphML or DIMACS file, `-` for standard input, or a sample such
    as sample:helsinki.
    """


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a street's name may not fit the terminal's code page
    commands(prog_name="gpr-explorer")
