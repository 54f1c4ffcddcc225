"""A small bar on the map in which a cost or a label is typed."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from explorer.ui.widgets import box, text_label

_ENDING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
_LONGEST_TEXT = 200


class InlineEditor(QFrame):
    """Enter, or a click elsewhere, keeps what was typed. Esc drops it."""

    clicked_away = Signal()

    def __init__(
        self, pane: QWidget, title: str, text: str, keep: Callable[[str], None], extras: Sequence[QWidget]
    ) -> None:
        super().__init__(pane)
        self.setObjectName("card")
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

    def open_below(self, spot: np.ndarray) -> None:
        """Or above, where the pane ends."""
        self.adjustSize()
        left = min(max(spot[0] - self.width() / 2, 0), max(self._pane.width() - self.width(), 0))
        top = spot[1] + 26
        if top + self.height() > self._pane.height():
            top = spot[1] - 40 - self.height()
        self.move(round(left), round(max(top, 0)))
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
