"""Starting a graph from nothing, and the tool that draws it."""

from explorer.graph.reshaping import empty_graph
from explorer.model.document.document import document_of
from explorer.model.workspace.focus import DRAW
from explorer.ui.host.commands import Command, Commands, Section


def add_commands(commands: Commands) -> None:
    def start_blank() -> None:
        commands.session.storage.load(lambda progress: document_of(empty_graph(), "", progress))

    def new() -> None:
        commands.files.unless_edits_are_lost(start_blank)

    tip = "Add and change nodes and edges. On a real map, close a road or change its cost."
    commands.add(Section.OPEN, Command("new", "&New", new, "Ctrl+N", tip="Draw a graph on a blank sheet."))
    commands.add(Section.TOOLS, commands.tool(DRAW, "&Draw and edit roads", "D", tip))
