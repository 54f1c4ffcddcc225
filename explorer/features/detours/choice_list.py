"""The sidebar's list of alternatives and forbidden shortcuts."""

from functools import partial

from PySide6.QtGui import QIcon

from explorer.features.detours.logic.alternatives import RouteChoice
from explorer.features.detours.logic.choices import Choice, Choices
from explorer.features.detours.logic.finder import BannedWay
from explorer.model.workspace.selection import Hover
from explorer.support.text import cost_text
from explorer.ui.map.camera import Camera
from explorer.ui.paint.signs import sign_icon
from explorer.ui.widgets.basics import box, button, having, tooltip
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table
from explorer.ui.widgets.theme import current_theme

_BUTTON_COLUMN = 2
_LIFT = "Lift"


class ChoiceList(Section):
    def __init__(self, choices: Choices, hover: Hover, camera: Camera) -> None:
        super().__init__(choices.changed)
        self._choices = choices
        self._hover = hover
        self._camera = camera
        self._rows: list[Choice] = []
        self._table = Table("Other ways", ("", "", ""), numeric=(1, _BUTTON_COLUMN))
        self._table.setObjectName("other-ways")
        self._table.horizontalHeader().hide()
        self._table.fit_height(gives_way=True)
        self._table.pointed.connect(self._point_at)
        self._table.selected.connect(self._choose)
        self._table.chosen.connect(self._show)
        self.setLayout(box(self._table))
        policy = self.sizePolicy()
        policy.setVerticalStretch(1)  # it shares the spare height with the tab below
        self.setSizePolicy(policy)

    def refresh(self) -> None:
        rows = self._choices.rows
        are_blanks_over = self._table.rows.count > len(rows) and not self._choices.is_looking
        if are_blanks_over or list(map(id, rows)) != list(map(id, self._rows)):
            self._list(rows)
        self._table.setVisible(self._table.rows.count > 0)
        self.setMaximumHeight(self._table.maximumHeight() if self._table.rows.count else 0)
        current = self._choices.current
        self._table.select_row(next((at for at, row in enumerate(rows) if row is current), -1))

    def _list(self, rows: list[Choice]) -> None:
        """Blank rows keep its height until all is found, so that the tabs do not jump with each trip."""
        self._rows = rows
        self._hover.light()
        blanks = self._table.rows.count - len(rows) if self._choices.is_looking else 0
        self._table.show_rows([*map(self._cells, rows), *[("", "", "")] * blanks], icon=self._icon)
        for at, row in enumerate(rows):
            if isinstance(row, BannedWay):
                lift = button(_LIFT, partial(self._choices.lift, row))
                lift = having(
                    lift, toolTip=tooltip(f"Lift this ban ({row.ban.source}). Undo brings it back.")
                )
                self._table.setIndexWidget(self._table.rows.index(at, _BUTTON_COLUMN), lift)

    def _cells(self, row: Choice) -> tuple[str, str, str]:
        assert self._choices.search is not None
        best, unit = self._choices.search.result, self._choices.search.graph.unit
        if isinstance(row, BannedWay):
            figure = f"−{cost_text(best.cost - row.cost, unit)}" if best.found else cost_text(row.cost, unit)
            joint = " " if row.ban.where.startswith("on ") else ": "
            return f"Ban{joint}{row.ban.where}", figure, _LIFT
        return f"By {row.road}", row.tag, ""

    def _row(self, at: int) -> Choice | None:
        """Returns none for a blank row, and for one that a refresh is about to remove."""
        row = self._rows[at] if 0 <= at < len(self._rows) else None
        return row if any(row is each for each in self._choices.rows) else None

    def _icon(self, at: int) -> QIcon | None:
        row = self._row(at)
        return sign_icon(current_theme(), row.ban.sign) if isinstance(row, BannedWay) else None

    def _point_at(self, at: int) -> None:
        row = self._row(at)
        self._choices.point_at(row)
        is_lit = isinstance(row, RouteChoice) and row is not self._choices.current
        self._hover.light(self._choices.edges_of(row) if row and is_lit else (), is_run=False)

    def _choose(self, at: int) -> None:
        if row := self._row(at):
            self._hover.light()
            self._choices.choose(row)

    def _show(self, at: int) -> None:
        if isinstance(row := self._row(at), BannedWay):
            self._camera.show(row.other_way.line[row.other_way.apart])
