"""The keys, and what this program is."""

from explorer.ui import dialogs
from explorer.ui.commands import Command, Commands, Section


def add_commands(commands: Commands) -> None:
    window = commands.window
    commands.add(
        Section.HELP,
        Command("keys", "&Keys", lambda: dialogs.show_keys(window, commands.actions.values()), "F1"),
        Command("about", "&About", lambda: dialogs.show_about(window)),
    )
