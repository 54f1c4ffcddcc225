"""Adds the tool that draws a graph, and the blank sheet to draw it on."""

from explorer.features.draw.draw_tool import DrawTool
from explorer.features.draw.logic.drawing import Drawing
from explorer.graph.edits.reshaping import empty_graph
from explorer.model.document.setup import Contestant, Setup
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host

_DRAW = "draw"


def register(host: Host) -> None:
    mode, panes = host.mode, host.panes
    tool = DrawTool(
        Drawing(panes, host.editor, host.selection, host.messages), panes, host.selection, host.hover
    )

    def start_blank() -> None:
        host.storage.start(lambda _: empty_graph(), Setup(contestants=(Contestant(),)))

    def follow_mode() -> None:
        if host.is_open() and not panes.graph.node_count:
            mode.use(_DRAW)  # on a blank sheet there is nothing else to do
        elif mode.tool != _DRAW:
            tool.close_editor()

    host.commands.add(
        Command(
            "new",
            "&New",
            lambda: host.files.unless_edits_are_lost(start_blank),
            "Ctrl+N",
            tip="Draw a graph on a blank sheet.",
        ),
        Command(
            _DRAW,
            "&Draw and edit roads",
            lambda: mode.toggle(_DRAW),
            "D",
            host.is_open,
            lambda: mode.tool == _DRAW,
            "Add and change nodes and edges. On a real map, close a road or change its cost.",
        ),
    )
    host.tools.add(tool, _DRAW)
    host.tools.add_menu(lambda pointer: tool.menu(pointer) if mode.tool == _DRAW else {})
    host.scenes.add_layers(lambda: tool.layers() if mode.tool == _DRAW else ())
    tool.changed.connect(host.scenes.redraw)
    host.camera.moved.connect(tool.close_editor, max_args=0)
    mode.changed.connect(follow_mode)
    host.document.edited.connect(follow_mode)
