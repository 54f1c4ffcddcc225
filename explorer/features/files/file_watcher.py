"""Notices when the open file may have changed on disk."""

import os

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from explorer.features.files.logic.file_watch import FileWatch
from explorer.model.document.open_document import OpenDocument

_QUIET_MS = 300  # an editor may save in several steps


class FileWatcher(QObject):
    def __init__(self, window: QWidget, document: OpenDocument, watch: FileWatch) -> None:
        super().__init__(window)
        self._document = document
        self._watch = watch
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.timeout.connect(self._look)
        self._system = QFileSystemWatcher(self)
        self._system.fileChanged.connect(self._look_when_quiet)
        self._system.directoryChanged.connect(self._look_soon)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.focusWindowChanged.connect(self._look_soon)  # network drives send no word
        document.saved.connect(self._follow_path)
        document.opened.connect(self._follow_path)
        document.opened.connect(self._look_soon)  # it may have changed while it was read

    def _look_when_quiet(self) -> None:
        self._quiet.start()

    def _look_soon(self) -> None:
        if not self._quiet.isActive():  # a busy neighbour must not put the look off for ever
            self._quiet.start()

    def _look(self) -> None:
        self._follow_path()
        self._watch.check()

    def _follow_path(self) -> None:
        """Watches the folder too: most programs save by putting a new file in the old one's place."""
        if watched := [*self._system.files(), *self._system.directories()]:
            self._system.removePaths(watched)
        if self._document.is_open and self._document.current.stamp is not None:
            path = os.path.realpath(self._document.current.path)
            for each in filter(os.path.exists, (path, os.path.dirname(path))):
                self._system.addPath(each)
