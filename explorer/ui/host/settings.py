"""What the window remembers from one start to the next.

Version 1 has `recent`, `theme`, `geometry` and `layout`, and no `version`. Version 2 adds `last`: JSON
with the file, pins, panes, camera and layers. Version 3 adds to that the `workspace`, the `active` row, and
for each of the `panes` whether it is `ticked`. A later release must still read them all.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QByteArray, QSettings

from explorer.engine.catalogue import Options
from explorer.engine.trip import Place
from explorer.graph.profile import Profile
from explorer.model.document.setup import MOST_PANES, Contestant, Setup, Workspace
from explorer.support.folders import state_folder

_VERSION = 3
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
            setup = _setup(last)
            layers = {str(name): bool(shown) for name, shown in last["layers"].items()}
            camera = tuple(map(float, last["camera"]))
            return LastView(str(last["location"]), Profile.of(**last["profile"]), setup, camera, layers)
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
            return None

    def store_last_view(self, view: LastView) -> None:
        setup = view.setup
        panes = [
            {
                "options": contestant.options._asdict(),
                "profile": contestant.profile.settings(),
                "working": contestant.shows_working_graph,
                "ticked": contestant.has_pane,
            }
            for contestant in setup.contestants
        ]
        last = {
            "location": view.location,
            "profile": view.profile.settings(),
            **{role: list(map(_stored_place, getattr(setup, role))) for role in _ROLES},
            "panes": panes,
            "active": setup.active_row,
            "workspace": setup.workspace,
            "camera": view.camera,
            "layers": view.layers,
        }
        self.store("last", json.dumps(last))


def _setup(last: dict[str, Any]) -> Setup:
    contestants = tuple(
        Contestant(
            Options(**pane["options"]).checked(),
            Profile.of(**pane["profile"] or {}),
            bool(pane.get("ticked", True)),
            bool(pane.get("working")),
        )
        for pane in last["panes"]
    )
    active_row = range(len(contestants)).index(last.get("active", 0))
    if not contestants[active_row].has_pane or sum(each.has_pane for each in contestants) > MOST_PANES:
        raise ValueError(contestants)
    workspace = Workspace(
        last.get("workspace", Workspace.COMPARE if len(contestants) > 1 else Workspace.ROUTE)
    )
    sources, targets, stops = (tuple(map(_place, last[role])) for role in _ROLES)
    return Setup(sources, targets, stops, contestants, active_row, workspace)


def _stored_place(place: Place | str) -> str | dict[str, Any]:
    """Returns its name; or its fields, if it has coordinates to fall back on."""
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
