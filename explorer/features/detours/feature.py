"""The commands that explain a route or a search."""

from collections.abc import Callable

from explorer.features.detours.logic.other_way import PREDICT, WHY_NOT
from explorer.model.workspace.focus import ROUTE
from explorer.ui.host.commands import Command, Commands, Section


def add_commands(commands: Commands) -> None:
    session, focus = commands.session, commands.stage.focus
    detours = commands.stage.explainer.detours

    def explain_detour() -> None:
        detours.show(not shows_detour())
        if detours.shown:
            show_route()

    def show_route() -> None:
        commands.window.docks.show("route")
        commands.stage.player.control(lambda playback: playback.seek(1))

    def show_queue() -> None:
        commands.window.docks.show("inside")
        if (run := session.run()) and not run.atlas.is_diagram:
            waiting = run.trace.queue_at(session.playback.position(run))
            commands.stage.camera.show(run.atlas.position[run.trace.node[waiting]])

    def shows_detour() -> bool:
        return detours.shown and focus.look.tool != WHY_NOT

    def tool(name: str, title: str, keys: str, begin: Callable[[], None], tip: str) -> Command:
        def flip() -> None:
            focus.choose_tool(ROUTE if focus.look.tool == name else name)
            if focus.look.tool == name:
                begin()

        return Command(name, title, flip, keys, commands.has_answer, lambda: focus.look.tool == name, tip)

    def shows_working() -> bool:
        return session.active_pane in session.working_panes

    commands.add(
        Section.EXPLAIN,
        Command(
            "detour",
            "&Why this detour?",
            explain_detour,
            "W",
            commands.is_open,
            shows_detour,
            "Shows the shortest way, and all that forbids it.",
        ),
        tool(
            WHY_NOT, "Why &not this way?", "Shift+W", show_route, "Drag the route to where you expected it."
        ),
    )
    commands.add(
        Section.STEPS,
        tool(
            PREDICT,
            "P&redict the next step",
            "Q",
            show_queue,
            "Pauses, and lets you click what is settled next.",
        ),
    )
    commands.add(
        Section.VIEWS,
        Command(
            "working",
            "&Working graph",
            lambda: session.show_working(session.active_pane, not shows_working()),
            "K",
            commands.is_open,
            shows_working,
            "Turns this pane's roads into the graph that its method really searches, and back.",
        ),
    )
