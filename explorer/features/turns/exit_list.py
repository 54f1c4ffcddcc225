"""The selected crossing: an approach, and every way on from it."""

from functools import partial

from explorer.engine.trip import node_place
from explorer.features.turns.logic.crossing import Crossing, Wish
from explorer.features.turns.logic.junction_rules import reason, status_word
from explorer.features.turns.logic.long_ban import LONG_BAN
from explorer.features.turns.price_field import PriceField
from explorer.graph.graph import Graph
from explorer.model.document import edits
from explorer.model.geometry.places import place_title
from explorer.model.messages import Messages
from explorer.model.online.links import road_object
from explorer.model.rules.junctions import (
    Exit,
    coming_from,
    exits_after,
    node_title,
    road_name,
    run_name,
    turn_name,
)
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import Hover, Junction, Selection
from explorer.support.text import cost_text
from explorer.ui.online.editor_menu import OsmEditors
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import box, button, page, show_text, text_label
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table

_STATUSES = {  # a sign and a colour
    "allowed": ("✓", "text"),
    "banned": ("⊘", "error"),
    "mandatory": ("➜", "accent"),
    "depends": ("?", "warning"),
    "closed": ("⊘", "muted"),
}
_WISHES: dict[Wish, str] = {"allow": "Allow", "ban": "Ban", "only": "Only this"}
_MEANINGS = {
    "Status": "“Depends” means that a long ban forbids the exit to those who came a certain way.",
    "Cost": "What the turn itself costs, on top of the road.",
}
_REASONS_SHOWN = 8


class ExitList(Section):
    def __init__(
        self,
        crossing: Crossing,
        panes: Panes,
        editor: Editor,
        mode: Mode,
        selection: Selection,
        hover: Hover,
        messages: Messages,
        osm_editors: OsmEditors,
    ) -> None:
        super().__init__(selection.events.junction, panes.graph_changed, mode.changed)
        self._crossing = crossing
        self._panes = panes
        self._editor = editor
        self._mode = mode
        self._selection = selection
        self._junction: Junction | None = None
        self._exits: list[Exit] = []
        self._title = text_label(tone="heading", wraps=True)
        self._advice = text_label(tone="muted", wraps=True)
        self._approach = Picker("Approach", self._approaches)
        self._table = table = Table(
            "Exits", ("Turn", "Onto", "Status", "Cost"), 1, numeric=(3,), meanings=_MEANINGS
        )
        table.wrap_rows()
        table.fit_height()
        table.pointed.connect(lambda row: hover.light(self._turn(row)))
        table.selected.connect(lambda row: selection.mark(self._turn(row)))
        table.selectionModel().currentRowChanged.connect(lambda *_: self._follow_row())
        table.menu_wanted.connect(
            lambda row, place: osm_editors.offer(self, road_object(panes.graph, self._exits[row].edge), place)
        )
        self._buttons = [button(title, partial(self._change, wish)) for wish, title in _WISHES.items()]
        self._price = PriceField(
            "Turn cost", "What the chosen turn costs. Enter sets it.", messages, self._set_price
        )
        self._reasons = text_label(tone="muted", wraps=True)
        changes = box(*self._buttons, None, text_label("Cost", "muted"), self._price, spacing=4)
        self._body = page(self._approach, table, changes, self._reasons, margin=0)
        self.setLayout(box(self._title, self._advice, self._body, down=True))

    def _turn(self, row: int) -> tuple[int, ...]:
        approach = self._selection.approach
        is_current = self._junction == self._selection.junction and 0 <= row < len(self._exits)
        return (approach, self._exits[row].edge) if is_current and approach is not None else ()

    def _change(self, wish: Wish) -> None:
        if turn := self._turn(self._table.current_row()):
            self._crossing.set_exit(turn[1], wish)

    def _set_price(self, price: float) -> None:
        if turn := self._turn(self._table.current_row()):
            title = f"the cost of {run_name(self._panes.graph, turn)}"
            self._editor.edit(title, lambda graph: edits.set_price(graph, turn, price))

    def _follow_row(self) -> None:
        row = self._table.current_row()
        chosen = self._exits[row] if 0 <= row < len(self._exits) else None
        for each in self._buttons:
            each.setEnabled(chosen is not None)
        self._price.show_price(chosen.cost if chosen else None)

    def _approaches(self) -> list[Choice]:
        if (junction := self._selection.junction) is None:
            return []
        graph, atlas = self._panes.graph, self._panes.atlas
        choices = []
        for edge in atlas.approaches(junction.node):
            tail = graph.network.tail.item(edge)
            whence = node_title(graph, tail) if atlas.is_diagram else f"the {coming_from(atlas, edge)}"
            title = f"From {whence}, on {road_name(graph, edge)}"
            choose = partial(self._crossing.inspect, junction.node, edge)
            choices.append(Choice(edge, title, title, edge == junction.approach, choose))
        return choices

    def refresh(self) -> None:
        junction = self._selection.junction
        row = self._table.current_row() if junction == self._junction else -1
        self._junction = junction
        show_text(self._title, _crossing_title(self._panes.graph, junction.node) if junction else "")
        self._approach.refresh()
        self._body.setVisible(self._selection.approach is not None)
        if junction and junction.approach is not None:
            self._advice.hide()
            self._list_exits(junction.approach, row)
        elif junction:
            show_text(
                self._advice,
                "Click it to see its turns." if self._approach.count() else "No road leads here.",
            )
        elif self._mode.tool == LONG_BAN:
            show_text(self._advice, "Click the roads of the ban one after another, then press Enter.")
        else:
            show_text(self._advice, "Click a crossing on the map to see its turns.")

    def _list_exits(self, approach: int, row: int) -> None:
        graph, atlas = self._panes.graph, self._panes.atlas
        self._exits = exits_after(graph, approach)
        rows, tones, reasons = [], [], []
        for onward in self._exits:
            turn = turn_name(graph, atlas, approach, onward.edge)
            onto = road_name(graph, onward.edge)
            status = status_word(onward)
            sign, tone = _STATUSES[status]
            rows.append(
                (
                    turn,
                    onto,
                    f"{sign}\N{NO-BREAK SPACE}{status}",
                    cost_text(onward.cost, graph.unit) if onward.cost else "",
                )
            )
            tones.append(tone)
            if why := reason(graph, onward):
                reasons.append(f"{turn} onto {onto}: {why}.")
        self._table.show_rows(rows, tones)
        self._table.select_row(row)
        self._follow_row()
        show_text(self._reasons, "\n".join(reasons[:_REASONS_SHOWN]))


def _crossing_title(graph: Graph, node: int) -> str:
    """Returns its streets or its label, and its id."""
    return " · ".join(dict.fromkeys([place_title(graph, node_place(graph, node)), graph.node_name(node)]))
