"""One OSM file as many small ones.

osmium holds the GIL while it skips objects, and its time for a buffer grows with the square of the size.
Small pieces keep reading linear, the window alive, and a cancel prompt.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import osmium

from explorer.support.errors import LineError

_PBF_PIECE_BYTES = 1 << 18
_DATASIZE = 3 << 3  # the protobuf key of the field that holds a block's length
_CENTER = re.compile(rb"<center\b[^>]*/>")  # Overpass's; osmium refuses it


class Pieces(NamedTuple):
    """What stands before the first cut is the header, which every piece repeats."""

    data: bytes
    cuts: list[int]
    is_xml: bool

    def files(self) -> Iterator[tuple[Any, float]]:
        """Each piece, and the share of the data before it."""
        size, cuts = len(self.data), self.cuts or [0]
        for start, end in pairwise([*cuts, size]):
            piece = self.data[: cuts[0]] + self.data[start:end]
            if self.is_xml:
                piece = _CENTER.sub(b"", piece) + (b"</osm>" if end < size else b"")
            yield osmium.io.FileBuffer(piece, "osm" if self.is_xml else "pbf"), start / size


def pbf_cuts(data: bytes) -> list[int]:
    """Offsets between blocks. Refuses a stump or zeros, which osmium would take for the file's end."""
    cuts: list[int] = []
    at = 0
    while (end := _block_end(data, at)) is not None and end < len(data):
        if not cuts or end - cuts[-1] >= _PBF_PIECE_BYTES:
            cuts.append(end)
        at = end
    if end != len(data):
        raise LineError(1, f"the OSM file is damaged or cut off in the block at byte {at:,}")
    return cuts


def _block_end(data: bytes, start: int) -> int | None:
    """A block is the length of its header in four bytes, that header, and as many bytes as it says."""
    at = start + 4
    header_end = at + int.from_bytes(data[start:at], "big")
    while at < min(header_end, len(data), start + (1 << 16)):
        key, at = _varint(data, at)
        value, at = _varint(data, at)
        if key == _DATASIZE:
            return header_end + value
        if key & 7 == 2:  # text or bytes, of that length
            at += value
    return None


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << (7 * count)
        if byte < 0x80:
            return value, at + count + 1
    return value, len(data)
