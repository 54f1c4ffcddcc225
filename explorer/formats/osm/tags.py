"""What the tags of a way or a node mean for a vehicle at some time (docs/openstreetmap.md)."""

import math
import re
from typing import NamedTuple

from explorer.formats.osm import measures
from explorer.formats.osm.conditions import Said, Situation, Tags, conditional_values
from explorer.formats.osm.vehicles import ACCESS_KEYS, LIMIT_KEYS, VEHICLE_KEYS, VEHICLES, Vehicle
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
_FERRY_SPEEDS = {"ferry": 5, "shuttle_train": 10}
_PATH_SPEED = 10
# Beside the roads, what is made for one kind of vehicle, with its speed there.
_OWN_WAYS = {"bicycle": {"cycleway": 18, "path": 18}, "bus": {"busway": 40, "bus_guideway": 40}}
# They look like roads on the ground, so they are shown as closed ones. Other paths are only counted.
_STREETS = {"pedestrian", "construction", *_OWN_WAYS["bus"]}
_NOT_THERE = {
    "construction",
    "proposed",
    "planned",
    "razed",
    "abandoned",
    "disused",
    "dismantled",
    "demolished",
}
_NOT_THERE |= {"removed", "destroyed", "no"}
_DRIVABLE_WORKS = {"", "no", "minor", "widening"}
_NEVER = (("area", "yes"), ("impassable", "yes"), ("service", "emergency_access"))

_SHARE_OF_MAXSPEED = 0.8
_SHARE_ON_A_SINGLE_TRACK = 0.8  # for waiting at passing places
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed")  # such as IT:urban, where no maxspeed is tagged
_SURFACE_SPEEDS = {
    **dict.fromkeys(("compacted", "fine_gravel"), 80),
    **dict.fromkeys(("paving_stones", "bricks", "metal"), 60),
    **dict.fromkeys(("sett", "gravel", "pebblestone", "unpaved", "ground", "dirt", "grass", "wood"), 40),
    **dict.fromkeys(("cobblestone", "unhewn_cobblestone"), 30),
    **dict.fromkeys(("earth", "sand"), 20),
    "mud": 10,
}
_SIGN_SECONDS = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}
_GATE_SECONDS = 60.0

_YES = {"yes", "permissive", "designated"}
_TO_GET_THERE = {"destination", "customers", "private", "permit", "delivery", "residents"}
_RELUCTANTLY = {"unknown", "dismount", "use_sidepath"}  # also only to get there, but they open no path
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

_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_PASSABLE = {*_GATES, "toll_booth", "cattle_grid", "entrance", "no", "border_control", "sally_port", "arch"}
_PASSABLE |= {"height_restrictor"}
_ALSO_PASSABLE = {
    "bicycle": {"bollard", "block", "cycle_barrier", "motorcycle_barrier", "kerb", "bus_trap", "sump_buster"},
    "bus": {"bus_trap", "sump_buster"},
}
_TOO = {"height": "too low", "width": "too narrow", "length": "too tight", "weight": "too weak"}

_SHARED_KEYS = "|".join((*ACCESS_KEYS, *LIMIT_KEYS, "highway"))
# The tags that the rules below read. Objects that agree in these are judged only once.
is_way_key = re.compile(
    f"({_SHARED_KEYS}|oneway)(:|$)|maxspeed(:forward|:backward|:type)?$|source:maxspeed$"
    "|(route|duration|area|impassable|service|junction|motorroad|construction|lanes|width|surface|driving_side|cycleway(:left|:right)?)$"
).match
is_node_key = re.compile(
    f"({_SHARED_KEYS})(:|$)|(barrier|bollard|kerb|locked|sensory|railway|(traffic_signals:)?direction)$"
).match


class Verdict(NamedTuple):
    access: int = OPEN
    cause: Closure | None = None  # of any other access


class Road(NamedTuple):
    """One direction of a way."""

    verdict: Verdict
    speed: float  # km/h, also where it is closed
    seconds: float = math.nan  # for the whole way, where a timetable says so


class Passage(NamedTuple):
    verdict: Verdict
    seconds: tuple[float, float]  # lost in each direction along its way


def _value(tags: Tags, key: str) -> str:
    return tags.get(key, "").strip()


def is_ferry(tags: Tags) -> bool:
    return _value(tags, "route") in _FERRY_SPEEDS


def is_roundabout(tags: Tags) -> bool:
    return _value(tags, "junction") in ("roundabout", "circular")


def near_side(tags: Tags) -> int:
    """1 where the way says that traffic keeps right, -1 where left, and 0 if it does not say."""
    return {"right": 1, "left": -1}.get(_value(tags, "driving_side"), 0)


def is_path(tags: Tags) -> bool:
    """Whether nobody would take it for a road: a footway, a cycleway, a track or the like."""
    highway = _value(tags, "highway")
    return not (is_ferry(tags) or highway in ROAD_SPEEDS or highway in _STREETS or highway in _NOT_THERE)


def class_of_way(tags: Tags) -> int:
    return road_class("ferry" if is_ferry(tags) else _value(tags, "highway"))


def road_class(highway: str) -> int:
    kind = highway.removesuffix("_link")
    if kind in ROAD_CLASSES:
        return ROAD_CLASSES.index(kind)
    return ROAD_CLASSES.index("residential" if kind in ROAD_SPEEDS else "service")


def has_edges(tags: Tags) -> bool:
    """Whether any profile may use the way, or shows it as a closed road."""
    highway = _value(tags, "highway")
    if is_ferry(tags):
        return True
    if not highway or _value(tags, "area") == "yes" or highway in _NOT_THERE - _STREETS:
        return False
    return (
        not is_path(tags)
        or highway in _OWN_WAYS["bicycle"]
        or any(
            _admits(value, vehicle)
            for key, text in tags.items()
            if key.removeprefix("access:").partition(":")[0] in VEHICLE_KEYS
            for value, _ in conditional_values(text)
            for vehicle in VEHICLES.values()
        )
    )


def _access(value: str, vehicle: Vehicle) -> int:
    """Of several values the most lenient counts. One that we do not know closes nothing."""

    def one(part: str) -> int:
        if part in _TO_GET_THERE or part in _RELUCTANTLY:
            return DESTINATION
        return CLOSED if part in _NO or (part in _USERS and part not in vehicle.keys) else OPEN

    return min(map(one, measures.parts(value)), default=OPEN)


def _admits(value: str, vehicle: Vehicle) -> bool:
    return any(
        part in _YES or part in _TO_GET_THERE or part in vehicle.keys for part in measures.parts(value)
    )


def _by_access_tag(said: Said | None, vehicle: Vehicle) -> Verdict:
    if said is None or (access := _access(said.value, vehicle)) == OPEN:
        return Verdict()
    words = f"closed to {vehicle.plural}" if access == CLOSED else "only to get there"
    return Verdict(access, _closure("access", said, words))


def _closure(kind: str, said: Said, words: str) -> Closure:
    if said.by_the_clock:
        return Closure("hour", said.tag, f"{words} at this time")
    return Closure(kind, said.tag, words)


def _closed(kind: str, tag: str, words: str) -> Verdict:
    return Verdict(CLOSED, Closure(kind, tag, words))


def _strictest(*verdicts: Verdict) -> Verdict:
    return max(verdicts, key=lambda verdict: verdict.access)


def _by_size(tags: Tags, situation: Situation, direction: str = "") -> Verdict:
    verdict = Verdict()
    if not any(key.startswith(LIMIT_KEYS) for key in tags):
        return verdict
    for quantity, own in situation.vehicle.size.items():
        key = f"max{quantity}"
        said = situation.ask(tags, (*situation.keys_for(key), f"{key}:physical"), direction)
        if said and (measures.size(quantity, said.value) or math.inf) < own:
            lifted_for = (
                text
                for value, text in conditional_values(_value(tags, f"{key}:conditional"))
                if value == "none"
            )
            spares_visitors = any(text.strip("() ") in _TO_GET_THERE for text in lifted_for)
            cause = _closure("limit", said, f"{_TOO[quantity]} for {situation.vehicle.plural}")
            verdict = _strictest(verdict, Verdict(DESTINATION if spares_visitors else CLOSED, cause))
    return verdict


def read_road(tags: Tags, situation: Situation, is_driving_time: bool) -> list[Road]:
    """Forward, then backward."""
    one_way = _one_way(tags, situation)
    seconds = (is_ferry(tags) and measures.duration(_value(tags, "duration"))) or math.nan
    roads = []
    for direction in DIRECTIONS:
        verdict = _strictest(
            _by_kind_and_access(tags, situation, direction),
            _by_size(tags, situation, direction),
            one_way.get(direction, Verdict()),
        )
        speed = _speed(tags, situation.vehicle, direction, is_driving_time)
        if is_driving_time and situation.vehicle.is_motorised and not one_way and _is_single_track(tags):
            speed *= _SHARE_ON_A_SINGLE_TRACK
        roads.append(Road(verdict, speed, seconds))
    return roads


def _is_single_track(tags: Tags) -> bool:
    return _value(tags, "lanes") == "1" or (measures.size("width", _value(tags, "width")) or math.inf) < 4


def _by_kind_and_access(tags: Tags, situation: Situation, direction: str) -> Verdict:
    vehicle = situation.vehicle
    said = situation.ask(tags, situation.keys_for("access"), direction)
    by_tag = _by_access_tag(said, vehicle)
    admitted = said is not None and _admits(said.value, vehicle)
    if is_ferry(tags):
        if admitted or by_tag.access == CLOSED:
            return by_tag
        return _closed(
            "access", f"route={_value(tags, 'route')}", f"a ferry not known to carry {vehicle.plural}"
        )
    highway = _value(tags, "highway")
    if highway in _NOT_THERE:
        return _closed("road", f"highway={highway}", "not built, or gone")
    # A plain `access=yes` on a footway is meant for walkers.
    is_invited = (
        admitted
        and said is not None
        and (said.key.split(":conditional")[0] != "access" or said.value in vehicle.keys)
    )
    is_own = highway in ROAD_SPEEDS or highway in _OWN_WAYS.get(vehicle.keys[0], ())
    not_for_it = f"highway={highway}" if highway == "steps" or not (is_own or is_invited) else ""
    if not vehicle.is_motorised and not is_invited:
        if highway.startswith("motorway"):
            not_for_it = f"highway={highway}"
        elif _value(tags, "motorroad") == "yes":
            not_for_it = "motorroad=yes"
    if not_for_it:
        return _closed("road", not_for_it, f"not for {vehicle.plural}")
    if _value(tags, "construction") not in _DRIVABLE_WORKS:
        return _closed("road", f"construction={_value(tags, 'construction')}", "under construction")
    for key, value in _NEVER:
        if _value(tags, key) == value:
            return _closed("road", f"{key}={value}", "no road to drive along")
    return by_tag


def _one_way(tags: Tags, situation: Situation) -> dict[str, Verdict]:
    """The directions that a one-way closes."""
    said = situation.ask(tags, situation.keys_for("oneway"))
    has_contraflow_lane = any(key.startswith("cycleway") and tags[key].startswith("opposite") for key in tags)
    if has_contraflow_lane and not situation.vehicle.is_motorised and not (said and "bicycle" in said.key):
        return {}
    if said is None or said.value not in (
        "yes",
        "true",
        "1",
        "no",
        "false",
        "0",
        "-1",
        "reverse",
        "reversible",
    ):
        if _value(tags, "highway") == "motorway":
            return {"backward": _closed("one-way", "highway=motorway", "one-way")}
        if is_roundabout(tags):
            return {"backward": _closed("one-way", f"junction={_value(tags, 'junction')}", "one-way")}
        return {}
    if said.value in ("no", "false", "0"):
        return {}
    if said.value == "reversible":
        return dict.fromkeys(DIRECTIONS, _closed("road", said.tag, "one-way in changing directions"))
    against = "forward" if said.value in ("-1", "reverse") else "backward"
    return {against: Verdict(CLOSED, _closure("one-way", said, "one-way"))}


def _speed(tags: Tags, vehicle: Vehicle, direction: str, is_driving_time: bool) -> float:
    if is_ferry(tags):
        return _FERRY_SPEEDS[_value(tags, "route")]
    highway = _value(tags, "highway")
    usual = ROAD_SPEEDS.get(highway) or _OWN_WAYS.get(vehicle.keys[0], {}).get(highway, _PATH_SPEED)
    keys = (f"maxspeed:{direction}", "maxspeed", *(_ZONE_KEYS if is_driving_time else ()))
    limit = next(filter(None, (measures.speed(tags.get(key, "")) for key in keys)), None)
    if not is_driving_time:
        return min(limit or usual, vehicle.top_speed)
    on_surface = _SURFACE_SPEEDS.get(_value(tags, "surface"), math.inf)
    return min(_SHARE_OF_MAXSPEED * limit if limit else usual, on_surface, vehicle.top_speed)


def read_node(tags: Tags, situation: Situation) -> Passage:
    vehicle = situation.vehicle
    barrier = _value(tags, "barrier")
    said = situation.ask(tags, situation.keys_for("access"))
    is_crossing = _value(tags, "highway") == "crossing" or _value(tags, "railway") == "crossing"
    if said and said.key == "bicycle" and is_crossing and not barrier:
        said = None  # it says who may cross the road here, not who may ride along it
    if said or not barrier:
        verdict = _by_access_tag(said, vehicle)
    elif _value(tags, "locked") == "yes":
        verdict = _closed("barrier", "locked=yes", "a locked barrier")
    elif _lets_through(barrier, tags, vehicle):
        verdict = Verdict()
    else:
        verdict = _closed("barrier", f"barrier={barrier}", f"a barrier that {vehicle.plural} cannot pass")

    at_sign = _SIGN_SECONDS.get(_value(tags, "highway"), 0.0)
    stands_open = said is not None and verdict.access == OPEN  # mappers tag it so to say that all may pass
    at_gate = _GATE_SECONDS if barrier in _GATES and not stands_open else 0.0
    facing = _value(tags, "traffic_signals:direction") or _value(tags, "direction")
    forward = at_gate + (at_sign if facing != "backward" else 0)
    backward = at_gate + (at_sign if facing != "forward" else 0)
    return Passage(_strictest(verdict, _by_size(tags, situation)), (forward, backward))


def _lets_through(barrier: str, tags: Tags, vehicle: Vehicle) -> bool:
    if barrier in _PASSABLE or barrier in _ALSO_PASSABLE.get(vehicle.keys[0], ()):
        return True
    if barrier == "kerb":
        return _value(tags, "kerb") in ("lowered", "flush", "no") or _value(tags, "highway") == "crossing"
    if barrier == "fence":
        return _value(tags, "sensory") in ("audible", "audio")
    return barrier == "bollard" and _value(tags, "bollard") == "rising"


def may_stop_someone(tags: Tags) -> bool:
    """Whether a node is closed, or only to get there, for any profile."""
    return any(key.endswith(":conditional") for key in tags) or any(
        read_node(tags, Situation(vehicle, None)).verdict.access != OPEN for vehicle in VEHICLES.values()
    )
