"""The junction inspector: pick an approach, see every exit and every rule, and change them."""

import math
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from explorer.features.turns.logic.junction_rules import Rule, reason, rules_after, status_word
from explorer.graph.graph import Graph
from explorer.model.document import edits
from explorer.model.geometry.atlas import Atlas
from explorer.model.lanes import Lane
from explorer.model.messages import Change
from explorer.model.online.links import OsmObject, road_object
from explorer.model.rules.junctions import (
    Exit,
    coming_from,
    exits_after,
    node_title,
    road_name,
    run_name,
    turn_name,
)
from explorer.model.rules.members import select_restriction
from explorer.model.rules.restrictions import restrictions_by_approach, tags_text
from explorer.model.workspace.focus import TURNS
from explorer.support.text import cost_text
from explorer.ui.paint.signs import sign_icon
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, button, having, page, show_text, text_label, tooltip
from explorer.ui.widgets.table import Table

_RULES = Lane("junction")
_STATUSES = {  # a sign and a colour
    "allowed": ("✓", "text"),
    "banned": ("⊘", "error"),
    "mandatory": ("➜", "accent"),
    "depends": ("?", "warning"),
    "closed": ("⊘", "muted"),
}
_WISHES = {"allow": "Allow", "ban": "Ban", "only": "Only this"}
_MEANINGS = {
    "Status": "“Depends” means that a long ban forbids the exit to those who came a certain way.",
    "Cost": "What the turn itself costs, on top of the road.",
}
_REASONS_SHOWN = 8


class _PriceField(QLineEdit):
    """It keeps every digit of a price that is not retyped."""

    def __init__(self, name: str) -> None:
        super().__init__(placeholderText="0")
        having(self, accessibleName=name, maximumWidth=76)

    def show_price(self, price: float | None) -> None:
        self.setEnabled(price is not None)
        self.setText(f"{price:.6g}" if price else "")

    def typed_price(self) -> float | None:
        """None if nothing was typed. Raises ValueError for what is no price."""
        if not self.isModified():
            return None
        self.setModified(False)
        price = float(self.text().strip().replace(",", ".") or 0)
        if not 0 <= price < math.inf:
            raise ValueError(price)
        return price


class JunctionPanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Junction", stage, Change.FOCUS | Change.EDIT | Change.PANES)
        self._shown: tuple = ()
        self._exits: list[Exit] = []
        self._rules: list[Rule] = []

    def build(self, body: QWidget) -> None:
        self.advice = text_label(tone="muted", wraps=True)
        self.approach = having(QComboBox(), accessibleName="Approach")
        self.approach.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.approach.activated.connect(
            lambda _: self.focus.set(approach=self.approach.currentData(), tool=TURNS, lit=())
        )
        self._exits_part = self._build_exits()
        self._rules_part = self._build_rules()
        body.setLayout(box(self.advice, self._exits_part, self._rules_part, None, down=True, margin=8))

    def _build_exits(self) -> QWidget:
        self.exits = Table("Exits", ("Turn", "Onto", "Status", "Cost"), 1, numeric=(3,), meanings=_MEANINGS)
        self.exits.wrap_rows()
        self.exits.fit_height()
        self.exits.pointed.connect(lambda row: self.focus.light(self._turn(row)))
        self.exits.selected.connect(lambda row: self.focus.select(self._turn(row)))
        self.exits.selectionModel().currentRowChanged.connect(lambda *_: self._exit_changed())
        self.exits.menu_wanted.connect(
            lambda row, place: self.offer_editors(
                road_object(self.session.opened.graph, self._exits[row].edge), place
            )
        )
        self.buttons = {wish: button(title, partial(self._change, wish)) for wish, title in _WISHES.items()}
        self.turn_cost = _PriceField("Turn cost")
        self.turn_cost.setToolTip(tooltip("What the chosen turn costs. Enter sets it."))
        self.turn_cost.editingFinished.connect(self._price_turn)
        self.origin = text_label(tone="muted", wraps=True)
        changes = box(*self.buttons.values(), None, text_label("Cost", "muted"), self.turn_cost, spacing=4)
        return page(self.approach, self.exits, changes, self.origin, margin=0)

    def _build_rules(self) -> QWidget:
        self.rules = Table("Rules", ("Signs, long bans and priced runs",))
        self.rules.wrap_rows()
        self.rules.fit_height(most_rows=4)
        self.rules.pointed.connect(lambda row: self.focus.light(self._rules[row].edges if row >= 0 else ()))
        self.rules.selected.connect(self._select_rule)
        self.rules.menu_wanted.connect(
            lambda row, place: self.offer_editors(_relation(self._rules[row]), place)
        )
        self.rules.selectionModel().currentRowChanged.connect(lambda *_: self._rule_changed())
        self._lift = button("Lift", self._lift_rule)
        self._open = button("Open in…", self._open_rule)
        self._open.setToolTip(tooltip("Opens the relation in JOSM, in iD or on openstreetmap.org."))
        self.run_cost = _PriceField("Price of the run")
        self.run_cost.setToolTip(
            tooltip("What driving this whole run costs extra. A price replaces a long ban.")
        )
        self.run_cost.editingFinished.connect(self._price_rule)
        self._run_cost_title = text_label("Cost", "muted")
        self.tags = text_label(tone="muted", wraps=True)
        self.tags.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        changes = box(self._lift, self._open, None, self._run_cost_title, self.run_cost, spacing=4)
        return page(self.rules, changes, self.tags, margin=0)

    # Edits

    def _turn(self, row: int) -> tuple[int, ...]:
        approach = self.focus.look.approach
        return (
            (approach, self._exits[row].edge) if 0 <= row < len(self._exits) and approach is not None else ()
        )

    def _rule(self) -> Rule | None:
        row = self.rules.current_row()
        return self._rules[row] if 0 <= row < len(self._rules) else None

    def _change(self, wish: str) -> None:
        self.focus.set_exit(self._exits[self.exits.current_row()].edge, wish)

    def _typed(self, field: _PriceField) -> float | None:
        try:
            return field.typed_price()
        except ValueError:
            self.session.complain(f"“{field.text()}” is not a cost. Type a number, 0 or more.")
            self._exit_changed()
            self._rule_changed()
            return None

    def _price_turn(self) -> None:
        turn = self._turn(self.exits.current_row())
        if (price := self._typed(self.turn_cost)) is not None and turn:
            title = f"the cost of {run_name(self.session.opened.graph, turn)}"
            self.session.edit(title, lambda graph: edits.set_price(graph, turn, price))

    def _price_rule(self) -> None:
        rule = self._rule()
        if (price := self._typed(self.run_cost)) is not None and rule and (price or rule.price):
            self.session.edit(
                f"the cost of {run_name(self.session.opened.graph, rule.edges)}",
                lambda graph: edits.set_price(edits.changed(graph, remove=rule.banned), rule.edges, price),
            )

    def _lift_rule(self) -> None:
        if (rule := self._rule()) and rule.price:
            self.session.edit("lift a price", lambda graph: edits.set_price(graph, rule.edges, 0))
        elif rule:
            self.session.edit("lift a ban", lambda graph: edits.changed(graph, remove=rule.banned))

    def _open_rule(self) -> None:
        if rule := self._rule():
            self.offer_editors(_relation(rule), self._open.mapToGlobal(self._open.rect().bottomLeft()))

    # What is shown

    def _select_rule(self, row: int) -> None:
        rule = self._rules[row]
        if rule.restriction and rule.restriction.moves:
            select_restriction(self.stage, rule.restriction)
        else:
            self.focus.select(rule.edges)

    def _exit_changed(self) -> None:
        row = self.exits.current_row()
        chosen = self._exits[row] if 0 <= row < len(self._exits) else None
        for each in self.buttons.values():
            each.setEnabled(chosen is not None)
        self.turn_cost.show_price(chosen.cost if chosen else None)

    def _rule_changed(self) -> None:
        rule = self._rule()
        self._lift.setEnabled(bool(rule and rule.applies))
        is_one_run = rule is not None and len(rule.edges) > 2 and (rule.price or rule.banned == (rule.edges,))
        self.run_cost.show_price(rule.price if rule and is_one_run else None)
        for part in (self._run_cost_title, self.run_cost):
            part.setVisible(bool(is_one_run))
        restriction = rule.restriction if rule else None
        self._open.setVisible(restriction is not None)
        show_text(
            self.tags, f"OSM relation {restriction.id}\n{tags_text(restriction)}" if restriction else ""
        )

    def forget(self) -> None:
        self._shown = ()

    def refresh(self) -> None:
        document, look = self.session.document, self.focus.look
        shown = (look.junction, look.approach, document and document.graph, self.stage.theme)
        if shown == self._shown:
            return
        is_same_approach = shown[:2] == self._shown[:2]
        self._shown = shown
        self.session.jobs.cancel(_RULES)
        if document is None or look.junction is None:
            self._show_nothing("", "Choose the Turns tool, and click a junction.")
            return
        graph, atlas = document.graph, document.atlas
        self._list_approaches(graph, atlas, look.junction)
        if look.approach is None:
            advice = (
                "Choose the Turns tool, and click this junction."
                if self.approach.count()
                else "No road leads here."
            )
            self._show_nothing(node_title(graph, look.junction), advice)
            return
        self.subject.setText(node_title(graph, look.junction))
        self.advice.hide()
        self._list_exits(graph, atlas, look.approach, self.exits.current_row() if is_same_approach else -1)
        row = max(self.rules.current_row(), 0) if is_same_approach else 0
        work = partial(rules_after, graph, atlas, look.approach)
        if restrictions_by_approach.is_ready(atlas):
            self._list_rules(work(), row)
        else:  # a country has very many restrictions to sort first
            self._list_rules([], 0)
            self.session.jobs.submit(_RULES, "", lambda _: work(), lambda rules: self._list_rules(rules, row))

    def _show_nothing(self, subject: str, advice: str) -> None:
        self.subject.setText(subject)
        show_text(self.advice, advice)
        self._exits = []
        self.exits.show_rows([])
        self._exits_part.hide()
        self._list_rules([], 0)

    def _list_approaches(self, graph: Graph, atlas: Atlas, junction: int) -> None:
        self.approach.clear()
        for edge in atlas.approaches(junction):
            tail = graph.network.tail.item(edge)
            whence = node_title(graph, tail) if atlas.is_diagram else f"the {coming_from(atlas, edge)}"
            self.approach.addItem(f"From {whence}, on {road_name(graph, edge)}", edge)
        self.approach.setCurrentIndex(self.approach.findData(self.focus.look.approach))

    def _list_exits(self, graph: Graph, atlas: Atlas, approach: int, row: int) -> None:
        self._exits = exits_after(graph, approach)
        rows, colours, reasons = [], [], []
        for onward in self._exits:
            turn = turn_name(graph, atlas, approach, onward.edge)
            onto = road_name(graph, onward.edge)
            status = status_word(onward)
            sign, colour = _STATUSES[status]
            rows.append(
                (turn, onto, f"{sign} {status}", cost_text(onward.cost, graph.unit) if onward.cost else "")
            )
            colours.append(self.stage.theme[colour])
            if why := reason(graph, onward):
                reasons.append(f"{turn} onto {onto}: {why}.")
        self._exits_part.show()
        self.exits.show_rows(rows, colours)
        self.exits.select_row(row)
        self._exit_changed()
        show_text(self.origin, "\n".join(reasons[:_REASONS_SHOWN]))

    def _list_rules(self, rules: list[Rule], row: int) -> None:
        self._rules = rules
        self._rules_part.setVisible(bool(rules))
        self.rules.show_rows(
            [("\n".join(filter(None, [rule.title, rule.detail])),) for rule in rules],
            [None if rule.applies else self.stage.theme["disabled"] for rule in rules],
            [
                rule.restriction and sign_icon(self.stage.theme, rule.restriction.value, not rule.applies)
                for rule in rules
            ],
        )
        self.rules.select_row(min(row, len(rules) - 1))
        self._rule_changed()


def _relation(rule: Rule) -> OsmObject | None:
    return OsmObject("relation", rule.restriction.id) if rule.restriction else None
