"""A table's columns as ids, numbers or texts. Whatever is wrong is named by its row and column."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from explorer.formats.scanning import CLEAR_COMMAS, DOTS, DOUBTFUL_COMMAS
from explorer.formats.tables.cells import Cells
from explorer.support import limits
from explorer.support.errors import InputError, printable

Column = Cells | np.ndarray  # an array holds numbers, or objects such as lists and shapes

_ABSENT = {"", "null", "none", "nan", "na", "n/a", "<na>", "\\n", "#n/a"}
_INFINITE = {"infinity", "+infinity", "∞"}
_GROUPED = re.compile(r"[-+]?\d{1,3}(?P<group>[.,'’ \xa0\u202f])\d{3}((?P=group)\d{3})*(?P<rest>[.,]\d+)?")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")


def plain_heading(heading: object) -> str:
    """Returns "from_node" for "From node" and its like."""
    return re.sub(r"[\s_-]+", "_", str(heading).casefold().strip())


class Table:
    def __init__(
        self, name: str, columns: Iterable[tuple[object, Column]], rows: np.ndarray, has_lines: bool = False
    ) -> None:
        """`rows` has the number by which the user knows each row; with `has_lines`, its line in the file."""
        self.name = name
        self.rows = rows
        self.crs = ""  # if the table knows it
        self.marks_decimals_by_comma = False  # as a file with semicolons between its cells does
        self.used: set[str] = set()
        self._has_lines = has_lines
        self._columns: dict[str, Column] = {}
        self._repeated: set[str] = set()
        self.headings: dict[str, str] = {}  # as written, by their plain form
        for heading, column in columns:
            if (plain := plain_heading(heading)) in self._columns:
                self._repeated.add(plain)
            elif plain:
                self._columns[plain] = column
                self.headings[plain] = str(heading)

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *headings: str) -> str:
        """Returns the first of these plain headings that it has; nothing if none."""
        return next((heading for heading in headings if heading in self._columns), "")

    def renamed(self, headings: Mapping[str, str], **added: np.ndarray) -> "Table":
        """Returns a table of these columns under new headings, and of further ones. Faults name the old."""
        kept = {new: old for new, old in headings.items() if old}
        columns = [*((new, self._column(old)) for new, old in kept.items()), *added.items()]
        table = Table(self.name, columns, self.rows, self._has_lines)
        table.headings |= {new: self.headings[old] for new, old in kept.items()}
        return table

    def fault(self, row: int | np.integer, heading: str, cause: str) -> InputError:
        column = f", column '{printable(self.headings[heading], 60)}'" if heading else ""
        line = f":{self.rows[row]}" if self._has_lines else ""
        return InputError(f"{self.name}{line}: row {self.rows[row]}{column}: {cause}")

    def general_fault(self, cause: str) -> InputError:
        return InputError(f"{self.name}{':1' if self._has_lines else ''}: {cause}")

    def _column(self, heading: str) -> Column:
        if heading in self._repeated:
            raise self.general_fault(f"two columns are called '{printable(self.headings[heading])}'")
        self.used.add(heading)
        return self._columns[heading]

    def _cells(self, heading: str) -> Cells:
        column = self._column(heading)
        return column if isinstance(column, Cells) else Cells.of(list(map(text_of, column.tolist())))

    def texts(self, heading: str) -> list[str]:
        """Returns empty texts if there is no such column."""
        return self._cells(heading).texts() if heading else [""] * len(self)

    def values(self, heading: str) -> list[Any]:
        """Returns the cells as they are: texts, or whatever objects a program put there."""
        column = self._column(heading)
        return column.texts() if isinstance(column, Cells) else column.tolist()

    def ids(self, heading: str) -> np.ndarray:
        """Returns whole numbers if all are such, and otherwise an array of bytes. None may be empty."""
        column = self._column(heading)
        if isinstance(column, np.ndarray) and column.dtype.kind == "i":
            return column.astype(np.int64).clip(min=-limits.LARGEST_ID)
        cells = self._cells(heading)
        if (integers := cells.integers()) is not None:
            return integers
        if cells.text_of(0).endswith(".0"):  # so pandas writes whole numbers, once a column has had a gap
            whole = Cells.of([text.removesuffix(".0") for text in cells.texts()]).integers()
            if whole is not None:
                return whole
        for row in np.flatnonzero((cells.lengths == 0) | (cells.lengths > limits.ID_BYTES))[:1]:
            too_long = f"the id is longer than {limits.ID_BYTES} bytes, which is the limit"
            raise self.fault(row, heading, too_long if cells.lengths[row] else "it is empty")
        return cells.padded()

    def numbers(self, heading: str, may_be_absent: bool = False) -> np.ndarray:
        """An absent number is NaN."""
        column = self._column(heading)
        if isinstance(column, np.ndarray) and column.dtype.kind in "iuf":
            values = column.astype(float)
        else:
            values = self._read_numbers(heading, self._cells(heading))
        for row in () if may_be_absent else np.flatnonzero(np.isnan(values))[:1]:
            raise self.fault(row, heading, "it is empty")
        return values

    def _read_numbers(self, heading: str, cells: Cells) -> np.ndarray:
        values, tally = cells.numbers()
        marks = set()  # of decimals, where the thousands are marked too
        for row in np.flatnonzero(np.isnan(values) & (cells.lengths > 0)).tolist():
            text = cells.text_of(row)
            try:
                values[row], mark = _unusual_number(text)
            except ValueError:
                raise self.fault(row, heading, f"“{printable(text, 60)}” is not a number") from None
            marks.add(mark)
        has_commas = tally[CLEAR_COMMAS] or "," in marks or (self.marks_decimals_by_comma and not tally[DOTS])
        is_unclear = (tally[DOUBTFUL_COMMAS] and not has_commas) or (tally[DOTS] and has_commas)
        for row, text in enumerate(cells.texts() if is_unclear else ()):
            if (found := _LIKE_THOUSANDS.fullmatch(text)) and found[1] == ("." if has_commas else ","):
                cause = f"{text} is ambiguous: write thousands without a mark, and all decimals with the same"
                raise self.fault(row, heading, cause)
        return values


def _unusual_number(text: str) -> tuple[float, str]:
    """Returns the number, and the mark that its decimals have or would have. Raises ValueError."""
    text = text.strip().replace("−", "-")
    if text.lower() in _ABSENT or text.lower() in _INFINITE:
        return np.inf if text.lower() in _INFINITE else np.nan, ""
    found = _GROUPED.fullmatch(text)
    if found and not (found["rest"] or "").startswith(found["group"]):
        mark = {".": ",", ",": "."}.get(found["group"], "")
        return float(text.replace(found["group"], "").replace(",", ".")), mark
    return float(text.replace("_", "?").replace(",", ".")), ""


def text_of(value: object) -> str:
    """Returns a value as a file would have it. A column of whole numbers with gaps comes as floats."""
    if isinstance(value, float | np.floating):
        return _float_text(float(value))
    return "" if value is None or type(value).__name__ in ("NAType", "NaTType") else str(value)


def _float_text(value: float) -> str:
    if value.is_integer() and abs(value) < 1e18:
        return str(int(value))
    return "" if np.isnan(value) else repr(value)


def table_of(columns: Any, name: str) -> Table:
    """Returns the table in a DataFrame, a mapping of columns, or a list of mappings. Raises InputError."""
    crs = None
    with suppress(AttributeError):  # only a GeoDataFrame with a geometry has one
        crs = columns.crs
    if hasattr(columns, "reset_index") and any(each and each not in columns for each in columns.index.names):
        columns = columns.reset_index()  # OSMnx keeps the ids there
    if isinstance(columns, Sequence) and all(isinstance(row, Mapping) for row in columns):
        headings = dict.fromkeys(heading for row in columns for heading in row)
        columns = {heading: [row.get(heading) for row in columns] for heading in headings}
    if hasattr(columns, "to_dict") and not hasattr(columns, "items"):
        columns = columns.to_dict()
    if not hasattr(columns, "items"):
        raise InputError(f"{name}: expected a DataFrame or a dict of columns, not {type(columns).__name__}")
    arrays = [(heading, _array(column, f"{name}: column '{heading}'")) for heading, column in columns.items()]
    if len(lengths := {len(array) for _, array in arrays}) > 1:
        listed = ", ".join(f"'{heading}' has {len(array):,}" for heading, array in arrays)
        raise InputError(f"{name}: the columns differ in length: {printable(listed, 400)}")
    table = Table(name, arrays, np.arange(1, max(lengths, default=0) + 1))
    table.crs = str(crs or "")
    return table


def _array(column: Any, name: str) -> np.ndarray:
    if isinstance(column, str | bytes | Mapping) or not isinstance(column, Iterable):
        raise InputError(f"{name} must be a list or an array, not {type(column).__name__}")
    is_typed = getattr(getattr(column, "dtype", None), "kind", "O") in "iuf"
    if is_typed and (array := np.asarray(column)).ndim == 1 and array.dtype.kind == column.dtype.kind:  # type: ignore[attr-defined]
        return array
    return np.fromiter(column, object)
