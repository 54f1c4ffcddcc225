"""The trip's stops, each with the leg that leads to it, and buttons to reorder and remove it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from explorer.model.document.trip_edits import place_title, with_stop_moved, without_stop
from explorer.support.text import cost_text
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import ShortLabel, box, page, text_label, tool_button, tooltip

_ROWS_SHOWN = 5


class StopRow(QWidget):
    def __init__(self, stage: Stage, stop: int) -> None:
        super().__init__()
        self._stage = stage
        self._session = stage.session
        self._stop = stop
        self.title = ShortLabel()
        self.leg = text_label(tone="muted")
        self.leg.setToolTip("From the place before it")
        self.earlier = QAction("Visit it earlier", self)
        self.later = QAction("Visit it later", self)
        self.remove = QAction("Remove this stop", self)
        self.earlier.triggered.connect(lambda: self._move(-1))
        self.later.triggered.connect(lambda: self._move(1))
        self.remove.triggered.connect(
            lambda: self._session.set_trip(without_stop(self._session.trip, stop), False)
        )
        buttons = box(*map(tool_button, (self.earlier, self.later, self.remove)), spacing=0)
        layout = box(text_label(str(stop + 1), "heading"), self.title, self.leg, buttons)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        stage.theme_changed.connect(self._set_icons)
        self._set_icons()

    def _set_icons(self) -> None:
        for action, icon in ((self.earlier, "up"), (self.later, "down"), (self.remove, "close")):
            action.setIcon(self._stage.theme.icon(icon))

    def _move(self, by: int) -> None:
        self._session.set_trip(with_stop_moved(self._session.trip, self._stop, self._stop + by), play=False)

    def refresh(self) -> None:
        session = self._session
        stops = session.trip.stops
        self.title.setText(place_title(session.opened.graph, stops[self._stop]))
        self.title.setToolTip(tooltip(self.title.text()))
        run = session.run()
        legs = run.result.legs if run else []
        is_current = run and len(legs) == len(stops) + 1
        self.leg.setText(cost_text(legs[self._stop].cost, run.graph.unit) if run and is_current else "")
        self.earlier.setEnabled(self._stop > 0)
        self.later.setEnabled(self._stop < len(stops) - 1)


class Stops(QScrollArea):
    def __init__(self, stage: Stage) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("stops")
        self.setAccessibleName("Stops")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._stage = stage
        self._column = box(down=True, spacing=0)
        self.setWidget(page(self._column, None, margin=0, spacing=0))
        self.rows: list[StopRow] = []

    def refresh(self) -> None:
        count = len(self._stage.session.trip.stops)
        while len(self.rows) < count:
            self.rows.append(StopRow(self._stage, len(self.rows)))
            self._column.addWidget(self.rows[-1])
        for stop, row in enumerate(self.rows):
            row.setVisible(stop < count)
            if stop < count:
                row.refresh()
        self.setVisible(count > 0)
        if count:
            self.setFixedHeight(min(count, _ROWS_SHOWN) * self.rows[0].sizeHint().height())
