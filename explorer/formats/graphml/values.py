"""What the texts in a GraphML file's ids and attributes stand for."""

import json
import math
import re

import numpy as np

from explorer.formats.gpr import map_lines
from explorer.formats.gpr.words import Words
from explorer.graph.names import one_line
from explorer.graph.source.report import Skipped
from explorer.support.errors import LineError
from explorer.support.limits import LARGEST_ID

Point = tuple[float, float]


def own_ids(names: list[str], letter: str, every: bool = False) -> np.ndarray | None:
    """The file's ids, if they are distinct numbers, bare or after the letter.

    Unless `every` row must have one, those that a script added without one get new ids.
    """
    pattern = re.compile(rf"\s*{letter}?(-?[0-9]{{1,19}})\s*", re.IGNORECASE)
    given = [row for row, name in enumerate(names) if name or every]
    numbers = [int(match[1]) for row in given if (match := pattern.fullmatch(names[row]))]
    if len(set(numbers)) != len(given) or any(abs(number) > LARGEST_ID for number in numbers):
        return None
    ids = np.zeros(len(names), np.int64)
    ids[given] = numbers
    ids[np.delete(np.arange(len(names)), given)] = _further_ids(ids[given], len(names) - len(given))
    return ids


def _further_ids(used: np.ndarray, count: int) -> np.ndarray:
    highest = int(used.max(initial=0))
    if highest <= LARGEST_ID - count:
        return highest + np.arange(1, count + 1)
    return np.setdiff1d(np.arange(1, len(used) + count + 1), used)[:count]


def numbered_edges(names: list[str], count: int) -> np.ndarray:
    own = own_ids(names, "e")
    ids = np.arange(1, len(names) + 1) if own is None else own
    return np.concatenate([ids, _further_ids(ids, count - len(names))])


def merged_values(text: str) -> list[str]:
    """The values in a text, which for ways that OSMnx has merged is a Python list."""
    if text.startswith(("['", '["')) and text.endswith("]"):
        return [a or b for a, b in re.findall(r"""'([^']*)'|"([^"]*)\"""", text)] or [text]
    return [text]


def line_string(text: str, line: int) -> list[Point]:
    if not text.strip():
        return []
    found = re.fullmatch(r"\s*LINESTRING\s*Z?\s*\((.*)\)\s*", text, re.IGNORECASE | re.DOTALL)
    try:
        return [(float(x), float(y)) for x, y, *_ in map(str.split, (found[1] if found else "").split(","))]
    except ValueError:
        raise LineError(line, "the edge's geometry is not a LINESTRING of coordinates") from None


def ends_near(points: list[Point], position: np.ndarray) -> bool:
    """Whether the line ends at this position rather than starts there."""
    x, y = position.tolist()
    first_gap, last_gap = (abs(end[0] - x) + abs(end[1] - y) for end in (points[0], points[-1]))
    return last_gap < first_gap


def ids_of_bends(text: str, bends: int, line: int) -> list[int]:
    """The OSM ids of an edge's bends; all 0 if their number shows that a script changed the geometry."""
    words = text.split()
    if not all(re.fullmatch(r"-?[0-9]{1,19}", word) and abs(int(word)) <= LARGEST_ID for word in words):
        raise LineError(line, "the edge's 'shape_nodes' is not a list of ids")
    return list(map(int, words)) if len(words) == bends else [0] * bends


def stored_report(text: str, line: int) -> list[Skipped]:
    try:
        entries = [
            Skipped(one_line(what), one_line(reason), (float(at[0]), float(at[1])) if at else None)
            for what, reason, at in json.loads(text or "[]")
        ]
        if all(math.isfinite(value) for entry in entries for value in entry.position or ()):
            return entries
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        pass
    raise LineError(line, "the import report under 'skipped' is damaged")


def stored_map(text: str, line: int) -> map_lines.MapLines:
    """The background and the rest of the `map` attribute, which holds them as GPR lines."""
    found = map_lines.MapLines()
    for statement in filter(str.strip, text.split("\n")):
        key, _, rest = statement.partition(":")
        if key.strip() not in map_lines.KEYS:
            raise LineError(line, "the background under 'map' is damaged")
        found.read(key.strip(), Words(line, rest))
    return found
