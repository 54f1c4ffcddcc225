"""Places and trips that are listed in a table."""

import csv
from typing import NamedTuple

from explorer.formats.source import Source
from explorer.formats.tables.delimited import known_header, read_table
from explorer.formats.tables.table import Table, plain_heading

X, Y = ("x", "lon", "lng", "long", "longitude", "x_coord"), ("y", "lat", "latitude", "y_coord")
_PLACE, _TITLE = ("place", "node", "node_id"), ("name", "title", "label", "id")
_SOURCE, _TARGET = ("source", "from", "origin", "start", "u"), ("target", "to", "destination", "end", "v")
TRIP_HEADINGS = {
    *(_SOURCE + _TARGET),
    *(f"{end}_{axis}" for end in _SOURCE + _TARGET for axis in X + Y),
    *("x1", "y1", "x2", "y2"),
}


class Listed(NamedTuple):
    name: str  # as `place_named` reads it
    title: str
    origin: str  # the start of an error message, such as "depots.csv:3: "


def listed_places(file: Source) -> list[Listed]:
    """Returns those of a table with a header; or else of a list with one place a line."""
    known = {*X, *Y, *_PLACE, *_TITLE}
    header = known_header(file.data, known)
    if header is None or (len(header.headings) == 1 and header.line > 0):
        lines = enumerate(map(str.strip, file.data.decode().split("\n")), 1)
        listed = ((_unquoted(line), number) for number, line in lines if line.strip(",;"))
        return [Listed(name, name, f"{file.name}:{number}: ") for name, number in listed]
    table = read_table(file, known)
    names = _points(table, table.find(*X), table.find(*Y)) or _names(
        table, table.find(*_PLACE, *_TITLE[::-1])
    )
    titles = table.texts(table.find(*_TITLE))
    return [Listed(name, titles[row] or name, _origin(table, row)) for row, name in enumerate(names)]


def _unquoted(line: str) -> str:
    return next(csv.reader([line], delimiter="\0"))[0].strip() if line.startswith('"') else line


def listed_trips(table: Table) -> list[tuple[Listed, Listed]]:
    """Returns each row's source and target, which are names or pairs of coordinates."""
    ends = []
    for aliases, number in ((_SOURCE, 1), (_TARGET, 2)):
        x, y = (
            table.find(*(f"{end}_{each}" for end in aliases for each in axis), f"{axis[0]}{number}")
            for axis in (X, Y)
        )
        heading = table.find(*aliases)
        if not (heading or (x and y)):
            role = plain_heading(aliases[0])
            raise table.general_fault(f"trips need a column '{role}', or '{role}_lon' and '{role}_lat'")
        names = _names(table, heading) if heading else _points(table, x, y)
        ends.append([Listed(name, name, _origin(table, row)) for row, name in enumerate(names)])
    return list(zip(*ends, strict=True))


def _points(table: Table, x: str, y: str) -> list[str]:
    pairs = zip(table.numbers(x).tolist(), table.numbers(y).tolist(), strict=True) if x and y else ()
    return [f"@{across!r},{up!r}" for across, up in pairs]


def _names(table: Table, heading: str) -> list[str]:
    if not heading:
        raise table.general_fault("places need a column 'place', or 'lon' and 'lat'")
    return table.texts(heading)


def _origin(table: Table, row: int) -> str:
    return str(table.fault(row, "", ""))
