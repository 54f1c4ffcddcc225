"""The route's directions, one row a manoeuvre."""

import numpy as np
from PySide6.QtCore import QSize, Qt

from explorer.engine.directions.manoeuvre import Manoeuvre
from explorer.features.route.manoeuvre_icons import icon_of
from explorer.model.geometry.curves import point_at_share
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
_MEANINGS = {
    **dict.fromkeys(("Time", "Cost"), "From this step to the next, turn costs included."),
    "Turns": "The part of that which is paid for turning.",
}
_SENTENCE_WIDTH = 260
_ICON = QSize(22, 22)


class DirectionsTab(Section):
    def __init__(
        self, jobs: Jobs, panes: Panes, searches: Searches, selection: Selection, hover: Hover, camera: Camera
    ) -> None:
        super().__init__(searches.changed, searches.rerouted, panes.changed)
        self._jobs = jobs
        self._panes = panes
        self._searches = searches
        self._selection = selection
        self._search: PaneSearch | None = None
        self._manoeuvres: list[Manoeuvre] = []
        self._table = Table("Directions", ("", "", ""), numeric=(1, 2), spare=(2,), meanings=_MEANINGS)
        self._table.setIconSize(_ICON)
        self._table.allow_two_lines()
        self._table.wrap_rows(_SENTENCE_WIDTH)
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
        search = self._searches.followed(self._panes.active)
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
                lambda _: search.result.manoeuvres,
                self._list,
                patience=patience_for(search.graph),
            )

    def _list(self, manoeuvres: list[Manoeuvre]) -> None:
        self._manoeuvres = manoeuvres
        graph = self._search.graph if self._search else None
        unit = graph.unit if graph else ""
        with_lengths = bool(graph and graph.lonlat and unit not in ("m", "dm"))  # else they say nothing new
        with_turns = any(each.turn_cost for each in manoeuvres)

        def cells(row: int) -> tuple[str, ...]:
            manoeuvre = manoeuvres[row]
            turn_cost = cost_text(manoeuvre.turn_cost, unit) if manoeuvre.turn_cost else ""
            return manoeuvre.text, _figures(manoeuvre, unit, with_lengths), turn_cost

        self._table.rows.headings = ("Step", "Time" if unit == "s" else "Cost", "Turns" * with_turns)
        self._table.show_lazily(len(manoeuvres), cells, icon=lambda row: icon_of(manoeuvres[row]))

    def _edges_of(self, row: int) -> tuple[int, ...]:
        return self._manoeuvres[row].edges if row >= 0 else ()

    def _points_of(self, row: int) -> np.ndarray:
        """Returns the junctions of a move, or the place of a pin."""
        assert self._search is not None
        atlas, manoeuvre = self._search.atlas, self._manoeuvres[row]
        if manoeuvre.run:
            return atlas.position[atlas.network.head[list(manoeuvre.run[:-1])]]
        if manoeuvre.spot is None:
            return atlas.position[self._search.result.node_numbers]
        edge, fraction = manoeuvre.spot
        return point_at_share(atlas.line_of([edge]), fraction)[None]

    def _select(self, row: int) -> None:
        if run := self._manoeuvres[row].run:
            self._selection.mark(run)
        else:
            self._selection.mark(self._edges_of(row), is_run=False, points=self._points_of(row))


def _figures(manoeuvre: Manoeuvre, unit: str, with_length: bool) -> str:
    """Returns the length above the cost, in one cell so that both fit the narrowest sidebar."""
    if not (manoeuvre.edges or manoeuvre.cost):
        return ""
    if not with_length:
        return cost_text(manoeuvre.cost, unit)
    cost = round(manoeuvre.cost) if unit == "s" else manoeuvre.cost
    return f"{distance(round(manoeuvre.length or 0))}\n{cost_text(cost, unit)}"
