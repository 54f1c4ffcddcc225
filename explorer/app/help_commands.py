"""The guide, the list of commands, and what this program is."""

from importlib.metadata import version

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

from explorer.app.manual import Manual
from explorer.support import log
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.widgets import dialogs

_ABOUT = (
    "Shortest paths under forbidden turns, after Kirill Müller's thesis "
    "“Berechnung kürzester Pfade unter Beachtung von Abbiegeverboten” (2005).\n\n"
    "The code is under the MIT licence. The Helsinki samples are © OpenStreetMap contributors, ODbL."
)


def add_help_commands(host: Host) -> None:
    def show_about() -> None:
        text = f"GPR Explorer {version('gpr-explorer')}\n\n{_ABOUT}"
        dialogs.ask(host.window, text, QMessageBox.StandardButton.Close)

    def copy_diagnostics() -> None:
        facts = {
            "screen": f"{QGuiApplication.platformName()}, scale factor {host.window.devicePixelRatioF():g}",
            "graph": repr(host.panes.graph) if host.is_open() else "none",
            "panes": "; ".join(contestant.options.label for contestant in host.panes.shown),
            "jobs": ", ".join(lane.name for lane in host.jobs.running()) or "none",
        }
        QGuiApplication.clipboard().setText(log.diagnostics(**facts))
        host.messages.tell("The diagnostics are on the clipboard. They may name your files.")

    host.commands.add(
        Command("guide", "&Guide", lambda: Manual(host.window).show(), "F1"),
        Command("commands", "All &commands and keys…", lambda: host.commands.browse("Commands"), "Ctrl+K"),
        Command(
            "diagnostics",
            "Copy &diagnostics",
            copy_diagnostics,
            tip="Versions and the end of the log, for a bug report.",
        ),
        Command("about", "&About", show_about),
    )
