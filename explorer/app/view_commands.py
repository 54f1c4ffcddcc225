"""The workspaces, the camera, and what the map shows."""

from functools import partial

from explorer.model.document.setup import Workspace
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host

_WORKSPACES = {
    Workspace.ROUTE: ("&Route", "R Ctrl+1", "One trip, with its directions and the reasons for its detours."),
    Workspace.COMPARE: ("&Compare", "Ctrl+2", "Methods side by side, and step by step."),
    Workspace.TURNS: ("&Turns", "T Ctrl+3", "Crossings, their bans, and what is wrong with those."),
}
_SWITCHES = {
    "search": ("Show the &search", "Shift+S"),
    "background": ("Show &water, parks and buildings", "M"),
    "labels": ("Show &names", "Shift+M"),
    "bans": ("Show &forbidden turns", "V"),
    "policy_uturns": ("Show the &U-turns that the policy bans", "U"),
    "prepared": ("Show what the speed-up &prepared", "H"),
    "legend": ("Show the le&gend", "G"),
}


def add_view_commands(host: Host) -> None:
    mode, camera, display = host.mode, host.camera, host.display

    def is_in(workspace: Workspace) -> bool:
        return mode.workspace is workspace

    def flip(name: str) -> None:
        setattr(display, name, not getattr(display, name))

    for workspace, (title, keys, tip) in _WORKSPACES.items():
        enter = partial(mode.enter, workspace)
        host.commands.add(
            Command(workspace, title, enter, keys, host.is_open, partial(is_in, workspace), tip)
        )
    for name, (title, keys) in _SWITCHES.items():
        host.commands.add(
            Command(f"show-{name}", title, partial(flip, name), keys, None, partial(getattr, display, name))
        )
    host.commands.add(
        Command("fit", "F&it the graph", camera.fit, "F", host.is_open),
        Command("fit-route", "Fit the r&oute", camera.show_route, "Shift+F", host.has_answer),
        Command("zoom-in", "Zoom in", lambda: camera.zoom(1.5), "+ =", host.is_open),
        Command("zoom-out", "Zoom out", lambda: camera.zoom(1 / 1.5), "-", host.is_open),
    )
