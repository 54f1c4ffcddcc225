"""Each pane's queue size over the timeline, with a cursor that can be dragged."""

import numpy as np
import pyqtgraph
import PySide6  # noqa: F401  (first, so that pyqtgraph picks it)

from explorer.model.session import Change
from explorer.ui.stage import Stage
from explorer.ui.theme import Theme

_POINTS = 400
_COLOURS = ("accent", "backward_fresh", "only_a", "only_b")


def dress_plot(plot: pyqtgraph.PlotWidget, theme: Theme) -> None:
    plot.setBackground(theme["panel"])
    plot.setMenuEnabled(False)
    plot.hideButtons()
    for side in ("left", "bottom"):
        plot.getAxis(side).setPen(theme["border"])
        plot.getAxis(side).setTextPen(theme["muted"])
        plot.getAxis(side).enableAutoSIPrefix(False)


class QueueChart(pyqtgraph.PlotWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self._shown: tuple = ()
        self.setMouseEnabled(False, False)
        self.setMinimumSize(200, 90)
        self.setAccessibleName("Queue size over the timeline")
        self._legend = self.addLegend(offset=(2, -2), colCount=4, verSpacing=-8)
        self.cursor_line = pyqtgraph.InfiniteLine(movable=True)
        self.cursor_line.sigDragged.connect(
            lambda line: stage.control(lambda playback: playback.move_to(line.value()))
        )
        stage.session.listen(Change.TIME, self._place_cursor)

    def _place_cursor(self) -> None:
        if self.isVisible():
            self.cursor_line.setValue(max(self._stage.session.playback.cursor, 0))

    def refresh(self) -> None:
        answer, axis, theme = self._stage.session.answer, self._stage.session.playback.axis, self._stage.theme
        self._place_cursor()
        if self._shown == (answer, axis, theme):
            return
        self._shown = (answer, axis, theme)
        self.clear()
        dress_plot(self, theme)
        self.setTitle(
            f"Queue size by {'step' if axis == 'steps' else 'distance'}", color=theme["muted"], size="9pt"
        )
        self._legend.setLabelTextColor(theme["text"])
        for pane, run in enumerate(answer.runs if answer else []):
            sizes = run.trace.queue_sizes
            starts = np.arange(0, len(sizes), len(sizes) // _POINTS + 1)
            across = (
                starts
                if axis == "steps"
                else np.where(starts, run.distances[starts - 1] if len(run.distances) else 0, 0)
            )
            self.plot(
                across,
                np.maximum.reduceat(sizes, starts),
                pen=theme[_COLOURS[pane]],
                name="ABCD"[pane],
                antialias=True,
            )
        self.cursor_line.setPen(theme["text"])
        self.addItem(self.cursor_line, ignoreBounds=True)
