"""The box in which places, streets, coordinates, nodes and edges are found by typing."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, QStringListModel, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from explorer.model.geometry.find import Match, find, pin_place
from explorer.model.geometry.places import Role
from explorer.model.lanes import Lane
from explorer.model.messages import Change, Message
from explorer.ui.paint.symbols import shortened
from explorer.ui.stage import Stage

_FIND = Lane("find")
_PADDING = 10
_PIN_KEYS: dict[Qt.KeyboardModifier, Role] = {
    Qt.KeyboardModifier.ShiftModifier: "sources",
    Qt.KeyboardModifier.ControlModifier: "targets",
}


class _Rows(QStyledItemDelegate):
    """A name, and after a tab what kind of thing it is, in a quieter colour."""

    def __init__(self, parent: QListView, stage: Stage) -> None:
        super().__init__(parent)
        self._stage = stage

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(0, option.fontMetrics.height() + _PADDING)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        theme = self._stage.theme
        is_chosen = option.state & QStyle.StateFlag.State_Selected
        painter.fillRect(option.rect, theme["selected" if is_chosen else "field"])
        room = option.rect.adjusted(_PADDING, 0, -_PADDING, 0)
        for text, role in zip(index.data().split("\t"), ("text", "muted"), strict=True):
            painter.setPen(theme[role])
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
            room.setLeft(room.left() + option.fontMetrics.horizontalAdvance(text) + _PADDING)


class Finder(QLineEdit):
    def __init__(self, stage: Stage) -> None:
        super().__init__(placeholderText="Find a place, street or node", clearButtonEnabled=True)
        self.setAccessibleName("Find")
        self.setToolTip(
            "A place, a street or “street, town”, a road number, node or edge, or coordinates.\n"
            "Enter shows it. Shift+Enter makes it the source, Ctrl+Enter the target."
        )
        self.setFixedWidth(240)
        self._stage = stage
        self._titles = QStringListModel(self)
        self._matches: list[Match] = []
        self._completer = QCompleter(
            self._titles, self, completionMode=QCompleter.CompletionMode.UnfilteredPopupCompletion
        )
        popup = QListView()
        self._completer.setPopup(popup)
        popup.setItemDelegate(_Rows(popup, stage))
        self._completer.setWidget(self)
        self._completer.setMaxVisibleItems(14)
        self._completer.activated[QModelIndex].connect(lambda index: self._go(index.row()))  # type: ignore[index]
        self.textEdited.connect(lambda _: self._look_up(go=False))
        self.returnPressed.connect(self._entered)
        stage.session.listen(Change.DOCUMENT | Change.ROADS, self._reset)

    def _reset(self) -> None:
        self._stage.session.jobs.cancel(_FIND)
        self.clear()
        self._offer([])

    def _entered(self) -> None:
        popup = self._completer.popup()
        if not (popup and popup.isVisible() and popup.currentIndex().isValid()):
            self._look_up(go=True)

    def _look_up(self, go: bool) -> None:
        if document := self._stage.session.document:
            text = self.text()
            modifiers = QApplication.keyboardModifiers()

            def done(matches: list[Match]) -> None:
                self._offer(matches)
                if go and matches:
                    self._go(0, modifiers)
                elif go:
                    self._stage.session.on_message(Message(f"Nothing here is called “{text}”."))

            self._stage.session.jobs.submit(
                _FIND, "", lambda _: find(document.graph, document.atlas, text), done
            )

    def _offer(self, matches: list[Match]) -> None:
        self._matches = matches
        self._titles.setStringList(
            [f"{shortened(match.title, 80)}\t{shortened(match.detail, 80)}" for match in matches]
        )
        if matches and self.hasFocus():
            texts = (text.replace("\t", "") for text in self._titles.stringList())
            widest = max(map(self.fontMetrics().horizontalAdvance, texts))
            self._completer.complete(
                QRect(0, 0, min(max(widest + 5 * _PADDING, self.width()), 640), self.height())
            )
        elif popup := self._completer.popup():
            popup.hide()

    def _go(self, row: int, modifiers: Qt.KeyboardModifier | None = None) -> None:
        stage = self._stage
        match = self._matches[row]
        document = stage.session.opened
        self._offer([])
        self.setText(match.title)
        stage.camera.show(match.outline)
        stage.focus.select(match.edges, is_run=False, points=None if match.edges else match.point)
        stage.focus.set(junction=match.node, approach=None)
        modifiers = QApplication.keyboardModifiers() if modifiers is None else modifiers
        for modifier, role in _PIN_KEYS.items():
            if modifier in modifiers:
                stage.focus.place_pin(pin_place(document.graph, document.atlas, match), role)
        stage.map_wanted.emit()
