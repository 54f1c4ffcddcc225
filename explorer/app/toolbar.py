"""What is always at hand: the workspaces, Draw, Find, and undo."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolBar, QWidget

from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Workspace
from explorer.model.document.trip_edits import Role, with_only
from explorer.model.geometry.find import Match, pin_place
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Junction, Selection
from explorer.support.jobs import Jobs
from explorer.ui.host.commands import Commands
from explorer.ui.map.camera import Camera
from explorer.ui.pickers.place_field import WHAT_IS_FOUND, PlaceField
from explorer.ui.widgets.basics import IconButton, box, focus_map, page, tooltip
from explorer.ui.widgets.keys import with_native_keys

_PIN_KEYS: dict[Qt.KeyboardModifier, Role] = {
    Qt.KeyboardModifier.ShiftModifier: "sources",
    Qt.KeyboardModifier.ControlModifier: "targets",
}


def toolbar(commands: Commands, find_field: QWidget) -> QToolBar:
    def tool(name: str, title: str = "") -> IconButton:
        made = IconButton(name, title or name.title())
        if title:
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return commands.bind(name, made)

    workspaces = box(*(tool(workspace, workspace.title()) for workspace in Workspace), spacing=2)
    icons = box(*map(tool, ("open", "fit", "undo", "redo")), spacing=2)
    bar = QToolBar("Tools", movable=False)
    bar.setObjectName("tools")
    bar.addWidget(
        page(box(workspaces, None, tool("draw", "Draw"), find_field, None, icons, spacing=12), margin=0)
    )
    return bar


class FindField(PlaceField):
    """Shows what it finds on the map."""

    def __init__(
        self,
        jobs: Jobs,
        document: OpenDocument,
        panes: Panes,
        editor: Editor,
        selection: Selection,
        camera: Camera,
    ) -> None:
        super().__init__("Find", "Find a place, street or node", jobs, document, panes)
        self.setFixedWidth(260)
        keys = "Enter shows it. Shift+Enter makes it the source, Ctrl+Enter the target."
        self.setToolTip(tooltip(f"{WHAT_IS_FOUND} {with_native_keys(keys)}"))
        self._editor = editor
        self._selection = selection
        self._camera = camera
        self.chosen.connect(self._show)
        document.closing.connect(self._forget)
        self.emptied.connect(self._forget)

    def _forget(self) -> None:
        self.show_place("")

    def _show(self, match: Match, modifiers: Qt.KeyboardModifier) -> None:
        self.show_place(match.title)
        self._camera.show(match.outline)
        self._selection.mark(match.edges, is_run=False, points=None if match.edges else match.point)
        self._selection.junction = None if match.node is None else Junction(match.node)
        for modifier, role in _PIN_KEYS.items():
            if modifier in modifiers:
                place = pin_place(self._panes.graph, self._panes.atlas, match)
                self._editor.set_trip(with_only(self._document.trip, role, place))
        focus_map(self)
