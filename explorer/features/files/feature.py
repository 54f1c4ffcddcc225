"""Opening, saving and exporting."""

from functools import partial

from PySide6.QtWidgets import QMenu

from explorer.formats.samples import PREFIX, SAMPLES
from explorer.ui.host.commands import Command, Commands, Section
from explorer.ui.host.files import Files
from explorer.ui.widgets.basics import menu_text


def add_commands(commands: Commands) -> None:
    files = commands.files
    is_open = commands.is_open

    def open_sample(location: str) -> None:
        files.unless_edits_are_lost(lambda: commands.window.lesson.open(location))

    commands.add(Section.OPEN, Command("open", "&Open…", files.open, "Ctrl+O"))
    recent = commands.recent = commands.submenu(Section.OPEN, "Open &recent")
    recent.aboutToShow.connect(lambda: _list_recent(recent, files))
    samples = commands.submenu(Section.OPEN, "Open a sa&mple")
    for name, (title, *_) in SAMPLES.items():
        commands.add(samples, Command(PREFIX + name, title, partial(open_sample, PREFIX + name)))
    commands.add(Section.OPEN, Command("generate", "&Generate a network…", files.generate, "Ctrl+G"))
    commands.add(
        Section.SAVE,
        Command(
            "reload",
            "Re&load",
            files.reload,
            "F5 Ctrl+R",
            lambda: is_open() and commands.session.opened.location,
        ),
        Command("save", "&Save", files.save, "Ctrl+S", is_open),
        Command("save-as", "Save &as…", lambda: files.save(choose=True), "Ctrl+Shift+S", is_open),
    )
    _add_exports(commands)
    commands.add(
        Section.QUIT,
        Command("study", "Run the s&tudy…", commands.window.show_study, enabled=is_open),
        Command("quit", "&Quit", commands.window.close, "Ctrl+Q"),
    )


def _add_exports(commands: Commands) -> None:
    files = commands.files
    session = commands.session
    is_open = commands.is_open
    has_answer = commands.has_answer
    commands.add(
        Section.EXPORT,
        Command(
            "export-route",
            "The &route as GeoJSON or GPX…",
            files.export_route,
            enabled=lambda: session.answer and session.answer.graph.lonlat,
        ),
        Command("export-table", "The &table of methods as CSV…", files.export_table, enabled=has_answer),
        Command(
            "export-osmnx",
            "GraphML for &OSMnx…",
            files.export_for_osmnx,
            enabled=lambda: is_open() and session.opened.graph.lonlat,
        ),
        Command(
            "export-plain",
            "Plain Appendix &C…",
            files.export_plain,
            enabled=is_open,
            tip="GPR with only the syntax of the thesis, for other programs.",
        ),
    )
    for method, title in (("node-splitting", "&split graph"), ("edge-graph", "&edge graph")):
        export = partial(files.export_working_graph, method)
        commands.add(
            Section.EXPORT, Command(f"export-{method}", f"The {title} as GraphML…", export, enabled=is_open)
        )


def _list_recent(menu: QMenu, files: Files) -> None:
    menu.clear()
    for path in files.recent():
        menu.addAction(menu_text(path), partial(files.open, path))
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)
