"""The keys, and what this program is."""

from PySide6.QtGui import QGuiApplication

from explorer.model.messages import Message
from explorer.support import log
from explorer.ui.host.commands import Command, Commands, Section
from explorer.ui.widgets import dialogs


def add_commands(commands: Commands) -> None:
    window = commands.window
    commands.add(
        Section.HELP,
        Command("keys", "&Keys", lambda: dialogs.show_keys(window, commands.actions.values()), "F1"),
        Command(
            "diagnostics",
            "Copy &diagnostics",
            lambda: _copy_diagnostics(commands),
            tip="Versions and the end of the log, for a bug report.",
        ),
        Command("about", "&About", lambda: dialogs.show_about(window)),
    )


def _copy_diagnostics(commands: Commands) -> None:
    session = commands.session
    facts = {
        "screen": f"{QGuiApplication.platformName()}, scale factor {commands.window.devicePixelRatioF():g}",
        "graph": repr(session.document.graph) if session.document else "none",
        "panes": "; ".join(options.label for options in session.panes),
        "jobs": ", ".join(lane.name for lane in session.jobs.running()) or "none",
    }
    QGuiApplication.clipboard().setText(log.diagnostics(**facts))
    session.on_message(Message("The diagnostics are on the clipboard. They may name your files."))
