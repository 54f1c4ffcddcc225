"""The window's room, and how its parts share it."""

import math
from collections import Counter
from itertools import combinations

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QRect
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QTabBar,
    QTableView,
    QToolBar,
)

from explorer.features.teach.code_view import CodeView
from explorer.ui.map.view import MapView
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
        views = [view for view in self._maps() if view.isVisible()]
        return [_box(view, self._window).getRect() for view in views]

    @property
    def map_sizes(self):
        return [box[2:] for box in self.map_boxes]

    @property
    def arrangement(self):
        """How many maps stand in each row."""
        return tuple(Counter(top for _, top, _, _ in self.map_boxes).values())

    @property
    def map_share(self):
        """The share of the window that the maps have."""
        return sum(width * height for width, height in self.map_sizes) / math.prod(self.size)

    @property
    def chrome(self):
        """Which of "menus", "toolbar", "status" and "sidebar" are visible."""
        window = self._window
        parts = {
            "menus": window.menuBar(),
            "toolbar": self._part(QToolBar),
            "status": window.statusBar(),
            "sidebar": self._host.sidebar,
        }
        return {name for name, part in parts.items() if part.isVisible()}

    @property
    def type_height(self):
        """The height of the type in which a pane tells its cost."""
        return self._window.grid.pane_widgets[0].header.cost.fontMetrics().height()

    def type_height_of(self, name):
        return self._field(name).fontMetrics().height()

    @property
    def type_scale(self):
        """How much the type on the map is enlarged."""
        return self._host.display.type_scale

    def flaws(self):
        """A description of each thing in the window that is cut off, overlaps another, or covers a map."""
        # A replay may just have changed a text. Qt lays it out before painting, so we do before looking.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        kinds = (QLabel, QAbstractButton, QComboBox, QLineEdit, QTabBar, QTableView, CodeView, MapView)
        parts = [part for kind in kinds for part in self._visible(kind) if part.width() and part.height()]
        parts = [part for part in parts if not isinstance(part.parent(), QLineEdit | QTableView)]
        holders = {}
        for part in parts:
            holders.setdefault(_scrolled_page(part) or self._window, []).append(part)
        flaws = [flaw for holder, held in holders.items() for flaw in _misplaced(held, holder)]
        squeezable = (QLabel, QAbstractButton)
        flaws += [
            f"{part.text()!r} is squeezed"
            for part in parts
            if isinstance(part, squeezable) and _is_squeezed(part)
        ]
        for area in self._visible(QScrollArea):
            if area.widget().width() > area.viewport().width():
                flaws.append(f"{area} is too narrow for what it holds")
        for table in self._visible(QTableView):
            if table.horizontalHeader().length() > table.viewport().width():
                flaws.append(f"the columns of {table.accessibleName()} are cut off")
        return flaws

    @property
    def sidebar_scrolls(self):
        pages = [area for area in self._visible(QScrollArea) if area.parent().findChild(QTabBar)]
        return any(page.verticalScrollBar().maximum() for page in pages)


def _scrolled_page(part):
    while (holder := part.parentWidget()) and not isinstance(holder.parentWidget(), QScrollArea):
        part = holder
    return part if holder else None


def _is_squeezed(part):
    is_elided = part.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored
    return not is_elided and part.width() < min(part.minimumSizeHint().width(), part.maximumWidth())


def _box(part, holder):
    return QRect(part.mapTo(holder, QPoint()), part.size())


def _misplaced(parts, holder):
    flaws = [f"{part} is cut off" for part in parts if not holder.rect().contains(_box(part, holder))]
    for one, other in combinations(parts, 2):
        if _box(one, holder).intersects(_box(other, holder)) and not other.isAncestorOf(one):
            flaws.append(f"{one} overlaps {other}")
    return flaws
