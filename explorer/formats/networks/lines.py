"""Geometries as tables hold them: WKT, WKB, GeoJSON, or objects that can give GeoJSON."""

import json
import re
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from explorer.formats.tables.table import Table, text_of
from explorer.graph.arrays import offsets

Points = list[tuple[float, float]]

_WKT = re.compile(r"(?is)(?:SRID=(\d+);)?\s*(?:POINT|(?:MULTI)?LINESTRING)\s*(?:Z?M?)\s*(\(.*\)|EMPTY)")
_HEX = re.compile(r"(?:\\x)?(0[01][0-9a-fA-F]{16,})")
_POINT, _LINE, _LINES = 1, 2, 5
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


def read_lines(table: Table, heading: str) -> tuple[np.ndarray, np.ndarray]:
    """Returns the offsets of each row's points, and all points. An SRID becomes the table's `crs`."""
    counts, points = [], []
    for row, value in enumerate(table.values(heading)):
        try:
            parts, srid = _parts(value)
            line = _joined(parts)
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError, struct.error) as error:
            cause = (
                str(error) if isinstance(error, _Gap) else "this is no line or point in WKT, WKB or GeoJSON"
            )
            raise table.fault(row, heading, cause) from None
        table.crs = table.crs or (str(srid) if srid else "")
        counts.append(len(line))
        points += line
    first, flat = offsets(np.array(counts, int)), np.array(points, float).reshape(-1, 2)
    for point in np.flatnonzero(~np.isfinite(flat).all(axis=1))[:1]:
        raise table.fault(first.searchsorted(point, "right") - 1, heading, "a coordinate is not finite")
    return first, flat


class _Gap(ValueError):
    pass


def _joined(parts: list[Points]) -> Points:
    """A line that was cut at the antimeridian loses the points of that cut."""
    line = parts[0] if parts else []
    for part in parts[1:]:
        (x, y), (next_x, next_y) = line[-1], part[0]
        if abs(x) == 180 and (next_x, next_y) == (-x, y):
            line = [*line[:-1], *part[1:]]
        elif (x, y) == (next_x, next_y):
            line = [*line, *part[1:]]
        else:
            raise _Gap("the parts of this line do not join")
    return line


def _parts(value: Any) -> tuple[list[Points], int]:
    """Returns a geometry's lines, and its SRID or 0. A point is a line of one."""
    value = getattr(value, "__geo_interface__", value)
    if isinstance(value, bytes):
        return _from_wkb(value, 0)[:2]
    if isinstance(value, Mapping):
        depth = {"Point": 0, "LineString": 1, "MultiLineString": 2}[value["type"]]
        lines = [[[value["coordinates"]]], [value["coordinates"]], value["coordinates"]][depth]
        return [[(float(x), float(y)) for x, y, *_ in line] for line in lines], 0
    if isinstance(value, list | tuple | np.ndarray):
        return [[(float(x), float(y)) for x, y, *_ in value]], 0
    text = text_of(value).strip()
    if found := _WKT.fullmatch(text):
        lines = (map(str.split, part.split(",")) for part in re.findall(r"\(([^()]*)\)", found[2]))
        return [[(float(x), float(y)) for x, y, *_ in line] for line in lines], int(found[1] or 0)
    if found := _HEX.fullmatch(text):
        return _parts(bytes.fromhex(found[1]))
    return _parts(dict(json.loads(text))) if text else ([], 0)


def _from_wkb(data: bytes, at: int) -> tuple[list[Points], int, int]:
    """Reads the ISO form and that of PostGIS. Also returns where the geometry ends."""
    order = "<" if data[at] else ">"
    (code,) = struct.unpack_from(f"{order}I", data, at + 1)
    at += 5
    srid = struct.unpack_from(f"{order}I", data, at)[0] if code & _HAS_SRID else 0
    at += 4 * bool(code & _HAS_SRID)
    thousands, kind = divmod(code & 0xFFFF, 1000)
    size = 2 + bool(code & _HAS_Z) + bool(code & _HAS_M) + (0, 1, 1, 2)[thousands]
    count = 1 if kind == _POINT else struct.unpack_from(f"{order}I", data, at)[0]
    at += 4 * (kind != _POINT)
    if kind in (_POINT, _LINE):
        numbers = struct.unpack_from(f"{order}{count * size}d", data, at)
        return [list(zip(numbers[::size], numbers[1::size], strict=True))], srid, at + 8 * len(numbers)
    if kind != _LINES:
        raise ValueError(kind)
    lines = []
    for _ in range(count):
        parts, _, at = _from_wkb(data, at)
        lines += parts
    return lines, srid, at
