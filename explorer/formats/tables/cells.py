"""Compiled work on a column of text. Each cell ends with a line end, which stops every scan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.formats.scanning import DEFERRED, MINUS, NEWLINE, SPACE, TAB, ZERO, read_integer, read_number
from explorer.support.jit import inline, kernel

WHOLE, OPEN_QUOTE, TOO_MANY = range(3)  # how splitting ended
_QUOTE, _APOSTROPHE = b"\"'"
_OPENING_BRACE, _CLOSING_BRACE, _OPENING_BRACKET, _CLOSING_BRACKET = b"{}[]"
_EQUALS, _PLUS, _AT = b"=+@"
_HASH_BITS = (1 << 40) - 1  # so that no product overflows


class Cells(NamedTuple):
    text: bytes
    starts: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        encoded = [text.strip().replace("\n", " ").encode(errors="replace") for text in texts]
        lengths = np.array([len(each) for each in encoded], np.int64)
        return cls(b"\n".join([*encoded, b""]), np.cumsum(lengths + 1) - lengths - 1, lengths)

    def text_of(self, row: int) -> str:
        start = self.starts.item(row)
        return self.text[start : start + self.lengths.item(row)].decode(errors="replace")

    def texts(self) -> list[str]:
        spans = zip(self.starts.tolist(), (self.starts + self.lengths).tolist(), strict=True)
        return [self.text[start:end].decode(errors="replace") for start, end in spans]

    def select(self, rows: np.ndarray) -> "Cells":
        return Cells(self.text, self.starts[rows], self.lengths[rows])

    def padded(self) -> np.ndarray:
        """Returns the cells as an array of bytes, each as wide as the widest."""
        width = max(int(self.lengths.max(initial=0)), 1)
        letters = np.zeros((len(self.starts), width), np.uint8)
        _copy(self.text, self.starts, self.lengths, letters)
        return letters.view(f"S{width}").ravel()

    def integers(self) -> np.ndarray | None:
        """Returns nothing unless each cell is a whole number as Python would write it, so not as 007."""
        values = np.empty(len(self.starts), np.int64)
        return values if _read_integers(self.text, self.starts, self.lengths, values) else None

    def numbers(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns each cell's number, or NaN; and the tally of how their decimals were marked."""
        values, tally = np.empty(len(self.starts)), np.zeros(3, np.int64)
        _read_numbers(self.text, self.starts, self.lengths, values, tally)
        if len(long := np.flatnonzero(values >= DEFERRED)):
            spelled = self.select(long).padded()
            letters = spelled.view(np.uint8)
            letters[letters == ord(",")] = ord(".")
            try:
                values[long] = spelled.astype(float)
            except ValueError:  # a word that only begins like inf or nan
                values[long] = np.nan
        return values, tally


@kernel
def split_cells(
    data: bytes, at: int, delimiter: int, cells: np.ndarray, starts: np.ndarray, lines: np.ndarray
) -> tuple[int, int, int]:
    """Copy each cell, without its quotes and outer spaces, and note where it starts. Skips empty rows.

    `starts` has a list for each column, and one more. `lines` gets each row's line, counted
    from `at`. Returns the rows, the bytes written, and how it ended.
    """
    width = len(starts) - 1
    row = size = line = 0
    while at < len(data):
        lines[row] = line
        row_start, column, is_blank = size, 0, True
        while True:
            while data[at] == SPACE or (data[at] == TAB and delimiter != TAB):
                at += 1
            start = size
            is_quoted = data[at] == _QUOTE
            closing = _closing_mark(data[at])
            at += is_quoted
            if data[at] == _APOSTROPHE and _starts_formula(data[at + 1]):
                at += 1
            while is_quoted or not (data[at] == NEWLINE or (data[at] == delimiter and not closing)):
                if is_quoted and at + 1 >= len(data):
                    return row, size, OPEN_QUOTE
                if is_quoted and data[at] == _QUOTE:
                    at += 1
                    is_quoted = data[at] == _QUOTE
                    if not is_quoted:
                        continue
                closing = 0 if data[at] == closing else closing
                line += data[at] == NEWLINE
                cells[size] = SPACE if data[at] == NEWLINE else data[at]
                size += 1
                at += 1
            while size > start and (cells[size - 1] == SPACE or cells[size - 1] == TAB):
                size -= 1
            is_blank = is_blank and size == start
            if column < width:
                starts[column, row] = start
                cells[size] = NEWLINE
                size += 1
            elif size > start:
                return row, size, TOO_MANY
            column += 1
            at += 1
            if data[at - 1] == NEWLINE:
                break
        for missing in range(column, width):
            starts[missing, row] = size
            cells[size] = NEWLINE
            size += 1
        starts[width, row] = size
        size = row_start if is_blank else size
        row += not is_blank
        line += 1
    return row, size, WHOLE


@inline
def _closing_mark(first: int) -> int:
    """A list such as {4,7} is one cell even without quotes."""
    return _CLOSING_BRACE if first == _OPENING_BRACE else _CLOSING_BRACKET if first == _OPENING_BRACKET else 0


@inline
def _starts_formula(byte: int) -> bool:
    """Spreadsheets, and we, write an apostrophe before text that starts so."""
    return byte in (_EQUALS, _PLUS, MINUS, _AT)


@kernel
def _copy(text: bytes, starts: np.ndarray, lengths: np.ndarray, letters: np.ndarray) -> None:
    for row, start in enumerate(starts):
        for at in range(lengths[row]):
            letters[row, at] = text[start + at]


@kernel
def _read_integers(text: bytes, starts: np.ndarray, lengths: np.ndarray, values: np.ndarray) -> bool:
    for row, start in enumerate(starts):
        end, values[row] = read_integer(text, start)
        if end != start + lengths[row] or (text[start + (text[start] == MINUS)] == ZERO and lengths[row] > 1):
            return False
    return True


@kernel
def _read_numbers(
    text: bytes, starts: np.ndarray, lengths: np.ndarray, values: np.ndarray, tally: np.ndarray
) -> None:
    for row, start in enumerate(starts):
        end, value = read_number(text, start, tally)
        values[row] = value if end == start + lengths[row] else np.nan


def numbered(texts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns a number for each text, counted from 0 as they first appear; and the distinct texts."""
    letters = np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), texts.itemsize)
    numbers, examples = np.empty(len(texts), np.int64), np.empty(len(texts), np.int32)
    slots = np.full(1 << (2 * len(texts)).bit_length(), -1, np.int32)
    count = _number_rows(letters, slots, numbers, examples)
    return numbers, texts[examples[:count]]


@kernel
def _number_rows(letters: np.ndarray, slots: np.ndarray, numbers: np.ndarray, examples: np.ndarray) -> int:
    """Sorting would take ten times as long as this table, and hold the GIL."""
    count = 0
    for row in range(len(letters)):
        mark = 0
        for at in range(letters.shape[1]):
            mark = ((mark ^ (mark >> 17) ^ letters[row, at]) * 4_194_301) & _HASH_BITS
        slot = (mark ^ (mark >> 19)) & (len(slots) - 1)
        while slots[slot] >= 0 and not _are_equal(letters, row, examples[slots[slot]]):
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            slots[slot] = count
            examples[count] = row
            count += 1
        numbers[row] = slots[slot]
    return count


@inline
def _are_equal(letters: np.ndarray, row: int, other: int) -> bool:
    for at in range(letters.shape[1]):  # noqa: SIM110, since generators do not compile
        if letters[row, at] != letters[other, at]:
            return False
    return True
