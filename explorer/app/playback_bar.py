"""The timeline and its buttons, below the map."""

from bisect import bisect_left
from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QLayout, QSizePolicy, QSlider, QStyle, QWidget

from explorer.model.messages import Change
from explorer.model.search.playback import AXES, SPEEDS, Playback
from explorer.support.text import cost_text
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import FittingLabel, box, tool_button, tooltip

_SLIDER_STEPS = 10_000
_HANDLE = 14  # its width in the style sheet
_ROOMY = 720


class Transport(QWidget):
    def __init__(self, stage: Stage, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # or the window is repainted beneath it
        self._stage = stage
        self._playing = False
        self._arranged_for: tuple = ()
        self._buttons = {name: actions[name] for name in ("start", "back", "play", "forward", "end")}
        self.slider = _Timeline()
        self.slider.valueChanged.connect(self._seek)
        self.place = FittingLabel("muted")
        self.place.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip("Speed: [ and ]")
        self.speed.addItems([f"{speed:g}×" for speed in SPEEDS])
        self.speed.activated.connect(self._set_speed)
        self.axis = QComboBox()
        self.axis.setAccessibleName("Timeline axis")
        for axis, (title, sentence) in AXES.items():
            self.axis.addItem(title, axis)
            self.axis.setItemData(self.axis.count() - 1, tooltip(sentence), Qt.ItemDataRole.ToolTipRole)
        self.axis.activated.connect(self._set_axis)
        buttons = box(*map(tool_button, self._buttons.values()), spacing=0)
        layout = box(buttons, self.slider, self.place, self.speed, self.axis, margin=6, spacing=10)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(layout)
        stage.session.listen(Change.PANES, self._arrange)
        stage.session.listen(Change.TIME | Change.PANES, self._refresh)
        stage.theme_changed.connect(self._set_icons)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), self._stage.theme["window"])
            painter.fillRect(0, 0, self.width(), 1, self._stage.theme["border"])

    def _seek(self, value: int) -> None:
        self._stage.player.control(lambda playback: playback.seek(value / _SLIDER_STEPS))

    def _set_speed(self, row: int) -> None:
        self._stage.player.control(lambda playback: setattr(playback, "speed", SPEEDS[row]))

    def _set_axis(self) -> None:
        self._stage.player.control(lambda playback: playback.set_axis(self.axis.currentData()))

    def _set_icons(self) -> None:
        for name, action in self._buttons.items():
            action.setIcon(self._stage.theme.icon("pause" if name == "play" and self._playing else name))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        playback = self._stage.session.playback
        self._arranged_for = (playback.speed, playback.axis)
        self.speed.setCurrentIndex(SPEEDS.index(playback.speed))
        self.axis.setCurrentIndex(self.axis.findData(playback.axis))
        self.axis.setToolTip(tooltip(AXES[playback.axis][1]))
        self.axis.setVisible(len(self._stage.session.panes) > 1 or playback.axis != "steps")
        self.speed.setVisible(self.width() >= _ROOMY or self.axis.isHidden())
        widest = "leg 8 · step 888,888 of 888,888" if self.width() >= _ROOMY else "step 888,888"
        metrics = self.place.fontMetrics()
        self.place.setFixedSize(
            metrics.horizontalAdvance(widest), metrics.height()
        )  # new text then lays nothing out

    def _refresh(self) -> None:
        """This runs in every frame of a replay."""
        session = self._stage.session
        playback = session.playback
        answer = session.answer
        if (playback.speed, playback.axis) != self._arranged_for:
            self._arrange()
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(playback.share * _SLIDER_STEPS) if answer else 0)
        self.slider.setEnabled(answer is not None)
        texts = _place_texts(playback, answer.graph.unit) if answer else ()
        run = session.run()
        starts = playback.leg_starts(run) if run else []
        if run and len(starts) > 1:
            leg = max(bisect_left(starts, playback.position(run)), 1)
            texts = (*(f"leg {leg} · {text}" for text in texts), *texts)
        self.place.offer(*texts)
        self.slider.mark([playback.share_at(run, start) for start in starts[1:]] if run else [])
        if playback.playing != self._playing:
            self._playing = playback.playing
            self._set_icons()


def _place_texts(playback: Playback, unit: str) -> tuple[str, ...]:
    """Like the slider, they speak of the whole timeline, which is as long as the longest search."""
    cursor = max(playback.cursor, 0.0)
    if playback.axis == "distance":
        reached = cost_text(cursor, unit)
        return f"{reached} of {cost_text(playback.end, unit)}", reached
    step = f"{int(cursor):,}"
    return f"step {step} of {int(playback.end):,}", f"step {step}", step


class _Timeline(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(0, _SLIDER_STEPS)
        self.setSingleStep(_SLIDER_STEPS // 100)
        self.setPageStep(_SLIDER_STEPS // 10)
        self.setAccessibleName("Timeline")
        self._marks: list[float] = []

    def mark(self, shares: list[float]) -> None:
        """Where the search reaches each stop."""
        if shares != self._marks:
            self._marks = shares
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            for share in self._marks:
                across = round(_HANDLE / 2 + share * (self.width() - _HANDLE))
                painter.fillRect(across - 1, self.height() // 2 - 6, 2, 12, self.palette().text())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Jump to the click, and go on dragging from there."""
        along = round(event.position().x()) - _HANDLE // 2
        self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), along, self.width() - _HANDLE))
        super().mousePressEvent(event)
