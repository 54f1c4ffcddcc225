"""Opening graphs, and starting and ending the application."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from explorer.app.resume import resume
from explorer.features.files import feature
from explorer.features.files.file_watcher import FileWatcher
from explorer.features.files.logic import journal
from explorer.ui.online import services
from tests.ui.user.base import Base
from tests.ui.user.hands import NO_BUTTON, NO_MODIFIER


class Files(Base):
    def open(self, location):
        """A path, or a sample without its lesson."""
        self._host.files.open(str(location))
        self.wait()

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        self._window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, NO_BUTTON, NO_MODIFIER))
        self.wait()

    def generate(self, nodes):
        """The network that `generate(nodes, 1)` makes."""
        self._monkeypatch.setattr(feature, "ask_for_network", lambda _: (nodes, 1, 0.05))
        self.do("generate")

    def _recent_entries(self):
        menu = self._host.commands.submenus["recent"]
        menu.aboutToShow.emit()
        return menu.actions()

    @property
    def recent_files(self):
        return [action.text().replace("&&", "&") for action in self._recent_entries()]

    def open_recent(self, number):
        self._recent_entries()[number].trigger()
        self.wait()

    def write_caption(self, text):
        def fill_in():
            dialog = QApplication.activeModalWidget()
            dialog.setTextValue(text)
            dialog.accept()

        self.in_next_dialog(fill_in)
        self.do("caption")

    @property
    def location(self):
        """The path or the sample that is open."""
        return self._host.document.current.location

    @property
    def has_unsaved_edits(self):
        return self._window.isWindowModified()

    def check_the_disk(self):
        """Have the window look now whether its file has changed."""
        self._part(FileWatcher)._look()
        self.wait()

    @property
    def journals(self):
        """The paths of all crash journals."""
        return journal.journals()

    @property
    def services(self):
        """The stored addresses of the OpenStreetMap services."""
        return services.chosen_services()

    def use_services(self, addresses):
        services.choose_services(addresses)

    # Starting and ending

    def resume(self):
        resume(self._host)
        self.wait()

    @property
    def has_quit(self):
        return not self._window.isVisible()

    def quit(self):
        """Close the window, which may ask first."""
        self._window.close()
        self.wait()

    def crash(self):
        """End without a question, and leave the journal behind."""
        (path,) = self.journals
        for file in path.parent.glob(f"{path.stem}*.gpr*"):
            text = file.read_text().replace(path.stem, "crashed")
            file.with_name(file.name.replace(path.stem, "crashed")).write_text(text)
        self._close_unasked()

    def leave(self):
        """At the end of a test."""
        self._close_unasked()
        self._window.deleteLater()

    def _close_unasked(self):
        self._window._may_close = True
        self._window.close()
