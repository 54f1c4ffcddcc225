"""The commands. A feature has an `add_commands(commands)` in a file of its own, and a line here."""

from explorer.ui.commands import Commands
from explorer.ui.mapper import commands as mapper
from explorer.ui.menus import drawing, edit, explain, file, help, pictures, playback, route, view

_FEATURES = (
    edit.add_commands,
    drawing.add_commands,
    pictures.add_commands,
    file.add_commands,
    mapper.add_commands,
    route.add_commands,
    playback.add_commands,
    view.add_commands,
    explain.add_commands,
    help.add_commands,
)


def fill_menus(commands: Commands) -> None:
    for add_commands in _FEATURES:
        add_commands(commands)
    commands.refresh()
