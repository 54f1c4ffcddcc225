"""Speeds, lengths, weights and durations, as mappers write them. What cannot be read is None."""

import re
from collections.abc import Mapping
from functools import lru_cache

_NUMBER = r"([0-9]{1,6}(?:[.,][0-9]{1,6})?)"
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_METRES = {
    **dict.fromkeys(("", "m", "mt", "meter", "meters", "metre", "metres"), 1.0),
    "cm": 0.01,
    "ft": 0.3048,
}
_TONNES = {
    **dict.fromkeys(("", "t", "to", "mt", "ton", "tons", "tonne", "tonnes"), 1.0),
    **dict.fromkeys(("st", "short ton", "short tons"), 0.90718474),
    **dict.fromkeys(("lt", "long ton", "long tons"), 1.0160469),
    **dict.fromkeys(("lb", "lbs", "pounds"), 0.00045359237),
    "kg": 1e-3,
}
_REMARK = re.compile(r"\s*\(?\b(mgw|gvw|gvwr|gvm|gcm|gross|max|maximum|total|zgg|zgm|ptac)\b[a-z .)]*$")
WALKING_SPEED = 6.0
_NAMED_SPEEDS = {"none": 130.0, "walk": WALKING_SPEED}
_IN_MPH = ("gb", "uk", "us")
# A zone's limit in any country; and where a country's differs, in its own unit.
_ZONES = {"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "living_street": 20, "bicycle_road": 30}
_BRITISH_ZONES = {
    "nsl_single": 60,
    "nsl_dual": 70,
    "nsl_restricted": 30,
    "urban": 30,
    "rural": 60,
    "motorway": 70,
}
_NATIONAL_ZONES: dict[str, Mapping[str, float]] = {
    "at": {"rural": 100, "trunk": 100, "living_street": WALKING_SPEED},
    "be": {"motorway": 120},
    "be-bru": {"urban": 30, "rural": 70},
    "be-vlg": {"rural": 70},
    "by": {"urban": 60, "motorway": 110},
    "ch": {"rural": 80, "trunk": 100, "motorway": 120},
    "de": {"rural": 100, "living_street": WALKING_SPEED},
    "dk": {"rural": 80},
    "es": {"motorway": 120},
    "fi": {"rural": 80, "motorway": 120},
    "fr": {"rural": 80},
    "gb": _BRITISH_ZONES,
    "li": {"rural": 80},
    "nl": {"rural": 80, "trunk": 100, "living_street": 15},
    "no": {"rural": 80, "motorway": 110},
    "pl": {"trunk": 120, "motorway": 140},
    "pt": {"trunk": 100, "motorway": 120},
    "ro": {"trunk": 100},
    "ru": {"urban": 60, "motorway": 110},
    "se": {"rural": 70, "motorway": 110},
    "uk": _BRITISH_ZONES,
    "za": {"urban": 60, "rural": 100, "motorway": 120},
}
_FEET_AND_INCHES = re.compile(rf"{_NUMBER}\s*(?:['′’]|ft)\s*(?:{_NUMBER}\s*(?:\"|″|”|''|in)?)?")
_CLOCK_DURATION = re.compile(r"([0-9]{1,4}):([0-9]{1,2})(?::([0-9]{1,2}))?")
_ISO_DURATION = re.compile(rf"P(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?")


def parts(value: str) -> list[str]:
    return [part.strip() for part in value.split(";") if part.strip()]


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0


def _measured(text: str, units: dict[str, float]) -> float | None:
    found = re.fullmatch(rf"{_NUMBER}\s*([a-z/ ]*)\.?", text)
    return _number(found[1]) * units[found[2]] if found and found[2] in units else None


@lru_cache(maxsize=1000)
def speed(value: str) -> float | None:
    """A speed in km/h; of a list, the lowest."""

    def one(text: str) -> float | None:
        return _measured(text, _KMH) or _NAMED_SPEEDS.get(text) or _zone_speed(text)

    return min(filter(None, map(one, parts(value.lower()))), default=None)


def _zone_speed(text: str) -> float | None:
    """The km/h in a zone such as de:urban, de:zone30, de:zone:30 or de:30."""
    country, _, zone = text.partition(":")
    if numbered := re.fullmatch(r"(?:zone:?)?([0-9]{1,3})", zone):
        limit: float | None = float(numbered[1])
    else:
        limit = _NATIONAL_ZONES.get(country, {}).get(zone)
    if not limit:
        return _ZONES.get(zone)
    return limit * _KMH["mph" if country in _IN_MPH else ""]


def size(quantity: str, value: str) -> float | None:
    """A weight in tonnes, or any other size in metres; of a list, the lowest."""

    def one(text: str) -> float | None:
        text = _REMARK.sub("", text)
        if quantity in ("weight", "axleload"):
            return _measured(re.sub(r"(?<=[0-9])[, ](?=[0-9]{3}\s*(kg|lb|pounds))", "", text), _TONNES)
        if imperial := _FEET_AND_INCHES.fullmatch(text):
            return (_number(imperial[1]) + _number(imperial[2]) / 12) * _METRES["ft"]
        return _measured(text, _METRES)

    return min(filter(None, map(one, parts(value.lower()))), default=None)


def duration(value: str) -> float | None:
    """Seconds, from mm, hh:mm, hh:mm:ss or ISO 8601."""
    text = value.strip().upper()
    if clock := _CLOCK_DURATION.fullmatch(text):
        hours, minutes, seconds = map(_number, clock.groups())
    elif iso := _ISO_DURATION.fullmatch(text):
        days, hours, minutes, seconds = map(_number, iso.groups())
        hours += 24 * days
    else:
        return _measured(text.lower(), {"": 60.0, "min": 60.0}) or None
    return 3600 * hours + 60 * minutes + seconds or None
