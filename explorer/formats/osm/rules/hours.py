"""Opening hours as mappers write them, read by opening-hours-py."""

import calendar
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

Position = tuple[float, float]  # longitude and latitude

_LONGEST_VALUE = 255  # OSM's limit
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH = rf"\b(?:{'|'.join(_MONTHS)})\b"
_DAY = r"\d\d?(?![\d:.h])"
_TIME = r"\d{4}|\d\d?(?:[:.h]\d\d(?::\d\d)?|h)?"
_NO_TIMES = rf'"[^"]*"|\[[^]]*]|(?:{_MONTH}|week) *{_DAY}(?: *[-,] *{_DAY})*'
_YEARS = range(1990, 2100)  # 2020-2025 are years, and 1900-2300 is an evening
_NEEDS_POSITION = re.compile(r"\bPH\b|sunrise|sunset|dawn|dusk")
# Hours that hold throughout both of these years are taken to hold for ever.
_FAR_APART_YEARS = (datetime(1972, 1, 1), datetime(2096, 1, 1))
_LEAP_YEAR = timedelta(366)

starts_a_rule = re.compile(
    rf"[\s(]*(?:(?:Mo|Tu|We|Th|Fr|Sa|Su|PH|SH)\b|{_MONTH}|sun(?:rise|set)|dawn|dusk)"
).match


def without_brackets(clause: str) -> str:
    """Returns the clause without outer brackets. Those of the hours stay, as in `(sunset-01:00)-sunrise`."""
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


def clock_time(text: str) -> str:
    """Returns a time such as 7, 7.30, 7h30, 0730 or 07:30:00 as hh:mm."""
    text = re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", text.strip())
    hour, minute, *_ = *re.split("[:.h]", text), ""
    return f"{hour:0>2}:{minute[:2] or '00'}"


def _month_name(number: str) -> str:
    return _MONTHS[int(number) - 1] if 1 <= int(number) <= len(_MONTHS) else "?"


def _last_day(month: str, year: str | None) -> int:
    return calendar.monthrange(int(year or 2000), _MONTHS.index(month.title()) + 1)[1]


def _time_span(found: re.Match[str]) -> str:
    start, end = found.groups()
    if start is None:
        return found[0]
    are_years = start.isdigit() and end.isdigit() and int(start) in _YEARS and int(end) in _YEARS
    return found[0] if are_years and start <= end else f"{clock_time(start)}-{clock_time(end)}"


def _date_span(found: re.Match[str]) -> str:
    first_year, first_month, first_day, last_year, last_month, last_day = found.groups(default="")
    if not (first_day or last_day or last_year):
        return found[0]
    last_day = last_day or str(_last_day(last_month, last_year or first_year))
    return f"{first_year}{first_month} {first_day or 1}-{last_year}{last_month} {last_day}"


_DATE = rf"((?:19|20)\d\d )?({_MONTH})(?: *({_DAY}))?"
# Spellings that have one meaning, each with its standard form. They apply in this order.
_SPELLINGS: tuple[tuple[str, Callable[[re.Match[str]], str]], ...] = (
    ("[–—]", lambda _: "-"),
    (r"\b(\d{4})-(\d\d)-(\d\d)\b", lambda date: f"{date[1]} {_month_name(date[2])} {date[3]}"),
    (
        r"\b(\d\d?)\.(\d\d?)\.(\d{4} ?)?(?!\d)",
        lambda date: f"{date[3] or ''} {_month_name(date[2])} {date[1]} ",
    ),
    (rf"{_DATE} *- *{_DATE}", _date_span),
    (rf"{_NO_TIMES}|(?<![\d:])({_TIME}) *- *({_TIME})(?![\d:])", _time_span),
    (r"(?<=-\d\d:\d\d) +(?=\d\d:\d\d-)", lambda _: ","),
    ("-23:59", lambda _: "-24:00"),
)


def _standard(rule: str) -> str:
    rule = without_brackets(rule)
    for pattern, replacement in _SPELLINGS:
        rule = " ".join(re.sub(pattern, replacement, rule, flags=re.ASCII | re.IGNORECASE).split())
    return rule


def _says_when(rule: str) -> bool:
    """Whether a rule names times. The library takes one that does not to hold always, or on another day."""
    rule = re.sub('"[^"]*"', "", rule)
    dates = re.findall(rf"((?:19|20)\d\d )?({_MONTH}) *({_DAY})", rule, re.ASCII | re.IGNORECASE)
    dates_exist = all(int(day) <= _last_day(month, year) for year, month, day in dates)
    return bool(rule.strip()) and "unknown" not in rule.lower() and dates_exist


@lru_cache(maxsize=10_000)
def _parsed(text: str, position: Position | None = None) -> Any:
    import opening_hours  # most extracts never need it

    try:
        return opening_hours.OpeningHours(text, coords=position and position[::-1])
    except opening_hours.ParserError:  # type: ignore[attr-defined]
        return None


@lru_cache(maxsize=10_000)
def readable(text: str) -> str:
    """Returns the text as standard opening hours; nothing if it does not say when it holds."""
    if len(text) > _LONGEST_VALUE or not text.isprintable():
        return ""
    rules = [_standard(rule) for rule in re.findall(r'(?:"[^"]*"|[^;])+', text) if rule.strip()]
    hours = "; ".join(rules)
    alternatives = (each for rule in rules for each in rule.split("||"))
    return hours if rules and all(map(_says_when, alternatives)) and _parsed(hours) else ""


def are_hours(text: str) -> bool:
    """Whether the text is opening hours in the standard form, so that other programs read it as we do."""
    return bool(readable(text)) and str(_parsed(text.replace("-23:59", "-24:00"))) == str(
        _parsed(readable(text))
    )


def hold_at(hours: str, at: datetime, position: Position | None) -> bool:
    """Whether readable hours hold then. The position gives holidays and the sun's times."""
    # Finding a position's time zone takes a second, once.
    return not _parsed(hours, position if _NEEDS_POSITION.search(hours) else None).is_closed(at)


@lru_cache(maxsize=10_000)
def hold_for_ever(hours: str) -> bool | None:
    """Returns whether readable hours hold; None if that depends on the time."""
    if hours.lower().removeprefix("24/7 ") in ("off", "closed"):
        return False
    if re.search(r"\b[PS]H\b", hours) and re.search("off|closed", hours):
        return None
    for start in _FAR_APART_YEARS:
        _, until, *_ = next(_parsed(hours).intervals(start, start + _LEAP_YEAR))
        if not _parsed(hours).is_open(start) or (until and until < start + _LEAP_YEAR):
            return None
    return True


def name_unknown_holidays(hours: str, at: datetime, position: Position | None) -> bool:
    """Whether they name school holidays, or public ones where the library has no calendar."""
    if re.search(r"\bSH\b", hours):
        return True
    return bool(re.search(r"\bPH\b", hours)) and not _has_calendar(at.year, position)


@lru_cache(maxsize=100)
def _has_calendar(year: int, position: Position | None) -> bool:
    spans = _parsed("PH", position).intervals(datetime(year, 1, 1), datetime(year, 12, 31))
    return len(list(spans)) > 1
