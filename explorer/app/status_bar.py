"""The status bar: what to do next, what is being worked on, and what is under the pointer."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from explorer.model.document.open_document import OpenDocument
from explorer.model.lanes import LOAD
from explorer.model.rules.junctions import road_name
from explorer.model.search.panes import Panes
from explorer.model.workspace.selection import Hover
from explorer.support.jobs import Jobs
from explorer.support.text import cost_text, plural
from explorer.ui.host.workers import Workers
from explorer.ui.map.tool import Tools
from explorer.ui.widgets.basics import ShortLabel, box, button, page, text_label
from explorer.ui.widgets.keys import with_native_keys

_PROGRESS_AFTER_SECONDS = 0.2


class StatusBar(QStatusBar):
    def __init__(
        self, jobs: Jobs, workers: Workers, document: OpenDocument, panes: Panes, tools: Tools, hover: Hover
    ) -> None:
        super().__init__(sizeGripEnabled=False)
        self._jobs = jobs
        self._workers = workers
        self._document = document
        self._panes = panes
        self._tools = tools
        self._hover = hover
        self.hint = ShortLabel()
        self.activity = ShortLabel("muted")
        self.activity.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.pointer = text_label(tone="muted")
        self.pointer.setAlignment(self.activity.alignment())
        self._progress = QProgressBar(textVisible=False)
        self._progress.setFixedWidth(120)
        self._cancel = button("Cancel", jobs.interrupt)
        self._cancel.setStyleSheet("padding: 0 8px")
        self._row = box(self.hint, self.activity, self.pointer, self._progress, self._cancel, spacing=14)
        self.addWidget(page(self._row, margin=0), 1)
        self.setContentsMargins(8, 0, 8, 0)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        self._timer = QTimer(self, interval=100)  # progress has no signal, and the rest comes along
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        jobs.closed.connect(self._stop)
        hover.events.coordinates.connect(self._show_coordinates)
        self.refresh()

    def _stop(self) -> None:
        self._timer.stop()

    def _show_coordinates(self) -> None:
        self.pointer.setText(self._hover.coordinates)
        # It only grows while the pointer is on the map, so that its neighbours do not jitter.
        width = max(self.pointer.minimumWidth(), self.pointer.sizeHint().width())
        self.pointer.setMinimumWidth(width if self._hover.coordinates else 0)

    def refresh(self) -> None:
        jobs = self._jobs.shown()
        is_busy = any(time.monotonic() - job.submitted > _PROGRESS_AFTER_SECONDS for job in jobs)
        self.hint.setText(with_native_keys(self._next_step()))
        self._progress.setVisible(is_busy)
        self._cancel.setVisible(is_busy)
        self.pointer.setVisible(not is_busy)
        if is_busy:
            self._progress.setMaximum(0 if jobs[0].share is None else 1000)
            self._progress.setValue(round(1000 * (jobs[0].share or 0)))
            compiling = "Compiling for this machine, which happens only once…"
            self.activity.setText(compiling if self._workers.is_compiling else jobs[0].status)
        else:
            self.activity.setText(self._description())
        for at, label in enumerate((self.hint, self.activity)):
            self._row.setStretch(at, 1 + label.fontMetrics().horizontalAdvance(label.text()))

    def _next_step(self) -> str:
        if self._document.is_open:
            return self._tools.current.hint()
        return "" if self._jobs.busy(LOAD) else "Open a graph from the File menu, or drop one here."

    def _description(self) -> str:
        """Returns that of the road under the pointer, or else of the graph."""
        if not self._document.is_open:
            return ""
        graph = self._panes.graph
        if (edge := self._hover.edge) is None:
            return f"{plural(graph.node_count, 'node')} · {plural(graph.bans.size, 'ban')}"
        names = dict.fromkeys([road_name(graph, edge)[:60], graph.edge_name(edge)])
        return " · ".join([*names, cost_text(graph.network.cost[edge], graph.unit)])
