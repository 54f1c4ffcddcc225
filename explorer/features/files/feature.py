"""Adds opening, saving and exporting to the window, and keeps unsaved edits safe."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu

from explorer.features.files.columns_dialog import TableQuestion, ask_about_table
from explorer.features.files.data_exports import DataExports
from explorer.features.files.file_watcher import FileWatcher
from explorer.features.files.logic.file_watch import FileWatch
from explorer.features.files.network_dialog import ask_for_network
from explorer.features.files.picture_exports import PictureExports
from explorer.features.files.rescue import Rescue
from explorer.formats.networks.columns import UnclearColumns
from explorer.formats.output import file_type
from explorer.formats.project.project import MissingSource
from explorer.formats.samples import PREFIX, SAMPLES
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile, TableChoices
from explorer.model.messages import Message
from explorer.model.workspace.lessons import lesson_of
from explorer.support.progress import Progress
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.widgets import dialogs
from explorer.ui.widgets.basics import menu_text

_TABLES = (".csv", ".tsv", ".geojson", ".gpkg", ".shp")


def register(host: Host) -> None:
    files, document, panes, storage = host.files, host.document, host.panes, host.storage
    watch = FileWatch(host.jobs, host.messages, document, storage)
    FileWatcher(host.window, document, watch)
    Rescue(host.window, host.jobs, host.messages, document, panes, storage, files)

    def offer_to_locate(missing: MissingSource, retry: Callable[[str], None]) -> None:
        def locate() -> None:
            if path := files.locate(missing.wanted):
                retry(path)
            else:
                offer_to_locate(missing, retry)

        text = f"The source that this work was done on is missing: {missing.wanted}"
        host.messages.post(Message(text, True, (("Locate it…", locate),), lambda: True))

    def write_caption() -> None:
        caption = dialogs.ask_for_text(host.window, "Caption", document.current.caption)
        if caption is not None:
            host.editor.set_caption(" ".join(caption.split()))

    def ask_for_columns(unclear: UnclearColumns) -> None:
        question = TableQuestion(unclear.file, TableChoices(), unclear.headings, unclear.found)
        if choices := ask_about_table(host.window, question):
            storage.open(unclear.file, profile=Profile(tables=choices))

    def add_tables() -> None:
        source = document.current.version.source
        if choices := ask_about_table(host.window, TableQuestion(source.location, source.profile.tables)):
            profile = replace(source.profile, tables=choices)
            files.unless_edits_are_lost(lambda: storage.open(source.location, profile=profile))

    def is_table() -> bool:
        return host.is_open() and file_type(document.current.version.source.location) in _TABLES

    storage.columns_unclear.connect(ask_for_columns)
    storage.source_missing.connect(offer_to_locate)

    def open_sample(location: str) -> None:
        files.unless_edits_are_lost(lambda: storage.open(location, lesson_of(location)))

    def generate() -> None:
        if recipe := ask_for_network(host.window):
            files.unless_edits_are_lost(lambda: storage.start(partial(_generate, *recipe)))

    def download() -> None:
        from explorer.features.files.download_dialog import DownloadDialog  # few starts need it

        DownloadDialog(host.window, host.jobs, host.messages, files, host.camera.box_in_view()).open()

    def reload() -> None:
        current = document.current
        is_agreed = (
            current.is_imported
            or not current.modified
            or dialogs.confirm(host.window, f"Reload “{current.title}” and lose your edits?")
        )
        if is_agreed and document.current is current:
            watch.reload()

    def list_recent() -> None:
        recent.clear()
        for path in host.settings.recent():
            recent.addAction(menu_text(path), partial(files.open, path))
        if recent.isEmpty():
            recent.addAction("None yet").setEnabled(False)

    recent = host.commands.submenus["recent"] = QMenu("Open &recent", host.window)
    recent.aboutToShow.connect(list_recent)
    host.commands.add(
        Command("open", "&Open…", files.open, "Ctrl+O"),
        Command("samples", "Open a sa&mple…", lambda: host.commands.browse("Samples", PREFIX)),
        Command("download", "&Download a place…", download, tip="Fetch a town from OpenStreetMap."),
        Command("generate", "&Generate a network…", generate, "Ctrl+G"),
        Command(
            "reload", "Re&load", reload, "F5 Ctrl+R", lambda: host.is_open() and document.current.location
        ),
        Command("save", "&Save", files.save, "Ctrl+S", host.is_open),
        Command("save-as", "Save &as…", lambda: files.save(choose=True), "Ctrl+Shift+S", host.is_open),
        Command(
            "caption",
            "Write a caption…",
            write_caption,
            "",
            host.is_open,
            tip="It stands above the maps, and a project keeps it.",
        ),
        Command("tables", "Choose the tables of turns and nodes…", add_tables, "", is_table),
        Command("exports", "E&xport…", lambda: host.commands.browse("Export", "export-"), "", host.is_open),
    )
    _add_exports(host)
    for name, title in SAMPLES.items():
        location = PREFIX + name
        tip = lesson.caption if (lesson := lesson_of(location)) else ""
        host.commands.add(Command(location, f"Sample: {title}", partial(open_sample, location), tip=tip))


def _generate(nodes: int, seed: int, ban_share: float, progress: Progress) -> Graph:
    from explorer.graph.synthetic.generator import (
        generate,  # SciPy would add a third of a second to every start
    )

    return generate(nodes, seed, ban_share, progress)


def _add_exports(host: Host) -> None:
    pictures = PictureExports(host.window, host.files, host.scenes, host.camera)
    data = DataExports(host.window, host.files, host.panes, host.searches)

    def is_on_earth() -> bool:
        return host.is_open() and host.panes.graph.lonlat

    host.commands.add(
        Command(
            "export-view",
            "&Export a picture…",
            pictures.view,
            "Ctrl+E",
            host.is_open,
            tip="The view as PNG, SVG or PDF.",
        ),
        Command(
            "export-slides",
            "Export slides…",
            pictures.slides,
            "",
            host.is_open,
            tip="At any size, or one page a step.",
        ),
        Command("export-replay", "Export the replay as an animation…", pictures.replay, "", host.has_answer),
        Command(
            "export-route",
            "Export the route as GeoJSON or GPX…",
            data.route,
            "",
            lambda: host.has_answer() and is_on_earth(),
        ),
        Command(
            "export-graph",
            "Export the graph as GPR, GraphML, tables or GeoJSON…",
            data.graph,
            "",
            host.is_open,
        ),
        Command("export-osmnx", "Export GraphML for OSMnx…", data.for_osmnx, "", is_on_earth),
        Command(
            "export-plain",
            "Export as plain Appendix C…",
            data.plain,
            enabled=host.is_open,
            tip="GPR with only the syntax of the thesis, for other programs.",
        ),
    )
    for method, title in (("node-splitting", "split graph"), ("edge-graph", "edge graph")):
        export = partial(data.working_graph, method)
        host.commands.add(
            Command(f"export-{method}", f"Export the {title} as GraphML…", export, "", host.is_open)
        )
