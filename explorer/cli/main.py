"""The `gpr-explorer` command. Each command imports what it needs when it runs, so that help is quick."""

import io
import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress

import click

from explorer.cli.check import check
from explorer.cli.convert import convert
from explorer.cli.generate import generate
from explorer.cli.info import info
from explorer.cli.matrix import matrix
from explorer.cli.render import render
from explorer.cli.route import route
from explorer.cli.study import study
from explorer.cli.window import window
from explorer.cli.within import within
from explorer.support.errors import InputError, explain

_FAILED, _BAD_INPUT = 1, 2
_SECONDS_TO_TIDY_UP = 0.7


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        named = args and args[0] in (*self.commands, *ctx.help_option_names, "--version")
        return super().parse_args(ctx, args if named else ["window", *args])

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
            click.echo(nl=False)  # flushes, so that a full disk is reported like any other failure
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            click.echo(explain(error), err=True)
            ctx.exit(_BAD_INPUT if isinstance(error, InputError) else _FAILED)


@click.group(
    cls=_Commands,
    commands=[window, route, matrix, within, check, render, convert, generate, info, study],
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
    _buffer_output()
    # The window is left out, because it may have unsaved edits to ask about.
    if sys.argv[1:] and sys.argv[1] in commands.commands.keys() - {"window"}:
        _enforce_interrupts()
    try:
        commands(prog_name="gpr-explorer")
    except OSError as error:  # from printing help, which is before any command
        click.echo(explain(error), err=True)
        sys.exit(_FAILED)
    finally:
        _drop_unwritable_output()


def _buffer_output() -> None:
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if isinstance(sys.stdout.buffer, io.RawIOBase):  # unbuffered, it would drop what a short write leaves
        sys.stdout = io.TextIOWrapper(open(sys.stdout.fileno(), "wb", closefd=False), sys.stdout.encoding)  # noqa: SIM115
    sys.stdout.reconfigure(errors="replace")  # a street's name may not fit the terminal's code page


def _drop_unwritable_output() -> None:
    """Discard output that cannot be flushed, or Python would report the failure again on exit."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _enforce_interrupts() -> None:
    """Start a thread that exits on Ctrl-C, which Python cannot see inside a kernel or the compiler."""
    listener, alarm = socket.socketpair()
    alarm.setblocking(False)
    signal.set_wakeup_fd(alarm.detach())

    def wait() -> None:
        while listener.recv(1) != bytes([signal.SIGINT]):
            pass
        time.sleep(_SECONDS_TO_TIDY_UP)
        with suppress(OSError):
            os.write(2, b"\nAborted!\n")
        os._exit(_FAILED)

    threading.Thread(target=wait, name="interrupts", daemon=True).start()
