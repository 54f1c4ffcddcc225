"""Protocol buffers, decoded a column at a time.

Fetching a PBF file's objects from a library one by one costs ten times what these few loops do.
"""

from typing import NamedTuple

import numpy as np

from explorer.support import limits
from explorer.support.jit import inline, kernel

_VARINT, _FIXED_64, _BYTES, _FIXED_32 = 0, 1, 2, 5
_ALL_BUT_THE_SIGN = 2**63 - 1


class Damaged(Exception):
    """The bytes are not what the format promises."""


class Column(NamedTuple):
    """One field of many messages, a row for each message.

    A field may stand in a message any number of times, so a row is a list of records. As protobuf demands,
    the records of a list or a message are joined, and of a single value the last one counts.
    """

    data: np.ndarray
    first_record: np.ndarray
    records: np.ndarray  # where the bytes of each start and end

    @property
    def size(self) -> int:
        return len(self.first_record) - 1

    def field(self, number: int) -> "Column":
        """That field of the message in each row."""
        first_record = np.zeros(self.size + 1, np.int32)
        records = np.empty((self._byte_count() // 2, 2), np.int32)
        if not _find_records(*self, number, first_record, records):
            raise Damaged
        return Column(self.data, first_record, records[: first_record[-1]])

    def each(self) -> "Column":
        """A row for each record, as for a list of messages or texts."""
        if len(self.records) > limits.PBF_BLOCK_ITEMS:
            raise Damaged
        return self._replace(first_record=np.arange(len(self.records) + 1, dtype=np.int32))

    def lists(self, signed: bool = False, deltas: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The list of integers in each row, packed or not, as offsets and values."""
        first = np.zeros(self.size + 1, np.int32)
        values = np.empty(self._byte_count(), np.int64)
        if not _unpack(*self, signed, deltas, first, values):
            raise Damaged
        return first, values[: first[-1]]

    def integers(self, default: int = 0, signed: bool = False) -> np.ndarray:
        """The one integer in each row."""
        first, values = self.lists(signed)
        present = np.diff(first) > 0
        result = np.full(self.size, default, np.int64)
        result[present] = values[first[1:][present] - 1]
        return result

    def last_bytes(self) -> bytes:
        start, end = self.records[-1] if len(self.records) else (0, 0)
        return self.data[start:end].tobytes()

    def texts(self) -> list[str]:
        """The text of each record."""
        data = self.data[: self.records.max(initial=0)].tobytes()
        starts, ends = self.each().records.T.tolist()  # a list for each would wake the garbage collector
        return [data[start:end].decode("utf-8", "replace") for start, end in zip(starts, ends, strict=True)]

    def _byte_count(self) -> int:
        return int((self.records[:, 1] - self.records[:, 0]).sum())


def message(data: bytes) -> Column:
    """A column whose only row is this message."""
    return Column(
        np.frombuffer(data, np.uint8), np.array([0, 1], np.int32), np.array([[0, len(data)]], np.int32)
    )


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
    """The number of the field at `at`, and where its bytes start and end: beyond `end` if it is damaged."""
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
def _find_records(
    data: np.ndarray,
    first_record: np.ndarray,
    records: np.ndarray,
    wanted: int,
    first_found: np.ndarray,
    found: np.ndarray,
) -> bool:
    count = 0
    for row in range(len(first_record) - 1):
        for record in range(first_record[row], first_record[row + 1]):
            at, end = records[record, 0], records[record, 1]
            while at < end:
                number, start, at = _field(data, at, end)
                if at > end or number <= 0:
                    return False
                if number == wanted:
                    found[count, 0] = start
                    found[count, 1] = at
                    count += 1
        first_found[row + 1] = count
    return True


@kernel
def _unpack(
    data: np.ndarray,
    first_record: np.ndarray,
    records: np.ndarray,
    signed: bool,
    deltas: bool,
    first_value: np.ndarray,
    values: np.ndarray,
) -> bool:
    count = 0
    for row in range(len(first_record) - 1):
        previous = np.int64(0)
        for record in range(first_record[row], first_record[row + 1]):
            at, end = records[record, 0], records[record, 1]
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
        first_value[row + 1] = count
    return True
