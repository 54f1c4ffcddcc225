"""The status bar: what to do next, what is being worked on, and what is under the pointer."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from explorer.model.messages import Change
from explorer.model.rules.junctions import road_name
from explorer.support.text import cost_text, plural
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import ShortLabel, box, button, page, text_label
from explorer.ui.widgets.keys import with_native_keys

_PROGRESS_AFTER_SECONDS = 0.2


class Status(QStatusBar):
    def __init__(self, stage: Stage) -> None:
        super().__init__(sizeGripEnabled=False)
        self._stage = stage
        self.hint = ShortLabel()
        self.activity = ShortLabel("muted")
        self.activity.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.pointer = text_label(tone="muted")
        self.pointer.setAlignment(self.activity.alignment())
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(120)
        self.cancel = button("Cancel", stage.session.cancel)
        self.cancel.setStyleSheet("padding: 1px 8px")
        self._row = box(self.hint, self.activity, self.pointer, self.progress, self.cancel, spacing=14)
        self.addWidget(page(self._row, margin=0), 1)
        self.setContentsMargins(8, 0, 8, 2)
        self.setMinimumHeight(self.fontMetrics().height() + 14)
        self.timer = QTimer(self, interval=100)
        self.timer.timeout.connect(self._refresh)
        self.timer.start()
        stage.session.listen(~Change.TIME, self._refresh)
        stage.pointer_moved.connect(self._show_pointer)
        self._refresh()

    def _show_pointer(self, coordinates: str) -> None:
        self.pointer.setText(coordinates)
        # It only grows while the pointer is on the map, so that its neighbours do not jitter.
        self.pointer.setMinimumWidth(max(self.pointer.minimumWidth(), self.pointer.sizeHint().width()))
        if not coordinates:
            self.pointer.setMinimumWidth(0)

    def _refresh(self) -> None:
        stage = self._stage
        jobs = stage.session.jobs.shown()
        busy = any(time.monotonic() - job.submitted > _PROGRESS_AFTER_SECONDS for job in jobs)
        self.hint.setText(with_native_keys(stage.hint()))
        self.progress.setVisible(busy)
        self.cancel.setVisible(busy)
        self.pointer.setVisible(not busy)
        if busy:
            self.progress.setMaximum(0 if jobs[0].share is None else 1000)
            self.progress.setValue(round(1000 * (jobs[0].share or 0)))
        self.activity.setText(stage.activity() if busy else self._description())
        for at, label in enumerate((self.hint, self.activity)):
            self._row.setStretch(at, 1 + label.fontMetrics().horizontalAdvance(label.text()))
        if stage.session.document is None:
            stage.repaint_wanted.emit()

    def _description(self) -> str:
        """Of the road under the pointer, or else of the graph."""
        if (document := self._stage.session.document) is None:
            return ""
        graph = document.graph
        if (edge := self._stage.focus.look.pointed_edge) is None:
            return f"{plural(graph.node_count, 'node')} · {plural(graph.bans.size, 'ban')}"
        names = dict.fromkeys([road_name(graph, edge)[:60], graph.edge_name(edge)])
        return " · ".join([*names, cost_text(graph.network.cost[edge], graph.unit)])
