"""A GraphML file's nodes and edges as columns of text, before any meaning is given to them."""

import re
from dataclasses import dataclass, field

import numpy as np

from explorer.formats.source import Source
from explorer.formats.xml import walk_xml
from explorer.support.errors import LineError
from explorer.support.progress import Progress

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")


@dataclass
class Table:
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[str | None]] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def put(self, name: str, value: str) -> None:
        """Set a value in the latest row."""
        column = self.columns.setdefault(name, [])
        column += [None] * (len(self.lines) - len(column))
        column[-1] = value

    def has(self, name: str) -> bool:
        return name in self.columns or name in self.defaults

    def column(self, *names: str) -> list[str]:
        """The first of these columns that exists, with empty strings where a value is absent."""
        name = next(filter(self.has, names), "")
        self.used.add(name)
        values, default = self.columns.get(name, []), self.defaults.get(name, "")
        return [default if v is None else v for v in values] + [default] * (len(self.lines) - len(values))

    def numbers(self, absent: float, *names: str) -> np.ndarray:
        """A column as numbers. NaN in the file becomes infinity, which every later check refuses."""
        values = []
        for line, text in zip(self.lines, map(str.strip, self.column(*names)), strict=True):
            value = read_number(text, line, names[0]) if text else absent
            values.append(np.inf if text and value != value else value)
        return np.array(values, float)

    def unused(self) -> list[str]:
        """The attributes that hold a value but were never read."""
        filled = (name for name, column in self.columns.items() if any(map(str.strip, filter(None, column))))
        return [name for name in filled if name not in self.used and not name.startswith(("@", "yed:"))]


def read_number(text: str, line: int, meaning: str) -> float:
    if _LIKE_THOUSANDS.fullmatch(text):
        cause = f"{text} is ambiguous: write a fraction with a point, and thousands without a comma"
        raise LineError(line, cause)
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise LineError(line, f"the {meaning} '{text}' is not a number") from None


class Elements:
    """The graph, nodes and edges as tables. An XML attribute is a column too, named with a leading @.

    What yEd draws is in the columns "yed:x", "yed:y", "yed:label" and "yed:arrows".
    """

    def __init__(self, source: Source, progress: Progress) -> None:
        self.graph, self.nodes, self.edges = Table(), Table(), Table()
        self._tables = {"graph": self.graph, "node": self.nodes, "edge": self.edges}
        self._key_names: dict[str, str] = {}
        self._key: dict[str, str] = {}
        self._data_name = ""
        self._open: list[Table] = []
        self.bends: dict[int, list[tuple[float, float]]] = {}  # drawn in yEd, by the edge's row
        walk_xml(source, self._start, self._end, progress, long_texts=True)
        if not self.graph.lines:
            raise LineError(1, "the file holds no <graph>")

    def _start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == "hyperedge" or (tag == "graph" and self.graph.lines):
            raise LineError(
                line, "hyperedges, nested graphs and several graphs in one file are not supported"
            )
        if tag == "key":
            self._key = attributes
            key = attributes.get("id", "")
            self._key_names[key] = attributes.get("attr.name", key).strip().lower()
        elif tag == "data":
            key = attributes.get("key", "")
            self._data_name = self._key_names.get(key, key.lower())
        elif tag in self._tables:
            table = self._tables[tag]
            table.lines.append(line)
            self._open.append(table)
            for name, value in attributes.items():
                table.put(f"@{name}", value.strip())
        elif self._open:
            self._read_drawing(self._open[-1], tag, attributes, line)

    def _read_drawing(self, table: Table, tag: str, attributes: dict[str, str], line: int) -> None:
        """Read yEd's positions, labels, arrows and bends. Its y grows downwards."""

        def number(name: str) -> float:
            return read_number(attributes.get(name) or attributes.get(name.title()) or "0", line, name)

        if tag in ("Geometry", "RectD") and table is self.nodes:
            table.put("yed:x", repr(number("x") + number("width") / 2))
            table.put("yed:y", repr(0.0 - number("y") - number("height") / 2))
        elif tag == "Label":
            self._add_label(table, attributes.get("Text", ""))
        elif tag == "Arrows" and table is self.edges:
            ends = (end for end in ("source", "target") if attributes.get(end, "none") != "none")
            table.put("yed:arrows", " ".join(ends) or "none")
        elif tag == "Point" and table is self.edges:
            self.bends.setdefault(len(table.lines) - 1, []).append((number("x"), 0.0 - number("y")))

    def _add_label(self, table: Table, text: str) -> None:
        """Set the row's yEd label, unless it is empty or the row has one."""
        if text.strip() and len(table.columns.get("yed:label", ())) < len(table.lines):
            table.put("yed:label", " ".join(text.split()))

    def _end(self, tag: str, text: str) -> None:
        if tag == "data" and self._open and self._open[-1].lines:
            self._open[-1].put(self._data_name, text)
        elif tag in _YED_LABELS and self._open:
            self._add_label(self._open[-1], text)
        elif tag == "default":
            for kind, table in self._tables.items():
                if self._key.get("for", "all") in (kind, "all"):
                    table.defaults[self._key_names.get(self._key.get("id", ""), "")] = text
        elif tag in self._tables:
            self._open.pop()
