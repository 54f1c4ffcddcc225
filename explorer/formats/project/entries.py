"""JSON whose objects know their line, so that a fault in a file edited by hand can be named."""

import json
import json.decoder
import json.scanner
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from explorer.support.errors import InputError, LineError
from explorer.support.limits import LARGEST_ID

_REQUIRED: Any = object()
_KIND_NAMES = {
    str: "a text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_LINE_WIDTH = 110


class Entry(dict):
    """A JSON object. Its getters raise LineError."""

    line = 1

    def take(self, key: str, kind: type, otherwise: Any = _REQUIRED) -> Any:
        if self.get(key) is None:
            if otherwise is _REQUIRED:
                raise self.fault(f"'{key}' is missing")
            return otherwise
        return self._checked(self[key], kind, f"'{key}'")

    def take_list(self, key: str, kind: type, count: int | None = None) -> list[Any]:
        """Returns no items for a missing list, unless `count` says how many there must be."""
        items = self.take(key, list, [] if count is None else _REQUIRED)
        if count is not None and len(items) != count:
            raise self.fault(f"'{key}' must have {count} entries")
        return [self._checked(item, kind, f"each entry of '{key}'") for item in items]

    def _checked(self, value: Any, kind: type, name: str) -> Any:
        if isinstance(value, int) and abs(value) > LARGEST_ID and kind is int:
            raise self.fault(f"{name} is too large")
        if kind is float and type(value) is int and abs(value) < 1e300:
            return float(value)
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            raise self.fault(f"{name} must be {_KIND_NAMES[kind]}")
        if isinstance(value, float) and not math.isfinite(value):
            raise self.fault(f"{name} must be finite")
        return value if isinstance(value, Entry) or kind is not dict else as_entry(value, self.line)  # type: ignore[arg-type]

    def fault(self, cause: str) -> LineError:
        return LineError(self.line, cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turns a complaint about a value into a fault on this object's line."""
        try:
            yield
        except InputError as error:
            raise self.fault(str(error)) from None


def as_entry(fields: Mapping[str, Any], line: int = 1) -> Entry:
    entry = Entry(fields)
    entry.line = getattr(fields, "line", line)
    return entry


def parse(text: str) -> Entry:
    """Returns the JSON object in this text. Raises LineError."""
    counted = lines = 0

    def parse_object(text_and_start: tuple[str, int], *arguments: Any) -> tuple[Entry, int]:
        nonlocal counted, lines
        lines += text.count("\n", counted, text_and_start[1])
        counted, line = text_and_start[1], lines + 1
        fields, end = json.decoder.JSONObject(text_and_start, *arguments)  # type: ignore[attr-defined]
        return as_entry(fields, line), end

    decoder: Any = json.JSONDecoder()
    decoder.parse_object = parse_object
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        found = decoder.decode(text)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"this is not valid JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise LineError(lines + 1, "this JSON is nested too deeply, or has too long a number") from None
    if not isinstance(found, Entry):
        raise LineError(1, "the file must hold one JSON object")
    return found


def readable(value: Any, indent: str = "") -> str:
    """Returns JSON in which whatever fits a line stands on one."""
    flat = json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    if len(flat) <= _LINE_WIDTH and indent:
        return flat
    if isinstance(value, Mapping):
        lines = (f"{inner}{json.dumps(key)}: {readable(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
        return "[\n" + ",\n".join(inner + readable(item, inner) for item in value) + f"\n{indent}]"
    return flat
