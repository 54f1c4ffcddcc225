"""Adds the crossing, its tool and the long ban to the Turns workspace."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from explorer.features.turns.exit_list import ExitList
from explorer.features.turns.handles import handles
from explorer.features.turns.logic.crossing import Crossing
from explorer.features.turns.logic.long_ban import LONG_BAN, LongBan
from explorer.features.turns.long_ban_tool import LongBanTool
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
_POLICY_TITLES = dict(zip(UTURN_POLICIES, ("allowed anywhere", "only at dead ends", "never"), strict=True))


def register(host: Host) -> None:
    panes, mode, selection, editor = host.panes, host.mode, host.selection, host.editor
    crossing = Crossing(panes, editor, selection, host.messages)

    def has_policy(policy: str) -> bool:
        return host.is_open() and panes.graph.uturns == policy

    def policies() -> list[Choice]:
        sentence = "Where a route may turn back on the road that it came by."
        return [
            Choice(
                policy, f"U-turns {title}", sentence, has_policy(policy), partial(editor.set_policy, policy)
            )
            for policy, title in _POLICY_TITLES.items()
        ]

    def crossing_tab() -> QWidget:
        policy = Picker("U-turn policy", policies)
        panes.graph_changed.connect(policy.refresh)
        policy.refresh()
        foot = box(host.commands.button(LONG_BAN, "Long ban"), policy, spacing=4)
        foot.setStretch(1, 1)
        exits = ExitList(
            crossing, panes, editor, mode, selection, host.hover, host.messages, host.osm_editors
        )
        rules = RuleList(host.jobs, panes, editor, selection, host.hover, host.messages, host.osm_editors)
        return page(exits, rules, None, foot, margin=0)

    def inspect(node: int) -> None:
        host.sidebar.show_tab(_TAB)
        mode.use("")
        crossing.inspect(node)

    def flip_long_ban() -> None:
        host.sidebar.show_tab(_TAB)
        mode.toggle(LONG_BAN)

    def menu(pointer: Pointer) -> MenuEntries:
        node = pointer.nearest_node()
        return {f"Inspect the turns at {node_title(panes.graph, node)}": partial(inspect, node)}

    def layers() -> Iterator[Layer]:
        if selection.junction and mode.workspace is Workspace.TURNS and not mode.tool:
            yield Layer("handles", markers=handles)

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
    host.tools.add(
        TurnsTool(crossing, selection, host.hover, lambda: host.sidebar.show_tab(_TAB)), Workspace.TURNS
    )
    host.tools.add(LongBanTool(LongBan(panes, editor, selection, host.messages, mode)), LONG_BAN)
    host.tools.add_menu(menu)
    host.scenes.add_layers(layers)
