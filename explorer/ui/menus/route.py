"""The pins and the panes."""

from explorer.model.runs import Pins
from explorer.model.session import MOST_PANES
from explorer.ui.commands import Command, Commands, Section


def add_commands(commands: Commands) -> None:
    session = commands.session

    def has_pins() -> bool:
        return any(session.pins)

    def explain_detour() -> None:
        session.explain_detour(not session.explains_detour)
        if session.explains_detour:
            commands.window.docks.show("route")

    def keep_active_pane() -> None:
        session.close_panes([pane for pane in range(len(session.panes)) if pane != session.active_pane])

    commands.add(
        Section.PINS,
        Command(
            "swap",
            "&Swap source and target",
            lambda: session.set_pins(Pins(*session.pins[::-1])),
            "X",
            has_pins,
        ),
        Command("clear", "&Clear the pins", lambda: session.set_pins(Pins()), "C", has_pins),
    )
    commands.add(
        Section.EXPLAIN,
        Command(
            "detour",
            "&Why this detour?",
            explain_detour,
            "W",
            commands.is_open,
            lambda: session.explains_detour,
        ),
    )
    commands.add(
        Section.PANES,
        Command(
            "add-pane",
            "&Add a pane",
            session.add_pane,
            "N",
            lambda: commands.is_open() and len(session.panes) < MOST_PANES,
        ),
        Command("one-pane", "Back to &one pane", keep_active_pane, "Shift+N", lambda: len(session.panes) > 1),
    )
