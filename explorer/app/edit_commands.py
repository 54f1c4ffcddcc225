"""Undo and redo, which name what they will take back."""

from explorer.model.document.history import History
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.widgets.basics import menu_text


def add_edit_commands(host: Host) -> None:
    def history() -> History:
        return host.document.current.history if host.is_open() else History()

    def retitle() -> None:
        for name, history_steps in (("undo", history().done), ("redo", history().undone)):
            what = menu_text(history_steps[-1].title[:60]) if history_steps else ""
            host.commands.actions[name].setText(f"&{name.title()} {what}".strip())

    host.commands.add(
        Command("undo", "&Undo", host.editor.undo, "Ctrl+Z", lambda: history().done),
        Command("redo", "&Redo", host.editor.redo, "Ctrl+Shift+Z Ctrl+Y", lambda: history().undone),
    )
    for signal in (
        host.document.opened,
        host.document.edited,
        host.document.captioned,
        host.document.trip_changed,
    ):
        signal.connect(retitle)
