"""Drawing a ban road by road."""

from PySide6.QtCore import Qt

from explorer.features.turns.logic.long_ban import LongBan
from explorer.ui.map.tool import Pointer, Tool

_REACH = 20  # points from a road


class LongBanTool(Tool):
    def __init__(self, ban: LongBan) -> None:
        self._ban = ban

    def hint(self) -> str:
        if len(self._ban.run) < 2:
            return f"Click the {'next' if self._ban.run else 'first'} road of the ban. Esc cancels."
        return "Click the next road, or press Enter to ban this run. Backspace takes one back."

    def click(self, pointer: Pointer) -> None:
        if pointer.is_near_network(_REACH):
            self._ban.extend(pointer.point)

    def press(self, key: Qt.Key, pointer: Pointer) -> bool:
        if key == Qt.Key.Key_Backspace:
            self._ban.shorten()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._ban.finish()
        else:
            return False
        return True
