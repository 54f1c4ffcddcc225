"""A GraphML file's nodes and edges as columns of text, before any meaning is given to them."""

from dataclasses import dataclass, field

from explorer.formats.source import Source
from explorer.formats.xml import walk_xml
from explorer.support.errors import LineError
from explorer.support.progress import Progress


@dataclass
class Table:
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[str | None]] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)

    def set(self, name: str, value: str) -> None:
        """For the latest row."""
        column = self.columns.setdefault(name, [])
        column += [None] * (len(self.lines) - len(column))
        column[-1] = value

    def has(self, name: str) -> bool:
        return name in self.columns or name in self.defaults

    def column(self, *names: str) -> list[str]:
        """The first of these that exists; empty strings where a value is absent."""
        name = next(filter(self.has, names), "")
        values, default = self.columns.get(name, []), self.defaults.get(name, "")
        return [default if v is None else v for v in values] + [default] * (len(self.lines) - len(values))


class Elements:
    """XML attributes become columns too, under their name with an @ before it."""

    def __init__(self, source: Source, progress: Progress) -> None:
        self.graph, self.nodes, self.edges = Table(), Table(), Table()
        self._tables = {"graph": self.graph, "node": self.nodes, "edge": self.edges}
        self._key_names: dict[str, str] = {}
        self._key: dict[str, str] = {}
        self._data_name = ""
        self._open: list[Table] = []
        walk_xml(source, self._start, self._end, progress)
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
                table.set(f"@{name}", value.strip())

    def _end(self, tag: str, text: str) -> None:
        if tag == "data" and self._open and self._open[-1].lines:
            self._open[-1].set(self._data_name, text)
        elif tag == "default":
            for kind, table in self._tables.items():
                if self._key.get("for", "all") in (kind, "all"):
                    table.defaults[self._key_names.get(self._key.get("id", ""), "")] = text
        elif tag in self._tables:
            self._open.pop()
