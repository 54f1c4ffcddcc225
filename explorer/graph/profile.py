"""The choices that turn an OpenStreetMap extract into one graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from explorer.support.errors import InputError, printable, require_choice

COSTS = ("time", "length", "drive")
VEHICLES = ("car", "truck", "bus", "bicycle")

Box = tuple[float, float, float, float]  # west, south, east, north; west > east crosses the date line


@dataclass(frozen=True)
class Profile:
    """Who drives, when, and what counts as cost. Make one from a user's input with `Profile.of`."""

    cost: str | None = None  # None is the format's own, which for OSM is "time"
    vehicle: str = "car"
    at: datetime | None = None  # on the local wall clock
    left_hand: bool = False  # traffic keeps left, even if the extract's roundabouts do not show that
    bbox: Box | None = None

    @classmethod
    def of(
        cls,
        cost: str | None = None,
        vehicle: str | None = None,
        at: str | datetime | None = None,
        left_hand: bool = False,
        bbox: str | Sequence[float] | None = None,
    ) -> "Profile":
        """A profile from a user's input. Raises InputError for whatever is not a valid choice."""
        if cost is not None:
            require_choice("cost", cost, COSTS)
        if vehicle is not None:
            require_choice("vehicle", vehicle, VEHICLES)
        return cls(cost, vehicle or "car", _moment(at), bool(left_hand), _box(bbox))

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
        }
        return {name: value for name, value in chosen.items() if value}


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
