"""Each pane's queue size over the timeline, with a cursor that can be dragged."""

import math

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from explorer.features.compare.plots import ThemedPlot
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.model.search.summary import PANE_LETTERS
from explorer.ui.widgets.basics import box
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.theme import current_theme

_POINTS = 400
_FEW = 30
_COLOURS = ("accent", "only_a", "only_b", "backward_fresh", "to", "muted")
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


def _curve(search: PaneSearch, by_steps: bool) -> tuple[np.ndarray, np.ndarray]:
    sizes = search.trace.queue_sizes
    starts = np.arange(0, len(sizes), len(sizes) // _POINTS + 1)
    across = starts if by_steps else np.concatenate([[0.0], search.distances[starts[1:] - 1]])
    return across, np.maximum.reduceat(sizes, starts)


class QueueChart(Section):
    def __init__(self, panes: Panes, searches: Searches, playback: Playback) -> None:
        super().__init__(searches.changed, panes.changed)
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._drawn: tuple = ()
        self.plot = ThemedPlot(self.refresh, legend_columns=2, counts=True)
        self.plot.setMouseEnabled(False, False)
        self.plot.setMinimumHeight(100)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.setAccessibleName("Queue size over the timeline")
        self.cursor_line = pyqtgraph.InfiniteLine(movable=True)
        self.cursor_line.sigDragged.connect(lambda line: playback.move_to(line.value()))
        self.setLayout(box(self.plot))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        playback.moved.connect(self.refresh_now_and_then)
        panes.renumbered.connect(self._forget)

    def _forget(self) -> None:
        self._drawn = ()

    def refresh(self) -> None:
        theme = current_theme()
        searches = [self._searches.of(contestant) for contestant in self._panes.shown]
        self.cursor_line.setValue(max(self._playback.cursor, 0))
        drawn = (searches, self._playback.axis, theme)
        if drawn == self._drawn:
            return
        self._drawn = drawn
        by_steps = self._playback.axis == "steps"
        self.plot.start_afresh()
        self.plot.setTitle(
            f"Queue size by {'step' if by_steps else 'cost'}", color=theme["muted"], size="9pt"
        )
        for pane, search in enumerate(searches):
            if search:
                pen = pyqtgraph.mkPen(theme[_COLOURS[pane]], width=1.4, style=_DASHES[pane % len(_DASHES)])
                curve = self.plot.plot(*_curve(search, by_steps), pen=pen, antialias=True)
                self.plot.add_to_legend(curve, PANE_LETTERS[pane])
        shown = list(filter(None, searches))
        self._tick_whole_numbers("left", [search.trace.queue_sizes.max() for search in shown])
        self._tick_whole_numbers("bottom", [search.trace.steps for search in shown if by_steps])
        self.cursor_line.setPen(theme["text"])
        self.plot.addItem(self.cursor_line, ignoreBounds=True)

    def _tick_whole_numbers(self, side: str, counts: list[int]) -> None:
        """Left to itself, an axis of small counts shows halves."""
        most = max(counts, default=0)
        levels = [(math.ceil(most / 6), 0)] if 0 < most <= _FEW else None
        self.plot.getAxis(side).setTickSpacing(levels=levels)
