"""The few commands that stand in the menus. Help lists them all."""

from PySide6.QtWidgets import QMenuBar

from explorer.ui.host.commands import Commands

_SEPARATOR = "|"
_MENUS = {
    "&File": "new open recent samples download generate | reload save save-as | export-view exports | quit",
    "&Edit": "undo redo | swap clear | draw caption find",
    "&View": (
        "route compare turns | fit fit-route | "
        "show-search show-background show-labels show-bans show-policy_uturns show-prepared show-legend | "
        "light sidebar present"
    ),
    "&Help": "guide commands | diagnostics about",
}


def fill_menus(bar: QMenuBar, commands: Commands) -> None:
    for title, names in _MENUS.items():
        menu = bar.addMenu(title)
        menu.setToolTipsVisible(True)
        for name in names.split():
            if name == _SEPARATOR:
                menu.addSeparator()
            elif name in commands.submenus:
                menu.addMenu(commands.submenus[name])
            else:
                menu.addAction(commands.actions[name])
