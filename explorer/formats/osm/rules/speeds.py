"""How fast a vehicle drives along a way."""

import math
import re
from typing import NamedTuple

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import Tags
from explorer.formats.osm.rules.tags import FERRY_SPEEDS, OWN_WAYS, ROAD_SPEEDS, is_ferry, value_of
from explorer.formats.osm.rules.vehicles import Vehicle

_PATH_SPEED = 10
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

is_speed_key = re.compile(
    "highway|route|duration|surface|lanes|width|maxspeed(:forward|:backward|:type)?|source:maxspeed"
).fullmatch


class Pace(NamedTuple):
    forward: float  # km/h
    backward: float
    share_if_two_way: float = 1.0
    timetable: float = math.nan  # seconds for the whole way, in place of the speeds


def read_pace(tags: Tags, vehicle: Vehicle, is_driving_time: bool) -> Pace:
    if is_ferry(tags):
        speed = FERRY_SPEEDS[value_of(tags, "route")]
        return Pace(speed, speed, timetable=measures.duration(value_of(tags, "duration")) or math.nan)
    highway = value_of(tags, "highway")
    usual = ROAD_SPEEDS.get(highway) or OWN_WAYS.get(vehicle.keys[0], {}).get(highway, _PATH_SPEED)
    if not is_driving_time:
        forward, backward = (min(limit or usual, vehicle.top_speed) for limit in _limits(tags))
        return Pace(forward, backward)
    top_speed = min(_SURFACE_SPEEDS.get(value_of(tags, "surface"), math.inf), vehicle.top_speed)
    forward, backward = (
        min(_SHARE_OF_MAXSPEED * limit if limit else usual, top_speed) for limit in _limits(tags, *_ZONE_KEYS)
    )
    must_wait = vehicle.is_motorised and _is_single_track(tags)
    return Pace(forward, backward, _SHARE_ON_A_SINGLE_TRACK if must_wait else 1.0)


def _limits(tags: Tags, *further_keys: str) -> tuple[float | None, float | None]:
    def first(*keys: str) -> float | None:
        return next(filter(None, (measures.speed(tags[key]) for key in keys if key in tags)), None)

    both_ways = first("maxspeed", *further_keys)
    return first("maxspeed:forward") or both_ways, first("maxspeed:backward") or both_ways


def _is_single_track(tags: Tags) -> bool:
    if value_of(tags, "lanes") == "1":
        return True
    return "width" in tags and (measures.size("width", tags["width"]) or math.inf) < 4
