"""The clock of playback, and jumps to the steps that are worth a look."""

from PySide6.QtCore import QObject

from explorer.model.messages import Messages
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.steps import steps
from explorer.model.workspace.selection import Junction, Selection
from explorer.ui.map.camera import Camera
from explorer.ui.widgets.frame_clock import FrameClock


class Player(QObject):
    def __init__(
        self,
        parent: QObject,
        playback: Playback,
        searches: Searches,
        selection: Selection,
        messages: Messages,
        camera: Camera,
    ) -> None:
        super().__init__(parent)
        self._playback = playback
        self._searches = searches
        self._selection = selection
        self._messages = messages
        self._camera = camera
        self._clock = FrameClock(self, playback.advance)
        playback.moved.connect(self._run_clock)

    def stop(self) -> None:
        self._clock.stop()

    def _run_clock(self) -> None:
        if self._playback.playing:
            self._clock.run()
        else:
            self._clock.stop()

    def jump_to_next_stop(self) -> None:
        if search := self._searches.active:
            self._playback.next_leg(search)

    def jump_to_blocked_turn(self) -> None:
        if search := self._searches.active:
            position = self._playback.position(search)
            start = position if position < search.trace.steps else 0
            self._jump(search, steps.next_blocked_turn(search, start), "The search meets no further ban.")

    def jump_to_settling(self, node: int) -> None:
        if search := self._searches.active:
            position = steps.next_settling(search, node, self._playback.position(search))
            self._jump(search, position, f"This search never settles {search.graph.node_name(node)}.")

    def _jump(self, search: PaneSearch, position: int | None, otherwise: str) -> None:
        self._messages.tell(otherwise if position is None else "")
        if position is not None:
            node = int(search.trace.node[search.trace.taken[position - 1]])
            self._playback.go_to(search, position)
            self._selection.junction = Junction(node)
            self._camera.bring_into_view(search.atlas.position[[node]])
