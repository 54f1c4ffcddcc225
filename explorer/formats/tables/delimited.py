"""Reading CSV and its kin: with any usual delimiter, a title above the header, and empty rows."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from explorer.formats.source import Source, occurrences
from explorer.formats.tables.cells import OPEN_QUOTE, WHOLE, Cells, split_cells
from explorer.formats.tables.table import Table, plain_heading
from explorer.support import limits
from explorer.support.errors import LineError

_DELIMITERS = ",;\t|"
_LINES_SEARCHED = 50
_OPENING_BYTES = 1 << 16


class Header(NamedTuple):
    line: int  # counted from 0
    delimiter: str
    headings: list[str]

    def has(self, aliases: Collection[str]) -> bool:
        return any(plain_heading(heading) in aliases for heading in self.headings)


def _readings(data: bytes) -> Iterator[Header]:
    """Yields each of the first lines, cut by each delimiter."""
    lines = data[:_OPENING_BYTES].decode(errors="replace").split("\n")[:_LINES_SEARCHED]
    for number, line in enumerate(lines):
        for delimiter in () if line.lstrip().startswith("//") else _DELIMITERS:
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                yield Header(number, delimiter, [cell.strip() for cell in cells])


def known_header(data: bytes, known: Collection[str]) -> Header | None:
    """Returns the line that has the most of the known plain headings; nothing if none has any."""

    def score(header: Header) -> tuple[int, int]:
        return len({plain_heading(each) for each in header.headings} & set(known)), len(header.headings)

    best = max(_readings(data), key=score, default=None)
    return best if best and score(best)[0] else None


def _likeliest_header(data: bytes) -> Header:
    """Returns the first line that has as many filled cells as most have."""
    readings = [each for each in _readings(data) if sum(map(bool, each.headings)) > 1]
    shapes = Counter((each.delimiter, len(each.headings)) for each in readings)
    for shape, _ in shapes.most_common(1):
        header = next(each for each in readings if (each.delimiter, len(each.headings)) == shape)
        if not any(re.fullmatch(r"[-+]?[\d.,]+", heading) for heading in header.headings):
            return header
        raise LineError(header.line + 1, "the table has no header; name its columns in a first row")
    raise LineError(1, "this is no table: no line has cells that commas, semicolons or tabs separate")


def read_table(file: Source, known: Collection[str]) -> Table:
    """The file must be decoded. `known` are plain headings by which the header is told from a title."""
    with file.locating_faults():
        header = known_header(file.data, known)
        if header is None or len(header.headings) < 2 < len(file.line(header.line + 2).split(",")):
            header = _likeliest_header(file.data)
        return _table_below(file, header)


def _table_below(file: Source, header: Header) -> Table:
    data = file.data if file.data.endswith(b"\n") else file.data + b"\n"
    start = 0
    for _ in range(header.line + 1):
        start = data.index(b"\n", start) + 1
    width, most_rows = len(header.headings), occurrences(data, b"\n")
    if width * most_rows > limits.TABLE_CELLS_A_BYTE * len(data) + limits.TABLE_GRACE_CELLS:
        raise LineError(header.line + 1, "the header has far more columns than the rows fill")
    cells = np.empty(len(data) + width * most_rows + 1, np.uint8)
    starts, lines = np.empty((width + 1, most_rows), np.int64), np.empty(most_rows, np.int64)
    rows, size, ending = split_cells(data, start, ord(header.delimiter), cells, starts, lines)
    if ending != WHOLE:
        advice = f"put quotes round any with a '{header.delimiter}'"
        too_many = f"the row has more cells than the header's {width}; {advice}"
        cause = "a quotation mark is never closed" if ending == OPEN_QUOTE else too_many
        raise LineError(header.line + 2 + lines.item(rows), cause)
    text, starts = cells[:size].tobytes(), starts[:, :rows]
    columns = [Cells(text, starts[at], starts[at + 1] - starts[at] - 1) for at in range(width)]
    table = Table(file.name, zip(header.headings, columns, strict=True), lines[:rows] + header.line + 2, True)
    table.marks_decimals_by_comma = header.delimiter == ";"
    return table
