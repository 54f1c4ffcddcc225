"""File → Download a place."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QLineEdit, QWidget

from explorer.features.files.box_picker import BoxPicker
from explorer.features.files.logic import overpass
from explorer.features.files.logic.nominatim import FoundPlace, Nominatim
from explorer.graph.source.profile import Box
from explorer.graph.source.report import OSM_CREDIT
from explorer.model.messages import Messages
from explorer.support.jobs import Jobs, Lane
from explorer.support.text import number
from explorer.ui.host.files import Files
from explorer.ui.online.services import ServicesDialog, chosen_services
from explorer.ui.widgets import dialogs
from explorer.ui.widgets.basics import box, button, set_flag, text_label
from explorer.ui.widgets.table import Table

DOWNLOAD = Lane("download", queues=True, outlives_graph=True)
_SEARCH = Lane("nominatim", outlives_graph=True)
_VIEW = "The current view"
_nominatim = Nominatim()


class DownloadDialog(QDialog):
    def __init__(
        self, parent: QWidget, jobs: Jobs, messages: Messages, files: Files, in_view: Box | None
    ) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._messages = messages
        self._files = files
        self._view = [FoundPlace(_VIEW, "", in_view)] if in_view else []
        self._matches: list[FoundPlace] = []
        self.setWindowTitle("Download a place")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(640, 480)
        self._lay_out()
        self.finished.connect(lambda _: self._jobs.cancel(_SEARCH))
        self._list([])

    def _lay_out(self) -> None:
        self.name = QLineEdit(placeholderText="A town or a district")
        self.name.setAccessibleName("Place")
        self.name.returnPressed.connect(self._search)
        self.places = Table("Places", ("Place", "Kind", "km²"), numeric=(2,))
        self.places.selected.connect(lambda _: self._show_place())
        self.area = BoxPicker()
        self.area.changed.connect(self._judge)
        self.buildings = QCheckBox("With &buildings")
        self.buildings.toggled.connect(lambda _: self._judge())
        self.remark = text_label(wraps=True)
        self.remark.setMinimumHeight(2 * self.fontMetrics().height())
        self.start = button("Download…", self._download)
        search = button("Search", self._search)
        addresses = button("Addresses…", lambda: ServicesDialog(self).open())
        cancel = button("Cancel", self.reject)
        for each in (self.start, search, addresses, cancel):
            each.setAutoDefault(False)
        rows = (
            box(self.name, search),
            self.places,
            self.area,
            self.remark,
            box(self.buildings, None, text_label(f"Search and data {OSM_CREDIT}", "muted")),
            box(addresses, None, cancel, self.start),
        )
        self.setLayout(box(*rows, down=True, margin=12, spacing=8))

    def _search(self) -> None:
        if text := self.name.text().strip():
            languages = QLocale.system().uiLanguages()
            work = partial(_nominatim.search, chosen_services().nominatim, text, languages=languages)
            self._jobs.submit(_SEARCH, "", work, self._found, partial(self._say, is_error=True))
            self._say("Searching…")

    def _found(self, matches: list[FoundPlace]) -> None:
        self._list(matches)
        if not matches:
            self._say("No place has that name.")

    def _list(self, matches: list[FoundPlace]) -> None:
        self._matches = [*matches, *self._view]
        sizes = (_rounded(overpass.DownloadArea(match.box).km2) for match in self._matches)
        self.places.show_rows([(*match[:2], size) for match, size in zip(self._matches, sizes, strict=True)])
        self.places.select_row(0)
        self._show_place()

    def _place(self) -> FoundPlace | None:
        row = self.places.current_row()
        return self._matches[row] if row >= 0 else None

    def _show_place(self) -> None:
        self.area.show_place(self._place())

    def _order(self) -> overpass.DownloadArea | None:
        return overpass.DownloadArea(self.area.box, self.buildings.isChecked()) if self._place() else None

    def _judge(self) -> None:
        order = self._order()
        objection = order.objection() if order else ""
        if self._jobs.busy(DOWNLOAD):
            objection = "Another download is still running."
        self.start.setEnabled(order is not None and not objection)
        self._say(
            objection or (self._offer(order) if order else "Type a name, and press Enter."), bool(objection)
        )

    def _offer(self, order: overpass.DownloadArea) -> str:
        why = "The place's box is too large, so this one lies round its centre. " * self.area.is_stand_in
        size = " × ".join(map(_rounded, order.sides_km))
        return f"{why}The roads, restrictions and background of these {size} km go into a file that you keep."

    def _say(self, text: str, is_error: bool = False) -> None:
        self.remark.setText(text)
        self.remark.setProperty("tone", "error" if is_error else "muted")
        set_flag(self.remark, "is_error", is_error)  # makes the style sheet look again

    def _download(self) -> None:
        order, place = self._order(), self._place()
        if order and place and (path := self._ask_for_path(place.name)):
            self._start(order, path)
            self.accept()

    def _ask_for_path(self, place: str) -> str:
        name = "" if place == _VIEW else re.sub(r"\W+", "-", place.split(",")[0].lower()).strip("-")
        offered = self._files.folder / f"{name[:60] or 'download'}.osm.gz"
        path = QFileDialog.getSaveFileName(self, "Keep as", str(offered), "OpenStreetMap (*.osm.gz *.osm)")[0]
        if not path or path.lower().endswith((".osm", ".osm.gz")):
            return path
        path += ".osm.gz"
        return path if not Path(path).exists() or dialogs.confirm(self, f"Replace {path}?") else ""

    def _start(self, order: overpass.DownloadArea, path: str) -> None:
        """The dialog closes, and the download goes on."""
        files, messages = self._files, self._messages
        self._jobs.submit(
            DOWNLOAD,
            "Downloading",
            partial(overpass.download, chosen_services().overpass, order, path),
            lambda _: files.open(path),
            cancelled=lambda: messages.tell(f"The download was cancelled, and {path} was not written."),
        )


def _rounded(size: float) -> str:
    return number(round(size, 1 if size < 10 else 0))
