"""How fast a vehicle drives along a way."""

import math
import re
from typing import NamedTuple

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import Situation, Tags, value_of
from explorer.formats.osm.rules.one_ways import DIRECTIONS
from explorer.formats.osm.rules.tags import FERRY_SPEEDS, OWN_WAYS, ROAD_SPEEDS, is_ferry

_PATH_SPEED = 10
_SHARE_OF_MAXSPEED = 0.8
_SHARE_ON_A_SINGLE_TRACK = 0.8  # for waiting at passing places
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed")  # where no maxspeed is tagged
_SURFACE_SPEEDS = {
    **dict.fromkeys(("compacted", "fine_gravel"), 80),
    **dict.fromkeys(("paving_stones", "bricks", "metal"), 60),
    **dict.fromkeys(("sett", "gravel", "pebblestone", "unpaved", "ground", "dirt", "grass", "wood"), 40),
    **dict.fromkeys(("cobblestone:flattened", "grass_paver"), 40),
    **dict.fromkeys(("cobblestone", "unhewn_cobblestone"), 30),
    **dict.fromkeys(("earth", "sand"), 20),
    "mud": 10,
}

is_speed_key = re.compile(
    "highway|route|duration|surface|lanes|width|(maxspeed|bicycle)(:.+)?|(source|zone):maxspeed"
).fullmatch


class Pace(NamedTuple):
    forward: float  # km/h
    backward: float
    share_if_two_way: float = 1.0
    timetable: float = math.nan  # seconds for the whole way, in place of the speeds


def read_pace(tags: Tags, situation: Situation, is_driving_time: bool) -> Pace:
    if is_ferry(tags):
        speed = FERRY_SPEEDS[value_of(tags, "route")]
        return Pace(speed, speed, timetable=measures.duration(value_of(tags, "duration")) or math.nan)
    forward = _speed(tags, situation, "forward", is_driving_time)
    differs = any(each in key for key in tags for each in DIRECTIONS)
    backward = _speed(tags, situation, "backward", is_driving_time) if differs else forward
    must_wait = is_driving_time and situation.vehicle.is_motorised and _is_single_track(tags)
    return Pace(forward, backward, _SHARE_ON_A_SINGLE_TRACK if must_wait else 1.0)


def _speed(tags: Tags, situation: Situation, direction: str, is_driving_time: bool) -> float:
    vehicle, highway = situation.vehicle, value_of(tags, "highway")
    if not vehicle.is_motorised:
        said = situation.ask(tags, ("bicycle",), direction)
        if said and said.value == "dismount":
            return measures.WALKING_SPEED

    def limit(*keys: str) -> float:
        speeds = (measures.speed(said.value) for said in situation.values(tags, keys, direction))
        return next(filter(None, speeds), math.inf) * (_SHARE_OF_MAXSPEED if is_driving_time else 1)

    speed = limit("maxspeed", *(_ZONE_KEYS if is_driving_time else ()))
    if speed == math.inf:
        speed = ROAD_SPEEDS.get(highway) or OWN_WAYS.get(vehicle.keys[0], {}).get(highway, _PATH_SPEED)
    if any(key.startswith("maxspeed:") for key in tags):
        speed = min(speed, limit(*situation.keys_for("maxspeed")[:-1]))
    on_surface = _SURFACE_SPEEDS.get(value_of(tags, "surface"), math.inf) if is_driving_time else math.inf
    return min(speed, on_surface, vehicle.top_speed)


def _is_single_track(tags: Tags) -> bool:
    if value_of(tags, "lanes") == "1":
        return True
    return "width" in tags and (measures.size("width", tags["width"]) or math.inf) < 4
