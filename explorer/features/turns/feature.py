"""Adds the crossing, its tool and the long ban to the Turns workspace."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from explorer.features.turns.crossing_layer import Handle, handles, paint_moves
from explorer.features.turns.logic.crossing import Crossing
from explorer.features.turns.logic.long_ban import LONG_BAN, LongBan
from explorer.features.turns.long_ban_tool import LongBanTool
from explorer.features.turns.move_list import WISHES, MoveList, is_possible
from explorer.features.turns.rule_list import RuleList
from explorer.features.turns.turns_tool import TurnsTool
from explorer.graph.policies import UTURN_POLICIES
from explorer.model.document.setup import Workspace
from explorer.model.rules.junctions import node_title
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.map.tool import MenuEntries, Pointer
from explorer.ui.paint.frame import Layer
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import box, page

_TAB = "Crossing"
_LEAST_SCALE, _CLOSE_SCALE = 2.0, 3.5  # points a metre
_POLICY_TITLES = dict(zip(UTURN_POLICIES, ("allowed anywhere", "at dead ends", "never"), strict=True))
_POLICY_SENTENCES = {
    "anywhere": "A route may turn back at any node.",
    "dead-ends": "A route may turn back where no public road goes on, and at turning circles.",
    "never": "A route never turns back on the road that it came by.",
}


def register(host: Host) -> None:
    panes, mode, selection, editor = host.panes, host.mode, host.selection, host.editor
    crossing = Crossing(panes, editor, selection, host.messages)

    def has_policy(policy: str) -> bool:
        return host.is_open() and panes.graph.uturns == policy

    def policies() -> list[Choice]:
        return [
            Choice(
                policy,
                f"U-turns {title}",
                _POLICY_SENTENCES[policy],
                has_policy(policy),
                partial(editor.set_policy, policy),
            )
            for policy, title in _POLICY_TITLES.items()
        ]

    def crossing_tab() -> QWidget:
        policy = Picker("U-turn policy", policies)
        panes.graph_changed.connect(policy.refresh)
        policy.refresh()
        foot = box(host.commands.button(LONG_BAN, "Long ban"), policy, spacing=4)
        foot.setStretch(1, 1)
        exits = MoveList(
            crossing, panes, editor, mode, selection, host.hover, host.messages, host.osm_editors
        )
        rules = RuleList(
            crossing, host.jobs, panes, editor, selection, host.hover, host.messages, host.osm_editors
        )
        column = box(exits, rules, None, foot, down=True)
        column.setStretch(2, 1)  # so that no button moves when the texts below it change
        return page(column, margin=0)

    def show_crossing() -> None:
        """From afar its signs would cover each other, so the camera closes in."""
        host.sidebar.show_tab(_TAB)
        is_far = (
            panes.graph.lonlat and not panes.atlas.is_diagram and host.camera.state().scale < _LEAST_SCALE
        )
        if is_far and selection.junction:
            host.camera.close_in(panes.atlas.position[selection.junction.node], _CLOSE_SCALE)

    def inspect(node: int) -> None:
        host.sidebar.show_tab(_TAB)
        mode.use("")
        crossing.inspect(node)
        show_crossing()

    def flip_long_ban() -> None:
        host.sidebar.show_tab(_TAB)
        mode.toggle(LONG_BAN)

    def menu(pointer: Pointer) -> MenuEntries:
        if isinstance(pointer.marker, Handle) and (move := pointer.marker.move):
            wishes = (wish for wish in WISHES if is_possible(move, wish))
            return {WISHES[wish]: partial(crossing.change, move, wish) for wish in wishes}
        node = pointer.nearest_node()
        return {f"Inspect the turns at {node_title(panes.graph, node)}": partial(inspect, node)}

    def layers() -> Iterator[Layer]:
        if selection.junction and mode.workspace is Workspace.TURNS and not mode.tool:
            yield Layer("crossing", paint_moves, lambda frame: not frame.atlas.is_diagram, handles)

    host.commands.add(
        Command(
            LONG_BAN,
            "Draw a long ban",
            flip_long_ban,
            "L",
            host.is_open,
            lambda: mode.tool == LONG_BAN,
            "Forbid driving several roads in a row.",
        )
    )
    for policy, title in _POLICY_TITLES.items():
        choose = partial(editor.set_policy, policy)
        host.commands.add(
            Command(
                f"uturns-{policy}", f"U-turns {title}", choose, "", host.is_open, partial(has_policy, policy)
            )
        )
    host.sidebar.add_tab(Workspace.TURNS, _TAB, crossing_tab)
    host.tools.add(TurnsTool(crossing, selection, host.hover, show_crossing), Workspace.TURNS)
    host.tools.add(LongBanTool(LongBan(panes, editor, selection, host.messages, mode)), LONG_BAN)
    host.tools.add_menu(menu)
    host.scenes.add_layers(layers)
