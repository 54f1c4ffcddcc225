"""The words, numbers and quoted texts of GPR's header lines."""

import math
import re
from collections.abc import Sequence

from explorer.formats.gpr.scanner import read_string
from explorer.graph.names import one_line
from explorer.support.errors import LineError
from explorer.support.limits import LARGEST_ID

_PLAIN_TEXT = re.compile(r'"((?:[^"]++|"")*+)"\s*')
_WORD = re.compile(r"([A-Za-z_-]+|@)\s*")
_NUMBER = r"([-+]?(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
_POINT = re.compile(rf"{_NUMBER},?\s+{_NUMBER}\s*")


def quoted(text: str) -> str:
    return '"' + one_line(text).replace('"', '""') + '"'


def unquoted(contents: bytes) -> str:
    return one_line(contents.decode("utf-8", "replace").replace('""', '"'))


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def without_comment(text: str) -> str:
    return text.partition("//")[0].strip()


class Words:
    """Reads what follows a header's colon from left to right. A fault raises LineError."""

    def __init__(self, line: int, text: str) -> None:
        self.line = line
        self._text = text.lstrip()
        self._at = 0

    @property
    def done(self) -> bool:
        return self._at == len(self._text) or self._text.startswith("//", self._at)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def rest(self) -> str:
        return without_comment(self._text[self._at :])

    def end(self, cause: str = "unexpected text at the end of the line") -> None:
        if not self.done:
            raise LineError(self.line, cause)

    def text(self) -> str:
        if found := self.take(_PLAIN_TEXT):
            return one_line(found[1].replace('""', '"'))
        data = self._text[self._at :].encode() + b"\n"  # perhaps with curly quotation marks
        after, start, end = read_string(data, 0)
        if after < 0:
            cause = "the quotation mark is never closed" if start else "expected text in quotation marks"
            raise LineError(self.line, cause)
        self._at += len(data[:after].decode())
        return unquoted(data[start:end])

    def choice(self, choices: Sequence[str]) -> str:
        found = self.take(_WORD)
        if not found or found[1].lower() not in choices:
            raise LineError(
                self.line, f"expected {', '.join(choices[:-1])}{' or ' * (len(choices) > 1)}{choices[-1]}"
            )
        return found[1].lower()

    def integer(self, letter: str = "") -> int:
        """A whole number, after this letter."""
        number = self.optional_integer(letter)
        if number is None:
            raise LineError(
                self.line, f"expected an id such as {letter}1" if letter else "expected a whole number"
            )
        return number

    def optional_integer(self, letter: str = "") -> int | None:
        found = self.take(re.compile(rf"{letter}(-?[0-9]{{1,19}})\b\s*", re.IGNORECASE))
        if found and abs(int(found[1])) > LARGEST_ID:
            raise LineError(self.line, f"the number is above {LARGEST_ID}, which is the limit")
        return int(found[1]) if found else None

    def point(self, cause: str = "expected two coordinates") -> tuple[float, float]:
        if found := self.take(_POINT):
            x, y = float(found[1].replace(",", ".")), float(found[2].replace(",", "."))
            if math.isfinite(x) and math.isfinite(y):
                return x, y
        raise LineError(self.line, cause)
