"""Speeds, lengths, weights and durations, as mappers write them. What cannot be read is None."""

import re
from functools import lru_cache

_NUMBER = r"([0-9]{1,6}(?:[.,][0-9]{1,6})?)"
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_METRES = {"": 1.0, "m": 1.0, "meter": 1.0, "meters": 1.0, "metres": 1.0, "cm": 0.01, "ft": 0.3048}
_TONNES = {
    "": 1.0,
    "t": 1.0,
    "ton": 1.0,
    "tons": 1.0,
    "tonnes": 1.0,
    "kg": 1e-3,
    "st": 0.907,
    "lbs": 4.536e-4,
}
_NAMED_SPEEDS = {"none": 130.0, "walk": 6.0}
_ZONE_SPEEDS = {"urban": 50.0, "rural": 90.0}
_FEET_AND_INCHES = re.compile(rf"{_NUMBER}\s*(?:['′’]|ft)\s*(?:{_NUMBER}\s*(?:\"|″|”|''|in)?)?")
_CLOCK_DURATION = re.compile(r"([0-9]{1,4}):([0-9]{1,2})(?::([0-9]{1,2}))?")
_ISO_DURATION = re.compile(rf"P(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?")


def parts(value: str) -> list[str]:
    return [part.strip() for part in value.split(";") if part.strip()]


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0


def _measured(text: str, units: dict[str, float]) -> float | None:
    found = re.fullmatch(rf"{_NUMBER}\s*([a-z/]*)", text)
    return _number(found[1]) * units[found[2]] if found and found[2] in units else None


@lru_cache(maxsize=1000)
def speed(value: str) -> float | None:
    """A speed in km/h; of a list, the lowest."""

    def one(text: str) -> float | None:
        zone = _ZONE_SPEEDS.get(text.rpartition(":")[2]) if ":" in text else None
        return _measured(text, _KMH) or _NAMED_SPEEDS.get(text) or zone

    return min(filter(None, map(one, parts(value.lower()))), default=None)


def size(quantity: str, value: str) -> float | None:
    """A weight in tonnes, or any other size in metres; of a list, the lowest."""

    def one(text: str) -> float | None:
        if quantity == "weight":
            return _measured(re.sub(r"(?<=[0-9]),(?=[0-9]{3}\s*(kg|lbs))", "", text), _TONNES)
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
