"""The timeline and its buttons, below the map."""

from bisect import bisect_left
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLayout, QSizePolicy, QSlider, QStyle, QWidget

from explorer.model.document.setup import Pace
from explorer.model.search.panes import Panes
from explorer.model.search.playback import SPEEDS, Playback
from explorer.model.search.searches import Searches
from explorer.support.text import cost_text
from explorer.ui.host.commands import Commands
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import FittingLabel, IconButton, box
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme

_SLIDER_STEPS = 10_000
_HANDLE = 14  # its width in the style sheet
_ROOMY = 720
_PACES = {
    Pace.BY_STEP: ("By step", "At each moment, all panes have settled equally many states."),
    Pace.SLOW_START: (
        "Slow start",
        "By step, at the pace that suits the next pane to finish, so that each can be watched.",
    ),
    Pace.BY_COST: ("By cost", "At each moment, all panes have got equally far from the source."),
}


@guarded
class PlaybackBar(QWidget):
    def __init__(self, commands: Commands, playback: Playback, panes: Panes, searches: Searches) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # or the window is repainted beneath it
        self._playback = playback
        self._panes = panes
        self._searches = searches
        self._shown_for: tuple = ()
        names = ("start", "back", "play", "forward", "end")
        self._buttons = {name: commands.bind(name, IconButton(name, name.title())) for name in names}
        self.slider = _Timeline()
        self.slider.valueChanged.connect(lambda value: playback.seek(value / _SLIDER_STEPS))
        self.place = FittingLabel("muted")
        self._speed = Picker("Speed", self._speeds)
        self._pace = Picker("Pace", self._paces)
        for part in (self.place, self._speed, self._pace):
            part.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        buttons = box(*self._buttons.values(), spacing=0)
        layout = box(buttons, self.slider, self.place, self._speed, self._pace, spacing=10)
        layout.setContentsMargins(6, 3, 6, 2)
        layout.setStretchFactor(self.slider, 1)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(layout)
        for signal in (playback.moved, panes.changed, panes.activated):
            signal.connect(self._refresh)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), current_theme()["window"])
            painter.fillRect(0, 0, self.width(), 1, current_theme()["border"])

    def _speeds(self) -> list[Choice]:
        playback = self._playback
        return [
            Choice(
                speed,
                f"{speed:g}×",
                "Speed: [ and ]",
                speed == playback.speed,
                partial(playback.set_speed, speed),
            )
            for speed in SPEEDS
        ]

    def _paces(self) -> list[Choice]:
        playback = self._playback
        return [
            Choice(
                pace.value, title, sentence, pace is playback.present_pace, partial(playback.set_pace, pace)
            )
            for pace, (title, sentence) in _PACES.items()
        ]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh_controls()

    def _refresh_controls(self) -> None:
        playback = self._playback
        is_roomy = self.width() >= _ROOMY
        self._buttons["play"].show_icon("pause" if playback.playing else "play")
        self._speed.refresh()
        self._pace.refresh()
        self._pace.setVisible(self._panes.side_by_side or playback.axis != "steps")
        self._speed.setVisible(is_roomy or self._pace.isHidden())
        widest = "leg 8 · step 888,888 of 888,888" if is_roomy else "step 888,888"
        metrics = self.place.fontMetrics()
        self.place.setFixedSize(metrics.horizontalAdvance(widest), metrics.height())  # so no text lays out

    def _refresh(self) -> None:
        """This runs in every frame of a replay."""
        playback = self._playback
        state = (playback.speed, playback.present_pace, playback.playing, self._panes.side_by_side)
        if state != self._shown_for:
            self._shown_for = state
            self._refresh_controls()
        shown = self._searches.shown
        self.setEnabled(bool(shown))
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(playback.share * _SLIDER_STEPS) if shown else 0)
        texts = _place_texts(playback, shown[0].graph.unit) if shown else ()
        search = self._searches.active
        starts = playback.leg_starts(search) if search else []
        if search and len(starts) > 1:
            leg = max(bisect_left(starts, playback.position(search)), 1)
            texts = (*(f"leg {leg} · {text}" for text in texts), *texts)
        self.place.offer(*texts)
        self.slider.mark([playback.share_at(search, start) for start in starts[1:]] if search else [])


def _place_texts(playback: Playback, unit: str) -> tuple[str, ...]:
    """Returns wordings for the moment on the whole timeline, which is as long as the longest search."""
    cursor = max(playback.cursor, 0.0)
    if playback.axis == "distance":
        reached = cost_text(cursor, unit)
        return f"{reached} of {cost_text(playback.end, unit)}", reached
    step = f"{int(cursor):,}"
    return f"step {step} of {int(playback.end):,}", f"step {step}", step


@guarded
class _Timeline(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(0, _SLIDER_STEPS)
        self.setSingleStep(_SLIDER_STEPS // 100)
        self.setPageStep(_SLIDER_STEPS // 10)
        self.setAccessibleName("Timeline")
        self._marks: list[float] = []

    def mark(self, shares: list[float]) -> None:
        """Draws a tick where the search reaches each stop."""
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
