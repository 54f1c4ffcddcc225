"""The route's streets and turns."""

import numpy as np
from PySide6.QtCore import Qt

from explorer.features.route.logic.directions import Stretch, directions, has_lengths
from explorer.model.geometry.curves import lengths_along, point_at
from explorer.model.lanes import SEARCH, patience_for
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.workspace.selection import Hover, Selection
from explorer.support.jobs import Jobs, Lane
from explorer.support.text import cost_text, distance
from explorer.ui.map.camera import Camera
from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table

_DIRECTIONS = Lane("directions")
_TOTALS = "Turn costs included. A stop and the arrival show the total so far."
_MEANINGS = {"Time": _TOTALS, "Cost": _TOTALS, "Turns": "The part of that which is paid for turning."}


class DirectionsTab(Section):
    def __init__(
        self, jobs: Jobs, panes: Panes, searches: Searches, selection: Selection, hover: Hover, camera: Camera
    ) -> None:
        super().__init__(searches.changed, panes.changed)
        self._jobs = jobs
        self._searches = searches
        self._selection = selection
        self._search: PaneSearch | None = None
        self._stretches: list[Stretch] = []
        headings = ("Turn", "Street", "", "", "")
        self._table = Table(
            "Directions", headings, stretch=1, numeric=(2, 3, 4), spare=(4, 3), meanings=_MEANINGS
        )
        self._table.wrap_rows()
        self._table.pointed.connect(lambda row: hover.light(self._edges_of(row), is_run=False))
        self._table.selected.connect(self._select)
        self._table.chosen.connect(lambda row: camera.show(self._points_of(row)))
        self._advice = text_label("Place a source and a target first.", "muted", wraps=True)
        self._advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(box(self._advice, self._table, down=True))
        panes.renumbered.connect(self._forget)

    def _forget(self) -> None:
        self._jobs.cancel(_DIRECTIONS)
        self._search = None
        self._list([])

    def refresh(self) -> None:
        search = self._searches.active
        is_awaited = search is not None or self._jobs.busy(SEARCH)
        self._advice.setVisible(not is_awaited)
        self._table.setVisible(is_awaited)
        if search is self._search:
            return
        self._forget()
        self._search = search
        if search:
            self._jobs.submit(
                _DIRECTIONS,
                "",
                lambda _: directions(search.graph, search.atlas, search.result),
                self._list,
                patience=patience_for(search.graph),
            )

    def _list(self, stretches: list[Stretch]) -> None:
        self._stretches = stretches
        unit = self._search.graph.unit if self._search else ""
        with_lengths = bool(self._search and has_lengths(self._search.graph))
        with_turns = any(each.turn_cost for each in stretches)

        def cells(row: int) -> tuple[str, ...]:
            stretch = stretches[row]
            length = distance(round(stretch.length)) if with_lengths else ""
            turn_cost = cost_text(stretch.turn_cost, unit) if stretch.turn_cost else ""
            return stretch.turn, stretch.street, length, cost_text(stretch.cost, unit), turn_cost

        cost = "Time" if unit == "s" else "Cost"
        self._table.rows.headings = ("Turn", "Street", "Length" * with_lengths, cost, "Turns" * with_turns)
        self._table.show_lazily(
            len(stretches), cells, lambda row: "text" if stretches[row].edges else "accent"
        )

    def _edges_of(self, row: int) -> tuple[int, ...]:
        return tuple(self._stretches[row].edges) if row >= 0 else ()

    def _points_of(self, row: int) -> np.ndarray:
        assert self._search is not None
        atlas, stretch = self._search.atlas, self._stretches[row]
        if stretch.end is None:
            return atlas.line_of(stretch.edges)
        edge, fraction = stretch.end
        line = atlas.line_of([edge])
        return point_at(line, fraction * lengths_along(line)[-1])[0][None]

    def _select(self, row: int) -> None:
        edges = self._edges_of(row)
        self._selection.mark(edges, is_run=False, points=None if edges else self._points_of(row))
