"""GPR's header lines, `key: value`."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.formats.gpr.scanner import FAULTS, read_string
from explorer.formats.source import one_line
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.report import Skipped
from explorer.support.errors import LineError
from explorer.support.limits import LARGEST_ID

_TEXTS = ("name", "unit", "attribution")
_CHOICES = {"coordinates": ("plane", "lonlat"), "uturns": UTURN_POLICIES}
_KEYS = (*_TEXTS, *_CHOICES, "node", "skipped")
_HEADER = re.compile(r"([A-Za-z]+)\s*:\s*(.*)", re.DOTALL)


def quoted(text: str) -> str:
    return '"' + one_line(text).replace('"', '""') + '"'


def unquoted(contents: bytes) -> str:
    return one_line(contents.decode("utf-8", "replace").replace('""', '"'))


@dataclass
class Headers:
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    bare_nodes: list[tuple[int, int]] = field(default_factory=list)  # id and line
    skipped: list[Skipped] = field(default_factory=list)

    def read(self, line: int, text: str) -> None:
        if not (match := _HEADER.match(text)):
            raise LineError(line, FAULTS[1])
        key, rest = match[1].lower(), match[2]
        if key not in _KEYS:
            raise LineError(line, f"unknown header '{match[1]}'; the headers are {', '.join(_KEYS)}")
        if key == "node":
            name = re.fullmatch(r"[nN](-?[0-9]{1,19})", _without_comment(rest))
            if not name or abs(int(name[1])) > LARGEST_ID:
                raise LineError(line, "expected a node such as n1")
            self.bare_nodes.append((int(name[1]), line))
        elif key == "skipped":
            self.skipped.append(_read_skipped(line, rest))
        else:
            value = _read_text(line, rest) if key in _TEXTS else _read_choice(line, key, rest)
            if self.values.setdefault(key, value) != value:
                raise LineError(
                    line, f"'{key}' is given twice with different values, first on line {self.lines[key]}"
                )
            self.lines[key] = line

    def draft_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {**self.values, "skipped": self.skipped}
        fields["lonlat"] = fields.pop("coordinates", "plane") == "lonlat"
        return fields


def _without_comment(text: str) -> str:
    return text.partition("//")[0].strip()


def _split_string(line: int, text: str) -> tuple[str, str]:
    data = text.encode() + b"\n"
    after, start, end = read_string(np.frombuffer(data, np.uint8), 0)
    if after < 0:
        raise LineError(
            line, "the quotation mark is never closed" if start else "expected text in quotation marks"
        )
    return unquoted(data[start:end]), data[after:-1].decode()


def _read_text(line: int, text: str) -> str:
    value, rest = _split_string(line, text)
    if _without_comment(rest):
        raise LineError(
            line, 'unexpected text after the closing quotation mark; write "" for one inside the text'
        )
    return value


def _read_choice(line: int, key: str, text: str) -> str:
    value = _without_comment(text).strip('"“”').lower()
    if value not in _CHOICES[key]:
        raise LineError(line, f"'{key}' must be one of {', '.join(_CHOICES[key])}")
    return value


def _read_skipped(line: int, text: str) -> Skipped:
    what, rest = _split_string(line, text)
    reason, rest = _split_string(line, rest)
    if not (rest := _without_comment(rest)):
        return Skipped(what, reason)
    try:
        x, y = map(float, rest.removeprefix("@").replace(",", ".").split())
    except ValueError:
        x = y = math.nan
    if not math.isfinite(x + y):
        raise LineError(line, "expected '@' and two coordinates after the reason")
    return Skipped(what, reason, (x, y))
