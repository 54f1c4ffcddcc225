"""The one kind of list. It fits the room it is given, and never reads text as markup."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QContextMenuEvent, QIcon, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QTableView

from explorer.ui.widgets.basics import set_height, tooltip
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_PADDING = 16
_ICON = 18
_LEAST_HEIGHT = 70
_LEAST_WRAPPED = 130
_ROWS_MEASURED = 40
_MOST_WRAPPED = 200  # rows; measuring more would stall the window
_ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_OWN_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Home, Qt.Key.Key_End, *_ENTER_KEYS)


@guarded
class Rows(QAbstractTableModel):
    """Cells are made when they are shown, so that a list may have a million rows."""

    def __init__(self, headings: Sequence[str], numeric: Sequence[int], meanings: Mapping[str, str]) -> None:
        super().__init__()
        self.headings = headings
        self._numeric = numeric
        self._meanings = meanings
        self.count = 0
        self.cells: Callable[[int], Sequence[str]] = lambda _: ()
        self.tone: Callable[[int], str] = lambda _: "text"  # a colour of the theme
        self.icon: Callable[[int], QIcon | None] = lambda _: None
        self.left_out: list[int] = []  # columns that have no room; a row's tooltip tells them

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if column in self._numeric else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(section)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self._meanings.get(self.headings[section], ""))
        return self.headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.cells(index.row())[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            cells = self.cells(index.row())
            hidden = [
                f"{self.headings[column]}: {cells[column]}"
                for column in sorted(self.left_out)
                if cells[column]
            ]
            return tooltip(" · ".join(filter(None, [cells[index.column()], *hidden])))
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Qt.ItemDataRole.DecorationRole:
            return self.icon(index.row()) if index.column() == 0 else None
        return current_theme()[self.tone(index.row())] if role == Qt.ItemDataRole.ForegroundRole else None


@guarded
class Table(QTableView):
    pointed = Signal(int)  # the row under the mouse, or -1
    selected = Signal(int)  # the user has moved to this row, by mouse or keys
    chosen = Signal(int)  # by a click or Enter
    menu_wanted = Signal(int, QPoint)  # for a row, at a place on the screen

    def __init__(
        self,
        name: str,
        headings: Sequence[str],
        stretch: int = 0,
        numeric: Sequence[int] = (),
        spare: Sequence[int] = (),
        meanings: Mapping[str, str] | None = None,
    ) -> None:
        """The `spare` columns give way, in that order, where room is short. `meanings` explains headings."""
        super().__init__(showGrid=False, wordWrap=False)
        self.rows = Rows(headings, numeric, meanings or {})
        self._stretch = stretch
        self._numeric = numeric
        self._spare = spare
        self._wanted = [0] * len(headings)
        self._widest_column = 260
        self._least_wrapped = _LEAST_WRAPPED
        self._most_rows = 0
        self._gives_way = False
        self._row_lines = 1
        self._wraps_each_row = False
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setMinimumHeight(_LEAST_HEIGHT)
        self.setIconSize(QSize(_ICON, _ICON))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self._size_rows()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.entered.connect(lambda index: self.pointed.emit(index.row()))
        self.viewportEntered.connect(lambda: self.pointed.emit(-1))
        self.clicked.connect(lambda index: self._row_clicked(index.row()))

    def _row_clicked(self, row: int) -> None:
        for signal in (self.selected, self.chosen):
            if 0 <= row < self.rows.count:  # whoever hears the first may change the rows
                signal.emit(row)

    def sizeHint(self) -> QSize:
        return QSize(200, _LEAST_HEIGHT)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.current_row()
        if event.key() not in _OWN_KEYS:
            event.ignore()
            return
        if event.key() in _ENTER_KEYS:
            if before >= 0:
                self.chosen.emit(before)
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):  # with Ctrl, as playback takes them bare
            self.select_row(0 if event.key() == Qt.Key.Key_Home else self.rows.count - 1)
        else:
            super().keyPressEvent(event)
        event.accept()
        if self.current_row() not in (before, -1):
            self.selected.emit(self.current_row())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if (row := self.rowAt(event.pos().y()) if by_mouse else self.current_row()) >= 0:
            self.menu_wanted.emit(row, event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(-1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._size_rows()
            self._measure()
            self._fit()

    def _size_rows(self) -> None:
        self.verticalHeader().setDefaultSectionSize(self._row_lines * (self.fontMetrics().height() + 2) + 5)

    def wrap_rows(self, least_width: int = _LEAST_WRAPPED) -> None:
        """For short lists of long texts. Spare columns go before the text gets narrower than this."""
        self._least_wrapped = least_width
        self.setWordWrap(True)
        self._wraps_each_row = True

    def allow_two_lines(self) -> None:
        """For long lists, where measuring each row would take too long."""
        self._widest_column = 105
        self.setWordWrap(True)
        self._row_lines = 2
        self._size_rows()

    def fit_height(self, most_rows: int = 8, gives_way: bool = False) -> None:
        """From now on, take just the room that the rows need, and scroll beyond so many.

        If it `gives_way`, it takes less where its page would otherwise scroll.
        """
        self._gives_way = gives_way
        self._most_rows = most_rows
        self._fit()

    def show_lazily(
        self,
        count: int,
        cells: Callable[[int], Sequence[str]],
        tone: Callable[[int], str] = lambda _: "text",
        icon: Callable[[int], QIcon | None] = lambda _: None,
    ) -> None:
        rows = self.rows
        rows.beginResetModel()
        rows.count = count
        rows.cells = cells
        rows.tone = tone
        rows.icon = icon
        self._measure()  # first, since the reset may resize the table
        rows.endResetModel()
        self._fit()

    def _measure(self) -> None:
        rows, count = self.rows, self.rows.count
        measured = {*range(min(count, _ROWS_MEASURED)), *range(max(count - 2, 0), count)}
        sample = [rows.headings, *map(rows.cells, measured)]
        width_of = self.fontMetrics().horizontalAdvance
        self._wanted = [
            max(width_of(line) for row in sample for line in row[column].split("\n")) + _PADDING
            for column in range(len(rows.headings))
        ]
        if any(map(rows.icon, measured)):
            self._wanted[0] += self.iconSize().width() + 8

    def show_rows(
        self,
        rows: Sequence[Sequence[str]],
        tones: Sequence[str] = (),
        icon: Callable[[int], QIcon | None] = lambda _: None,
    ) -> None:
        self.show_lazily(len(rows), rows.__getitem__, tones.__getitem__ if tones else lambda _: "text", icon)

    def current_row(self) -> int:
        return self.currentIndex().row()

    def select_row(self, row: int) -> None:
        self.setCurrentIndex(self.rows.index(row, 0))

    def _fit(self) -> None:
        widths = self._widths(self.viewport().width())
        self.rows.left_out = [column for column in self._spare if column not in widths]
        for column in range(len(self._wanted)):
            self.setColumnHidden(column, column not in widths)
            self.setColumnWidth(column, widths.get(column, 0))
        if self._wraps_each_row and self.rows.count <= _MOST_WRAPPED:
            for row in range(self.rows.count):
                self.setRowHeight(row, self._wrapped_height(row, widths))
        if self._most_rows:
            rows = sum(map(self.rowHeight, range(min(self.rows.count, self._most_rows))))
            header = 0 if self.horizontalHeader().isHidden() else self.horizontalHeader().sizeHint().height()
            height = header + rows + 2 * self.frameWidth() + 2
            set_height(self, height, min(height, _LEAST_HEIGHT) if self._gives_way else height)

    def _wrapped_height(self, row: int, widths: dict[int, int]) -> int:
        """Qt's own measure is slow, and forgets the style sheet's padding, so that it cuts a last line."""
        metrics, cells = self.fontMetrics(), self.rows.cells(row)
        height = metrics.height() + metrics.lineSpacing() * max(
            cells[column].count("\n") for column in widths
        )
        for column in widths.keys() - self._numeric:
            icon = self.iconSize().width() + 8 if column == 0 and self.rows.icon(row) else 0
            room = QRect(0, 0, max(widths[column] - _PADDING + 1 - icon, 10), 10_000)
            height = max(height, metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, cells[column]).height())
        return max(height, self.iconSize().height() if self.rows.icon(row) else 0) + 7

    def _widths(self, room: int) -> dict[int, int]:
        """Spare columns go first. Then the widest texts wrap or are cut short; numbers never are."""
        widths = {column: min(wanted, self._widest_column) for column, wanted in enumerate(self._wanted)}
        widths = {column: width for column, width in widths.items() if width > _PADDING}  # not the empty ones
        widths[self._stretch] = min(
            self._wanted[self._stretch], self._least_wrapped if self.wordWrap() else 260
        )
        for column in self._spare:
            if sum(widths.values()) > room:
                widths.pop(column, None)
        texts = [column for column in widths if column not in self._numeric]
        while (
            texts
            and sum(widths.values()) > room
            and widths[widest := max(texts, key=widths.__getitem__)] > 40
        ):
            widths[widest] -= 2
        widths[self._stretch] += max(room - sum(widths.values()), 0)
        return widths
