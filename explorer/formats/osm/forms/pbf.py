"""PBF files, streamed: only one block is in memory at a time.

The numbers of the fields are those of OpenStreetMap's `fileformat.proto` and `osmformat.proto`.
"""

import io
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import BinaryIO, NamedTuple

import cramjam
import numpy as np

from explorer.formats.osm.forms.protobuf import Column, Damaged, message
from explorer.formats.osm.objects import NODE, RELATION, TYPES, UNPLACED, WAY, Block, Objects, joined
from explorer.graph.source.profile import Box
from explorer.support import limits
from explorer.support.errors import LineError
from explorer.support.jit import kernel

# The format's own limits.
_HEADER_BYTES = 64 << 10
_BLOCK_BYTES = 32 << 20
_FEATURES = {"OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"}
_NANODEGREES = 10**9
_NANODEGREES_A_UNIT = 100


class _Blob(NamedTuple):
    kind: bytes
    start: int  # of its header
    data_start: int
    size: int


class PbfFile:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.box: Box | None = None
        self.warnings: list[str] = []
        self._file_size = stream.seek(0, io.SEEK_END)
        self._bytes_left = max(limits.PBF_UNPACK_RATIO * self._file_size, limits.UNPACK_GRACE_BYTES)
        blobs = list(islice(self._index(), _blobs_allowed(self._file_size) + 1))
        if len(blobs) > _blobs_allowed(self._file_size):
            raise LineError(
                1, "it has too many small blocks for its size; 'osmium sort' rewrites it with few"
            )
        self._blobs = [blob for blob in blobs if blob.kind == b"OSMData"]
        self._types: dict[_Blob, set[int]] = {}  # learnt in the first pass, so that later ones can skip
        headers = [blob for blob in blobs if blob.kind == b"OSMHeader"]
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
            yield found, done / len(blobs)

    def _index(self) -> Iterator[_Blob]:
        """The file's blobs. Each is its header's length in four bytes, that header, and then its data."""
        start = 0
        while start < self._file_size:
            self._stream.seek(start)
            with _locating_damage(start):
                header_size = int.from_bytes(self._stream.read(4), "big")
                if not 0 < header_size <= _HEADER_BYTES:
                    raise Damaged
                header = message(self._stream.read(header_size))
                kind = header.field(1).last_bytes()
                blob = _Blob(kind, start, start + 4 + header_size, header.field(3).integers().item())
                start = blob.data_start + blob.size
                if not blob.kind or not 0 <= blob.size <= _BLOCK_BYTES or start > self._file_size:
                    raise Damaged
            yield blob

    def _unpacked(self, blob: _Blob) -> Column:
        self._stream.seek(blob.data_start)
        data = _decompressed(message(self._stream.read(blob.size)))
        if blob not in self._types:  # later passes do not count again
            self._bytes_left -= len(data)
        if self._bytes_left < 0:
            cause = f"it unpacks to more than {limits.PBF_UNPACK_RATIO} times its size, which is the limit"
            raise LineError(1, cause)
        return message(data)


def _blobs_allowed(file_size: int) -> int:
    """Each takes its time, however little it holds."""
    return max(limits.PBF_GRACE_BLOCKS, file_size // limits.PBF_BYTES_A_BLOCK)


def _decompressed(blob: Column) -> bytes:
    raw, by_zlib, by_lzma, by_lz4, by_zstd = (blob.field(number).last_bytes() for number in (1, 3, 4, 6, 7))
    if raw:
        return raw
    if by_lz4:
        size = blob.field(2).integers().item()
        _require(0 <= size <= _BLOCK_BYTES)
        space = np.empty(size, np.uint8)
        _require(cramjam.lz4.decompress_block_into(by_lz4, space.data, size) == size)
        return space.tobytes()
    if by_zstd:
        space = np.empty(_BLOCK_BYTES, np.uint8)
        return space[: cramjam.zstd.decompress_into(by_zstd, space.data)].tobytes()
    unpacker = lzma.LZMADecompressor() if by_lzma else zlib.decompressobj()
    data = unpacker.decompress(by_lzma or by_zlib, _BLOCK_BYTES + 1)
    _require(unpacker.eof)
    return data


@contextmanager
def _locating_damage(start: int) -> Iterator[None]:
    try:
        yield
    except (Damaged, zlib.error, lzma.LZMAError, cramjam.DecompressionError):
        raise LineError(1, f"the OSM file is damaged or cut off in the block at byte {start:,}") from None


def _read_header(header: Column) -> Box | None:
    for feature in header.field(4).texts():
        if feature not in _FEATURES:
            raise LineError(1, f"the PBF file needs the feature '{feature}', which we do not read")
    box = header.field(1)
    west, east, north, south = (
        box.field(number).integers(signed=True).item() / _NANODEGREES for number in (1, 2, 3, 4)
    )
    return (west, south, east, north) if west < east and south < north else None


class _PrimitiveBlock:
    def __init__(self, block: Column) -> None:
        self._block = block
        groups = block.field(2)
        self._nodes = groups.field(1).each()
        self._dense_nodes = groups.field(2).each()
        self._ways = groups.field(3).each()
        self._relations = groups.field(4).each()

    def types(self) -> set[int]:
        counts = (self._nodes.size + self._dense_nodes.size, self._ways.size, self._relations.size)
        return {object_type for object_type, count in enumerate(counts) if count}

    def read(self, object_type: int) -> Block:
        if object_type not in self.types():
            return Block(Objects(), ())
        objects = {NODE: self._read_nodes, WAY: self._read_ways, RELATION: self._read_relations}[
            object_type
        ]()
        strings = self._block.field(1).field(1).texts()
        # No text of OSM has a zero byte. Not every compression has a checksum that would tell of the damage.
        _require("\0" not in "".join(strings[1:]))
        for column in (objects.keys, objects.values, objects.roles):
            _require(not len(column) or 0 <= column.min() <= column.max() < len(strings))
        return Block(objects, strings)

    def _read_nodes(self) -> Objects:
        if not self._nodes.size:
            return self._read_dense_nodes()
        latitudes, longitudes = (self._nodes.field(number).integers(signed=True) for number in (8, 9))
        plain = _read_common(self._nodes, signed_ids=True)._replace(
            places=self._places(longitudes, latitudes)
        )
        return joined([self._read_dense_nodes(), plain])

    def _read_dense_nodes(self) -> Objects:
        groups = self._dense_nodes
        first_node, ids = _deltas(groups.field(1))
        first_latitude, latitudes = _deltas(groups.field(8))
        first_longitude, longitudes = _deltas(groups.field(9))
        _require(np.array_equal(first_latitude, first_node) and np.array_equal(first_longitude, first_node))
        info = groups.field(5)
        first_listed, listed = groups.field(10).lists()
        first_tag = np.zeros(len(ids) + 1, np.int32)
        tags = np.empty((2, len(listed) // 2), np.int32)
        _split_tags(first_node, first_listed, listed, first_tag, tags)
        return Objects(
            ids,
            _for_each_node(info.field(1), first_node, default=0).clip(min=0),
            _for_each_node(info.field(6), first_node, default=1) == 0,
            first_tag,
            tags[0, : first_tag[-1]],
            tags[1, : first_tag[-1]],
            np.zeros(len(ids) + 1, np.int32),
            places=self._places(longitudes, latitudes),
        )

    def _read_ways(self) -> Objects:
        first_member, members = _deltas(self._ways.field(8))
        ways = _read_common(self._ways)._replace(first_member=first_member, members=members)
        first_place, latitudes = _deltas(self._ways.field(9))
        if not len(latitudes):
            return ways
        _, longitudes = _deltas(self._ways.field(10))
        _require(np.array_equal(first_place, first_member) and len(longitudes) == len(latitudes))
        return ways._replace(member_places=self._places(longitudes, latitudes))

    def _read_relations(self) -> Objects:
        first_role, roles = self._relations.field(8).lists()
        first_member, members = _deltas(self._relations.field(9))
        first_type, types = self._relations.field(10).lists()
        _require(np.array_equal(first_role, first_member) and np.array_equal(first_type, first_member))
        _require(bool(np.all((types >= 0) & (types < len(TYPES)))))
        return _read_common(self._relations)._replace(
            first_member=first_member,
            members=members,
            member_types=types.astype(np.uint8),
            roles=roles.astype(np.int32),
        )

    def _places(self, longitudes: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
        granularity = self._block.field(17).integers(default=100).item()
        north_offset, east_offset = (self._block.field(number).integers().item() for number in (19, 20))
        east = longitudes * granularity + east_offset
        north = latitudes * granularity + north_offset
        places = np.empty((len(east), 2), np.int32)
        places[:, 0] = east // _NANODEGREES_A_UNIT
        places[:, 1] = north // _NANODEGREES_A_UNIT
        places[(np.abs(east) > 180 * _NANODEGREES) | (np.abs(north) > 90 * _NANODEGREES)] = UNPLACED
        return places


def _read_common(objects: Column, signed_ids: bool = False) -> Objects:
    """Read the fields that nodes, ways and relations share: id, keys, values and info."""
    first_tag, keys = objects.field(2).lists()
    first_value, values = objects.field(3).lists()
    _require(np.array_equal(first_tag, first_value))
    info = objects.field(4)
    return Objects(
        objects.field(1).integers(signed=signed_ids),
        info.field(1).integers().astype(np.int32).clip(min=0),
        info.field(6).integers(default=1) == 0,
        first_tag,
        keys.astype(np.int32),
        values.astype(np.int32),
        np.zeros(len(first_tag), np.int32),
    )


def _deltas(column: Column) -> tuple[np.ndarray, np.ndarray]:
    return column.lists(signed=True, deltas=True)


def _for_each_node(column: Column, first_node: np.ndarray, default: int) -> np.ndarray:
    """A value for each dense node. A group lists one for all of its nodes, or for none."""
    first_value, values = column.lists()
    value_counts, node_counts = np.diff(first_value), np.diff(first_node)
    _require(bool(np.all((value_counts == node_counts) | (value_counts == 0))))
    result = np.full(first_node[-1], default, np.int32)
    result[np.repeat(value_counts > 0, node_counts)] = values
    return result


def _require(condition: bool) -> None:
    if not condition:
        raise Damaged


@kernel
def _split_tags(
    first_node: np.ndarray,
    first_listed: np.ndarray,
    listed: np.ndarray,
    first_tag: np.ndarray,
    tags: np.ndarray,
) -> None:
    """A group of dense nodes lists key, value, key, value and so on, with a 0 after each node's tags."""
    count = 0
    for group in range(len(first_node) - 1):
        at, end = first_listed[group], first_listed[group + 1]
        for node in range(first_node[group], first_node[group + 1]):
            while at + 1 < end and listed[at] != 0:
                tags[0, count] = listed[at]
                tags[1, count] = listed[at + 1]
                count += 1
                at += 2
            at += 1
            first_tag[node + 1] = count
