"""Asking where to open, save and export, and guarding unsaved edits."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from explorer.formats.files import is_osm, stem
from explorer.formats.output import file_type
from explorer.formats.samples import path_of
from explorer.formats.saving import loss_in_replacing, write_graph
from explorer.graph.source.profile import Profile
from explorer.model.document.open_document import OpenDocument
from explorer.model.lanes import EXPORT
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.storage import Storage
from explorer.support.atomic import check_output
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress
from explorer.ui.host.part_dialog import PartDialog
from explorer.ui.host.settings import Settings
from explorer.ui.map.camera import Camera
from explorer.ui.widgets import dialogs

_LARGE_EXTRACT_BYTES = 100_000_000
_ENDINGS = (
    "*.gprproj *.gpr *.osm *.pbf *.o5m *.opl *.json *.graphml *.gr *.xml "
    "*.csv *.tsv *.geojson *.gpkg *.shp *.gz *.bz2 *.xz"
)
_READABLE = f"Graphs and projects ({_ENDINGS} {_ENDINGS.upper()});;All files (*)"
_Button = QMessageBox.StandardButton


class Files:
    def __init__(
        self,
        window: QWidget,
        settings: Settings,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        storage: Storage,
        camera: Camera,
    ) -> None:
        self._window = window
        self._settings = settings
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._storage = storage
        self._camera = camera
        self._chosen_folder: Path | None = None  # where the user last wrote to, since opening this graph
        document.opened.connect(self._remember)
        document.saved.connect(self._remember)

    def _remember(self) -> None:
        self._chosen_folder = None
        if path := self._document.current.path:
            self._settings.add_recent(path)

    @property
    def folder(self) -> Path:
        """Where the dialogs begin."""
        return Path(recent[0]).parent if (recent := self._settings.recent()) else Path.cwd()

    def unless_edits_are_lost(self, act: Callable[[], None]) -> None:
        if not self._document.modified:
            act()
            return
        choices = _Button.Save | _Button.Discard | _Button.Cancel
        choice = dialogs.ask(self._window, f"Save your edits to “{self._document.current.title}”?", choices)
        if choice == _Button.Save:
            self.save(self._document.current.needs_project, lambda: self.unless_edits_are_lost(act))
        elif choice == _Button.Discard:
            act()

    def open(self, location: str = "") -> None:
        if not location:
            location, _ = QFileDialog.getOpenFileName(
                self._window, "Open a graph", str(self.folder), _READABLE
            )
        if location and (profile := self._ask_how_much(location)):
            self.unless_edits_are_lost(lambda: self._storage.open(location, profile=profile))

    def _ask_how_much(self, location: str) -> Profile | None:
        if (
            not (os.path.isfile(location) and is_osm(location))
            or os.path.getsize(location) < _LARGE_EXTRACT_BYTES
        ):
            return Profile()
        dialog = PartDialog(self._window, Path(location), self._camera.box_in_view())
        profile = dialog.profile if dialog.exec() else None
        dialog.deleteLater()
        return profile

    def _ask_for_path(self, title: str, kinds: dict[str, str], tag: str = "") -> str:
        """`kinds` gives a description for each ending. A name with none of them gets the chosen one."""
        filters = {f"{name} (*{ending})": ending for ending, name in kinds.items()}
        offered = (self._chosen_folder or self.folder) / (
            (stem(self._document.current.location) or "network") + tag + next(iter(kinds))
        )
        path, chosen = QFileDialog.getSaveFileName(self._window, title, str(offered), ";;".join(filters))
        if path:
            self._chosen_folder = Path(path).parent
        if not path or file_type(path) in kinds:
            return path
        path += filters.get(chosen, next(iter(kinds)))
        return path if not Path(path).exists() or dialogs.confirm(self._window, f"Replace {path}?") else ""

    def locate(self, missing: str) -> str:
        """Asks where a file is now, and returns its path; nothing if the user gives up."""
        title = f"Locate {Path(missing).name}"
        return QFileDialog.getOpenFileName(self._window, title, str(self.folder), _READABLE)[0]

    def save(self, choose: bool = False, then: Callable[[], None] = lambda: None) -> None:
        """An imported file is never rewritten: its work goes into a project."""
        document = self._document.current
        save, graph = self._storage.saver(), self._panes.graph

        def export(path: str, progress: Progress) -> str:
            write_graph(graph, path, progress)
            return "It holds the graph that is shown; only a project keeps all your work."

        def saved() -> None:
            if document.needs_project:
                text = "The graph is saved. Only a project can keep a caption, or edits that do not fit."
                self._messages.post(Message(text, offers=(("Save a project…", partial(self.save, True)),)))
            then()

        def saved_as() -> None:
            self._messages.tell(f"Saved as {path}.")
            saved()

        if document.save_path and not choose:
            save(document.save_path, saved)
            return
        kinds = {".gprproj": "Project", ".gpr": "GPR graph", ".graphml": "GraphML"}
        if document.saves_as_gpr and not document.needs_project:
            kinds = {".gpr": kinds.pop(".gpr"), **kinds}
        path = self._ask_for_path("Save as", kinds)
        if file_type(path) == ".gprproj" or (file_type(path) == ".gpr" and document.saves_as_gpr):
            save(path, saved_as)
        elif path:
            self._write(path, export, [])

    def export(
        self, title: str, kinds: dict[str, str], write: Callable[[str, Progress], str | None], tag: str = ""
    ) -> None:
        """Asks for a path, and has a worker write it. `write` may return a remark for the user."""
        document = self._document.current
        inputs = [path_of(each) for each in (document.location, document.version.source.location) if each]
        if path := self._ask_for_path(title, kinds, tag):
            self._write(path, write, inputs)

    def _write(self, path: str, write: Callable[[str, Progress], str | None], inputs: list[Path]) -> None:
        def work(progress: Progress) -> str | None:
            check_output(path, inputs)
            return write(path, progress)

        def done(remark: str | None) -> None:
            self._messages.tell(f"Exported to {path}. {remark or ''}".strip())

        def cancelled() -> None:
            self._messages.tell(f"The export was cancelled, and {path} was not written.")

        loss = loss_in_replacing(path)
        if not loss or dialogs.confirm(self._window, f"{loss}. Replace it all the same?"):
            self._jobs.submit(EXPORT, "Exporting", work, done, None, cancelled)
