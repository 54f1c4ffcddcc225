"""The messages. They stand at the foot of the sidebar, where they neither cover nor move a map."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from explorer.model.messages import Message, Messages
from explorer.ui.paint.symbols import shortened
from explorer.ui.widgets.basics import IconButton, box, button, focus_map, having, text_label

_LONGEST_LINE = 600
_MOST_LINES = 4
_BUTTONS_A_ROW = 2


class MessageArea(QWidget):
    def __init__(self, messages: Messages) -> None:
        super().__init__()
        self._messages = messages
        self._boxes: list[QFrame] = []
        self._column = box(down=True, margin=8)
        self.setLayout(self._column)
        self.hide()
        messages.changed.connect(self._refresh)

    def _refresh(self) -> None:
        for old in self._boxes:
            old.hide()
            old.deleteLater()
        self._boxes = [self._box_for(message) for message in self._messages.shown]
        for new in self._boxes:
            self._column.addWidget(new)
        self.setVisible(bool(self._messages.shown))

    def _box_for(self, message: Message) -> QFrame:
        lines = [shortened(line, _LONGEST_LINE) for line in message.text.splitlines()[:_MOST_LINES]]
        text = text_label("\n".join(lines), wraps=True)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        dismiss = IconButton("close", "Dismiss", partial(self._answer, message, lambda: None))
        heading = box(text, dismiss, spacing=2)
        heading.setAlignment(dismiss, Qt.AlignmentFlag.AlignTop)
        heading.setStretch(0, 1)
        buttons = [button(title, partial(self._answer, message, act)) for title, act in message.offers]
        rows = [
            box(*buttons[at : at + _BUTTONS_A_ROW], None) for at in range(0, len(buttons), _BUTTONS_A_ROW)
        ]
        frame = having(QFrame(), objectName="message", error=message.is_error)
        frame.setLayout(box(heading, *rows, down=True, margin=8))
        return frame

    def _answer(self, message: Message, act: Callable[[], object]) -> None:
        focus_map(self)
        self._messages.dismiss(message)
        act()
