"""The top of the sidebar: where the trip begins, stops and ends, and for which vehicle."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QFrame, QLabel, QScrollArea, QSizePolicy, QWidget

from explorer.engine.pins import landed
from explorer.engine.trip import Trip
from explorer.features.route.logic.pin_titles import pin_title
from explorer.features.route.stop_tool import NEW_STOP
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.document.trip_edits import Role, with_only, with_place, with_stop_moved, without_place
from explorer.model.geometry.find import Match, pin_place
from explorer.model.geometry.places import point_of
from explorer.model.search.panes import Panes
from explorer.model.search.profiles import ProfileSwitch
from explorer.model.search.searches import Searches
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.support.text import cost_text
from explorer.ui.map.camera import Camera
from explorer.ui.pickers.place_field import PlaceField
from explorer.ui.pickers.profile_picker import ProfilePicker
from explorer.ui.widgets.basics import IconButton, box, focus_map, having, page, text_label
from explorer.ui.widgets.section import Section

_STOPS_SHOWN = 3  # more scroll
_TURNING = "May turn round at stops"
_MOVES = (("up", "Visit it earlier", -1), ("down", "Visit it later", 1))


class _StopRow(QWidget):
    def __init__(
        self, number: int, field: PlaceField, move: Callable[[int], None], remove: Callable[[], None]
    ) -> None:
        super().__init__()
        self.field = field
        self.leg = having(text_label(tone="muted"), toolTip="From the place before it")
        self.moves = [IconButton(icon, title, partial(move, number + by)) for icon, title, by in _MOVES]
        buttons = box(*self.moves, IconButton("close", "Remove this stop", remove), spacing=0)
        self.setLayout(box(_row_title(str(number + 1)), field, self.leg, buttons, spacing=4))


def _row_title(text: str) -> QLabel:
    label = text_label(text, "muted")
    label.setFixedWidth(label.fontMetrics().horizontalAdvance("From") + 2)
    return label


class TripSection(Section):
    def __init__(
        self,
        document: OpenDocument,
        panes: Panes,
        editor: Editor,
        searches: Searches,
        mode: Mode,
        camera: Camera,
        profiles: ProfileSwitch,
        make_field: Callable[[str, str], PlaceField],
        swap: QWidget,
    ) -> None:
        super().__init__(
            document.trip_changed, panes.graph_changed, panes.activated, searches.changed, mode.changed
        )
        self.setObjectName("trip")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._document = document
        self._panes = panes
        self._editor = editor
        self._searches = searches
        self._camera = camera
        self._profiles = profiles
        self._make_field = make_field
        self._found_titles: dict[str, str] = {}  # what the user searched for, by the place that it led to
        self._mode = mode
        self._source = self._field("From", "sources", 0)
        self._target = self._field("To", "targets", 0)
        self._stop_rows: list[_StopRow] = []
        self._stop_column = box(down=True, spacing=4)
        self._stops = having(QScrollArea(widgetResizable=True), objectName="stops", accessibleName="Stops")
        self._stops.setFrameShape(QFrame.Shape.NoFrame)
        self._stops.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._stops.setWidget(page(self._stop_column, margin=0))
        self._turning = having(
            QCheckBox(_TURNING),
            accessibleName=_TURNING,
            toolTip="Otherwise the route drives on past each stop.",
        )
        self._turning.clicked.connect(self._allow_turning)
        self._profile = ProfilePicker(panes, profiles)
        from_row = box(_row_title("From"), self._source, swap, spacing=4)
        to_row = box(
            _row_title("To"), self._target, IconButton("add", "Add a stop", self._open_stop), spacing=4
        )
        layout = box(from_row, self._stops, to_row, self._turning, self._profile, down=True, spacing=4)
        layout.setContentsMargins(10, 8, 10, 8)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        document.closing.connect(lambda: self._found_titles.clear())

    def _field(self, name: str, role: Role, number: int) -> PlaceField:
        field = self._make_field(name, "Type a place, or click a road")
        field.chosen.connect(partial(self._place, role, number), check_nargs=False, max_args=1)
        field.emptied.connect(partial(self._remove, role, number), check_nargs=False)
        return field

    # Changes

    def _place(self, role: Role, number: int, match: Match) -> None:
        graph, atlas = self._panes.graph, self._panes.atlas
        place = pin_place(graph, atlas, match)
        self._found_titles[str(place)] = match.title
        self._close_empty_row()
        trip = self._document.trip
        self._editor.set_trip(
            with_place(trip, role, number, place) if role == "stops" else with_only(trip, role, place)
        )
        points = (point_of(atlas, graph, each) for places in self._document.trip.places for each in places)
        self._camera.bring_into_view(np.array([point for point in points if point is not None]))
        self.refresh()
        if self._document.trip.complete:
            focus_map(self)
        else:
            (self._target if self._document.trip.sources else self._source).setFocus()

    def _remove(self, role: Role, number: int) -> None:
        self._close_empty_row()
        self._editor.set_trip(without_place(self._document.trip, role, number), TripChange.ADJUSTED)
        self.refresh()

    def _close_empty_row(self) -> None:
        if self._mode.tool == NEW_STOP:
            self._mode.use("")

    def _move_stop(self, number: int, to: int) -> None:
        self._editor.set_trip(with_stop_moved(self._document.trip, number, to), TripChange.ADJUSTED)

    def _allow_turning(self, is_allowed: bool) -> None:
        self._editor.set_trip(self._document.trip._replace(turn_at_stops=is_allowed), TripChange.ADJUSTED)

    def _open_stop(self) -> None:
        self._mode.use(NEW_STOP)
        self.refresh()
        for row in self._stop_rows[len(self._document.trip.stops) :][:1]:
            row.field.setFocus()
            QTimer.singleShot(0, self, partial(self._stops.ensureWidgetVisible, row))

    # What is shown

    def _title(self, role: Role, part: slice = slice(None)) -> str:
        trip = self._document.trip
        if not (places := getattr(trip, role)[part]):
            return ""
        graph = self._panes.graph
        pin = getattr(landed(graph, trip), role)[part][0]
        title = self._found_titles.get(str(places[0])) or pin_title(graph, self._panes.atlas, pin)
        return title if len(places) == 1 else f"{title} and {len(places) - 1} more"

    def refresh(self) -> None:
        trip = self._document.trip
        self._source.show_place(self._title("sources"))
        self._target.show_place(self._title("targets"))
        self.setEnabled(self._document.is_open)
        self._profile.setVisible(self._profiles.is_possible)
        self._refresh_stops(trip)

    def _refresh_stops(self, trip: Trip) -> None:
        count = len(trip.stops) + (self._mode.tool == NEW_STOP)
        for number in range(len(self._stop_rows), count):
            field = self._field(f"Stop {number + 1}", "stops", number)
            row = _StopRow(
                number, field, partial(self._move_stop, number), partial(self._remove, "stops", number)
            )
            self._stop_rows.append(row)
            self._stop_column.addWidget(row)
        search, answer = self._searches.active, self._searches.answer
        legs = search.result.legs[:-1] if search and answer and answer.trip == trip else []
        for number, row in enumerate(self._stop_rows):
            row.setVisible(number < count)
            row.field.show_place(self._title("stops", slice(number, number + 1)))
            row.leg.setText(
                cost_text(legs[number].cost, self._panes.graph.unit) if number < len(legs) else ""
            )
            row.moves[0].setEnabled(0 < number < len(trip.stops))
            row.moves[1].setEnabled(number < len(trip.stops) - 1)
        self._stops.setVisible(count > 0)
        self._turning.setVisible(count > 0)
        self._turning.setChecked(trip.turn_at_stops)
        if count:
            self._stops.setFixedHeight(
                min(count, _STOPS_SHOWN) * (self._stop_rows[0].sizeHint().height() + 4) - 4
            )
