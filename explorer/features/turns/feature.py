"""Undo, the tools, the U-turn policy, and Find."""

from functools import partial

from explorer.graph.policies import UTURN_POLICIES
from explorer.model.document.history import History
from explorer.model.messages import Change
from explorer.model.workspace.focus import LONG_BAN, ROUTE, TURNS
from explorer.ui.host.commands import Command, Commands, Section
from explorer.ui.widgets.basics import menu_text

_POLICIES = dict(zip(UTURN_POLICIES, ("Allowed &anywhere", "Only at &dead ends", "&Never"), strict=True))


def add_commands(commands: Commands) -> None:
    session = commands.session
    _add_history(commands)
    commands.add(
        Section.TOOLS,
        commands.tool(ROUTE, "&Place pins", "R"),
        commands.tool(TURNS, "Inspect and edit &turns", "T"),
        commands.tool(LONG_BAN, "Draw a &long ban", "L", "Forbid driving several roads in a row."),
    )

    def has_policy(policy: str) -> bool:
        return session.document is not None and session.document.graph.uturns == policy

    policies = commands.submenu(Section.EDITS, "U-turn p&olicy")
    for policy, title in _POLICIES.items():
        choose = partial(session.set_policy, policy)
        commands.add(
            policies,
            Command(f"uturns-{policy}", title, choose, "", commands.is_open, partial(has_policy, policy)),
        )
    commands.add(
        Section.FIND,
        Command("find", "&Find", partial(_find, commands), "Ctrl+F /", commands.is_open),
        Command("cancel", "&Cancel", partial(_escape, commands), "Esc"),
    )


def _add_history(commands: Commands) -> None:
    session = commands.session

    def history() -> History:
        return session.document.history if session.document else History()

    def retitle() -> None:
        for name, steps in (("undo", history().done), ("redo", history().undone)):
            what = menu_text(steps[-1].title[:60]) if steps else ""
            commands.actions[name].setText(f"&{name.title()} {what}".strip())

    commands.add(
        Section.HISTORY,
        Command("undo", "&Undo", session.undo, "Ctrl+Z", lambda: history().done),
        Command("redo", "&Redo", session.redo, "Ctrl+Shift+Z Ctrl+Y", lambda: history().undone),
    )
    session.listen(Change.DOCUMENT | Change.EDIT | Change.PINS, retitle)


def _find(commands: Commands) -> None:
    commands.window.presentation.end()
    commands.finder.setFocus()
    commands.finder.selectAll()


def _escape(commands: Commands) -> None:
    if not commands.stage.focus.escape():
        if commands.session.jobs.shown():
            commands.session.cancel()
        else:
            commands.window.presentation.end()
    commands.stage.map_wanted.emit()
