"""A graph, or the survey of an extract, as named arrays, for the disk cache.

Fields are found by their type annotations, so a new field of `Graph` needs no code here if it is an
array, bytes, a named tuple or dataclass of such fields, or something that JSON holds.
"""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from explorer.support.store import Arrays

_ITEMS_A_LINE = 5000
Value = TypeVar("Value")


def pack(value: object) -> Arrays:
    return dict(_packed("value", value, type(value)))


def unpack(arrays: Arrays, kind: type[Value]) -> Value:
    return _unpacked("value", arrays, kind)


@cache
def _fields(kind: Any) -> dict[str, Any]:
    """The type of each field; empty for what is neither a named tuple nor a dataclass."""
    return get_type_hints(kind) if is_dataclass(kind) or hasattr(kind, "_fields") else {}


def _without_none(kind: Any) -> Any:
    if isinstance(kind, UnionType):
        return next(choice for choice in get_args(kind) if choice is not NoneType)
    return kind


def _packed(name: str, value: Any, kind: Any) -> Iterator[tuple[str, np.ndarray]]:
    if value is None:
        yield f"{name}:none", np.zeros(0)
    elif isinstance(value, np.ndarray) and value.size and not value.any():  # an unused column
        yield f"{name}:zeros", np.array([value.dtype.str, *map(str, value.shape)])
    elif isinstance(value, np.ndarray):
        yield name, value
    elif isinstance(value, bytes):
        yield name, np.frombuffer(value, np.uint8)
    elif isinstance(value, datetime):
        yield name, np.array(value.isoformat())
    elif fields := _fields(_without_none(kind)):
        for field, field_kind in fields.items():
            yield from _packed(f"{name}.{field}", getattr(value, field), field_kind)
    elif isinstance(value, Mapping):
        yield name, _json_lines(list(value.items()))
    else:
        yield name, _json_lines(value if isinstance(value, tuple) else [value])


def _unpacked(name: str, arrays: Arrays, kind: Any) -> Any:
    kind = _without_none(kind)
    if f"{name}:none" in arrays:
        return None
    if f"{name}:zeros" in arrays:
        dtype, *shape = arrays[f"{name}:zeros"].tolist()
        return np.zeros([int(size) for size in shape], dtype)
    if kind is np.ndarray:
        return arrays[name]
    if kind is bytes:
        return arrays[name].tobytes()
    if kind is datetime:
        return datetime.fromisoformat(arrays[name].item())
    if fields := _fields(kind):
        return kind(**{field: _unpacked(f"{name}.{field}", arrays, fields[field]) for field in fields})
    items = list(_items(arrays[name]))
    return _from_json(items if get_origin(kind) in (tuple, dict, Mapping) else items[0], kind)


def _from_json(value: Any, kind: Any) -> Any:
    """Give back the tuples, named tuples and mappings that JSON turned into lists and objects."""
    if not isinstance(value, list | dict):
        return value
    kind = _without_none(kind)
    if fields := _fields(kind):
        return kind(*map(_from_json, value, fields.values()))
    inner = get_args(kind)
    if get_origin(kind) in (dict, Mapping):
        pairs = value.items() if isinstance(value, dict) else value
        return {inner[0](key): _from_json(item, inner[1]) for key, item in pairs}
    if inner[-1] is not Ellipsis:
        return tuple(map(_from_json, value, inner))
    return tuple(value) if inner[0] is str else tuple(_from_json(item, inner[0]) for item in value)


def _json_lines(items: Sequence[Any]) -> np.ndarray:
    """The items as many short lines of JSON, because `json` holds the GIL throughout a call."""
    lines = (json.dumps(items[at : at + _ITEMS_A_LINE]) for at in range(0, len(items), _ITEMS_A_LINE))
    return np.frombuffer("\n".join(lines).encode(), np.uint8)


def _items(json_lines: np.ndarray) -> Iterator[Any]:
    for line in io.BytesIO(json_lines.tobytes()):
        yield from json.loads(line)
