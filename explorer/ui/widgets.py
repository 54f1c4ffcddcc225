"""Small widgets that the panels share. None of them ever reads text as markup."""

import html
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QSizePolicy,
    QTableView,
    QToolButton,
    QWidget,
)

Index = QModelIndex | QPersistentModelIndex
Widget = TypeVar("Widget", bound=QWidget)
_ROOT = QModelIndex()


def having(widget: Widget, **properties: object) -> Widget:
    """Qt's constructors take inherited properties too, but their type stubs do not."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def text_label(text: str = "", tone: str = "", wraps: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
    label.setProperty("tone", tone)
    return label


def show_text(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup that says just this."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def set_flag(widget: QWidget, name: str, value: bool) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(title: str, act: Callable[[], object]) -> QPushButton:
    made = QPushButton(title)
    made.clicked.connect(lambda: act())
    return made


def tool_button(action: QAction) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(action)
    made.setIconSize(QSize(18, 18))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def box(
    *parts: QWidget | QBoxLayout | None, down: bool = False, margin: int = 0, spacing: int = 6
) -> QBoxLayout:
    """A row, or a column. None is stretchable space."""
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom if down else QBoxLayout.Direction.LeftToRight)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


def page(*parts: QWidget | QBoxLayout | None, margin: int = 8, spacing: int = 6) -> QWidget:
    widget = QWidget()
    widget.setLayout(box(*parts, down=True, margin=margin, spacing=spacing))
    return widget


class ShortLabel(QLabel):
    """One line that is cut short instead of widening the window."""

    def __init__(self, tone: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def fitting(metrics: QFontMetrics, wordings: Sequence[str], width: int) -> str:
    """The first wording that fits, or else the last one cut short."""
    for wording in wordings:
        if metrics.horizontalAdvance(wording) <= width:
            return wording
    return metrics.elidedText(wordings[-1], Qt.TextElideMode.ElideRight, width) if wordings else ""


class FittingLabel(ShortLabel):
    """One line that takes a shorter wording instead of being cut."""

    def __init__(self, tone: str = "") -> None:
        super().__init__(tone)
        self._wordings: Sequence[str] = ()

    def offer(self, *wordings: str) -> None:
        self._wordings = wordings
        self.setText(fitting(self.fontMetrics(), wordings, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.offer(*self._wordings)


class Rows(QAbstractTableModel):
    """Cells are made when they are shown, so that a list may have a million rows."""

    def __init__(self, headings: Sequence[str], numeric: Sequence[int]) -> None:
        super().__init__()
        self.headings, self._numeric = headings, numeric
        self.count = 0
        self.cells: Callable[[int], Sequence[str]] = lambda _: ()
        self.colour: Callable[[int], QColor | None] = lambda _: None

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
        return self.headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.cells(index.row())[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self.cells(index.row())[index.column()])
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(index.column())
        return self.colour(index.row()) if role == Qt.ItemDataRole.ForegroundRole else None


class Table(QTableView):
    pointed = Signal(int)  # a row under the mouse or the keyboard, or -1
    chosen = Signal(int)

    def __init__(
        self, name: str, headings: Sequence[str], stretch: int = 0, numeric: Sequence[int] = ()
    ) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.rows, self._stretch = Rows(headings, numeric), stretch
        self._least_stretch, self._widest_column = 0, 230
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setMinimumHeight(70)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.entered.connect(lambda index: self.pointed.emit(index.row()))
        self.selectionModel().currentRowChanged.connect(
            lambda index, _: self.pointed.emit(index.row()) if self.hasFocus() else None
        )
        self.clicked.connect(lambda index: self.chosen.emit(index.row()))
        self.activated.connect(lambda index: self.chosen.emit(index.row()))

    def wrap_rows(self) -> None:
        """For short lists of long texts."""
        self.setWordWrap(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def fit_height(self) -> None:
        """Take no more room than the rows need."""
        self.setMinimumHeight(0)
        self.setMaximumHeight(
            self.horizontalHeader().sizeHint().height() + self.verticalHeader().length() + 14
        )

    def allow_two_lines(self) -> None:
        """For long lists, where measuring each row would take too long."""
        self._widest_column = 105
        self.setWordWrap(True)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 9)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(-1)

    def show_lazily(
        self,
        count: int,
        cells: Callable[[int], Sequence[str]],
        colour: Callable[[int], QColor | None] = lambda _: None,
    ) -> None:
        rows = self.rows
        rows.beginResetModel()
        rows.count, rows.cells, rows.colour = count, cells, colour
        rows.endResetModel()
        sample, metrics = [rows.headings, *map(cells, range(min(count, 30)))], self.fontMetrics()
        for column in range(len(rows.headings)):
            wanted = max(metrics.horizontalAdvance(row[column]) for row in sample) + 20
            self.setColumnWidth(column, min(wanted, self._widest_column))
        self._least_stretch = min(self.columnWidth(self._stretch), 130 if self.wordWrap() else 230)
        self._share_width()

    def _share_width(self) -> None:
        """One column takes what is left. Where that is too little to read, the table scrolls."""
        others = self.horizontalHeader().length() - self.columnWidth(self._stretch)
        self.setColumnWidth(self._stretch, max(self.viewport().width() - others, self._least_stretch))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def show_rows(self, rows: Sequence[Sequence[str]], colours: Sequence[QColor | None] = ()) -> None:
        self.show_lazily(len(rows), rows.__getitem__, colours.__getitem__ if colours else lambda _: None)

    def current_row(self) -> int:
        return self.currentIndex().row()

    def select_row(self, row: int) -> None:
        self.setCurrentIndex(self.rows.index(row, 0))
