"""What the window remembers from one start to the next.

Version 1 has `recent`, `theme`, `geometry` and `layout`, and no `version`. Version 2 adds `last`: JSON
with the file, pins, panes, camera and layers. A later release must still read both.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QByteArray, QSettings

from explorer.engine.catalogue import Options
from explorer.engine.trip import Place
from explorer.graph.profile import Profile
from explorer.model.document.setup import Setup
from explorer.model.workspace.session import MOST_PANES
from explorer.support.folders import state_folder

_VERSION = 2
_RECENT_FILES = 10
_ROLES = ("sources", "targets", "stops")


@dataclass(frozen=True)
class LastView:
    location: str
    profile: Profile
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
            panes = last["panes"][:MOST_PANES]
            setup = Setup(
                **{role: tuple(map(_place, last[role])) for role in _ROLES},
                panes=tuple(Options(**pane["options"]).checked() for pane in panes),
                profiles=tuple(Profile.of(**pane["profile"]) for pane in panes)
                if panes[0]["profile"]
                else (),
                working=tuple(at for at, pane in enumerate(panes) if pane.get("working")),
            )
            layers = {str(name): bool(shown) for name, shown in last["layers"].items()}
            camera = tuple(map(float, last["camera"]))
            return LastView(str(last["location"]), Profile.of(**last["profile"]), setup, camera, layers)
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
            return None

    def store_last_view(self, view: LastView) -> None:
        setup = view.setup
        panes = [
            {
                "options": options._asdict(),
                "profile": setup.profiles[at].settings() if setup.profiles else None,
                "working": at in setup.working,
            }
            for at, options in enumerate(setup.panes)
        ]
        last = {
            "location": view.location,
            "profile": view.profile.settings(),
            **{role: list(map(_stored_place, getattr(setup, role))) for role in _ROLES},
            "panes": panes,
            "camera": view.camera,
            "layers": view.layers,
        }
        self.store("last", json.dumps(last))


def _stored_place(place: Place | str) -> str | dict[str, Any]:
    """Its name; or its fields, if it has coordinates to fall back on."""
    return str(place) if isinstance(place, str) or place.point is None else place._asdict()


def _place(stored: Any) -> Place | str:
    if isinstance(stored, str):
        return stored
    node, edge = (None if stored[name] is None else int(stored[name]) for name in ("node", "edge"))
    x, y = map(float, stored["point"])
    fraction = float(stored["fraction"])
    if not 0 <= fraction <= 1:
        raise ValueError(fraction)
    return Place(node, edge, fraction, bool(stored["either_way"]), (x, y))
