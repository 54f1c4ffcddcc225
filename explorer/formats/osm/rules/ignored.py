"""The tags that bear on a route and are not applied, for the import report."""

import re

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import conditional_values
from explorer.formats.osm.rules.one_ways import CLOSED_BY_ONE_WAY
from explorer.formats.osm.rules.rulings import ACCESS_VALUES
from explorer.formats.osm.rules.vehicles import ACCESS_KEYS, LIMITS, VEHICLE_KEYS

_ACCESS = "|".join(ACCESS_KEYS)
_VARIANTS = f"(:({'|'.join(VEHICLE_KEYS)}))?(:forward|:backward)?(:conditional)?"
_IGNORED_KEYS = (
    f"turn|(turn|change|maxspeed|{'|'.join(LIMITS)}|{_ACCESS})(:[a-z_]+)?:lanes",
    f"access:({'|'.join(VEHICLE_KEYS)})(:forward|:backward)?$",
    "toll|hazmat|hov|goods|trailer|hgv_articulated|maxbogieweight|minspeed|maxspeed:(advisory|variable)",
    "ford|seasonal|winter_service|snowplowing|flood_prone|tidal|tracktype|interval",
    f"temporary|((oneway|{_ACCESS}):)?(hour|day|date)_(on|off)",
)
_NO_LIMIT = {"none", "no", "default", "unsigned", "no_sign", "no_indications"}

_is_ignored = re.compile(f"({'|'.join(_IGNORED_KEYS)})(:|$)").match
_RULE_KEY = re.compile(f"(maxspeed|oneway|duration|{'|'.join(LIMITS)}|{_ACCESS}){_VARIANTS}")


def bears_on_routes(key: str) -> bool:
    return bool(_is_ignored(key) or _RULE_KEY.fullmatch(key))


def why_ignored(key: str, text: str) -> str:
    """Returns why a tag that bears on routes is not applied; nothing if it is."""
    if _is_ignored(key) or not (rule := _RULE_KEY.fullmatch(key)):
        return "" if text.strip() == "no" and key in ("toll", "ford", "seasonal") else f"{key} is not applied"
    values = [value for value, _ in conditional_values(text)]
    return "" if all(_is_readable(rule[1], value) for value in values) else f"{key}={text} cannot be read"


def _is_readable(key: str, value: str) -> bool:
    if key in LIMITS:
        return value in _NO_LIMIT or measures.size(LIMITS[key], value) is not None
    if key == "maxspeed":
        return measures.speed(value) is not None
    if key == "duration":
        return measures.duration(value) is not None
    if key == "oneway":
        return value in CLOSED_BY_ONE_WAY
    return ACCESS_VALUES.issuperset(measures.parts(value))
