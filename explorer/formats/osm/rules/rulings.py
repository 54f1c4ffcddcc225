"""Open, destination-only or closed, and what the value of an access tag says of that."""

from typing import NamedTuple

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import VISITORS, Situation, Tags, TagValue, value_of
from explorer.formats.osm.rules.vehicles import VEHICLE_KEYS, Vehicle
from explorer.graph.graph import CLOSED, DESTINATION, OPEN
from explorer.graph.source.mapped import Closure

YES = {"yes", "permissive", "designated", "dismount", "shared", "opposite", "opposite_lane"}
_DISCOURAGED = {"unknown", "use_sidepath"}  # destination-only, but they open no path
_NO = {"no", "agricultural", "forestry", "military", "official", "restricted"}
_NO |= {"emergency", "emergency_vehicle", "emergency_access"}
USERS = {*VEHICLE_KEYS, "taxi", "share_taxi", "minibus", "foot", "horse", "motorcycle", "moped", "hov"}
ACCESS_VALUES = YES | VISITORS | _DISCOURAGED | _NO | USERS


class Ruling(NamedTuple):
    access: int = OPEN
    cause: Closure | None = None  # why, if the access is not OPEN


def _words(said: TagValue) -> list[str]:
    words = measures.parts(said.value)
    is_for_one_mode = said.key.partition(":")[0] in ("bicycle", "bus", "psv")
    return ["designated" if word == "official" and is_for_one_mode else word for word in words]


def admits(said: TagValue | None, vehicle: Vehicle) -> bool:
    """Whether the tag lets the vehicle in expressly, at least to a destination."""
    return said is not None and any(word in YES | VISITORS or word in vehicle.keys for word in _words(said))


def by_access_tag(said: TagValue | None, vehicle: Vehicle) -> Ruling:
    """Returns the most lenient ruling of the tag's values. A word that we do not know leaves it open."""

    def access_by(word: str) -> int:
        if word in VISITORS or word in _DISCOURAGED:
            return DESTINATION
        return CLOSED if word in _NO or (word in USERS and word not in vehicle.keys) else OPEN

    if said is None or (access := min(map(access_by, _words(said)), default=OPEN)) == OPEN:
        return Ruling()
    words = f"closed to {vehicle.plural}" if access == CLOSED else "destination-only"
    return Ruling(access, closure("access", said, words))


def by_opening_hours(tags: Tags, situation: Situation) -> Ruling:
    hours = value_of(tags, "opening_hours")
    if hours and situation.holds(hours) is False:
        return closed_by("hour", f"opening_hours={hours}", "closed at this time")
    return Ruling()


def closure(kind: str, said: TagValue, words: str) -> Closure:
    if said.depends_on_time:
        return Closure("hour", said.tag, f"{words} at this time")
    return Closure(kind, said.tag, words)


def closed_by(kind: str, tag: str, words: str) -> Ruling:
    return Ruling(CLOSED, Closure(kind, tag, words))


def strictest(*rulings: Ruling) -> Ruling:
    return max(rulings, key=lambda ruling: ruling.access)
