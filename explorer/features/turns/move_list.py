"""The selected crossing: an approach, and every way out from it."""

from functools import partial

from explorer.engine.trip import node_place
from explorer.features.turns.logic.crossing import Crossing, Wish
from explorer.features.turns.logic.long_ban import LONG_BAN
from explorer.features.turns.logic.moves import Move, Status, reason
from explorer.features.turns.price_field import PriceField
from explorer.graph.commands import Ban
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit
from explorer.model.document import edits
from explorer.model.geometry.places import place_title
from explorer.model.messages import Messages
from explorer.model.online.links import road_object
from explorer.model.rules.junctions import coming_from, node_title, road_name, run_name, turn_name
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import Hover, Selection
from explorer.support.text import cost_text
from explorer.ui.online.editor_menu import OsmEditors
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.pickers.scope_picker import ScopePicker
from explorer.ui.widgets.basics import box, button, page, show_text, text_label
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table

WISHES: dict[Wish, str] = {"allow": "Allow", "ban": "Ban", "only": "Only this"}
_LOOKS = {  # a sign and a colour
    Status.ALLOWED: ("✓", "text"),
    Status.MANDATORY: ("➜", "accent"),
    Status.BANNED: ("⊘", "error"),
    Status.POLICY: ("↶", "muted"),
    Status.DEPENDS: ("?", "warning"),
    Status.NO_WAY_ON: ("!", "warning"),
    Status.CLOSED: ("○", "muted"),
}
_MEANINGS = {
    "Status": "“Depends” means that a long ban forbids the move to those who came a certain way.",
    "Cost": "What its turns cost, on top of the roads.",
}
_REASONS_SHOWN = 3
_MOST_ROWS = 6


class MoveList(Section):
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
        super().__init__(selection.events, panes.graph_changed, mode.changed)
        self._crossing = crossing
        self._panes = panes
        self._editor = editor
        self._mode = mode
        self._selection = selection
        self._moves: list[Move] = []
        self._title = text_label(tone="heading", wraps=True)
        self._advice = text_label(tone="muted", wraps=True)
        self._approach = Picker("Approach", self._approaches)
        headings = ("Turn", "Onto", "Status", "Cost")
        self._table = table = Table("Exits", headings, 1, numeric=(3,), meanings=_MEANINGS)
        table.fit_height(_MOST_ROWS)
        table.pointed.connect(lambda row: hover.light(self._run(row)))
        table.selected.connect(lambda row: selection.mark(self._run(row)))
        table.menu_wanted.connect(
            lambda row, place: osm_editors.offer(
                self, road_object(panes.graph, self._moves[row].run[-1]), place
            )
        )
        self._buttons = {wish: button(title, partial(self._change, wish)) for wish, title in WISHES.items()}
        tip = "What exactly this move costs, beyond any of its single turns. Enter sets it."
        self._price = PriceField("Turn cost", tip, messages, self._set_price)
        self._own_edit = text_label(wraps=True)
        self._scope = ScopePicker(editor)
        self._reasons = text_label(tone="muted", wraps=True)
        changes = box(*self._buttons.values(), None, text_label("Cost", "muted"), self._price, spacing=4)
        self._body = page(
            self._approach, table, changes, self._own_edit, self._scope, self._reasons, margin=0
        )
        self.setLayout(box(self._title, self._advice, self._body, down=True))

    def _run(self, row: int) -> tuple[int, ...]:
        is_current = self._moves == self._crossing.moves and 0 <= row < len(self._moves)
        return self._moves[row].run if is_current else ()

    def _change(self, wish: Wish) -> None:
        if move := self._crossing.chosen_move:
            self._crossing.change(move, wish)

    def _set_price(self, price: float) -> None:
        if move := self._crossing.chosen_move:
            title = f"the cost of {run_name(self._panes.graph, move.run)}"
            self._editor.edit(title, lambda graph: edits.set_price(graph, move.run, price))

    def _approaches(self) -> list[Choice]:
        if (junction := self._selection.junction) is None:
            return []
        graph, atlas = self._panes.graph, self._panes.atlas
        choices = []
        for edge in self._crossing.approaches:
            tail = graph.network.tail.item(edge)
            whence = node_title(graph, tail) if atlas.is_diagram else f"the {coming_from(atlas, edge)}"
            title = f"From {whence}, on {road_name(graph, edge)}"
            choose = partial(self._crossing.inspect, junction.node, edge)
            choices.append(Choice(edge, title, title, edge == junction.approach, choose))
        return choices

    def refresh(self) -> None:
        junction = self._selection.junction
        show_text(self._title, _crossing_title(self._panes.graph, junction.node) if junction else "")
        self._approach.refresh()
        self._body.setVisible(self._selection.approach is not None)
        if self._selection.approach is not None:
            self._advice.hide()
            self._list_moves()
            self._follow_move(self._crossing.chosen_move)
        elif junction:
            advice = "Click it to see its turns." if self._approach.count() else "No road leads here."
            show_text(self._advice, advice)
        elif self._mode.tool == LONG_BAN:
            show_text(self._advice, "Click the roads of the ban one after another, then press Enter.")
        else:
            show_text(self._advice, "Click a crossing on the map to see its turns.")

    def _list_moves(self) -> None:
        graph, atlas = self._panes.graph, self._panes.atlas
        self._moves = self._crossing.moves
        rows = [
            (
                turn_name(graph, atlas, *move.run),
                road_name(graph, move.run[-1]),
                f"{_LOOKS[move.status][0]}\N{NO-BREAK SPACE}{move.status}",
                cost_text(move.cost, graph.unit) if move.cost else "",
            )
            for move in self._moves
        ]
        self._table.show_rows(rows, [_LOOKS[move.status][1] for move in self._moves])

    def _follow_move(self, chosen: Move | None) -> None:
        graph, atlas = self._panes.graph, self._panes.atlas
        self._table.select_row(self._moves.index(chosen) if chosen else -1)
        for wish, each in self._buttons.items():
            each.setEnabled(chosen is not None and is_possible(chosen, wish))
        self._price.show_price(graph.price_of(chosen.run) if chosen else None)
        own = self._crossing.edits_on(chosen) if chosen else []
        show_text(
            self._own_edit,
            _own_edit_text(own[0]) if own else "",
        )
        self._scope.show_edits(own)
        reasons = [
            f"{turn_name(graph, atlas, *move.run)}: {why}."
            for move in ([chosen] if chosen else self._moves)
            if not own and (why := reason(graph, move))
        ]
        show_text(self._reasons, "\n".join(reasons[:_REASONS_SHOWN]))


def is_possible(move: Move, wish: Wish) -> bool:
    """Whether the wish could change anything."""
    is_banned = move.status is Status.BANNED
    return {"allow": is_banned, "ban": not is_banned, "only": move.status is not Status.MANDATORY}[wish]


def _own_edit_text(edit: Edit) -> str:
    return f"You have {'banned' if isinstance(edit.command, Ban) else 'allowed'} this move for:"


def _crossing_title(graph: Graph, node: int) -> str:
    """Returns its streets; or its label and id."""
    title = place_title(graph, node_place(graph, node))
    return title if graph.lonlat else " · ".join(dict.fromkeys([title, graph.node_name(node)]))
