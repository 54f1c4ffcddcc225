"""The look that the chart and the study's plots share."""

import math
from collections.abc import Callable

import pyqtgraph
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintEvent

from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme

_LEGEND_ROW = 20


@guarded
class ThemedPlot(pyqtgraph.PlotWidget):
    """Its legend stands beside it, where it covers no data."""

    def __init__(self, redraw: Callable[[], None], legend_columns: int = 1) -> None:
        """`redraw` is called when the theme has changed."""
        super().__init__()
        self._redraw = redraw
        self._theme = current_theme()
        self.legend = pyqtgraph.LegendItem(verSpacing=-6, frame=False, colCount=legend_columns)
        self.setMenuEnabled(False)
        self.hideButtons()
        layout = self.getPlotItem().layout
        layout.setContentsMargins(2, 8, 4, 2)
        layout.addItem(self.legend, 2, 3, Qt.AlignmentFlag.AlignTop)

    def start_afresh(self) -> None:
        theme = self._theme = current_theme()
        self.clear()
        self.setBackground(theme["panel"])
        self.legend.clear()
        self.legend.setLabelTextColor(theme["text"])
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(theme["border"])
            axis.setTextPen(theme["muted"])
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
            axis.enableAutoSIPrefix(False)

    def add_to_legend(self, item: pyqtgraph.GraphicsObject, name: str) -> None:
        self.legend.addItem(item, name)
        rows = math.ceil(len(self.legend.items) / self.legend.columnCount)
        self.legend.setMaximumHeight(_LEGEND_ROW * rows + 16)  # or it spreads over the plot

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._theme is not current_theme():
            QTimer.singleShot(0, self, self._redraw)
        super().paintEvent(event)
