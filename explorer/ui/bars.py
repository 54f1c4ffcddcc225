"""The bars around the map: messages above it; the timeline and the status below."""

import time
from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QComboBox, QFrame, QProgressBar, QSlider, QStatusBar, QStyle

from explorer.model.junctions import road_name
from explorer.model.playback import AXES, SPEEDS
from explorer.model.session import Change, Message
from explorer.support.text import cost_text, plural
from explorer.ui.stage import Stage
from explorer.ui.widgets import ShortLabel, box, button, having, set_flag, text_label, tool_button

_SLIDER_STEPS = 10_000
_PROGRESS_AFTER_SECONDS = 0.2


class Banner(QFrame):
    """Messages wait here without stopping the work, as a dialog would."""

    def __init__(self) -> None:
        super().__init__()
        having(self, objectName="banner", visible=False)
        self.text = text_label(wraps=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offers = box()
        layout = box(self.text, self.offers, button("Dismiss", self.hide), margin=8)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def present(self, message: Message) -> None:
        while item := self.offers.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for title, act in message.offers:
            offer = button(title, self.hide)
            offer.clicked.connect(lambda _=False, act=act: act())
            self.offers.addWidget(offer)
        self.text.setText(message.text)
        set_flag(self, "error", message.is_error)
        self.setVisible(bool(message.text))


class Transport(QFrame):
    def __init__(self, stage: Stage, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        having(self, objectName="transport")
        self._stage, self._playing = stage, False
        self._buttons = {name: actions[name] for name in ("start", "back", "play", "forward", "end")}
        self.slider = _Timeline(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _SLIDER_STEPS)
        self.slider.setSingleStep(_SLIDER_STEPS // 100)
        self.slider.setPageStep(_SLIDER_STEPS // 10)
        self.slider.setAccessibleName("Timeline")
        self.slider.valueChanged.connect(
            lambda value: stage.control(lambda playback: playback.seek(value / _SLIDER_STEPS))
        )
        self.place = text_label(tone="muted")
        self.place.setFixedWidth(self.fontMetrics().horizontalAdvance("step 8,888,888 of 8,888,888"))
        self.speed, self.axis = (
            having(QComboBox(), accessibleName="Speed", toolTip="Speed: [ and ]"),
            having(QComboBox(), accessibleName="Timeline axis"),
        )
        self.speed.addItems([f"{speed:g}×" for speed in SPEEDS])
        self.speed.activated.connect(
            lambda row: stage.control(lambda playback: setattr(playback, "speed", SPEEDS[row]))
        )
        for axis, title in AXES.items():
            self.axis.addItem(title, axis)
        self.axis.setToolTip("What the panes have in common at each moment")
        self.axis.activated.connect(
            lambda _: stage.control(lambda playback: playback.set_axis(self.axis.currentData()))
        )
        buttons = box(*map(tool_button, self._buttons.values()), spacing=0)
        self.setLayout(box(buttons, self.slider, self.place, self.speed, self.axis, margin=5, spacing=10))
        stage.session.listen(Change.TIME | Change.PANES, self._refresh)
        stage.theme_changed.connect(self._dress)
        self._refresh()

    def _dress(self) -> None:
        for name, action in self._buttons.items():
            action.setIcon(self._stage.theme.icon("pause" if name == "play" and self._playing else name))

    def _refresh(self) -> None:
        session = self._stage.session
        playback, run = session.playback, session.run()
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(playback.share * _SLIDER_STEPS) if run else 0)
        self.slider.setEnabled(run is not None)
        self.speed.setCurrentIndex(SPEEDS.index(playback.speed))
        self.axis.setVisible(len(session.panes) > 1 or playback.axis != "steps")
        if run and playback.axis == "distance":
            self.place.setText(f"up to {cost_text(max(playback.cursor, 0.0), run.engine.graph.unit)}")
        else:
            self.place.setText(f"step {playback.position(run):,} of {run.trace.steps:,}" if run else "")
        if playback.playing != self._playing:
            self._playing = playback.playing
            self._dress()


class _Timeline(QSlider):
    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Jump to the click, and go on dragging from there."""
        self.setValue(
            QStyle.sliderValueFromPosition(
                0, self.maximum(), round(event.position().x()) - 7, self.width() - 14
            )
        )
        super().mousePressEvent(event)


class Status(QStatusBar):
    def __init__(self, stage: Stage) -> None:
        super().__init__(sizeGripEnabled=False)
        self._stage = stage
        self.hint, self.activity = ShortLabel(), text_label(tone="muted")
        self.progress, self.cancel = (
            having(QProgressBar(textVisible=False), maximumWidth=140),
            button("Cancel", stage.session.cancel),
        )
        self.cancel.setStyleSheet("padding: 1px 8px")
        self.setContentsMargins(8, 0, 8, 2)
        self.setMinimumHeight(self.fontMetrics().height() + 14)
        self.addWidget(self.hint, 1)
        for widget in (self.activity, self.progress, self.cancel):
            self.addPermanentWidget(widget)
        self.timer = QTimer(self, interval=100)
        self.timer.timeout.connect(self._refresh)
        self.timer.start()
        stage.session.listen(~Change.TIME, self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        stage, document = self._stage, self._stage.session.document
        jobs = [job for job in stage.session.jobs.running().values() if job.stage]
        busy = any(time.monotonic() - job.submitted > _PROGRESS_AFTER_SECONDS for job in jobs)
        self.hint.setText(stage.focus.hint())
        self.progress.setVisible(busy)
        self.cancel.setVisible(busy)
        if busy:
            self.progress.setMaximum(0 if jobs[0].share is None else 1000)
            self.progress.setValue(round(1000 * (jobs[0].share or 0)))
            self.activity.setText(stage.activity())
        elif document and (edge := stage.focus.look.pointed_edge) is not None:
            graph = document.graph
            names = dict.fromkeys([road_name(graph, edge)[:60], graph.edge_name(edge)])
            self.activity.setText(" · ".join([*names, cost_text(graph.network.cost[edge], graph.unit)]))
        else:
            graph_size = (document.graph.node_count, document.graph.bans.size) if document else ()
            self.activity.setText(" · ".join(map(plural, graph_size, ("node", "ban"))))
        if document is None:
            stage.repaint_wanted.emit()
