"""The list of bans, which can be ranked by what they cost."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QPushButton

from explorer.features.mapper.list_tab import ListContext, ListTab
from explorer.features.mapper.logic import ban_list
from explorer.features.mapper.logic.ban_costs import BanCosts, rank_bans
from explorer.features.mapper.logic.spots import NO_SPOTS, Spots
from explorer.graph.graph import Graph
from explorer.model.document import edits
from explorer.model.messages import Messages
from explorer.model.online.links import OsmObject, ban_object
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Hover
from explorer.support.jobs import Lane
from explorer.ui.paint.signs import sign_icon
from explorer.ui.widgets.basics import button, tooltip
from explorer.ui.widgets.table import Table
from explorer.ui.widgets.theme import current_theme

_LISTING = Lane("bans")
_RANKING = Lane("ranking")
_MOST_SPOTS = 3000


class BanTab(ListTab):
    def __init__(self, context: ListContext, editor: Editor, hover: Hover, messages: Messages) -> None:
        super().__init__("Bans", context)
        self._listing: ban_list.Listing | None = None
        self._costs: BanCosts | None = None
        self._sorted_by = 0
        self._editor = editor
        self._messages = messages
        self.table = Table("Bans", ban_list.HEADINGS, numeric=(1, 2), meanings=ban_list.MEANINGS)
        self._header = header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.table.pointed.connect(lambda row: hover.light(self._run(row)))
        self.table.selected.connect(self._select)
        self.table.chosen.connect(self._go_to)
        self.rank = QPushButton("Rank by cost")
        self.rank.setCheckable(True)
        self.rank.setToolTip(tooltip("Measure each ban's detour, and the share of trips that it diverts."))
        self.rank.toggled.connect(self._ranking_toggled)
        self._lift = button("Lift", self._lift_selected)
        self.lay_out(self.table, self.rank, self._lift)

    def forget(self) -> None:
        self._listing = None
        self._costs = None
        self._lift.setEnabled(False)
        wanted = self.rank.isChecked()
        self.jobs.cancel(_LISTING, _RANKING)
        self._set_ranking(wanted and self.graph is not None)

    def examine(self, graph: Graph) -> None:
        self.refilter()
        if self.rank.isChecked():
            self.jobs.submit(
                _RANKING, "Ranking bans", partial(rank_bans, graph), self._ranked, self._failed, self._stopped
            )

    def _set_ranking(self, wanted: bool) -> None:
        self.rank.blockSignals(True)
        self.rank.setChecked(wanted)
        self.rank.blockSignals(False)

    def _ranking_toggled(self, wanted: bool) -> None:
        self._costs = None
        self.jobs.cancel(_RANKING)
        order = Qt.SortOrder.DescendingOrder if wanted else Qt.SortOrder.AscendingOrder
        self._header.setSortIndicator(0, order)
        if self.graph:
            self.examine(self.graph)

    def _ranked(self, costs: BanCosts) -> None:
        self._costs = costs
        self.refilter()

    def _stopped(self) -> None:
        self._set_ranking(False)

    def _failed(self, message: str) -> None:
        self._stopped()
        self._messages.complain(message)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        """The first click on a cost puts the costliest first."""
        is_new = column != self._sorted_by
        self._sorted_by = column
        if is_new and self._costs and order == Qt.SortOrder.AscendingOrder:
            self._header.setSortIndicator(column, Qt.SortOrder.DescendingOrder)
        else:
            self.refilter()

    def refilter(self) -> None:
        if self.graph:
            descending = self._header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            query = ban_list.BanQuery(self.filter.text(), self._header.sortIndicatorSection(), descending)
            work = partial(ban_list.listed, self.graph, self._costs, query)
            self.jobs.submit(_LISTING, "", work, self._list)

    def _list(self, listing: ban_list.Listing) -> None:
        self._listing = listing
        self._lift.setEnabled(False)
        self.table.rows.headings = listing.headings
        self.table.show_lazily(listing.size, listing.cells, self._tone, self._icon)
        self.announce(listing.ban_count, self._cost_spots(listing))

    def _tone(self, row: int) -> str:
        return "muted" if self._listing and self._listing.ban(row) is None else "text"

    def _icon(self, row: int) -> QIcon | None:
        if not self._listing or not self._listing.graph.restrictions:
            return None
        restriction = self._listing.restriction(row)
        return sign_icon(
            current_theme(), restriction.value if restriction else "", self._listing.ban(row) is None
        )

    def _cost_spots(self, listing: ban_list.Listing) -> Spots:
        """Their size follows the sorted column. They name the share if that is it, and else the detour."""
        graph, costs = listing.graph, listing.costs
        if costs is None:
            return NO_SPOTS
        by_share = listing.query.column == 2
        values = ban_list.ranked_values(costs, listing.query.column)
        bans = listing.bans[np.argsort(-values[listing.bans], kind="stable")][:_MOST_SPOTS]
        bans = bans[values[bans] > 0]
        largest = values[bans][np.isfinite(values[bans])].max(initial=0) or 1
        labels = tuple(
            costs.share_text(ban) if by_share else costs.detour_text(graph, ban) for ban in bans.tolist()
        )
        points = self.panes.atlas.position[graph.network.head[graph.bans.first_edges[bans]]]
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
            self.selection.mark(self._run(row), members=self.members(restriction))
            cost = listing.costs.sentence(graph, ban) if listing.costs else ""
            origin = "" if restriction else f"Origin: {graph.bans.origin(ban)}."
            text = " ".join(filter(None, [cost and f"It {cost}.", origin]))
            self.details.present(text, ban_object(graph, ban), restriction)
        elif restriction:
            self.selection.mark(members=self.members(restriction))
            self.details.present("", OsmObject("relation", restriction.id), restriction)

    def _go_to(self, row: int) -> None:
        restriction = self._listing.restriction(row) if self._listing else None
        if run := self._run(row):
            self.camera.show_run(run)
        elif restriction and restriction.position:
            self.camera.show(self.panes.atlas.projection.project(np.array([restriction.position])))
        self._select(row)
        self.close_in_on_members()

    def _lift_selected(self) -> None:
        if run := self._run(self.table.current_row()):
            self.selection.mark()
            self._editor.edit("lift a ban", lambda graph: edits.allow(graph, run))
