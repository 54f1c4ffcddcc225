"""What the window's parts share. Each job has an object of its own; this only holds them together."""

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.features.teach.morphs import Explainer
from explorer.model.lanes import LOAD, SEARCH
from explorer.model.messages import Change
from explorer.model.workspace.focus import DRAW, Focus
from explorer.ui.host.workers import Workers
from explorer.ui.layers.stack import make_layers
from explorer.ui.map.camera import Camera
from explorer.ui.map.player import Player
from explorer.ui.map.tool import Tool
from explorer.ui.map.tools.catalogue import TOOLS
from explorer.ui.paint.frame import Frame, Scene
from explorer.ui.widgets.theme import theme_named

_REROUTE_MILLISECONDS = 120  # for which the map waits for an edit's route


class Stage(QObject):
    repaint_wanted = Signal()
    theme_changed = Signal()
    document_changed = Signal()
    map_wanted = Signal()  # the keyboard should go back to the map
    pointer_moved = Signal(str)  # its coordinates; empty once it has left the map

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.workers = Workers(self)
        self.session = self.workers.session
        self.focus = Focus(self.session)
        self.camera = Camera(self, self.session, self.focus)
        self.player = Player(self, self.session, self.focus, self.camera)
        self.theme = theme_named("dark")
        self.layers = make_layers(self.session.jobs, self.repaint_wanted.emit)
        self.explainer = Explainer(self)
        self.tools = {name: make(self) for name, make in TOOLS.items()}
        self.arrangement = (1, 1)  # the panes' columns and rows
        self.camera.moved.connect(self.repaint_wanted)
        self.session.listen(Change.DOCUMENT | Change.ROADS, self._renew_layers)
        self.session.listen(Change.DOCUMENT, self.document_changed.emit)
        self._reroute_timer = QTimer(self, singleShot=True, interval=_REROUTE_MILLISECONDS)
        self._reroute_timer.timeout.connect(self.repaint_wanted)
        self.session.listen(Change.EDIT, self._await_route)
        self.session.listen(Change.ANSWER, self._reroute_timer.stop)
        self.session.listen(~Change.SAVED, self._repaint)

    def _renew_layers(self) -> None:
        self.layers = make_layers(self.session.jobs, self.repaint_wanted.emit)  # they keep what they measured

    def _await_route(self) -> None:
        """A frame with the edit but the old route would only delay the new one."""
        if self.session.answer and self.session.jobs.busy(SEARCH) and not self._reroute_timer.isActive():
            self._reroute_timer.start()

    def _repaint(self) -> None:
        if not self._reroute_timer.isActive():
            self.repaint_wanted.emit()

    def close(self) -> None:
        self.player.stop()
        self.explainer.stop()
        self.workers.close()

    @property
    def tool(self) -> Tool:
        """On a blank sheet there is nothing to do but draw."""
        document = self.session.document
        return self.tools[DRAW if document and not document.graph.node_count else self.focus.look.tool]

    def tool_in(self, frame: Frame) -> Tool:
        """A click on a working graph must not act on the roads that it hides."""
        return Tool(self) if frame.morph and self.tool.needs_roads else self.tool

    def hint(self) -> str:
        if self.session.document:
            return self.tool.hint()
        return "" if self.session.jobs.busy(LOAD) else "Open a graph from the File menu, or drop one here."

    def activity(self) -> str:
        return self.workers.activity()

    def scene(self) -> Scene | None:
        session = self.session
        if (document := session.document) is None:
            return None
        panes = range(len(session.panes))
        return Scene(
            document.graph,
            document.atlas,
            self.theme,
            self.focus.look,
            session.trip,
            session.answer,
            session.playback,
            len(panes),
            maps=tuple((session.graph_of(pane), session.atlas_of(pane)) for pane in panes),
        )

    def set_theme(self, name: str) -> None:
        self.theme = theme_named(name)
        self.theme_changed.emit()
        self.repaint_wanted.emit()
