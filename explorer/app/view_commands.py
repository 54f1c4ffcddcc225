"""The camera, what the map shows, the theme and the panels."""

from functools import partial

from explorer.model.workspace.focus import DIFFERENCE, HEAT, SEARCH
from explorer.ui.host.commands import Command, Commands, Section

_VIEWS = {
    SEARCH: ("&Search", "1", "What each pane's search has reached."),
    DIFFERENCE: ("Diffe&rence", "2", "Where one pane's search went and another's did not."),
    HEAT: ("&Heat", "3", "How often the search visited each junction."),
}


def add_commands(commands: Commands) -> None:
    stage = commands.stage
    is_open = commands.is_open
    commands.add(
        Section.CAMERA,
        Command("fit", "&Fit the graph", stage.camera.fit, "F", is_open),
        Command("fit-route", "Fit the r&oute", stage.camera.show_route, "Shift+F", commands.has_answer),
        Command("zoom-in", "Zoom i&n", lambda: stage.camera.zoom(1.5), "+ =", is_open),
        Command("zoom-out", "&Zoom out", lambda: stage.camera.zoom(1 / 1.5), "-", is_open),
    )

    def shows(view: str) -> bool:
        return stage.focus.look.view == view

    for view, (title, key, tip) in _VIEWS.items():
        choose = partial(stage.focus.choose_view, view)
        commands.add(Section.VIEWS, Command(view, title, choose, key, is_open, partial(shows, view), tip))
    commands.add(
        Section.LAYERS,
        commands.switch("background", "&Water, parks and buildings", "M"),
        commands.switch("labels", "&Names", "Shift+M"),
        commands.switch(
            "prepared", "What the speed-up &prepared", "H", "Its ranks, regions or cells, drawn faintly."
        ),
        commands.switch("bans", "Forbidden &turns", "V"),
        commands.switch("policy_uturns", "&U-turns that the policy bans", "U"),
        commands.switch("legend", "Le&gend", "G"),
    )

    def is_light() -> bool:
        return stage.theme.name == "light"

    def flip_theme() -> None:
        stage.set_theme("dark" if is_light() else "light")

    commands.add(Section.LOOK, Command("light", "&Light theme", flip_theme, "Ctrl+T", checked=is_light))
    presentation = commands.window.presentation
    tip = "The whole screen, in large type. Esc ends it."
    commands.add(
        Section.LOOK,
        Command(
            "present", "&Presentation", presentation.toggle, "F11", None, lambda: presentation.is_on, tip
        ),
    )
    _add_panels(commands)


def _add_panels(commands: Commands) -> None:
    docks = commands.window.docks
    session = commands.session

    def toggle(name: str) -> None:
        if docks.shows(name):
            docks[name].hide()
            return
        docks.show(name)
        if name == "compare" and len(session.panes) == 1 and commands.is_open():
            session.add_pane()

    for number, (name, dock) in enumerate(docks.items(), 1):
        shown = partial(docks.shows, name)
        title = f"&{dock.windowTitle()}"
        commands.add(
            Section.PANELS,
            Command(f"{name}-panel", title, partial(toggle, name), f"Ctrl+{number}", checked=shown),
        )
        dock.visibilityChanged.connect(lambda _: commands.refresh())
