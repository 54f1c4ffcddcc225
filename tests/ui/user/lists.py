"""Lists and tables."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableView

from explorer.ui.widgets.theme import current_theme
from tests.ui.user.base import Base

_Role = Qt.ItemDataRole


class Lists(Base):
    def _list(self, name):
        """A list may be hidden only while it is empty."""
        tables = [each for each in self._window.findChildren(QTableView) if each.accessibleName() == name]
        shown = [table for table in tables if table.isVisible()]
        (table,) = shown or tables
        assert shown or not table.model().rowCount(), f"the list {name!r} is hidden"
        return table

    def rows(self, name):
        """A tuple of texts for each row."""
        model = self._list(name).model()
        columns = range(model.columnCount())
        rows = [[model.index(row, at).data() for at in columns] for row in range(model.rowCount())]
        return [tuple(text and text.replace("\N{NO-BREAK SPACE}", " ") for text in row) for row in rows]

    def headings(self, name):
        model = self._list(name).model()
        columns = range(model.columnCount())
        return [model.headerData(at, Qt.Orientation.Horizontal, _Role.DisplayRole) for at in columns]

    def current_row(self, name):
        return self._list(name).currentIndex().row()

    def _first_cell(self, name, row, role):
        return self._list(name).model().index(row, 0).data(role)

    def row_colour(self, name, row):
        """Red, green and blue, or None for the usual colour."""
        colour = self._first_cell(name, row, _Role.ForegroundRole)
        return None if colour == current_theme()["text"] else colour.getRgb()[:3]

    def row_has_icon(self, name, row):
        icon = self._first_cell(name, row, _Role.DecorationRole)
        return icon is not None and not icon.isNull()

    def row_tip(self, name, row):
        """The tooltip, as markup."""
        return self._first_cell(name, row, _Role.ToolTipRole)

    def click_row(self, name, row):
        table = self._list(name)
        self._click_on(table.viewport(), table.visualRect(table.model().index(row, 0)).center())

    def sort(self, name, column, descending=False):
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self._list(name).horizontalHeader().setSortIndicator(column, order)
        self.wait()
