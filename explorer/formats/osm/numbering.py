"""Which ways release 1.1 cut into edges, and at which nodes. Its edges keep their ids for good.

The rules here are that release's own, and must not change. What today's rules add gets higher ids.
"""

import re

from explorer.formats.osm.rules.conditions import Tags, conditional_values, value_of
from explorer.formats.osm.rules.measures import parts


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LIMITS = ("maxheight", "maxwidth", "maxlength", "maxweight")
_SIZES = {  # by a vehicle's keys, in the order of the limits
    ("motorcar", "motor_vehicle", "vehicle"): (2.0, 1.9, 4.8, 2),
    ("hgv", "motor_vehicle", "vehicle"): (4.0, 2.55, 16.5, 18),
    ("bus", "psv", "motor_vehicle", "vehicle"): (3.4, 2.55, 12, 15),
    ("bicycle", "vehicle"): (),
}
_VEHICLE_KEYS = frozenset().union(*_SIZES)
_ROADS = _words(
    "motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link tertiary "
    "tertiary_link unclassified residential road winter_road service ice_road living_street pedestrian "
    "construction busway bus_guideway cycleway path"
)
_GONE = _words("proposed planned razed abandoned disused dismantled demolished removed destroyed no")
_FOOTPATHS = _words("footway steps track bridleway platform corridor elevator raceway")
_VISITORS = _words("destination customers private permit delivery residents")
_ADMITTING = _VISITORS | _VEHICLE_KEYS | _words("yes permissive designated")
_RESTRICTING = _VISITORS.union(
    _VEHICLE_KEYS,
    _words("unknown dismount use_sidepath no agricultural forestry emergency emergency_vehicle military"),
    _words("official restricted taxi share_taxi minibus foot horse motorcycle moped"),
)
_PASSABLE = _words(
    "gate lift_gate swing_gate sliding_gate bump_gate hampshire_gate toll_booth cattle_grid entrance no "
    "border_control sally_port arch height_restrictor"
)
_ALSO_PASSABLE = {
    "bicycle": _words("bollard block cycle_barrier motorcycle_barrier kerb bus_trap sump_buster"),
    "bus": _words("bus_trap sump_buster"),
}
_NUMBER = r"([0-9]{1,6}(?:[.,][0-9]{1,6})?)"
_METRES = {**dict.fromkeys(("", "m", "meter", "meters", "metres"), 1), "cm": 0.01, "ft": 0.3048}
_TONNES = {**dict.fromkeys(("", "t", "ton", "tons", "tonnes"), 1), "kg": 1e-3, "st": 0.907, "lbs": 4.536e-4}


def had_edges(tags: Tags, is_member: bool) -> bool:
    """`is_member` says that a restriction has the way, which made the release look at it more closely."""
    highway = value_of(tags, "highway")
    if value_of(tags, "route") in ("ferry", "shuttle_train"):
        return True
    if not highway or value_of(tags, "area") == "yes" or highway in _GONE:
        return False
    if highway in _FOOTPATHS and not is_member and not any(_root(key) in _VEHICLE_KEYS for key in tags):
        return False
    return highway in _ROADS or any(
        _ADMITTING.intersection(parts(value))
        for key, text in tags.items()
        if _root(key.removeprefix("access:")) in _VEHICLE_KEYS
        for value, _ in conditional_values(text)
    )


def was_cut_at(tags: Tags) -> bool:
    roots = (*_VEHICLE_KEYS, *_LIMITS, "access", "highway")
    if any(key.endswith(":conditional") and _root(key) in roots for key in tags):
        return True
    return any(_restricts(tags, keys) or _limits(tags, keys) for keys in _SIZES)


def _root(key: str) -> str:
    return key.partition(":")[0]


def _first_key(tags: Tags, *keys: str) -> str:
    return next((key for key in keys if value_of(tags, key)), "")


def _restricts(tags: Tags, vehicle_keys: tuple[str, ...]) -> bool:
    barrier, highway = value_of(tags, "barrier"), value_of(tags, "highway")
    key = _first_key(tags, *vehicle_keys, "access")
    if key == "bicycle" and "crossing" in (highway, value_of(tags, "railway")) and not barrier:
        return False
    if key:
        words = parts(tags[key])
        return bool(words) and _RESTRICTING.difference(vehicle_keys).issuperset(words)
    if not barrier or value_of(tags, "locked") == "yes":
        return bool(barrier)
    is_passable = {
        "kerb": value_of(tags, "kerb") in ("lowered", "flush", "no") or highway == "crossing",
        "fence": value_of(tags, "sensory") in ("audible", "audio"),
        "bollard": value_of(tags, "bollard") == "rising",
    }.get(barrier, barrier in _PASSABLE)
    return not is_passable and barrier not in _ALSO_PASSABLE.get(vehicle_keys[0], ())


def _limits(tags: Tags, vehicle_keys: tuple[str, ...]) -> bool:
    for limit, own in zip(_LIMITS, _SIZES[vehicle_keys], strict=False):
        key = _first_key(tags, *(f"{limit}:{each}" for each in vehicle_keys), limit, f"{limit}:physical")
        if any(0 < _size(limit, text) < own for text in parts(value_of(tags, key).lower())):
            return True
    return False


def _size(limit: str, text: str) -> float:
    """Returns 0 for what the release could not read."""
    units = _METRES
    if limit == "maxweight":
        units, text = _TONNES, re.sub(r"(?<=[0-9]),(?=[0-9]{3}\s*(kg|lbs))", "", text)
    elif found := re.fullmatch(rf"{_NUMBER}\s*(?:['′’]|ft)\s*(?:{_NUMBER}\s*(?:\"|″|”|''|in)?)?", text):
        feet, inches = (float(each.replace(",", ".")) for each in found.groups("0"))
        return (feet + inches / 12) * _METRES["ft"]
    found = re.fullmatch(rf"{_NUMBER}\s*([a-z/]*)", text)
    return float(found[1].replace(",", ".")) * units.get(found[2], 0) if found else 0
