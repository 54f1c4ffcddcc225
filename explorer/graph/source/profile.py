"""The choices that turn a file, such as an OpenStreetMap extract, into one graph."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from explorer.support.errors import InputError, printable, require_choice

COSTS = ("time", "length", "drive")
VEHICLES = ("car", "truck", "bus", "bicycle")

Box = tuple[float, float, float, float]  # west, south, east, north; west > east crosses the date line


class TableChoices(NamedTuple):
    """How to read a table of edges."""

    turns: str | None = None  # an absolute path; empty for no turns, and None for those beside the edges
    nodes: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # parts such as "source", each with its heading
    crs: str = ""


@dataclass(frozen=True)
class Profile:
    """Who drives, when, and what counts as cost. Make one from a user's input with `Profile.of`."""

    cost: str | None = None  # None is the format's own, which for OSM is "time". In a table, any column
    vehicle: str = "car"
    at: datetime | None = None  # on the local wall clock
    left_hand: bool = False  # traffic keeps left, even if the extract's roundabouts do not show that
    bbox: Box | None = None
    tables: TableChoices = field(default_factory=TableChoices)

    @classmethod
    def of(
        cls,
        cost: str | None = None,
        vehicle: str | None = None,
        at: str | datetime | None = None,
        left_hand: bool = False,
        bbox: str | Sequence[float] | None = None,
        turns: str | os.PathLike | None = None,
        nodes: str | os.PathLike | None = None,
        columns: Mapping[str, str] | None = None,
        crs: object = None,
    ) -> "Profile":
        """A profile from a user's input. Raises InputError for whatever is not a valid choice."""
        if cost is not None and not (isinstance(cost, str) and cost):  # the reader knows which there are
            require_choice("cost", cost, COSTS)
        if vehicle is not None:
            require_choice("vehicle", vehicle, VEHICLES)
        tables = TableChoices(_path("turns", turns), _path("nodes", nodes), _columns(columns), str(crs or ""))
        return cls(cost, vehicle or "car", _moment(at), bool(left_hand), _box(bbox), tables)

    @property
    def needs_osm(self) -> bool:
        """Whether it asks for something that only an OSM file can give."""
        return self.cost == "drive" or self != Profile(self.cost)

    def settings(self) -> dict[str, Any]:
        """What differs from the defaults, as JSON values. `Profile.of(**settings)` gives it back."""
        chosen = {
            "cost": self.cost,
            "vehicle": self.vehicle if self.vehicle != "car" else None,
            "at": self.at and self.at.isoformat(" ", "seconds").removesuffix(":00"),
            "left_hand": self.left_hand,
            "bbox": self.bbox and list(self.bbox),
            "columns": dict(self.tables.columns),
            "crs": self.tables.crs,
        }
        files = {"turns": self.tables.turns, "nodes": self.tables.nodes}
        given = {name: path for name, path in files.items() if path is not None}
        return {name: value for name, value in chosen.items() if value} | given


def _path(kind: str, path: object) -> str | None:
    if path is not None and not isinstance(path, str | os.PathLike):
        raise InputError(f"the {kind} must be a file's name; for tables in memory, use from_edges")
    return None if path is None else os.path.abspath(path) if path else ""


def _columns(columns: object) -> tuple[tuple[str, str], ...]:
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError('the columns are a mapping, such as {"source": "start"}')
    return tuple(sorted((str(part), str(heading or "")) for part, heading in (columns or {}).items()))


def _moment(at: str | datetime | None) -> datetime | None:
    if at is None:
        return None
    try:
        moment = at if isinstance(at, datetime) else datetime.fromisoformat(str(at).strip())
    except ValueError:
        moment = None
    if moment is None or (not isinstance(at, datetime) and ":" not in str(at)):
        raise InputError(f"'{printable(str(at))}' is not a day and a time, such as '2026-03-02 08:00'")
    return moment.replace(tzinfo=None, microsecond=0)


def _box(bbox: str | Sequence[float] | None) -> Box | None:
    if bbox is None:
        return None
    shown = printable(str(bbox))
    try:
        west, south, east, north = map(float, bbox.split(",") if isinstance(bbox, str) else bbox)
    except (TypeError, ValueError):
        raise InputError(f"the box '{shown}' is not four numbers: west,south,east,north") from None
    if not (abs(west) <= 180 and abs(east) <= 180 and west != east and -90 <= south < north <= 90):
        raise InputError(f"the box '{shown}' is empty or off the globe; give west,south,east,north")
    return west, south, east, north
