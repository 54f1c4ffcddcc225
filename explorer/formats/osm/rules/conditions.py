"""Which of an object's tags applies to this vehicle at this time."""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from functools import cache, lru_cache
from typing import Any, NamedTuple

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.vehicles import Vehicle

Tags = Mapping[str, str]

_COMPARISON = re.compile(r"(?:max)?(weight|height|width|length)(?:rating)?\s*(<=|>=|<|>|=)\s*(.+)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_HOLIDAY = re.compile(r"\b[PS]H\b")
# Hours that hold throughout both of these years are taken to hold for ever.
_FAR_APART_YEARS = (datetime(1972, 1, 1), datetime(2096, 1, 1))
_LEAP_YEAR = timedelta(366)


class TagValue(NamedTuple):
    """A value, and the tag that it comes from."""

    value: str
    key: str
    condition: str = ""
    depends_on_time: bool = False  # at another time, the same tags may say something else

    @property
    def tag(self) -> str:
        return f"{self.key}={self.value}" + (f" @ {self.condition}" if self.condition else "")


class Situation:
    """A vehicle and a moment. It notes the conditions that it could not decide."""

    def __init__(self, vehicle: Vehicle, at: datetime | None) -> None:
        self.vehicle = vehicle
        self.at = at
        self.met_holidays = False
        self.needs_clock: list[str] = []
        self.unreadable: list[str] = []

    def forget_conditions(self) -> None:
        self.needs_clock = []
        self.unreadable = []

    def keys_for(self, key: str) -> tuple[str, ...]:
        """Such as `oneway:hgv`, `oneway:motor_vehicle`, `oneway:vehicle` and `oneway`."""
        return _keys_for(key, self.vehicle.keys)

    def ask(self, tags: Tags, keys: tuple[str, ...], direction: str = "") -> TagValue | None:
        """The value that applies. The most specific tag decides: by vehicle, direction, then condition."""
        depends_on_time = False
        for key in filter(tags.__contains__, _variants(keys, direction)):
            if not key.endswith(":conditional"):
                if value := tags[key].strip():
                    return TagValue(value, key, "", depends_on_time)
                continue
            for value, condition in reversed(conditional_values(tags[key])):
                depends_on_time |= self.at is not None and any(map(_hours, _clauses(condition)))
                if self.holds(condition):
                    return TagValue(value, key, condition, depends_on_time)
        return None

    def holds(self, condition: str) -> bool | None:
        """Whether the condition holds; None if that cannot be decided."""
        answers = [self._clause_holds(clause) for clause in _clauses(condition)]
        if False in answers or None not in answers:
            return all(answers)
        undecided = (
            clause for clause, answer in zip(_clauses(condition), answers, strict=True) if not answer
        )
        (self.needs_clock if all(map(_hours, undecided)) else self.unreadable).append(condition)
        return None

    def _clause_holds(self, clause: str) -> bool | None:
        if compared := _COMPARISON.fullmatch(clause):
            quantity, sign, bound = compared.groups()
            limit = measures.size(quantity, bound)
            return None if limit is None else _OPERATORS[sign](self.vehicle.size.get(quantity, 0), limit)
        if not (hours := _hours(clause)):
            return None
        if self.at is None:
            return _always_holds(clause) or None
        self.met_holidays |= bool(_HOLIDAY.search(clause))
        return not hours.is_closed(self.at)


@cache
def _keys_for(key: str, vehicle_keys: tuple[str, ...]) -> tuple[str, ...]:
    if key == "access":
        return (*(name for each in vehicle_keys for name in (each, f"access:{each}:conditional")), key)
    return (*(f"{key}:{each}" for each in vehicle_keys), key)


@cache
def _variants(keys: tuple[str, ...], direction: str) -> tuple[str, ...]:
    directions = (f":{direction}", "") if direction else ("",)
    return tuple(
        key.removesuffix(":conditional") + way + when
        for key in keys
        for way in directions
        for when in ((":conditional",) if key.endswith(":conditional") else (":conditional", ""))
    )


@lru_cache(maxsize=10_000)
def conditional_values(text: str) -> list[tuple[str, str]]:
    """The pairs of `value @ condition; …`. A semicolon starts a new pair only if an @ follows it."""
    pairs: list[tuple[str, str]] = []
    values: list[str] = []
    for part in _split_outside_brackets(text):
        value, at, condition = part.partition("@")
        if at:
            pairs.append((";".join([*values, value.strip()]), condition.strip()))
            values = []
        elif pairs and re.search("[0-9]|off", part):  # more hours, whose brackets the mapper left out
            pairs[-1] = (pairs[-1][0], f"{pairs[-1][1]}; {part.strip()}")
        elif part.strip():
            values.append(part.strip())
    return pairs or [(text.strip(), "")]


def _split_outside_brackets(text: str) -> Iterator[str]:
    depth = start = 0
    for at, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if character == ";" and depth <= 0:
            yield text[start:at]
            start = at + 1
    yield text[start:]


@lru_cache(maxsize=10_000)
def _clauses(condition: str) -> list[str]:
    return [_without_brackets(clause) for clause in re.split(r"(?i)(?<=[\s)])and(?=[\s(])", condition)]


def _without_brackets(clause: str) -> str:
    """The clause without outer brackets. Those of the hours stay, as in `(sunset-01:00)-sunrise`."""
    clause = clause.strip()
    while True:
        unclosed = clause.count("(") - clause.count(")")
        if unclosed > 0 and clause.startswith("("):
            clause = clause[1:].strip()
        elif unclosed < 0 and clause.endswith(")"):
            clause = clause[:-1].strip()
        elif re.fullmatch(r"\(([^()]|\([^()]*\))*\)", clause):
            clause = clause[1:-1].strip()
        else:
            return clause


@lru_cache(maxsize=10_000)
def _hours(clause: str) -> Any:
    """The clause parsed as opening hours; None if it is not valid as such."""
    if not clause or len(clause) > 255 or not clause.isprintable():  # 255 is OSM's limit for a value
        return None
    import opening_hours  # most extracts never need it

    try:
        return opening_hours.OpeningHours(clause.replace("-23:59", "-24:00"))
    except opening_hours.ParserError:  # type: ignore[attr-defined]
        return None


@lru_cache(maxsize=10_000)
def _always_holds(clause: str) -> bool:
    if _HOLIDAY.search(clause) and re.search("off|closed", clause):
        return False
    for start in _FAR_APART_YEARS:
        _, until, *_ = next(_hours(clause).intervals(start, start + _LEAP_YEAR))
        if not _hours(clause).is_open(start) or (until and until < start + _LEAP_YEAR):
            return False
    return True


def are_hours(text: str) -> bool:
    """Whether the text is valid as opening hours."""
    return _hours(text) is not None


def old_time_limit(tags: Tags) -> str:
    """`day_on`, `day_off`, `hour_on` and `hour_off` as opening hours; empty if it has none."""
    days = [tags[key].strip()[:2].title() for key in ("day_on", "day_off") if key in tags]
    starts, ends = (re.split("[;,]", tags[key]) if key in tags else [] for key in ("hour_on", "hour_off"))
    spans: Iterable[str] = (
        map("-".join, zip(starts, ends, strict=False)) if starts and ends else starts + ends
    )
    hours = ",".join("-".join(map(_clock_time, span.split("-"))) for span in spans)
    return f"{'-'.join(days)} {hours}".strip()


def _clock_time(text: str) -> str:
    hour, _, minute = text.strip().replace(".", ":").partition(":")
    return f"{hour:0>2}:{minute[:2] or '00'}"
