"""The window's room, and how its parts share it."""

from itertools import combinations

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QTabBar, QTableView

from explorer.features.teach.code_view import CodeView
from tests.ui.user.base import Base


class Layout(Base):
    @property
    def size(self):
        """The window's width and height."""
        return self._window.size().toTuple()

    def resize(self, width, height):
        self._window.resize(width, height)
        self.wait()

    @property
    def map_boxes(self):
        """Left, top, width and height of each visible map in the window."""
        views = [view for view in self._window.panes.maps if view.isVisible()]
        return [_box(view, self._window).getRect() for view in views]

    @property
    def map_sizes(self):
        return [box[2:] for box in self.map_boxes]

    @property
    def arrangement(self):
        """In how many columns and rows the maps stand."""
        lefts, tops, *_ = zip(*self.map_boxes, strict=True)
        return len(set(lefts)), len(set(tops))

    @property
    def chrome(self):
        """Which of "menus", "toolbar" and "status" are visible."""
        window = self._window
        parts = {"menus": window.menuBar(), "toolbar": window.toolbar, "status": window.status}
        return {name for name, part in parts.items() if part.isVisible()}

    @property
    def type_height(self):
        """The height of the type in which a pane tells its cost."""
        return self._window.panes.strips[0].cost.fontMetrics().height()

    @property
    def type_scale(self):
        """How much the type on the map is enlarged."""
        return self._look.type_scale

    def flaws_in_panels(self):
        """A description of each thing in the visible panels that is cut off, overlaps or is repeated."""
        flaws = [f"{bar} repeats the headings" for bar in self._visible(QTabBar) if bar.count() > 1]
        for panel in self._window.docks.values():
            kinds = (QLabel, QAbstractButton, QTableView, CodeView)
            parts = [part for kind in kinds for part in panel.findChildren(kind)]
            flaws += _misplaced([part for part in parts if part.isVisible() and part.width()], panel)
        for table in self._visible(QTableView):
            if table.horizontalHeader().length() > table.viewport().width():
                flaws.append(f"the columns of {table.accessibleName()} are cut off")
        return flaws

    def flaws_in_bars(self):
        """The same for the panes' headings, the timeline and the toolbar."""
        window = self._window
        toolbar = window.toolbar
        hidden = [action for action in toolbar.actions() if not toolbar.widgetForAction(action).isVisible()]
        flaws = [f"{action.text()} has no room" for action in hidden]
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        for bar in (*window.panes.strips, window.transport, toolbar):
            kinds = (QAbstractButton, QComboBox, QLabel)
            parts = [part for kind in kinds for part in bar.findChildren(kind, options=direct)]
            parts = [part for part in parts if part.isVisible()]
            flaws += _misplaced(parts, bar)
            flaws += [
                f"{part} is squeezed" for part in parts if part.width() < part.minimumSizeHint().width()
            ]
        return flaws


def _box(part, holder):
    return QRect(part.mapTo(holder, QPoint()), part.size())


def _misplaced(parts, holder):
    flaws = [f"{part} is cut off" for part in parts if not holder.rect().contains(_box(part, holder))]
    for one, other in combinations(parts, 2):
        if _box(one, holder).intersects(_box(other, holder)):
            flaws.append(f"{one} overlaps {other}")
    return flaws
