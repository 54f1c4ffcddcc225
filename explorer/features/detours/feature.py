"""Adds the questions “Why this detour?” and “Why not this way?”, and the other routes, to Route."""

from collections.abc import Callable, Iterator
from functools import partial

from explorer.features.detours.alternative_layer import alternative_layers, route_under
from explorer.features.detours.choice_list import ChoiceList
from explorer.features.detours.layer import other_way_layer
from explorer.features.detours.logic.alternatives import RouteChoice
from explorer.features.detours.logic.choices import Choices
from explorer.features.detours.logic.detours import WHY_NOT, Detours
from explorer.features.detours.why_not_tool import WhyNotTool
from explorer.features.detours.why_tab import WhyTab
from explorer.model.document.setup import Workspace
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.map.tool import Drag, Pointer
from explorer.ui.paint.frame import Layer

_TAB = "Why this way?"


def register(host: Host) -> None:
    sidebar, mode = host.sidebar, host.mode
    detours = Detours(host.jobs, host.panes, host.searches, mode)
    choices = Choices(host.jobs, host.panes, host.searches, host.editor, host.selection, mode, detours)
    tool = WhyNotTool(detours)

    def follow_tab() -> None:
        if mode.tool == WHY_NOT and not sidebar.shows_tab(_TAB):
            mode.use("")
        detours.show(sidebar.shows_tab(_TAB))
        if detours.is_shown:
            host.playback.seek(1)
            choices.take_best()  # the tab explains that route

    def leave_tab() -> None:
        if detours.is_shown:
            sidebar.show_first_tab()

    def explain_detour() -> None:
        if detours.is_shown and mode.tool != WHY_NOT:
            sidebar.show_first_tab()
        else:
            mode.use("")
            sidebar.show_tab(_TAB)

    def ask_why_not() -> None:
        sidebar.show_tab(_TAB)
        mode.toggle(WHY_NOT)

    def drag_with_alt(pointer: Pointer) -> Drag | None:
        if not (
            pointer.alt and mode.workspace is Workspace.ROUTE and not mode.tool and tool.can_grip(pointer)
        ):
            return None
        ask_why_not()
        return tool.drag(pointer)

    def layers() -> Iterator[Layer]:
        if (explanation := detours.explanation) and explanation.other_way:
            yield other_way_layer(explanation.other_way)
        elif not detours.is_shown and (banned := choices.previewed):
            yield other_way_layer(banned.other_way, banned.ban.sign)
        yield from alternative_layers(offered())

    def offered() -> list[RouteChoice]:
        is_free = mode.workspace is Workspace.ROUTE and not mode.tool and not detours.is_shown
        return choices.not_taken if is_free else []

    def link_at(pointer: Pointer) -> Callable[[], None] | None:
        route = route_under(pointer, offered())
        return partial(choices.choose, route) if route else None

    host.commands.add(
        Command(
            "detour",
            "Why this detour?",
            explain_detour,
            "W",
            host.is_open,
            lambda: detours.is_shown and mode.tool != WHY_NOT,
            "Shows the forbidden ways that would save most, and what forbids them.",
        ),
        Command(
            WHY_NOT,
            "Why not this way?",
            ask_why_not,
            "Shift+W",
            host.has_answer,
            lambda: mode.tool == WHY_NOT,
            "Drag the route to where you expected it.",
        ),
    )
    sidebar.add_section(Workspace.ROUTE, lambda: ChoiceList(choices, host.hover, host.camera))
    sidebar.add_tab(
        Workspace.ROUTE,
        _TAB,
        lambda: WhyTab(
            detours, host.panes, host.selection, host.hover, host.camera, host.commands.button(WHY_NOT)
        ),
    )
    sidebar.tab_changed.connect(follow_tab)
    detours.changed.connect(host.scenes.redraw)
    choices.changed.connect(host.scenes.redraw)
    choices.previewing.connect(host.scenes.redraw)
    choices.chosen.connect(leave_tab)
    host.tools.add_link(link_at)
    host.scenes.add_layers(layers)
    host.tools.add(tool, WHY_NOT)
    host.tools.add_gesture(drag_with_alt)
