"""What kind of way its tags make it, and who may drive there when (docs/openstreetmap.md)."""

import math
import re
from typing import NamedTuple

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import Situation, Tags, TagValue, conditional_values
from explorer.formats.osm.rules.vehicles import ACCESS_KEYS, LIMIT_KEYS, VEHICLE_KEYS, VEHICLES, Vehicle
from explorer.graph.graph import CLOSED, DESTINATION, OPEN, ROAD_CLASSES
from explorer.graph.mapped import Closure

DIRECTIONS = ("forward", "backward")
ROAD_SPEEDS = {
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
    "winter_road": 20,
    "service": 15,
    "ice_road": 15,
    "living_street": 10,
}
FERRY_SPEEDS = {"ferry": 5, "shuttle_train": 10}
# Beside the roads, what is made for one kind of vehicle, with its speed there.
OWN_WAYS = {"bicycle": {"cycleway": 18, "path": 18}, "bus": {"busway": 40, "bus_guideway": 40}}
# They look like roads on the ground, so they are shown as closed ones. Other paths are only counted.
_SHOWN_AS_CLOSED = {"pedestrian", "construction", *OWN_WAYS["bus"]}
_NOT_YET = {"construction", "proposed", "planned"}
_NO_LONGER = {"razed", "abandoned", "disused", "dismantled", "demolished", "removed", "destroyed", "no"}
_NOT_THERE = _NOT_YET | _NO_LONGER
_DRIVABLE_WORKS = {"", "no", "minor", "widening"}
_NEVER = (("area", "yes"), ("impassable", "yes"), ("service", "emergency_access"))

_YES = {"yes", "permissive", "designated"}
_DESTINATION_ONLY = {"destination", "customers", "private", "permit", "delivery", "residents"}
_DISCOURAGED = {"unknown", "dismount", "use_sidepath"}  # also destination-only, but they open no path
_NO = {
    "no",
    "agricultural",
    "forestry",
    "emergency",
    "emergency_vehicle",
    "military",
    "official",
    "restricted",
}
_USERS = {*VEHICLE_KEYS, "taxi", "share_taxi", "minibus", "foot", "horse", "motorcycle", "moped"}

_CLOSED_BY_ONE_WAY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("yes", "true", "1"), ("backward",)),
    **dict.fromkeys(("-1", "reverse"), ("forward",)),
    **dict.fromkeys(("no", "false", "0"), ()),
}
_LIMIT_WORDS = {"height": "too low", "width": "too narrow", "length": "too tight", "weight": "too weak"}

SHARED_KEYS = "|".join((*ACCESS_KEYS, *LIMIT_KEYS, "highway"))
# The tags that the rules below read. Ways that agree in these are judged only once.
is_way_key = re.compile(
    f"({SHARED_KEYS}|oneway)(:|$)"
    "|(route|area|impassable|service|junction|motorroad|construction|driving_side|cycleway(:left|:right)?)$"
).match


class Ruling(NamedTuple):
    access: int = OPEN
    cause: Closure | None = None  # why, if the access is not OPEN


def value_of(tags: Tags, key: str) -> str:
    return tags.get(key, "").strip()


def is_ferry(tags: Tags) -> bool:
    return value_of(tags, "route") in FERRY_SPEEDS


def is_roundabout(tags: Tags) -> bool:
    return value_of(tags, "junction") in ("roundabout", "circular")


def is_link(tags: Tags) -> bool:
    return value_of(tags, "highway").endswith("_link")


def near_side(tags: Tags) -> int:
    """1 where the way says that traffic keeps right, -1 where left, and 0 if it does not say."""
    return {"right": 1, "left": -1}.get(value_of(tags, "driving_side"), 0)


def is_path(tags: Tags) -> bool:
    """Whether the way is a footway, a cycleway, a track or the like, rather than a road."""
    highway = value_of(tags, "highway")
    return not (
        is_ferry(tags) or highway in ROAD_SPEEDS or highway in _SHOWN_AS_CLOSED or highway in _NOT_THERE
    )


def class_of_way(tags: Tags) -> int:
    return road_class("ferry" if is_ferry(tags) else value_of(tags, "highway"))


def road_class(highway: str) -> int:
    kind = highway.removesuffix("_link")
    if kind in ROAD_CLASSES:
        return ROAD_CLASSES.index(kind)
    return ROAD_CLASSES.index("residential" if kind in ROAD_SPEEDS else "service")


def has_edges(tags: Tags) -> bool:
    """Whether any profile may use the way, or shows it as a closed road."""
    highway = value_of(tags, "highway")
    if is_ferry(tags):
        return True
    if not highway or value_of(tags, "area") == "yes" or highway in _NOT_THERE - _SHOWN_AS_CLOSED:
        return False
    if not is_path(tags) or highway in OWN_WAYS["bicycle"]:
        return True
    return any(
        _admits(value, vehicle)
        for key, text in tags.items()
        if key.removeprefix("access:").partition(":")[0] in VEHICLE_KEYS
        for value, _ in conditional_values(text)
        for vehicle in VEHICLES.values()
    )


def _access(value: str, vehicle: Vehicle) -> int:
    """The access that a tag's value gives: the most lenient of a list, and OPEN for an unknown word."""

    def one(part: str) -> int:
        if part in _DESTINATION_ONLY or part in _DISCOURAGED:
            return DESTINATION
        return CLOSED if part in _NO or (part in _USERS and part not in vehicle.keys) else OPEN

    return min(map(one, measures.parts(value)), default=OPEN)


def _admits(value: str, vehicle: Vehicle) -> bool:
    return any(
        part in _YES or part in _DESTINATION_ONLY or part in vehicle.keys for part in measures.parts(value)
    )


def by_access_tag(said: TagValue | None, vehicle: Vehicle) -> Ruling:
    if said is None or (access := _access(said.value, vehicle)) == OPEN:
        return Ruling()
    words = f"closed to {vehicle.plural}" if access == CLOSED else "destination-only"
    return Ruling(access, _closure("access", said, words))


def _closure(kind: str, said: TagValue, words: str) -> Closure:
    if said.depends_on_time:
        return Closure("hour", said.tag, f"{words} at this time")
    return Closure(kind, said.tag, words)


def closed_by(kind: str, tag: str, words: str) -> Ruling:
    return Ruling(CLOSED, Closure(kind, tag, words))


def strictest(*rulings: Ruling) -> Ruling:
    return max(rulings, key=lambda ruling: ruling.access)


def by_size(tags: Tags, situation: Situation, direction: str = "") -> Ruling:
    ruling = Ruling()
    if not any(key.startswith(LIMIT_KEYS) for key in tags):
        return ruling
    for quantity, own in situation.vehicle.size.items():
        key = f"max{quantity}"
        said = situation.ask(tags, (*situation.keys_for(key), f"{key}:physical"), direction)
        if said and (measures.size(quantity, said.value) or math.inf) < own:
            exceptions = conditional_values(value_of(tags, f"{key}:conditional"))
            lifted_for = (text for value, text in exceptions if value == "none")
            except_destination = any(text.strip("() ") in _DESTINATION_ONLY for text in lifted_for)
            cause = _closure("limit", said, f"{_LIMIT_WORDS[quantity]} for {situation.vehicle.plural}")
            ruling = strictest(ruling, Ruling(DESTINATION if except_destination else CLOSED, cause))
    return ruling


def read_road(tags: Tags, situation: Situation) -> list[Ruling]:
    """The vehicle's access to a way, forward and then backward."""

    def without_one_way(direction: str) -> Ruling:
        return strictest(_by_kind_and_access(tags, situation, direction), by_size(tags, situation, direction))

    forward = without_one_way("forward")
    differs = any(":forward" in key or ":backward" in key for key in tags)
    rulings = {"forward": forward, "backward": without_one_way("backward") if differs else forward}
    for direction, closed in _one_way(tags, situation).items():
        rulings[direction] = strictest(rulings[direction], closed)
    return list(rulings.values())


def _by_kind_and_access(tags: Tags, situation: Situation, direction: str) -> Ruling:
    vehicle = situation.vehicle
    said = situation.ask(tags, situation.keys_for("access"), direction)
    by_tag = by_access_tag(said, vehicle)
    admitted = said is not None and _admits(said.value, vehicle)
    if is_ferry(tags):
        if admitted or by_tag.access == CLOSED:
            return by_tag
        return closed_by(
            "access", f"route={value_of(tags, 'route')}", f"a ferry not known to carry {vehicle.plural}"
        )
    highway = value_of(tags, "highway")
    if highway in _NOT_THERE:
        return closed_by("road", f"highway={highway}", "not built yet" if highway in _NOT_YET else "gone")
    if tag := _not_made_for(vehicle, tags, said if admitted else None):
        return closed_by("road", tag, f"not for {vehicle.plural}")
    if value_of(tags, "construction") not in _DRIVABLE_WORKS:
        return closed_by("road", f"construction={value_of(tags, 'construction')}", "under construction")
    for key, value in _NEVER:
        if value_of(tags, key) == value:
            return closed_by("road", f"{key}={value}", "no road to drive along")
    return by_tag


def _not_made_for(vehicle: Vehicle, tags: Tags, admission: TagValue | None) -> str:
    """The tag that makes it the wrong kind of way, if any."""
    highway = value_of(tags, "highway")
    if highway == "steps":
        return "highway=steps"
    # A plain `access=yes` on a footway is meant for walkers.
    if admission and (set(admission.key.split(":")) | {admission.value}) & set(vehicle.keys):
        return ""
    is_made_for_it = highway in ROAD_SPEEDS or highway in OWN_WAYS.get(vehicle.keys[0], ())
    if not is_made_for_it or (highway.startswith("motorway") and not vehicle.is_motorised):
        return f"highway={highway}"
    return "motorroad=yes" if value_of(tags, "motorroad") == "yes" and not vehicle.is_motorised else ""


def _one_way(tags: Tags, situation: Situation) -> dict[str, Ruling]:
    """The directions that a one-way closes."""
    said = situation.ask(tags, situation.keys_for("oneway"))
    has_contraflow_lane = any(key.startswith("cycleway") and tags[key].startswith("opposite") for key in tags)
    if has_contraflow_lane and not situation.vehicle.is_motorised and not (said and "bicycle" in said.key):
        return {}
    if said and said.value == "reversible":
        return dict.fromkeys(DIRECTIONS, closed_by("road", said.tag, "one-way in changing directions"))
    if said and said.value in _CLOSED_BY_ONE_WAY:
        closed = Ruling(CLOSED, _closure("one-way", said, "one-way"))
        return dict.fromkeys(_CLOSED_BY_ONE_WAY[said.value], closed)
    if value_of(tags, "highway") == "motorway":
        return {"backward": closed_by("one-way", "highway=motorway", "one-way")}
    if is_roundabout(tags):
        return {"backward": closed_by("one-way", f"junction={value_of(tags, 'junction')}", "one-way")}
    return {}
