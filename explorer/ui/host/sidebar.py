"""The one sidebar: the trip on top, and below it the sections and tabs of the workspace."""

from collections.abc import Callable
from functools import partial

from psygnal import Signal
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDockWidget, QFrame, QScrollArea, QTabBar, QWidget

from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Workspace
from explorer.model.workspace.mode import Mode
from explorer.ui.widgets.basics import box, page
from explorer.ui.widgets.guard import guarded

_WIDTH = 336
_NARROWEST = 310

Maker = Callable[[], QWidget]


@guarded
class _Page(QWidget):
    """A workspace's part. It is built when it is first shown, and scrolls in a low window."""

    def __init__(self) -> None:
        super().__init__()
        self.section_makers: list[Maker] = []
        self.tab_makers: dict[str, Maker] = {}
        self.tab_bar = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tab_bar.setElideMode(Qt.TextElideMode.ElideRight)
        self.tab_bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tab_bar.currentChanged.connect(lambda _: self._show_current_tab())
        self.scrolled = QScrollArea(widgetResizable=True)
        self.scrolled.setFrameShape(QFrame.Shape.NoFrame)
        self.scrolled.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scrolled.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._tabs: list[QWidget] = []

    def build(self) -> None:
        if self.layout():
            return
        sections = [make() for make in self.section_makers]
        self._tabs = [make() for make in self.tab_makers.values()]
        # A tab bar at the very top stays there, while its tab scrolls.
        fixed, moving = ([], [*sections, self.tab_bar]) if sections else ([self.tab_bar], [])
        head = box(*fixed)
        head.setContentsMargins(10, 8, 10, 0)
        column = box(*moving, *self._tabs, down=True, spacing=8)
        column.setContentsMargins(10, 8, 10, 8)
        for number, tab in enumerate(self._tabs):
            column.setStretchFactor(tab, 1)
            self.tab_bar.setTabText(number, tab.windowTitle() or self.tab_bar.tabText(number))
            tab.windowTitleChanged.connect(partial(self.tab_bar.setTabText, number))
        body = QWidget()
        body.setLayout(column)
        self._show_current_tab()
        self.scrolled.setWidget(body)
        self.setLayout(box(head, self.scrolled, down=True, spacing=0))

    def _show_current_tab(self) -> None:
        for tab in self._tabs:
            tab.hide()
        if self._tabs:
            self._tabs[self.tab_bar.currentIndex()].show()

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, 100)


class Sidebar(QDockWidget):
    tab_changed = Signal()

    def __init__(self, document: OpenDocument, mode: Mode) -> None:
        super().__init__("Sidebar")
        self.setObjectName("sidebar")
        self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self.setTitleBarWidget(QWidget())
        self.setMinimumWidth(_NARROWEST)
        self._document = document
        self._mode = mode
        self._pages = {workspace: _Page() for workspace in Workspace}
        self.top = box(down=True, spacing=0)  # what all workspaces share
        self.bottom = box(down=True, spacing=0)
        self._shared = page(self.top, margin=0, spacing=0)
        self.setWidget(page(self._shared, *self._pages.values(), self.bottom, margin=0, spacing=0))
        for each in self._pages.values():
            each.tab_bar.currentChanged.connect(lambda _: self.tab_changed.emit())
        mode.changed.connect(self.show_workspace)
        document.opened.connect(self._show_first_tabs)

    def present(self, scale: float) -> None:
        """Above 1, it widens for larger type, and the trip leaves its room to the tab."""
        self._shared.setVisible(scale == 1)
        self.setMinimumWidth(_NARROWEST if scale == 1 else round(scale * _WIDTH))

    def add_section(self, workspace: Workspace, make: Maker) -> None:
        self._pages[workspace].section_makers.append(make)

    def add_tab(self, workspace: Workspace, title: str, make: Maker) -> None:
        """The tab may go on to retitle itself, with `setWindowTitle`."""
        self._pages[workspace].tab_makers[title] = make
        self._pages[workspace].tab_bar.addTab(title)

    def shows_tab(self, title: str) -> bool:
        current = self._pages[self._mode.workspace]
        return (
            title in current.tab_makers
            and list(current.tab_makers).index(title) == current.tab_bar.currentIndex()
        )

    def show_tab(self, title: str) -> None:
        """Also enters the tab's workspace."""
        workspace, owner = next(entry for entry in self._pages.items() if title in entry[1].tab_makers)
        if workspace is not self._mode.workspace:
            self._mode.enter(workspace)
        owner.tab_bar.setCurrentIndex(list(owner.tab_makers).index(title))

    def show_first_tab(self) -> None:
        self._pages[self._mode.workspace].tab_bar.setCurrentIndex(0)

    def scroll_to(self, part: QWidget) -> None:
        self._pages[self._mode.workspace].scrolled.ensureWidgetVisible(part)

    def show_workspace(self) -> None:
        current = self._pages[self._mode.workspace]
        for other in self._pages.values():
            if other is not current:
                other.hide()
        current.build()
        current.show()
        self.tab_changed.emit()

    def _show_first_tabs(self) -> None:
        for each in self._pages.values():
            each.tab_bar.setCurrentIndex(0)
