"""The junction inspector: pick an approach, see every exit, change it."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from explorer.model import edits
from explorer.model.changes import Change
from explorer.model.focus import TURNS
from explorer.model.junctions import (
    ALLOWED,
    BANNED,
    MANDATORY,
    Exit,
    coming_from,
    exits_after,
    long_bans_through,
    road_name,
    run_name,
    turn_name,
)
from explorer.ui.panels.panel import Panel
from explorer.ui.panels.table import Table
from explorer.ui.stage import Stage
from explorer.ui.widgets import box, button, having, text_label

_STATUS = {ALLOWED: "✓ allowed", BANNED: "⊘ banned", MANDATORY: "➜ mandatory"}


class JunctionPanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Junction", stage, Change.FOCUS | Change.EDIT | Change.DOCUMENT)
        self._shown: tuple = ()
        self._exits: list[Exit] = []
        self._long: list[tuple[int, ...]] = []

    def build(self, body: QWidget) -> None:
        self.heading, self.approach = (
            text_label(tone="heading", wraps=True),
            having(QComboBox(), accessibleName="Approach", minimumWidth=120),
        )
        self.approach.activated.connect(
            lambda _: self.focus.set(approach=self.approach.currentData(), tool=TURNS, lit=())
        )
        self.exits, self.origin = (
            Table("Exits", ("Turn", "Onto", "Status"), stretch=1),
            text_label(tone="muted", wraps=True),
        )
        self.exits.pointed.connect(self._light_exit)
        self.exits.selectionModel().currentRowChanged.connect(lambda *_: self._enable())
        wishes = {"allow": "Allow", "ban": "Ban", "only": "Only this"}
        self.buttons = {wish: button(title, partial(self._change, wish)) for wish, title in wishes.items()}
        self.long_bans = Table("Long bans", ("Long bans through here", "Origin"))
        self.long_bans.wrap_rows()
        self.long_bans.pointed.connect(lambda row: self.focus.light(self._long[row] if row >= 0 else ()))
        self._lift = button("Lift this long ban", self._lift_long_ban)
        parts = (
            self.heading,
            self.approach,
            self.exits,
            box(*self.buttons.values()),
            self.origin,
            self.long_bans,
            self._lift,
        )
        body.setLayout(layout := box(*parts, None, down=True, margin=8))
        layout.setStretchFactor(self.exits, 1)

    def _light_exit(self, row: int) -> None:
        approach = self.focus.look.approach
        self.focus.light((approach, self._exits[row].edge) if row >= 0 and approach is not None else ())

    def _change(self, wish: str) -> None:
        self.focus.set_exit(self._exits[self.exits.current_row()].edge, wish)

    def _lift_long_ban(self) -> None:
        run = self._long[max(self.long_bans.current_row(), 0)]
        self.session.edit("lift a long ban", lambda graph: edits.allow(graph, run))

    def _enable(self) -> None:
        for each in self.buttons.values():
            each.setEnabled(self.exits.current_row() >= 0)

    def refresh(self) -> None:
        document, look, theme = self.session.document, self.focus.look, self.stage.theme
        shown = (look.junction, look.approach, document and document.graph, theme)
        if shown == self._shown:
            return
        row = self.exits.current_row() if shown[:2] == self._shown[:2] else -1
        self._shown, self._exits, self._long = shown, [], []
        self.approach.clear()
        self.heading.setText("Choose the Turns tool, and click a junction.")
        rows, long_rows, origins = [], [], []
        if document and look.junction is not None:
            graph, atlas = document.graph, document.atlas
            approaches = atlas.approaches(look.junction)
            self.heading.setText(
                f"{graph.node_name(look.junction)}{', coming from' if approaches else ': no road leads here'}"
            )
            for edge in approaches:
                whence = (
                    graph.node_name(graph.network.tail[edge])
                    if atlas.is_diagram
                    else f"the {coming_from(atlas, edge)}"
                )
                self.approach.addItem(f"{whence}, on {road_name(graph, edge)}", edge)
            self.approach.setCurrentIndex(self.approach.findData(look.approach))
            if look.approach is not None:
                self._exits = exits_after(graph, look.approach)
                rows = [
                    (
                        turn_name(graph, atlas, look.approach, e.edge),
                        road_name(graph, e.edge),
                        _STATUS[e.status],
                    )
                    for e in self._exits
                ]
                origins = [
                    f"{turn} onto {onto}: {e.status} by {e.origin}"
                    for (turn, onto, _), e in zip(rows, self._exits, strict=True)
                    if e.origin
                ]
                bans = long_bans_through(graph, look.approach)
                self._long = list(map(graph.bans.run, bans))
                long_rows = [(run_name(graph, graph.bans.run(ban)), graph.bans.origin(ban)) for ban in bans]
        colours = {ALLOWED: None, BANNED: theme["error"], MANDATORY: theme["accent"]}
        self.exits.show_rows(rows, [colours[each.status] for each in self._exits])
        self.exits.fit_height()
        self.exits.select_row(row)
        self.origin.setText("\n".join(origins[:10]))
        self.long_bans.show_rows(long_rows)
        for widget in (self.long_bans, self._lift):
            widget.setVisible(bool(long_rows))
        self._enable()
