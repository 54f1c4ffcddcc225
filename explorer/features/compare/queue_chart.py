"""Each pane's queue size over the timeline, with a cursor that can be dragged."""

import numpy as np
import pyqtgraph
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent

from explorer.model.messages import Change
from explorer.model.search.pane_search import Run
from explorer.ui.stage import Stage
from explorer.ui.widgets.theme import Theme

_POINTS = 400
_LEGEND_ROW = 20
_COLOURS = ("accent", "only_a", "only_b", "twice")
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


def style_plot(plot: pyqtgraph.PlotWidget, theme: Theme) -> None:
    plot.setBackground(theme["panel"])
    plot.setMenuEnabled(False)
    plot.hideButtons()
    plot.getPlotItem().layout.setContentsMargins(2, 8, 4, 2)
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.setPen(theme["border"])
        axis.setTextPen(theme["muted"])
        axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        axis.enableAutoSIPrefix(False)


def legend_beside(plot: pyqtgraph.PlotWidget) -> pyqtgraph.LegendItem:
    """In a column of its own, where it covers no data."""
    legend = pyqtgraph.LegendItem(verSpacing=-6, frame=False)
    plot.getPlotItem().layout.addItem(legend, 2, 3, Qt.AlignmentFlag.AlignTop)
    return legend


def add_to_legend(legend: pyqtgraph.LegendItem, item: pyqtgraph.GraphicsObject, name: str) -> None:
    legend.addItem(item, name)
    legend.setMaximumHeight(_LEGEND_ROW * len(legend.items) + 16)  # or it spreads over the plot's height


def _curve(run: Run, by_steps: bool) -> tuple[np.ndarray, np.ndarray]:
    sizes = run.trace.queue_sizes
    starts = np.arange(0, len(sizes), len(sizes) // _POINTS + 1)
    across = starts if by_steps else np.concatenate([[0.0], run.distances[starts[1:] - 1]])
    return across, np.maximum.reduceat(sizes, starts)


class QueueChart(pyqtgraph.PlotWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self._shown: tuple = ()
        self.setMouseEnabled(False, False)
        self.setMinimumSize(240, 110)
        self.setAccessibleName("Queue size over the timeline")
        self._legend = legend_beside(self)
        self.cursor_line = pyqtgraph.InfiniteLine(movable=True)
        self.cursor_line.sigDragged.connect(
            lambda line: stage.player.control(lambda playback: playback.move_to(line.value()))
        )
        stage.session.listen(Change.TIME, self._place_cursor)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._place_cursor()

    def _place_cursor(self) -> None:
        if self.isVisible():
            self.cursor_line.setValue(max(self._stage.session.playback.cursor, 0))

    def forget(self) -> None:
        self._shown = ()

    def refresh(self) -> None:
        session, theme = self._stage.session, self._stage.theme
        self._place_cursor()
        shown = (session.answer, session.playback.axis, theme)
        if shown == self._shown:
            return
        self._shown = shown
        by_steps = session.playback.axis == "steps"
        self.clear()
        self._legend.clear()
        style_plot(self, theme)
        self.setTitle(f"Queue size by {'step' if by_steps else 'distance'}", color=theme["muted"], size="9pt")
        self._legend.setLabelTextColor(theme["text"])
        for pane, run in enumerate(session.answer.runs if session.answer else []):
            pen = pyqtgraph.mkPen(theme[_COLOURS[pane]], width=1.4, style=_DASHES[pane])
            add_to_legend(
                self._legend, self.plot(*_curve(run, by_steps), pen=pen, antialias=True), "ABCD"[pane]
            )
        self.cursor_line.setPen(theme["text"])
        self.addItem(self.cursor_line, ignoreBounds=True)
