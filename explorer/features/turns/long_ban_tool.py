"""Drawing a ban road by road."""

from PySide6.QtCore import Qt

from explorer.ui.map.tool import Pointer, Tool


class LongBanTool(Tool):
    needs_roads = True

    def hint(self) -> str:
        drafts = self.focus.look.drafts
        if not drafts or len(drafts[0]) < 2:
            return f"Click the {'next' if drafts else 'first'} road of the ban. Esc cancels."
        return "Click the next road, or press Enter to ban this run. Backspace takes one back."

    def click(self, pointer: Pointer) -> None:
        self.focus.extend_draft(pointer.point)

    def press(self, key: Qt.Key, pointer: Pointer) -> bool:
        if key == Qt.Key.Key_Backspace:
            self.focus.shorten_draft()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.focus.finish_draft()
        else:
            return False
        return True
