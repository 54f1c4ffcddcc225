"""What OpenStreetMap's tags mean for a car."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from explorer.graph.graph import ROAD_CLASSES

Tags = Mapping[str, str]

_SPEEDS = {
    "motorway": 90,
    "motorway_link": 45,
    "trunk": 85,
    "trunk_link": 40,
    "primary": 65,
    "primary_link": 30,
    "secondary": 55,
    "secondary_link": 25,
    "tertiary": 40,
    "tertiary_link": 20,
    "unclassified": 25,
    "residential": 25,
    "road": 25,
    "service": 15,
    "living_street": 10,
}
_PATH_SPEED = 10
_VEHICLES = ("motorcar", "motor_vehicle", "vehicle")
_ACCESS_KEYS = (*_VEHICLES, "access")
_CLOSED = {"no", "private", "permit", "delivery", "agricultural", "forestry", "emergency"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_PASSABLE = {*_GATES, "toll_booth", "cattle_grid", "entrance", "no"}
_NAMED_SPEEDS = {"none": 130.0, "walk": 6.0}
_ZONE_SPEEDS = {"urban": 50.0, "rural": 90.0}
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
NOT_A_ROAD = "not for cars"


class Road(NamedTuple):
    forward: float  # km/h along the way; 0 where a car may not go
    backward: float


def road_class(highway: str) -> int:
    kind = highway.removesuffix("_link")
    if kind in ROAD_CLASSES:
        return ROAD_CLASSES.index(kind)
    return ROAD_CLASSES.index("residential" if kind in _SPEEDS else "service")


def _first(tags: Tags, *keys: str) -> str | None:
    return next((tags[key].strip() for key in keys if key in tags), None)


def _parts(value: str) -> list[str]:
    return [part.strip() for part in value.split(";") if part.strip()]


def _admits(value: str) -> bool:
    return not value or any(part not in _CLOSED for part in _parts(value))


def _speed(text: str) -> float | None:
    speeds = []
    for part in _parts(text.lower()):
        measured = re.fullmatch(r"([0-9]{1,4}(?:\.[0-9]{1,4})?)\s*(|km/h|kmh|kph|mph|knots)", part)
        named = _NAMED_SPEEDS.get(part) or (
            _ZONE_SPEEDS.get(part.rpartition(":")[2]) if ":" in part else None
        )
        speeds.append(float(measured[1]) * _KMH[measured[2]] if measured else named)
    return min(filter(None, speeds), default=None)


def read_road(tags: Tags) -> Road | str:
    """The speeds on a way with a `highway` tag, or why no car drives there."""
    highway = tags["highway"].strip()
    if highway in ("construction", "proposed"):
        return f"highway={highway}"

    def access(direction: str, keys: tuple[str, ...]) -> str | None:
        return _first(tags, *(name for key in keys for name in (f"{key}:{direction}", key)))

    directions = ("forward", "backward")
    if highway in _SPEEDS:
        is_open = [_admits(access(direction, _ACCESS_KEYS) or "") for direction in directions]
    else:
        is_open = [_admits(access(direction, _VEHICLES[:2]) or "no") for direction in directions]
        if not any(is_open):
            return NOT_A_ROAD
    for key, value in (("area", "yes"), ("impassable", "yes"), ("service", "emergency_access")):
        if tags.get(key) == value:
            return f"{key}={value}"
    oneway = _first(tags, *(f"oneway:{vehicle}" for vehicle in _VEHICLES), "oneway")
    if oneway == "reversible":
        return "oneway=reversible"
    implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    if oneway in ("-1", "reverse"):
        is_open[0] = False
    elif oneway in ("yes", "true", "1") or (implied and oneway not in ("no", "false", "0")):
        is_open[1] = False
    if not any(is_open):
        return "closed to cars"
    usual = _speed(tags.get("maxspeed", "")) or _SPEEDS.get(highway, _PATH_SPEED)
    speeds = (_speed(tags.get(f"maxspeed:{direction}", "")) or usual for direction in directions)
    return Road(*(speed if allowed else 0.0 for speed, allowed in zip(speeds, is_open, strict=True)))


def barrier_blocks(tags: Tags) -> bool:
    if access := _first(tags, *_ACCESS_KEYS):
        return not _admits(access)
    barrier = tags["barrier"].strip()
    low_kerb = barrier == "kerb" and tags.get("kerb") in ("lowered", "flush", "no")
    rising_bollard = barrier == "bollard" and tags.get("bollard") == "rising"
    return tags.get("locked") == "yes" or not (barrier in _PASSABLE or low_kerb or rising_bollard)


class NotApplied(Exception):
    """Why a restriction relation gives no ban."""


def restriction_value(tags: Tags) -> str:
    """The `no_…` or `only_…` value that binds a car."""
    if tags["type"] != "restriction":
        raise NotApplied("it is for other vehicles")
    keys = [*(f"restriction:{vehicle}" for vehicle in _VEHICLES), "restriction"]
    value = _first(tags, *keys)
    if value is None:
        if any(f"{key}:conditional" in tags for key in keys):
            raise NotApplied("it is only conditional")
        others = any(key.startswith("restriction:") for key in tags)
        raise NotApplied("it is for other vehicles" if others else "it has no restriction value")
    if not value.startswith(("no_", "only_")) or value.endswith("_on_red"):
        raise NotApplied(f"its value '{value}' forbids no turn")
    if set(_parts(tags.get("except", ""))) & set(_VEHICLES):
        raise NotApplied("cars are excepted")
    return value


def has_old_time_limit(tags: Tags) -> bool:
    return any(key in tags for key in ("hour_on", "hour_off", "day_on", "day_off"))
