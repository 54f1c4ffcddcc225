"""Tells the session's watch when the open file may have changed."""

import os
from collections.abc import Callable

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer

from explorer.model.messages import Change
from explorer.ui.stage import Stage

_QUIET_MS = 300  # an editor may save in several steps


class FileWatcher(QObject):
    def __init__(self, parent: QObject, stage: Stage) -> None:
        super().__init__(parent)
        self._stage = stage
        self._session = stage.session
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.timeout.connect(self.look)
        self._system = QFileSystemWatcher(self)
        self._system.fileChanged.connect(lambda _: self._quiet.start())
        self._system.directoryChanged.connect(self._folder_changed)
        self._session.watch.keep_view = self._keep_view
        self._session.listen(Change.DOCUMENT | Change.SAVED, self._follow)
        self._session.listen(Change.DOCUMENT, self._quiet.start)  # it may have changed while it was read

    def look(self) -> None:
        """Also for when the window comes to the front, since network drives send no word."""
        self._follow()
        self._session.watch.check()

    def _folder_changed(self) -> None:
        if not self._quiet.isActive():  # a busy neighbour must not put the look off for ever
            self._quiet.start()

    def _follow(self) -> None:
        """The folder too: most programs save by putting a new file in the old one's place."""
        if watched := [*self._system.files(), *self._system.directories()]:
            self._system.removePaths(watched)
        if (document := self._session.document) and document.stamp is not None:
            path = os.path.realpath(document.path)
            for each in filter(os.path.exists, (path, os.path.dirname(path))):
                self._system.addPath(each)

    def _keep_view(self) -> Callable[[], None]:
        stage = self._stage
        camera = stage.camera.state()
        tool = stage.focus.look.tool
        view = stage.focus.look.view

        def restore() -> None:
            stage.camera.restore(camera)
            stage.focus.set(tool=tool, view=view)

        return restore
