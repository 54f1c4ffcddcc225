"""The panels, and where they stand."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QTabWidget

from explorer.features.compare.contestant_list import ComparePanel
from explorer.features.route.directions_tab import DirectionsPanel
from explorer.features.teach.steps_tab import InsidePanel
from explorer.features.turns.crossing_tab import JunctionPanel
from explorer.ui.panels.bans import BansPanel
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage

_BESIDE = Qt.DockWidgetArea.RightDockWidgetArea
_BELOW = Qt.DockWidgetArea.BottomDockWidgetArea
# In the order of their keys, from Ctrl+1.
_PANELS: dict[str, tuple[Callable[[Stage], Panel], Qt.DockWidgetArea]] = {
    "compare": (ComparePanel, _BELOW),
    "inside": (InsidePanel, _BESIDE),
    "bans": (BansPanel, _BESIDE),
    "route": (DirectionsPanel, _BESIDE),
    "junction": (JunctionPanel, _BESIDE),
}


class Docks(dict[str, Panel]):
    """By name. Those on one side share it as tabs."""

    def __init__(self, window: QMainWindow, stage: Stage) -> None:
        super().__init__()
        window.setCorner(Qt.Corner.BottomRightCorner, _BESIDE)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        first_in: dict[Qt.DockWidgetArea, Panel] = {}
        for name, (make, area) in _PANELS.items():
            panel = self[name] = make(stage)
            window.addDockWidget(area, panel)
            if first_in.setdefault(area, panel) is not panel:
                window.tabifyDockWidget(first_in[area], panel)
            panel.hide()

    def shows(self, name: str) -> bool:
        return self[name].on_screen

    def show(self, name: str) -> None:
        self[name].show()
        self[name].raise_()
