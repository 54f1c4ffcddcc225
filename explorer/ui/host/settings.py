"""What the window remembers from one start to the next.

Version 1 has `recent`, `theme`, `geometry` and `layout`, and no `version`. Version 2 adds `last`: JSON with
the file, pins, panes, camera and layers. Version 3 adds the workspace to that. Since version 4 it is a
project, which `app/resume.py` reads and writes. A later release must still read them all.
"""

from PySide6.QtCore import QByteArray, QSettings

from explorer.support.folders import state_folder

_VERSION = 4
_RECENT_FILES = 10


class Settings:
    """Anything damaged or unknown in the file counts as not set."""

    def __init__(self) -> None:
        self._stored = QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)

    def text(self, key: str, otherwise: str = "") -> str:
        stored = self._stored.value(key)
        return stored if isinstance(stored, str) else otherwise

    def data(self, key: str) -> QByteArray:
        stored = self._stored.value(key)
        return stored if isinstance(stored, QByteArray) else QByteArray()

    def store(self, key: str, value: object) -> None:
        self._stored.setValue("version", _VERSION)
        self._stored.setValue(key, value)
        self._stored.sync()

    def recent(self) -> list[str]:
        stored = self._stored.value("recent", [])
        if isinstance(stored, str):
            return [stored]
        return list(map(str, stored)) if isinstance(stored, list) else []

    def add_recent(self, path: str) -> None:
        self.store("recent", list(dict.fromkeys([path, *self.recent()]))[:_RECENT_FILES])
