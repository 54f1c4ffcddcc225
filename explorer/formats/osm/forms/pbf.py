"""PBF files, streamed: only one block is in memory at a time.

The numbers of the fields are those of OpenStreetMap's `fileformat.proto` and `osmformat.proto`.
"""

import io
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

import numpy as np

from explorer.formats.osm.forms.protobuf import Damaged, fields, integers, packed, repeated, whole
from explorer.formats.osm.objects import NODE, RELATION, TYPES, UNPLACED, WAY, Block, Objects
from explorer.graph.profile import Box
from explorer.support.errors import LineError
from explorer.support.jit import kernel

# The format's own limits.
_HEADER_BYTES = 64 << 10
_BLOCK_BYTES = 32 << 20
_FEATURES = {"OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"}
_NANODEGREES = 10**9
_NANODEGREES_A_UNIT = 100


class OtherCompression(Exception):
    """The blocks are packed with LZ4, which only osmium reads."""


class _Blob(NamedTuple):
    kind: str
    start: int  # of its header
    data_start: int
    size: int


class PbfFile:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.box: Box | None = None
        self.warnings: list[str] = []
        blobs = list(self._index())
        self._blobs = [blob for blob in blobs if blob.kind == "OSMData"]
        self._types: dict[_Blob, set[int]] = {}  # learnt in the first pass, so that later ones can skip
        headers = [blob for blob in blobs if blob.kind == "OSMHeader"]
        for header in headers:
            with _locating_damage(header.start):
                box = _read_header(self._unpacked(header))
            self.box = box if len(headers) == 1 else None

    def blocks(self, object_type: int) -> Iterator[tuple[Block, float]]:
        blobs = [blob for blob in self._blobs if object_type in self._types.get(blob, {object_type})]
        for done, blob in enumerate(blobs):
            with _locating_damage(blob.start):
                block = _PrimitiveBlock(self._unpacked(blob))
                self._types[blob] = block.types()
                found = block.read(object_type)
            for each in found or [Block(Objects(), ())]:
                yield each, done / len(blobs)

    def _index(self) -> Iterator[_Blob]:
        """The file's blobs. Each is its header's length in four bytes, that header, and then its data."""
        file_size = self._stream.seek(0, io.SEEK_END)
        start = 0
        while start < file_size:
            self._stream.seek(start)
            with _locating_damage(start):
                header_size = int.from_bytes(self._stream.read(4), "big")
                if not 0 < header_size <= _HEADER_BYTES:
                    raise Damaged
                header = _as_array(self._stream.read(header_size))
                _, kind, _, size = fields(header, whole(header), 3)
                blob = _Blob(
                    _texts(header, kind)[0], start, start + 4 + header_size, integers(header, size).item()
                )
                start = blob.data_start + blob.size
                if not blob.kind or not 0 <= blob.size <= _BLOCK_BYTES or start > file_size:
                    raise Damaged
            yield blob

    def _unpacked(self, blob: _Blob) -> np.ndarray:
        self._stream.seek(blob.data_start)
        data = _as_array(self._stream.read(blob.size))
        contents = [data[start:end] for start, end in fields(data, whole(data), 7)[:, 0]]
        _, raw, _, by_zlib, by_lzma, _, by_lz4, by_zstd = contents
        if len(raw):
            return raw
        if len(by_lz4):
            raise OtherCompression
        if len(by_zstd):
            raise LineError(1, "its blocks are packed with zstd; convert it with 'osmium cat'")
        unpacker = lzma.LZMADecompressor() if len(by_lzma) else zlib.decompressobj()
        unpacked = unpacker.decompress((by_lzma if len(by_lzma) else by_zlib).data, _BLOCK_BYTES + 1)
        if not unpacker.eof:
            raise Damaged
        return _as_array(unpacked)


@contextmanager
def _locating_damage(start: int) -> Iterator[None]:
    try:
        yield
    except (Damaged, zlib.error, lzma.LZMAError):
        raise LineError(1, f"the OSM file is damaged or cut off in the block at byte {start:,}") from None


def _as_array(data: bytes) -> np.ndarray:
    return np.frombuffer(data, np.uint8)


def _texts(data: np.ndarray, spans: np.ndarray) -> list[str]:
    text = data[: spans.max(initial=0)].tobytes()
    starts, ends = spans.T.tolist()  # a list for each span would wake the garbage collector
    return [text[start:end].decode("utf-8", "replace") for start, end in zip(starts, ends, strict=True)]


def _read_header(data: np.ndarray) -> Box | None:
    for feature in _texts(data, repeated(data, whole(data), 4)):
        if feature not in _FEATURES:
            raise LineError(1, f"the PBF file needs the feature '{feature}', which we do not read")
    edges = fields(data, fields(data, whole(data), 1)[1], 4)[1:, 0]
    west, east, north, south = (integers(data, edges, signed=True) / _NANODEGREES).tolist()
    return (west, south, east, north) if west < east and south < north else None


class _PrimitiveBlock:
    def __init__(self, data: np.ndarray) -> None:
        self._data = data
        self._fields = fields(data, whole(data), 20)
        groups = repeated(data, whole(data), 2)
        self._nodes = repeated(data, groups, 1)
        self._dense_nodes = repeated(data, groups, 2)
        self._ways = repeated(data, groups, 3)
        self._relations = repeated(data, groups, 4)

    def types(self) -> set[int]:
        counts = (len(self._nodes) + len(self._dense_nodes), len(self._ways), len(self._relations))
        return {object_type for object_type, count in enumerate(counts) if count}

    def read(self, object_type: int) -> list[Block]:
        if object_type not in self.types():
            return []
        if object_type == NODE:
            found = [self._read_dense_nodes(message[None]) for message in self._dense_nodes]
            found += [self._read_nodes()] if len(self._nodes) else []
        else:
            found = [{WAY: self._read_ways, RELATION: self._read_relations}[object_type]()]
        strings = _texts(self._data, repeated(self._data, self._fields[1], 1))
        for objects in found:
            for column in (objects.keys, objects.values, objects.roles):
                _require(not len(column) or 0 <= column.min() <= column.max() < len(strings))
        return [Block(objects, strings) for objects in found]

    def _read_common(self, spans: np.ndarray, signed_ids: bool = False) -> Objects:
        """Read the fields that nodes, ways and relations share: id, keys, values and info."""
        data = self._data
        first_tag, keys = packed(data, spans[2])
        first_value, values = packed(data, spans[3])
        _require(np.array_equal(first_tag, first_value))
        info = fields(data, spans[4], 6)
        return Objects(
            integers(data, spans[1], signed=signed_ids),
            integers(data, info[1]).astype(np.int32).clip(min=0),
            integers(data, info[6], default=1) == 0,
            first_tag,
            keys.astype(np.int32),
            values.astype(np.int32),
            np.zeros(len(first_tag), np.int32),
        )

    def _read_nodes(self) -> Objects:
        spans = fields(self._data, self._nodes, 9)
        latitudes, longitudes = (integers(self._data, spans[number], signed=True) for number in (8, 9))
        return self._read_common(spans, signed_ids=True)._replace(places=self._places(longitudes, latitudes))

    def _read_dense_nodes(self, message: np.ndarray) -> Objects:
        data = self._data
        spans = fields(data, message, 10)
        ids, latitudes, longitudes = (self._deltas(spans[number])[1] for number in (1, 8, 9))
        info = fields(data, spans[5], 6)
        _, versions = packed(data, info[1])
        _, visible = packed(data, info[6])
        count = len(ids)
        _require(len(latitudes) == len(longitudes) == count and {len(versions), len(visible)} <= {0, count})
        _, listed = packed(data, spans[10])
        first_tag = np.zeros(count + 1, np.int32)
        tags = np.empty((2, len(listed) // 2), np.int32)
        _split_tags(listed, first_tag, tags)
        return Objects(
            ids,
            versions.astype(np.int32).clip(min=0) if len(versions) else np.zeros(count, np.int32),
            visible == 0 if len(visible) else np.zeros(count, bool),
            first_tag,
            tags[0, : first_tag[-1]],
            tags[1, : first_tag[-1]],
            np.zeros(count + 1, np.int32),
            places=self._places(longitudes, latitudes),
        )

    def _read_ways(self) -> Objects:
        spans = fields(self._data, self._ways, 10)
        first_member, members = self._deltas(spans[8])
        ways = self._read_common(spans)._replace(first_member=first_member, members=members)
        first_place, latitudes = self._deltas(spans[9])
        if not len(latitudes):
            return ways
        _, longitudes = self._deltas(spans[10])
        _require(np.array_equal(first_place, first_member) and len(longitudes) == len(latitudes))
        return ways._replace(member_places=self._places(longitudes, latitudes))

    def _read_relations(self) -> Objects:
        spans = fields(self._data, self._relations, 10)
        first_role, roles = packed(self._data, spans[8])
        first_member, members = self._deltas(spans[9])
        first_type, types = packed(self._data, spans[10])
        _require(np.array_equal(first_role, first_member) and np.array_equal(first_type, first_member))
        _require(bool(np.all((types >= 0) & (types < len(TYPES)))))
        return self._read_common(spans)._replace(
            first_member=first_member,
            members=members,
            member_types=types.astype(np.uint8),
            roles=roles.astype(np.int32),
        )

    def _deltas(self, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return packed(self._data, spans, signed=True, deltas=True)

    def _places(self, longitudes: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
        granularity = integers(self._data, self._fields[17], default=100).item()
        north_offset, east_offset = integers(self._data, self._fields[19:21, 0]).tolist()
        east = longitudes * granularity + east_offset
        north = latitudes * granularity + north_offset
        places = np.empty((len(east), 2), np.int32)
        places[:, 0] = east // _NANODEGREES_A_UNIT
        places[:, 1] = north // _NANODEGREES_A_UNIT
        places[(np.abs(east) > 180 * _NANODEGREES) | (np.abs(north) > 90 * _NANODEGREES)] = UNPLACED
        return places


def _require(condition: bool) -> None:
    if not condition:
        raise Damaged


@kernel
def _split_tags(listed: np.ndarray, first_tag: np.ndarray, tags: np.ndarray) -> None:
    """Dense nodes list key, value, key, value and so on, with a 0 in place of a key after each node."""
    at = 0
    count = 0
    for node in range(len(first_tag) - 1):
        while at + 1 < len(listed) and listed[at] != 0:
            tags[0, count] = listed[at]
            tags[1, count] = listed[at + 1]
            count += 1
            at += 2
        at += 1
        first_tag[node + 1] = count
