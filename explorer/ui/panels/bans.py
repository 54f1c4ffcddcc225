"""The mapper's panel: the bans, the problems, and the user's edits. A click on a row goes there."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from explorer.features.mapper.logic.spots import NO_MEMBERS, NO_SPOTS
from explorer.model.messages import Change
from explorer.model.workspace.focus import NOTHING
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box

if TYPE_CHECKING:
    from explorer.features.mapper.list_tab import Tab

_TITLES = ("Bans", "Problems", "My edits")


class BansPanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Bans", stage, Change.EDIT | Change.SAVED)
        self._tabs: list[Tab] = []

    def build(self, body: QWidget) -> None:
        # Imported now, so that the mapper's tools cost other users no time at the start.
        from explorer.features.mapper.ban_tab import BanTab
        from explorer.features.mapper.details import Details
        from explorer.features.mapper.edit_tab import EditTab
        from explorer.features.mapper.problem_tab import ProblemTab

        self.filter = QLineEdit(
            placeholderText="Filter by street, id, sign or reason", clearButtonEnabled=True
        )
        self.filter.setAccessibleName("Filter")
        self.details = Details(self.stage)
        shared = (self.stage, self.details, self.filter.text)
        self.ban_tab = BanTab(*shared)
        self.problem_tab = ProblemTab(*shared)
        self.edit_tab = EditTab(*shared)
        self.bans = self.ban_tab.table
        self.problems = self.problem_tab.table
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.tabBar().setUsesScrollButtons(False)
        self._tabs = [self.ban_tab, self.problem_tab, self.edit_tab]
        for tab, title in zip(self._tabs, _TITLES, strict=True):
            self.tabs.addTab(tab, title)
            tab.listed.connect(self._follow_lists)
            self.filter.textChanged.connect(lambda _, tab=tab: tab.refilter())
        self.tabs.currentChanged.connect(self._tab_changed)
        foot = box(*(tab.controls for tab in self._tabs), None, self.details.editors)
        layout = box(self.filter, self.tabs, self.details, foot, down=True, margin=8)
        layout.setStretchFactor(self.tabs, 1)
        body.setLayout(layout)
        self.session.listen(Change.FOCUS, self._follow_selection)
        self._follow_lists()

    def refresh(self) -> None:
        from explorer.model.online.links import is_from_osm

        if (document := self.session.document) is None:
            return
        self.details.editors.setVisible(is_from_osm(document.graph))
        if self.ban_tab.graph is document.graph:
            self.edit_tab.show_graph(document.graph)  # it may have been saved
            return
        self.details.clear()
        for tab in self._tabs:
            tab.show_graph(document.graph)

    def forget(self) -> None:
        self.details.clear()
        for tab in self._tabs:
            tab.show_graph(None)

    def _tab_changed(self, _: int) -> None:
        self.details.clear()
        self._follow_lists()

    def _follow_lists(self) -> None:
        for index, (tab, title) in enumerate(zip(self._tabs, _TITLES, strict=True)):
            self.tabs.setTabText(index, f"{title} {tab.count:,}" if tab.count else title)
            tab.controls.setVisible(index == self.tabs.currentIndex())
        self.focus.set(spots=self._tabs[self.tabs.currentIndex()].spots if self.on_screen else NO_SPOTS)

    def _follow_selection(self) -> None:
        """Once the mark has gone from the map, no row claims it."""
        look = self.focus.look
        if look.selected == NOTHING and look.members is NO_MEMBERS:
            self.details.clear()
