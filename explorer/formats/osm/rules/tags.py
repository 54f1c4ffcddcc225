"""What kind of way its tags make it, and who may drive there when (docs/openstreetmap.md)."""

import re

from explorer.formats.osm.rules.conditions import Situation, Tags, TagValue, conditional_values, value_of
from explorer.formats.osm.rules.limits import by_limits
from explorer.formats.osm.rules.one_ways import by_one_way
from explorer.formats.osm.rules.rulings import (
    USERS,
    Ruling,
    admits,
    by_access_tag,
    by_opening_hours,
    closed_by,
    strictest,
)
from explorer.formats.osm.rules.vehicles import ACCESS_KEYS, LIMIT_KEYS, VEHICLE_KEYS, VEHICLES, Vehicle
from explorer.graph.graph import CLOSED, DESTINATION, ROAD_CLASSES
from explorer.graph.source.mapped import Closure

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
OWN_WAYS = {"bicycle": {"cycleway": 18, "path": 18, "track": 10}, "bus": {"busway": 40, "bus_guideway": 40}}
# They look like roads on the ground, so they are shown as closed ones. Other paths are only counted.
_SHOWN_AS_CLOSED = {"pedestrian", "construction", *OWN_WAYS["bus"]}
_NOT_YET = {"construction", "proposed", "planned"}
_NO_LONGER = {"razed", "abandoned", "disused", "dismantled", "demolished", "removed", "destroyed", "no"}
_NOT_THERE = _NOT_YET | _NO_LONGER
_DRIVABLE_WORKS = {"", "no", "minor", "widening"}
_NEVER = (("area", "yes"), ("impassable", "yes"), ("service", "emergency_access"))
_TOO_ROUGH = (("smoothness", "impassable"),)
_TOO_ROUGH_FOR_MOTORS = (*_TOO_ROUGH, ("smoothness", "very_horrible"), ("4wd_only", "yes"))
_NO_THROUGH_SERVICES = ("parking_aisle", "driveway", "drive-through")
_PASSENGER_FERRIES = ("footway", "pedestrian", "path", "cycleway")  # as values of `ferry`

SHARED_KEYS = "|".join((*ACCESS_KEYS, *LIMIT_KEYS, "highway"))
# The tags that the rules below read. Ways that agree in these are judged only once.
is_way_key = re.compile(
    f"({SHARED_KEYS}|oneway)(:|$)"
    "|(route|ferry|area|impassable|smoothness|4wd_only|service|junction|tunnel|motorroad|construction|opening_hours"
    f"|driving_side|(cycleway|busway)(:left|:right|:both)?(:oneway)?|{'|'.join(sorted(USERS))})$"
).match


def is_ferry(tags: Tags) -> bool:
    return value_of(tags, "route") in FERRY_SPEEDS


def is_roundabout(tags: Tags) -> bool:
    return value_of(tags, "junction") in ("roundabout", "circular")


def is_link(tags: Tags) -> bool:
    return value_of(tags, "highway").endswith("_link")


def is_tunnel(tags: Tags) -> bool:
    """A passage through a building does not count: it is at street level, and may well be meant."""
    return value_of(tags, "tunnel") not in ("", "no", "building_passage")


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
        admits(TagValue(value, key), vehicle)
        for key, text in tags.items()
        if key.removeprefix("access:").partition(":")[0] in VEHICLE_KEYS
        for value, _ in conditional_values(text)
        for vehicle in VEHICLES.values()
    )


def read_road(tags: Tags, situation: Situation) -> list[Ruling]:
    """The vehicle's access to a way, forward and then backward."""

    def without_one_way(direction: str) -> Ruling:
        return strictest(
            _by_kind_and_access(tags, situation, direction),
            by_limits(tags, situation, direction),
            by_opening_hours(tags, situation),
        )

    forward = without_one_way("forward")
    differs = any(":forward" in key or ":backward" in key for key in tags)
    rulings = {"forward": forward, "backward": without_one_way("backward") if differs else forward}
    for direction, closed in by_one_way(tags, situation, _implies_one_way(tags)).items():
        rulings[direction] = strictest(rulings[direction], closed)
    return list(rulings.values())


def _by_kind_and_access(tags: Tags, situation: Situation, direction: str) -> Ruling:
    vehicle = situation.vehicle
    said = situation.ask(tags, situation.keys_for("access"), direction)
    if is_ferry(tags):
        return _on_a_ferry(tags, situation, direction, said)
    highway = value_of(tags, "highway")
    if highway in _NOT_THERE:
        return closed_by("road", f"highway={highway}", "not built yet" if highway in _NOT_YET else "gone")
    if tag := _not_made_for(vehicle, tags, said if admits(said, vehicle) else None):
        return closed_by("road", tag, f"not for {vehicle.plural}")
    if value_of(tags, "construction") not in _DRIVABLE_WORKS:
        return closed_by("road", f"construction={value_of(tags, 'construction')}", "under construction")
    for key, value in _NEVER:
        if value_of(tags, key) == value:
            return closed_by("road", f"{key}={value}", "no road to drive along")
    for key, value in _TOO_ROUGH_FOR_MOTORS if vehicle.is_motorised else _TOO_ROUGH:
        if value_of(tags, key) == value:
            return closed_by("road", f"{key}={value}", f"too rough for {vehicle.plural}")
    ruling = by_access_tag(said, vehicle)
    if vehicle.is_motorised and (service := value_of(tags, "service")) in _NO_THROUGH_SERVICES:
        return strictest(
            ruling, Ruling(DESTINATION, Closure("access", f"service={service}", "destination-only"))
        )
    return ruling


def _on_a_ferry(tags: Tags, situation: Situation, direction: str, said: TagValue | None) -> Ruling:
    vehicle = situation.vehicle
    ruling = by_access_tag(said, vehicle)
    if admits(said, vehicle) or ruling.access == CLOSED:
        return ruling
    kind = value_of(tags, "ferry")
    has_access_tag = any(key.partition(":")[0] in ("access", *USERS) for key in tags)
    if kind in ROAD_SPEEDS or not (has_access_tag or (kind in _PASSENGER_FERRIES and vehicle.is_motorised)):
        return ruling
    if not vehicle.is_motorised:
        car = VEHICLES["car"]
        if admits(situation.ask(tags, car.keys, direction), car):
            return ruling
    return closed_by(
        "access", f"route={value_of(tags, 'route')}", f"a ferry not known to carry {vehicle.plural}"
    )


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


def _implies_one_way(tags: Tags) -> str:
    """The tag that makes it one-way by default, if any."""
    if value_of(tags, "highway") == "motorway":
        return "highway=motorway"
    return f"junction={value_of(tags, 'junction')}" if is_roundabout(tags) else ""
