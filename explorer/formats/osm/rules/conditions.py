"""Which of an object's tags applies to this vehicle at this time."""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from functools import cache, lru_cache
from typing import NamedTuple

from explorer.formats.osm.rules import hours, measures
from explorer.formats.osm.rules.vehicles import Vehicle

Tags = Mapping[str, str]

# Those who have business on a road. As an access value, each makes it destination-only.
VISITORS = {"destination", "customers", "private", "permit", "delivery", "residents"}
_COMPARISON = re.compile(r"(?:max)?(weight|axleload|height|width|length)(?:rating)?\s*(<=|>=|<|>|=)\s*(.+)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


def value_of(tags: Tags, key: str) -> str:
    return tags.get(key, "").strip()


def depends_on_time(tags: Tags) -> bool:
    """Whether the access that these tags give may differ from one moment to another."""
    has_hours = value_of(tags, "opening_hours") not in ("", "24/7")
    return has_hours or any(key.endswith(":conditional") for key in tags)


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
    """A vehicle, a moment and a place. It notes the conditions that it could not decide."""

    def __init__(self, vehicle: Vehicle, at: datetime | None, position: hours.Position | None = None) -> None:
        self.vehicle = vehicle
        self.at = at
        self._position = position
        self.met_unknown_holidays = False
        self.needs_clock: list[str] = []
        self.unreadable: list[str] = []

    def forget_conditions(self) -> None:
        self.needs_clock = []
        self.unreadable = []

    def keys_for(self, key: str) -> tuple[str, ...]:
        """Such as `oneway:hgv`, `oneway:motor_vehicle`, `oneway:vehicle` and `oneway`."""
        return _keys_for(key, self.vehicle.keys)

    def ask(
        self, tags: Tags, keys: tuple[str, ...], direction: str = "", is_visiting: bool | None = None
    ) -> TagValue | None:
        """The value that applies. The most specific tag decides: by vehicle, direction, then condition."""
        return next(self.values(tags, keys, direction, is_visiting), None)

    def values(
        self, tags: Tags, keys: tuple[str, ...], direction: str = "", is_visiting: bool | None = None
    ) -> Iterator[TagValue]:
        """Yields the values that hold, the most specific first. `is_visiting` decides `@ delivery`."""
        is_timed = False
        for key in filter(tags.__contains__, _variants(keys, direction)):
            if not key.endswith(":conditional"):
                if value := tags[key].strip():
                    yield TagValue(value, key, "", is_timed)
                continue
            for value, condition in reversed(conditional_values(tags[key])):
                is_timed |= self.at is not None and any(map(hours.readable, _clauses(condition)))
                if not condition:
                    self.unreadable.append(value)
                elif self.holds(condition, is_visiting):
                    yield TagValue(value, key, condition, is_timed)

    def holds(self, condition: str, is_visiting: bool | None = None) -> bool | None:
        """Whether the condition holds; None if that cannot be decided."""
        answers = [self._clause_holds(clause, is_visiting) for clause in _clauses(condition)]
        if False in answers or None not in answers:
            return all(answers)
        undecided = (
            clause for clause, answer in zip(_clauses(condition), answers, strict=True) if not answer
        )
        (self.needs_clock if all(map(hours.readable, undecided)) else self.unreadable).append(condition)
        return None

    def _clause_holds(self, clause: str, is_visiting: bool | None) -> bool | None:
        if compared := _COMPARISON.fullmatch(clause):
            quantity, sign, bound = compared.groups()
            limit = measures.size(quantity, bound)
            return None if limit is None else _OPERATORS[sign](self.vehicle.size.get(quantity, 0), limit)
        if VISITORS.intersection(re.split(r"\s*[;,]\s*", clause)):
            return is_visiting
        if not (times := hours.readable(clause)):
            return None
        if self.at is None:
            return hours.hold_for_ever(times)
        self.met_unknown_holidays |= hours.name_unknown_holidays(times, self.at, self._position)
        return hours.hold_at(times, self.at, self._position)


def comparisons(condition: str) -> dict[str, float]:
    """Returns the sizes that a condition names, such as {"weight": 7.5} for `weight > 7.5`."""
    compared = filter(None, map(_COMPARISON.fullmatch, _clauses(condition)))
    return {each[1]: measures.size(each[1], each[3]) or 0 for each in compared}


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
        elif pairs and (re.search("[0-9]|off", part) or hours.starts_a_rule(part)):  # more of the hours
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
    return [hours.without_brackets(clause) for clause in re.split(r"(?i)(?<=[\s)])and(?=[\s(])", condition)]


def old_time_limit(tags: Tags) -> str:
    """`day_on`, `day_off`, `hour_on` and `hour_off` as opening hours; empty if it has none."""
    days = [tags[key].strip()[:2].title() for key in ("day_on", "day_off") if key in tags]
    starts, ends = (re.split("[;,]", tags[key]) if key in tags else [] for key in ("hour_on", "hour_off"))
    spans: Iterable[str] = (
        map("-".join, zip(starts, ends, strict=False)) if starts and ends else starts + ends
    )
    times = ",".join("-".join(map(hours.clock_time, span.split("-"))) for span in spans)
    return f"{'-'.join(days)} {times}".strip()
