"""The signs, long bans and priced runs that concern the moves from the selected approach."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QPushButton

from explorer.features.turns.logic.crossing import Crossing
from explorer.features.turns.logic.junction_rules import JunctionRule, rules_along
from explorer.features.turns.price_field import PriceField
from explorer.model.document import edits
from explorer.model.messages import Messages
from explorer.model.online.links import OsmObject
from explorer.model.rules.junctions import run_name
from explorer.model.rules.members import members_of
from explorer.model.rules.restrictions import restrictions_by_approach, tags_text
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.selection import Hover, Selection
from explorer.support.jobs import Jobs, Lane
from explorer.ui.online.editor_menu import OsmEditors
from explorer.ui.paint.signs import sign_icon
from explorer.ui.widgets.basics import box, button, page, show_text, text_label, tooltip
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table
from explorer.ui.widgets.theme import current_theme

_RULES = Lane("rules")


class RuleList(Section):
    def __init__(
        self,
        crossing: Crossing,
        jobs: Jobs,
        panes: Panes,
        editor: Editor,
        selection: Selection,
        hover: Hover,
        messages: Messages,
        osm_editors: OsmEditors,
    ) -> None:
        super().__init__(selection.events.junction, panes.graph_changed)
        self._crossing = crossing
        self._jobs = jobs
        self._panes = panes
        self._editor = editor
        self._selection = selection
        self._approach: int | None = None
        self._rules: list[JunctionRule] = []
        self._table = table = Table("Rules", ("Signs, long bans and priced runs",))
        table.wrap_rows()
        table.fit_height(most_rows=4)
        table.pointed.connect(lambda row: hover.light(self._rules[row].edges if row >= 0 else ()))
        table.selected.connect(self._select)
        table.menu_wanted.connect(
            lambda row, place: osm_editors.offer(self, _relation(self._rules[row]), place)
        )
        table.selectionModel().currentRowChanged.connect(lambda *_: self._follow_row())
        self._lift = button("Lift", self._lift_rule)
        self._open: QPushButton = button(
            "Open in…", lambda: osm_editors.offer(self._open, _relation(self._rule()))
        )
        self._open.setToolTip(tooltip("Opens the relation in JOSM, in iD or on openstreetmap.org."))
        tip = "What driving this whole run costs extra. A price replaces a long ban."
        self._price = PriceField("Price of the run", tip, messages, self._set_price)
        self._price_title = text_label("Cost", "muted")
        self._tags = text_label(tone="muted", wraps=True)
        self._tags.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        changes = box(self._lift, self._open, None, self._price_title, self._price, spacing=4)
        self._body = page(table, changes, self._tags, margin=0)
        self.setLayout(box(self._body))
        panes.renumbered.connect(self._forget)

    def _forget(self) -> None:
        self._jobs.cancel(_RULES)
        self._list([], 0)

    def _rule(self) -> JunctionRule | None:
        row = self._table.current_row()
        return self._rules[row] if 0 <= row < len(self._rules) else None

    def _set_price(self, price: float) -> None:
        if (rule := self._rule()) and (price or rule.price):
            self._editor.edit(
                f"the cost of {run_name(self._panes.graph, rule.edges)}",
                lambda graph: edits.set_price(edits.changed(graph, remove=rule.banned), rule.edges, price),
            )

    def _lift_rule(self) -> None:
        if (rule := self._rule()) and rule.price:
            self._editor.edit("lift a price", lambda graph: edits.set_price(graph, rule.edges, 0))
        elif rule:
            self._editor.edit("lift a ban", lambda graph: edits.changed(graph, remove=rule.banned))

    def _select(self, row: int) -> None:
        rule = self._rules[row]
        if rule.restriction and rule.restriction.moves:
            self._selection.mark(members=members_of(self._panes.graph, self._panes.atlas, rule.restriction))
        else:
            self._selection.mark(rule.edges)

    def _follow_row(self) -> None:
        rule = self._rule()
        self._lift.setEnabled(bool(rule and rule.applies))
        is_one_run = rule is not None and len(rule.edges) > 2 and (rule.price or rule.banned == (rule.edges,))
        self._price.show_price(rule.price if rule and is_one_run else None)
        for part in (self._price_title, self._price):
            part.setVisible(bool(is_one_run))
        restriction = rule.restriction if rule else None
        self._open.setVisible(restriction is not None)
        show_text(
            self._tags, f"OSM relation {restriction.id}\n{tags_text(restriction)}" if restriction else ""
        )

    def refresh(self) -> None:
        approach = self._selection.approach
        row = max(self._table.current_row(), 0) if approach == self._approach else 0
        self._approach = approach
        if approach is None:
            self._forget()
            return
        work = partial(rules_along, self._panes.graph, self._panes.atlas, self._crossing.moves)
        if restrictions_by_approach.is_ready(self._panes.atlas):
            self._jobs.cancel(_RULES)
            self._list(work(), row)
        else:  # a country has very many restrictions to sort first
            self._forget()
            self._jobs.submit(_RULES, "", lambda _: work(), lambda rules: self._list(rules, row))

    def _list(self, rules: list[JunctionRule], row: int) -> None:
        def icon(at: int) -> QIcon | None:
            restriction = rules[at].restriction
            return (
                sign_icon(current_theme(), restriction.value, not rules[at].applies) if restriction else None
            )

        self._rules = rules
        self._body.setVisible(bool(rules))
        texts = [("\n".join(filter(None, [rule.title, rule.detail])),) for rule in rules]
        self._table.show_rows(texts, ["text" if rule.applies else "disabled" for rule in rules], icon)
        self._table.select_row(min(row, len(rules) - 1))
        self._follow_row()


def _relation(rule: JunctionRule | None) -> OsmObject | None:
    return OsmObject("relation", rule.restriction.id) if rule and rule.restriction else None
