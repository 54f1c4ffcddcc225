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
class CountAxis(pyqtgraph.AxisItem):
    """Writes 2M where a plain axis writes 2e+06, for which a narrow plot has no room."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        for suffix, size in (("M", 1e6), ("k", 1e3)):
            if spacing >= size / 10 and max(values, default=0) >= 2 * size:
                return [f"{value / size:g}{suffix}" if value else "0" for value in values]
        return super().tickStrings(values, scale, spacing)


@guarded
class ThemedPlot(pyqtgraph.PlotWidget):
    """Its legend stands beside it, where it covers no data."""

    def __init__(self, redraw: Callable[[], None], legend_columns: int = 1, counts: bool = False) -> None:
        """`redraw` is called when the theme has changed."""
        super().__init__(axisItems={side: CountAxis(side) for side in ("left", "bottom") if counts})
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
