"""The searchable list of commands, with their keys."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from explorer.graph.names import folded
from explorer.ui.widgets.basics import box, having, text_label
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.keys import keys_of
from explorer.ui.widgets.table import Table

_MOVING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down)


@guarded
class CommandList(QDialog):
    def __init__(self, parent: QWidget, title: str, entries: list[tuple[QAction, str]]) -> None:
        """Each entry is a command, and a sentence on it."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._entries = entries
        self._listed = entries
        self._filter = having(QLineEdit(placeholderText="Type to search"), accessibleName="Search commands")
        self._filter.textChanged.connect(lambda _: self._list())
        self._table = Table("Commands", ("Command", "Keys"), numeric=(1,))
        self._table.horizontalHeader().hide()
        self._table.chosen.connect(self._run)
        self._table.pointed.connect(self._explain)
        self._filter.returnPressed.connect(lambda: self._run(self._table.current_row()))
        self._tip = text_label(tone="muted", wraps=True)
        self._tip.setFixedHeight(3 * self.fontMetrics().lineSpacing())
        self._tip.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(box(self._filter, self._table, self._tip, down=True, margin=10))
        self.resize(560, 440)
        self._list()

    def _list(self) -> None:
        words = folded(self._filter.text()).split()
        by_title = [entry for entry in self._entries if _has_all(entry[0].iconText(), words)]
        by_tip = [entry for entry in self._entries if _has_all(f"{entry[0].iconText()} {entry[1]}", words)]
        self._listed = list(dict.fromkeys([*by_title, *by_tip]))
        actions = [action for action, _ in self._listed]
        self._table.show_rows(
            [(action.iconText() + " ✓" * action.isChecked(), keys_of(action)) for action in actions],
            ["text" if action.isEnabled() else "disabled" for action in actions],
        )
        self._select(next((row for row, action in enumerate(actions) if action.isEnabled()), 0))

    def _select(self, row: int) -> None:
        self._table.select_row(min(max(row, 0), len(self._listed) - 1))
        self._explain(-1)

    def _explain(self, row: int) -> None:
        row = row if row >= 0 else self._table.current_row()
        self._tip.setText(self._listed[row][1] if self._listed else "No command matches.")

    def _run(self, row: int) -> None:
        if row >= 0 and (action := self._listed[row][0]).isEnabled():
            self.accept()
            QTimer.singleShot(0, action, action.trigger)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MOVING_KEYS:
            self._select(self._table.current_row() + (1 if event.key() == Qt.Key.Key_Down else -1))
        else:
            super().keyPressEvent(event)


def _has_all(text: str, words: list[str]) -> bool:
    return all(word in folded(text) for word in words)
