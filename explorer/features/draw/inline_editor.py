"""A small bar on the map in which a cost or a label is typed."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.guard import guarded

_ENDING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
_LONGEST_TEXT = 200
_GAPS = (26, 60, 100)
_NODE_ROOM = 20


@guarded
class InlineEditor(QFrame):
    """Enter, or a click elsewhere, keeps what was typed. Esc drops it."""

    clicked_away = Signal()

    def __init__(
        self, pane: QWidget, title: str, text: str, keep: Callable[[str], None], extras: Sequence[QWidget]
    ) -> None:
        super().__init__(pane)
        self.setObjectName("inline-editor")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._pane = pane
        self._keep = keep
        self.is_open = True
        self.field = QLineEdit(text, maxLength=_LONGEST_TEXT)
        self.field.setAccessibleName(title)
        self.field.setFixedWidth(90)
        self.field.installEventFilter(self)
        for extra in extras:
            extra.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFocusProxy(self.field)  # or a click on a button would give the focus to the map
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setLayout(box(text_label(title, "muted"), self.field, *extras, margin=6))

    def open_beside(self, spot: np.ndarray, nodes: np.ndarray) -> None:
        """Below or above the spot, wherever it hides the fewest of these nodes."""
        self.adjustSize()
        size = np.array([self.width(), self.height()])
        room = np.maximum(np.array([self._pane.width(), self._pane.height()]) - size, 0)
        tops = [top for gap in _GAPS for top in (spot[1] + gap, spot[1] - gap - size[1] - 14)]
        lefts = spot[0] - size[0] * np.array([0.5, 0.0, 1.0])
        corners = np.array([(left, top) for top in tops for left in lefts]).clip(0, room)
        wanted = np.vstack([nodes, spot])

        def hidden(corner: np.ndarray) -> int:
            return int((np.abs(wanted - corner - size / 2) < size / 2 + _NODE_ROOM).all(axis=1).sum())

        self.move(*min(corners, key=hidden).round().astype(int).tolist())
        self.show()
        self.raise_()
        self.field.selectAll()
        self.field.setFocus()

    def finish(self, keep: bool) -> None:
        if not self.is_open:
            return
        self.is_open = False
        if self.field.hasFocus():
            self._pane.setFocus()
        self.hide()
        self.deleteLater()
        if keep and self.field.isModified():
            self._keep(self.field.text().strip())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in _ENDING_KEYS:
            event.accept()  # as a shortcut override, this keeps Esc from the window
            if event.type() == QEvent.Type.KeyPress:
                self.finish(keep=event.key() != Qt.Key.Key_Escape)
            return True
        if isinstance(event, QFocusEvent) and event.lostFocus() and self.is_open:
            if event.reason() == Qt.FocusReason.MouseFocusReason and self._pane.hasFocus():
                self.clicked_away.emit()
            if event.reason() not in (
                Qt.FocusReason.PopupFocusReason,
                Qt.FocusReason.ActiveWindowFocusReason,
            ):
                self.finish(keep=True)
        return False
