"""Opening, saving and exporting: the dialogs, the recent files, and the guard on unsaved edits."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from explorer.engine.catalogue import Options
from explorer.features.compare.logic.comparison import as_csv, compare
from explorer.features.files.logic.reports import track_of, write_working_graph
from explorer.formats.files import file_type, is_osm, stem, write_graph, write_pieces
from explorer.formats.gpr.writer import reduced_to_plain, write_plain
from explorer.formats.routes import write_tracks
from explorer.formats.samples import path_of
from explorer.graph.profile import Profile
from explorer.model.document.document import Document, document_of
from explorer.model.lanes import EXPORT
from explorer.model.messages import Change, Message
from explorer.support.atomic import check_output, write_text
from explorer.support.progress import Progress
from explorer.support.text import plural
from explorer.ui.host.part_dialog import PartDialog, box_in_view
from explorer.ui.host.settings import Settings
from explorer.ui.stage import Stage
from explorer.ui.widgets.dialogs import ask, ask_for_network

_LARGE_EXTRACT_BYTES = 100_000_000
_ENDINGS = "*.gpr *.osm *.pbf *.o5m *.opl *.json *.graphml *.gr *.xml *.gz *.bz2 *.xz"
_READABLE = f"Graphs ({_ENDINGS} {_ENDINGS.upper()});;All files (*)"
_FOR_EXCEL = "\ufeff"  # without a byte-order mark, it misreads all but ASCII
_Button = QMessageBox.StandardButton


class Files:
    def __init__(self, window: QWidget, stage: Stage, settings: Settings) -> None:
        self._window = window
        self._stage = stage
        self._session = stage.session
        self._settings = settings
        stage.session.listen(Change.DOCUMENT | Change.SAVED, self._remember)

    def recent(self) -> list[str]:
        return self._settings.recent()

    def _remember(self) -> None:
        if path := self._session.opened.path:
            self._settings.add_recent(path)

    def _folder(self) -> Path:
        return Path(recent[0]).parent if (recent := self.recent()) else Path.cwd()

    def unless_edits_are_lost(self, act: Callable[[], None]) -> None:
        document = self._session.document
        if document is None or not document.modified:
            act()
            return
        choices = _Button.Save | _Button.Discard | _Button.Cancel
        choice = ask(self._window, f"Save your edits to “{document.title}”?", choices)
        if choice == _Button.Save:
            self._save(document, then=lambda: self.unless_edits_are_lost(act))
        elif choice == _Button.Discard:
            act()

    def open(self, location: str = "") -> None:
        location = (
            location
            or QFileDialog.getOpenFileName(self._window, "Open a graph", str(self._folder()), _READABLE)[0]
        )
        if location and (profile := self._ask_how_much(location)):
            self.unless_edits_are_lost(lambda: self._session.storage.open(location, profile=profile))

    def _ask_how_much(self, location: str) -> Profile | None:
        if not is_osm(location) or os.path.getsize(path_of(location)) < _LARGE_EXTRACT_BYTES:
            return Profile()
        dialog = PartDialog(self._window, Path(location), box_in_view(self._stage))
        profile = dialog.profile if dialog.exec() else None
        dialog.deleteLater()
        return profile

    def reload(self) -> None:
        document = self._session.opened
        question = f"Reload “{document.title}” and lose your edits?"
        agreed = (
            not document.modified or ask(self._window, question, _Button.Yes | _Button.Cancel) == _Button.Yes
        )
        if agreed and self._session.document is document:
            self._session.watch.reload()

    def generate(self) -> None:
        if recipe := ask_for_network(self._window):

            def make(progress: Progress) -> Document:
                from explorer.graph.generator import generate  # its geometry libraries are slow to load

                return document_of(generate(*recipe, progress), "", progress)

            self.unless_edits_are_lost(lambda: self._session.storage.load(make))

    def _ask_for_path(self, title: str, kinds: dict[str, str], tag: str = "") -> str:
        """`kinds` gives a description for each ending. A name with none of them gets the chosen one."""
        document = self._session.opened
        filters = {f"{name} (*{ending})": ending for ending, name in kinds.items()}
        offered = self._folder() / ((stem(document.location) or "network") + tag + next(iter(kinds)))
        path, chosen = QFileDialog.getSaveFileName(self._window, title, str(offered), ";;".join(filters))
        if not path or file_type(path) in kinds:
            return path
        path += filters.get(chosen, next(iter(kinds)))
        replace_it = (
            not Path(path).exists()
            or ask(self._window, f"Replace {path}?", _Button.Yes | _Button.Cancel) == _Button.Yes
        )
        return path if replace_it else ""

    def save(self, choose: bool = False) -> None:
        self._save(self._session.opened, choose)

    def _save(
        self, document: Document, choose: bool = False, then: Callable[[], None] = lambda: None
    ) -> None:
        path = "" if choose else document.save_path
        if path := path or self._ask_for_path("Save as", {".gpr": "GPR graph", ".graphml": "GraphML"}):
            self._session.storage.save(document, path, then)

    def export(
        self, title: str, kinds: dict[str, str], write: Callable[[str, Progress], str | None], tag: str = ""
    ) -> None:
        """`write` may return a remark for the user."""

        def done(remark: str | None) -> None:
            self._session.on_message(Message(f"Exported to {path}. {remark or ''}".strip()))

        def cancelled() -> None:
            self._session.on_message(Message(f"The export was cancelled, and {path} was not written."))

        def work(progress: Progress) -> str | None:
            check_output(path, inputs)
            return write(path, progress)

        inputs = [self._session.opened.location]
        if path := self._ask_for_path(title, kinds, tag):
            self._session.jobs.submit(EXPORT, "Exporting", work, done, None, cancelled)

    def export_for_osmnx(self) -> None:
        graph = self._session.opened.graph
        write = partial(write_graph, graph, osmnx=True)
        self.export("Export for OSMnx", {".graphml": "GraphML"}, write, "-osmnx")

    def export_route(self) -> None:
        if answer := self._session.answer:

            def write(path: str, _: Progress) -> None:
                tracks = [track_of(run.engine, run.result, answer.trip) for run in answer.runs]
                write_tracks(answer.graph, tracks, path)

            self.export("Export the route", {".geojson": "GeoJSON", ".gpx": "GPX"}, write)

    def export_table(self) -> None:
        if (answer := self._session.answer) and (engines := self._session.engines):
            shown = [run.options for run in answer.runs if run.graph is engines.graph]
            self.export(
                "Export the table",
                {".csv": "CSV"},
                lambda path, progress: write_text(
                    path, _FOR_EXCEL + as_csv(compare(engines, answer.trip, shown, progress))
                ),
            )

    def export_plain(self) -> None:
        graph = self._session.opened.graph
        long = int((graph.bans.lengths > 2).sum())
        question = f"Appendix C cannot say this graph's {plural(long, 'long ban')}. Export without?"
        if long and ask(self._window, question, _Button.Yes | _Button.Cancel) != _Button.Yes:
            return

        def write(path: str, progress: Progress) -> str:
            plain, notes = reduced_to_plain(graph, drop_long_bans=True)
            write_pieces(path, write_plain(plain, progress))
            return " ".join(notes)

        self.export("Export as plain Appendix C", {".gpr": "GPR graph"}, write, "-plain")

    def export_working_graph(self, method: str) -> None:
        if document := self._session.document:
            graph = document.graph
            self.export(
                "Export the working graph",
                {".graphml": "GraphML"},
                lambda path, progress: write_working_graph(graph, Options(method), path, progress),
                f"-{method}",
            )
