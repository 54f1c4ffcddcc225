"""GPR's header lines, `key: value`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from explorer.formats.gpr import map_lines
from explorer.formats.gpr.scanner import FAULTS
from explorer.formats.gpr.words import Words, exact, quoted
from explorer.graph.graph import Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import Skipped
from explorer.support.errors import InputError, LineError

NO_NODES = "node: none"
_TEXTS = ("name", "unit", "attribution")
_CHOICES = {"coordinates": ("plane", "lonlat"), "uturns": UTURN_POLICIES}
_KEYS = (*_TEXTS, *_CHOICES, "imported", "node", "skipped", *map_lines.KEYS)
_HEADER = re.compile(r"([A-Za-z]+)\s*:")
_AT = re.compile(r"@?\s*")


@dataclass
class Headers:
    values: dict[str, Any] = field(default_factory=dict)
    lines: dict[str, list[int]] = field(default_factory=dict)  # where each value is given
    bare_nodes: list[tuple[int, int]] = field(default_factory=list)  # id and line
    labels: dict[int, str] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    map: map_lines.MapLines = field(default_factory=map_lines.MapLines)

    def read(self, line: int, text: str) -> None:
        if not (match := _HEADER.match(text)):
            raise LineError(line, FAULTS[1])
        key = match[1].lower()
        words = Words(line, text[match.end() :])
        if key in map_lines.KEYS:
            self.map.read(key, words)
        elif key == "skipped":
            self.skipped.append(_read_skipped(words))
        elif key == "node":
            self._read_node(words)
        elif key in _TEXTS:
            self._set(key, words.text(), line)
            words.end('unexpected text after the closing quotation mark; write "" for one inside the text')
        elif key in _CHOICES:
            self._set(key, _read_choice(key, words), line)
        elif key == "imported":
            self._set(key, read_profile(line, words.rest()), line)
        else:
            raise LineError(line, f"unknown header '{match[1]}'; the headers are {', '.join(_KEYS)}")

    def _set(self, key: str, value: Any, line: int) -> None:
        self.lines.setdefault(key, []).append(line)
        if self.values.setdefault(key, value) != value:
            cause = f"'{key}' is given twice with different values, first on line {self.lines[key][0]}"
            raise LineError(line, cause)

    def _read_node(self, words: Words) -> None:
        if words.rest().lower() == "none":
            self._set("may_be_empty", True, words.line)
            return
        node = words.optional_integer("n")
        if node is None:
            raise LineError(words.line, "expected a node such as n1")
        self.bare_nodes.append((node, words.line))
        if not words.done and (label := words.text().strip()):
            self.labels[node] = label
        words.end()

    def draft_fields(self) -> dict[str, Any]:
        fields = {**self.values, "skipped": self.skipped, "labels": self.labels}
        fields["lonlat"] = fields.pop("coordinates", "plane") == "lonlat"
        fields["profile"] = fields.pop("imported", None)
        return fields | self.map.draft_fields(fields["lonlat"])


def header_lines(graph: Graph) -> Iterator[str]:
    for key in _TEXTS:
        if text := getattr(graph, key):
            yield f"{key}: {quoted(text)}\n"
    if graph.lonlat:
        yield "coordinates: lonlat\n"
    if graph.uturns != "anywhere":
        yield f"uturns: {graph.uturns}\n"
    if graph.profile:
        yield f"imported: {profile_text(graph.profile)}\n"
    if not graph.node_count:
        yield f"{NO_NODES}\n"


def profile_text(profile: Profile) -> str:
    """The value of the `imported` header, such as "cost drive; vehicle truck; at 2026-03-02 08:00"."""
    parts = [f"cost {profile.cost}"] if profile.cost else []
    parts.append(f"vehicle {profile.vehicle}")
    if profile.at:
        parts.append(f"at {profile.settings()['at']}")
    if profile.left_hand:
        parts.append("traffic left")
    if profile.bbox:
        parts.append(f"bbox {','.join(map(exact, profile.bbox))}")
    return "; ".join(parts)


def read_profile(line: int, text: str) -> Profile:
    settings: dict[str, Any] = {}
    for part in filter(str.strip, text.split(";")):
        name, *value = part.lower().split()
        if name == "traffic" and value in (["left"], ["right"]):
            settings["left_hand"] = value == ["left"]
        elif name in ("cost", "vehicle", "at", "bbox"):
            settings[name] = " ".join(value)
        else:
            raise LineError(line, "the import's settings are cost, vehicle, at, bbox and 'traffic left'")
    try:
        return Profile.of(**settings)
    except InputError as error:
        raise LineError(line, str(error)) from None


def _read_choice(key: str, words: Words) -> str:
    value = words.rest().strip('"“”').lower()
    if value not in _CHOICES[key]:
        raise LineError(words.line, f"'{key}' must be one of {', '.join(_CHOICES[key])}")
    return value


def _read_skipped(words: Words) -> Skipped:
    what = words.text()
    reason = words.text()
    if words.done:
        return Skipped(what, reason)
    cause = "expected '@' and two coordinates after the reason"
    words.take(_AT)
    position = words.point(cause)
    words.end(cause)
    return Skipped(what, reason, position)
