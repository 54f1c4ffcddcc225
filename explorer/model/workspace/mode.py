"""The workspace that the window is in, and the tool that takes the clicks on its map."""

from psygnal import Signal

from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Workspace
from explorer.model.search.panes import Panes


class Mode:
    changed = Signal()

    def __init__(self, document: OpenDocument, panes: Panes) -> None:
        self._document = document
        self._panes = panes
        self._inspects_turns = False
        self.tool = ""  # in place of the workspace's own, until Esc
        document.opened.connect(self._take_setup)

    @property
    def workspace(self) -> Workspace:
        if self._panes.side_by_side:
            return Workspace.COMPARE
        return Workspace.TURNS if self._inspects_turns else Workspace.ROUTE

    def enter(self, workspace: Workspace) -> None:
        if workspace is not self.workspace or self.tool:
            self.tool = ""
            self._inspects_turns = workspace is Workspace.TURNS
            self._panes.show_side_by_side(workspace is Workspace.COMPARE)
            self.changed.emit()

    def use(self, tool: str) -> None:
        if tool != self.tool:
            self.tool = tool
            self.changed.emit()

    def toggle(self, tool: str) -> None:
        self.use("" if self.tool == tool else tool)

    def _take_setup(self) -> None:
        self._inspects_turns = self._document.current.setup.workspace is Workspace.TURNS
        self.tool = ""
        self.changed.emit()
