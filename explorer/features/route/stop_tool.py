"""Placing the stop that an empty row of the trip waits for."""

from explorer.features.route.pin_tool import PLACING_REACH
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.trip_edits import with_new_place
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.ui.map.tool import Pointer, Tool

NEW_STOP = "new-stop"  # the tool


class StopTool(Tool):
    def __init__(self, document: OpenDocument, editor: Editor, mode: Mode) -> None:
        self._document = document
        self._editor = editor
        self._mode = mode

    def hint(self) -> str:
        return "Click a road to place the stop, or type it in. Esc cancels."

    def clicks_in_any_pane(self) -> bool:
        return True

    def click(self, pointer: Pointer) -> None:
        if pointer.is_near_network(PLACING_REACH):
            self._mode.use("")
            self._editor.set_trip(with_new_place(self._document.trip, "stops", pointer.place()))
