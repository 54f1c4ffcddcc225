"""The list of bans, which can be ranked by what they cost."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QPushButton

from explorer.features.mapper.details import Details
from explorer.features.mapper.list_tab import Tab
from explorer.features.mapper.logic import ban_list
from explorer.features.mapper.logic.ban_costs import BanCosts, rank_bans
from explorer.features.mapper.logic.spots import NO_SPOTS, Spots
from explorer.graph.graph import Graph
from explorer.model.document import edits
from explorer.model.lanes import Lane
from explorer.model.online.links import OsmObject, ban_object
from explorer.model.rules.members import close_in_on_members, mark_members, select_restriction
from explorer.ui.paint.signs import sign_icon
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, button, tooltip
from explorer.ui.widgets.table import Table

_LISTING = Lane("bans")
_RANKING = Lane("ranking")
_MOST_SPOTS = 3000


class BanTab(Tab):
    def __init__(self, stage: Stage, details: Details, filter_text: Callable[[], str]) -> None:
        super().__init__(stage, details, filter_text)
        self._listing: ban_list.Listing | None = None
        self._costs: BanCosts | None = None
        self._sorted_by = 0
        self._icons: dict[tuple[str, str, bool], QIcon] = {}
        self.table = Table("Bans", ban_list.HEADINGS, numeric=(1, 2), meanings=ban_list.MEANINGS)
        self.table.allow_two_lines()
        self._header = header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.table.pointed.connect(lambda row: self.focus.light(self._run(row)))
        self.table.selected.connect(self._select)
        self.table.chosen.connect(self._go_to)
        self.rank = QPushButton("Rank by cost")
        self.rank.setCheckable(True)
        self.rank.setToolTip(tooltip("Measure each ban's detour, and the share of trips that it diverts."))
        self.rank.toggled.connect(self._ranking_toggled)
        self._lift = button("Lift this ban", self._lift_selected)
        self.controls.setLayout(box(self.rank, self._lift))
        self.setLayout(box(self.table))

    def forget(self) -> None:
        self._listing = None
        self._costs = None
        self._lift.setEnabled(False)
        wanted = self.rank.isChecked()
        self.session.jobs.cancel(_LISTING, _RANKING)
        self._set_ranking(wanted and self.graph is not None)

    def examine(self, graph: Graph) -> None:
        self.refilter()
        if self.rank.isChecked():
            self.session.jobs.submit(
                _RANKING, "Ranking bans", partial(rank_bans, graph), self._ranked, self._failed, self._stopped
            )

    def _set_ranking(self, wanted: bool) -> None:
        self.rank.blockSignals(True)
        self.rank.setChecked(wanted)
        self.rank.blockSignals(False)

    def _ranking_toggled(self, wanted: bool) -> None:
        self._costs = None
        self.session.jobs.cancel(_RANKING)
        order = Qt.SortOrder.DescendingOrder if wanted else Qt.SortOrder.AscendingOrder
        self._header.setSortIndicator(1 if wanted else 0, order)
        if self.graph:
            self.examine(self.graph)

    def _ranked(self, costs: BanCosts) -> None:
        self._costs = costs
        self.refilter()

    def _stopped(self) -> None:
        self._set_ranking(False)

    def _failed(self, message: str) -> None:
        self._stopped()
        self.session.complain(message)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        """The first click on a cost puts the costliest first."""
        is_new = column != self._sorted_by
        self._sorted_by = column
        if is_new and column and self._costs and order == Qt.SortOrder.AscendingOrder:
            self._header.setSortIndicator(column, Qt.SortOrder.DescendingOrder)
        else:
            self.refilter()

    def refilter(self) -> None:
        if self.graph:
            descending = self._header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            wish = ban_list.Wish(self.filter_text(), self._header.sortIndicatorSection(), descending)
            work = partial(ban_list.listed, self.graph, self._costs, wish)
            self.session.jobs.submit(_LISTING, "", work, self._list)

    def _list(self, listing: ban_list.Listing) -> None:
        self._listing = listing
        self._lift.setEnabled(False)
        self.table.rows.headings = listing.headings
        self.table.show_lazily(listing.size, listing.cells, self._colour, self._icon)
        self.announce(len(listing.bans), self._spots(listing))

    def _colour(self, row: int) -> QColor | None:
        return self.stage.theme["muted"] if self._listing and self._listing.ban(row) is None else None

    def _icon(self, row: int) -> QIcon | None:
        if not self._listing or not self._listing.graph.restrictions:
            return None
        restriction, theme = self._listing.restriction(row), self.stage.theme
        key = (theme.name, restriction.value if restriction else "", self._listing.ban(row) is None)
        if key not in self._icons:
            self._icons[key] = sign_icon(theme, *key[1:])
        return self._icons[key]

    def _spots(self, listing: ban_list.Listing) -> Spots:
        """They show the share if the list is sorted by that, and otherwise the detour."""
        graph, costs = listing.graph, listing.costs
        if costs is None:
            return NO_SPOTS
        by_share = listing.wish.column == 2
        values = costs.share if by_share else costs.shown_detour
        bans = listing.bans[np.argsort(-values[listing.bans], kind="stable")][:_MOST_SPOTS]
        bans = bans[values[bans] > 0]
        largest = values[bans][np.isfinite(values[bans])].max(initial=0) or 1
        labels = tuple(
            costs.share_text(ban) if by_share else costs.detour_text(graph, ban) for ban in bans.tolist()
        )
        points = self.session.opened.atlas.position[graph.network.head[graph.bans.first_edges[bans]]]
        return Spots(points, weights=np.minimum(values[bans] / largest, 1), labels=labels)

    def _run(self, row: int) -> tuple[int, ...]:
        ban = self._listing.ban(row) if self._listing and row >= 0 else None
        return self._listing.graph.bans.run(ban) if self._listing and ban is not None else ()

    def _select(self, row: int) -> None:
        if (listing := self._listing) is None:
            return
        graph, ban, restriction = listing.graph, listing.ban(row), listing.restriction(row)
        self._lift.setEnabled(ban is not None)
        if ban is not None:
            self.focus.select(self._run(row))
            if restriction:
                mark_members(self.stage, restriction)
            cost = listing.costs.sentence(graph, ban) if listing.costs else ""
            origin = "" if restriction else f"Origin: {graph.bans.origin(ban)}."
            text = " ".join(filter(None, [cost and f"It {cost}.", origin]))
            self.details.present(text, ban_object(graph, ban), restriction)
        elif restriction:
            select_restriction(self.stage, restriction)
            self.details.present("", OsmObject("relation", restriction.id), restriction)

    def _go_to(self, row: int) -> None:
        restriction = self._listing.restriction(row) if self._listing else None
        if run := self._run(row):
            self.stage.camera.show_run(run)
        elif restriction and restriction.position:
            self.stage.camera.show(
                self.session.opened.atlas.projection.project(np.array([restriction.position]))
            )
        self._select(row)
        close_in_on_members(self.stage)

    def _lift_selected(self) -> None:
        if run := self._run(self.table.current_row()):
            self.focus.select()
            self.session.edit("lift a ban", lambda graph: edits.allow(graph, run))
