"""What the window remembers from one start to the next.

Version 1 has `recent`, `theme`, `geometry` and `layout`, and no `version`. Version 2 adds `last`: JSON
with the file, pins, panes, camera and layers. A later release must still read both.
"""

import json
from dataclasses import dataclass, field

from PySide6.QtCore import QByteArray, QSettings

from explorer.engine.catalogue import Options
from explorer.model.session import MOST_PANES
from explorer.model.setup import Setup
from explorer.support.folders import state_folder

_VERSION = 2
_RECENT_FILES = 10


@dataclass(frozen=True)
class LastView:
    location: str
    cost: str | None
    setup: Setup
    camera: tuple[float, ...]
    layers: dict[str, bool] = field(default_factory=dict)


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

    def last_view(self) -> LastView | None:
        try:
            last = json.loads(self.text("last"))
            panes = tuple(Options(**pane["options"]).checked() for pane in last["panes"][:MOST_PANES])
            setup = Setup(tuple(map(str, last["sources"])), tuple(map(str, last["targets"])), panes)
            layers = {str(name): bool(shown) for name, shown in last["layers"].items()}
            camera = tuple(map(float, last["camera"]))
            return LastView(str(last["location"]), last["profile"].get("cost"), setup, camera, layers)
        except (ValueError, LookupError, TypeError, AttributeError):
            return None

    def store_last_view(self, view: LastView) -> None:
        last = {
            "location": view.location,
            "profile": {"cost": view.cost} if view.cost else {},
            "sources": view.setup.sources,
            "targets": view.setup.targets,
            "panes": [{"options": options._asdict()} for options in view.setup.panes],
            "camera": view.camera,
            "layers": view.layers,
        }
        self.store("last", json.dumps(last))
