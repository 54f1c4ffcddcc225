"""A field that finds places, streets, coordinates, nodes and edges as the user types."""

from psygnal import Signal
from PySide6.QtCore import QEvent, QModelIndex, QRect, QSize, QStringListModel, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from explorer.model.document.open_document import OpenDocument
from explorer.model.geometry.find import Match, find
from explorer.model.search.panes import Panes
from explorer.support.jobs import Jobs, Lane
from explorer.ui.paint.symbols import shortened
from explorer.ui.widgets.basics import tooltip
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.table import Index
from explorer.ui.widgets.theme import current_theme

_FIND = Lane("find")
_PADDING = 10
_NO_MATCH = "\tNothing matches"

WHAT_IS_FOUND = "A place, a street or “street, town”, a road number, a node or an edge, or coordinates."


@guarded
class _Rows(QStyledItemDelegate):
    """A name, and after a tab what kind of thing it is, in a quieter colour."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, option.fontMetrics.height() + _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme = current_theme()
        is_chosen = option.state & QStyle.StateFlag.State_Selected
        painter.fillRect(option.rect, theme["selected" if is_chosen else "field"])
        room = option.rect.adjusted(_PADDING, 0, -_PADDING, 0)
        for text, role in zip(index.data().split("\t"), ("text", "muted"), strict=True):
            painter.setPen(theme[role])
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
            room.setLeft(room.left() + option.fontMetrics.horizontalAdvance(text) + _PADDING * bool(text))


@guarded
class PlaceField(QLineEdit):
    chosen = Signal(Match, Qt.KeyboardModifier)
    emptied = Signal()  # Enter was pressed with no text

    def __init__(self, name: str, placeholder: str, jobs: Jobs, document: OpenDocument, panes: Panes) -> None:
        super().__init__(placeholderText=placeholder)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(WHAT_IS_FOUND))
        self._jobs = jobs
        self._document = document
        self._panes = panes
        self._resting_text = ""
        self._matches: list[Match] = []
        self._titles = QStringListModel(self)
        self.suggestions = QListView()
        self._completer = QCompleter(self._titles, self, maxVisibleItems=14)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setPopup(self.suggestions)
        self._completer.setWidget(self)
        self.suggestions.setItemDelegate(_Rows(self.suggestions))
        self._completer.activated[QModelIndex].connect(self._take_suggestion)  # type: ignore[index]
        self.textEdited.connect(lambda _: self._look_up(take_first=False))
        self.returnPressed.connect(self._entered)
        panes.renumbered.connect(self._stop_typing)

    def show_place(self, title: str) -> None:
        """Sets what the field says while the user is not typing in it."""
        self._resting_text = title
        if not self.isModified() and title != self.text():
            self.setText(title)
            self.setCursorPosition(0)

    def _stop_typing(self) -> None:
        if self.isModified():
            self._jobs.cancel(_FIND)
        self._matches = []
        self.suggestions.hide()
        self.setModified(False)
        self.show_place(self._resting_text)

    def event(self, event: QEvent) -> bool:
        """While the suggestions are open, no key is a shortcut."""
        if event.type() == QEvent.Type.ShortcutOverride and self.suggestions.isVisible():
            event.accept()
            return True
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self.selectAll)  # after the click has placed the cursor

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._stop_typing()

    def _entered(self) -> None:
        if not self.text().strip():
            self._stop_typing()
            self.emptied.emit()
        elif self.isModified() and not (
            self.suggestions.isVisible() and self.suggestions.currentIndex().isValid()
        ):
            self._look_up(take_first=True)

    def _look_up(self, take_first: bool) -> None:
        text = self.text().strip()
        modifiers = QApplication.keyboardModifiers()

        def done(matches: list[Match]) -> None:
            if take_first and matches:
                self._take(matches[0], modifiers)
            else:
                self._suggest(matches)

        if text and self._document.is_open:
            graph, atlas = self._panes.graph, self._panes.atlas
            self._jobs.submit(_FIND, "", lambda _: find(graph, atlas, text), done)
        else:
            self._jobs.cancel(_FIND)
            self.suggestions.hide()

    def _suggest(self, matches: list[Match]) -> None:
        self._matches = matches
        rows = [(shortened(match.title, 80), shortened(match.detail, 80)) for match in matches]
        titles = ["\t".join(text.replace("\t", " ") for text in row) for row in rows] or [_NO_MATCH]
        self._titles.setStringList(titles)
        widest = max(self.fontMetrics().horizontalAdvance(title.replace("\t", "")) for title in titles)
        width = min(max(widest + 5 * _PADDING, self.width()), 640)
        self._completer.complete(QRect(0, 0, width, self.height()))

    def _take_suggestion(self, index: QModelIndex) -> None:
        if index.row() < len(self._matches):
            self._take(self._matches[index.row()], QApplication.keyboardModifiers())

    def _take(self, match: Match, modifiers: Qt.KeyboardModifier) -> None:
        self._stop_typing()
        self.chosen.emit(match, modifiers)
