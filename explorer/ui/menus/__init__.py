"""The commands. A feature has an `add_commands(commands)` in a file of its own, and a line here."""

from explorer.app import help_commands, playback_commands, view_commands
from explorer.features.detours import feature as detours
from explorer.features.draw import feature as draw
from explorer.features.files import feature as files
from explorer.features.files import picture_exports
from explorer.features.mapper import feature as mapper
from explorer.features.route import feature as route
from explorer.features.turns import feature as turns
from explorer.ui.host.commands import Commands

_FEATURES = tuple(
    module.add_commands
    for module in (
        turns,
        draw,
        picture_exports,
        files,
        mapper,
        route,
        playback_commands,
        view_commands,
        detours,
        help_commands,
    )
)


def fill_menus(commands: Commands) -> None:
    for add_commands in _FEATURES:
        add_commands(commands)
    commands.refresh()
