"""Protocol buffers, decoded a column at a time.

A *span* is the start and end of a field's bytes; an absent field has an empty one. Fetching a PBF file's
objects from a library one by one costs ten times what these few loops do.
"""

import numpy as np

from explorer.support.jit import inline, kernel

_VARINT, _FIXED_64, _BYTES, _FIXED_32 = 0, 1, 2, 5
_ALL_BUT_THE_SIGN = 2**63 - 1


class Damaged(Exception):
    """The bytes are not what the format promises."""


def whole(data: np.ndarray) -> np.ndarray:
    return np.array([[0, len(data)]], np.int32)


def fields(data: np.ndarray, messages: np.ndarray, highest: int) -> np.ndarray:
    """`result[number]` holds the span of that field in each message."""
    spans = np.zeros((highest + 1, len(messages), 2), np.int32)
    if not _find_fields(data, messages, spans):
        raise Damaged
    return spans


def repeated(data: np.ndarray, messages: np.ndarray, number: int) -> np.ndarray:
    """The spans of every occurrence of a field."""
    spans = np.empty((_size(messages) // 2 + 1, 2), np.int32)
    count = _find_repeated(data, messages, number, spans)
    if count < 0:
        raise Damaged
    return spans[:count]


def packed(
    data: np.ndarray, spans: np.ndarray, signed: bool = False, deltas: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """The list of integers in each span, as offsets and values."""
    first = np.zeros(len(spans) + 1, np.int32)
    values = np.empty(_size(spans), np.int64)
    if not _unpack(data, spans, signed, deltas, first, values):
        raise Damaged
    return first, values[: first[-1]]


def integers(data: np.ndarray, spans: np.ndarray, default: int = 0, signed: bool = False) -> np.ndarray:
    """The one integer in each span."""
    first, values = packed(data, spans, signed)
    present = np.diff(first) > 0
    result = np.full(len(spans), default, np.int64)
    result[present] = values[first[:-1][present]]
    return result


def _size(spans: np.ndarray) -> int:
    return int((spans[:, 1] - spans[:, 0]).sum())


@inline
def _varint(data: np.ndarray, at: int, end: int) -> tuple[np.int64, int]:
    """The value and where it ends, which is beyond `end` if it is cut off."""
    value = np.int64(0)
    shift = 0
    while at < end and shift < 64:
        byte = np.int64(data[at])
        at += 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            return value, at
        shift += 7
    return value, end + 1


@inline
def _field(data: np.ndarray, at: int, end: int) -> tuple[np.int64, int, int]:
    """The number and the span of the field at `at`. The span ends beyond `end` if it is damaged."""
    key, at = _varint(data, at, end)
    number = key >> 3
    wire_type = key & 7
    if wire_type == _VARINT:
        return number, at, _varint(data, at, end)[1]
    if wire_type == _BYTES:
        length, at = _varint(data, at, end)
        return number, at, at + int(length) if 0 <= length <= end else end + 1
    if wire_type == _FIXED_64:
        return number, at, at + 8
    return number, at, at + 4 if wire_type == _FIXED_32 else end + 1


@kernel
def _find_fields(data: np.ndarray, messages: np.ndarray, spans: np.ndarray) -> bool:
    for message in range(len(messages)):
        at, end = messages[message, 0], messages[message, 1]
        while at < end:
            number, start, at = _field(data, at, end)
            if at > end or number <= 0:
                return False
            if number < len(spans):
                spans[number, message, 0] = start
                spans[number, message, 1] = at
    return True


@kernel
def _find_repeated(data: np.ndarray, messages: np.ndarray, wanted: int, spans: np.ndarray) -> int:
    count = 0
    for message in range(len(messages)):
        at, end = messages[message, 0], messages[message, 1]
        while at < end:
            number, start, at = _field(data, at, end)
            if at > end:
                return -1
            if number == wanted:
                spans[count, 0] = start
                spans[count, 1] = at
                count += 1
    return count


@kernel
def _unpack(
    data: np.ndarray, spans: np.ndarray, signed: bool, deltas: bool, first: np.ndarray, values: np.ndarray
) -> bool:
    count = 0
    for span in range(len(spans)):
        at, end = spans[span, 0], spans[span, 1]
        previous = np.int64(0)
        while at < end:
            value, at = _varint(data, at, end)
            if at > end:
                return False
            if signed:
                value = ((value >> 1) & _ALL_BUT_THE_SIGN) ^ -(value & 1)
            if deltas:
                value += previous
                previous = value
            values[count] = value
            count += 1
        first[span + 1] = count
    return True
