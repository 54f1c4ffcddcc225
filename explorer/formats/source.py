"""The one place that reads input: unpacking, decoding, and naming the place of a fault."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from explorer.graph.names import one_line
from explorer.support import limits
from explorer.support.errors import InputError, LineError, printable
from explorer.support.progress import Progress, silent

_CHUNK = 4 << 20
_UNPACKERS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UNLIKE_WESTERN_TEXT = re.compile("[À-ÿ]{4}|[¢-¨¬¯³-¹¼-¾ƒ†‡ˆ‰˜]")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)["']""")


@dataclass
class Source:
    """A file's name and contents. After `decode`, the contents are UTF-8 with \\n line ends."""

    name: str
    data: bytes
    is_text: bool = False
    newline: bytes = b"\n"
    warnings: tuple[str, ...] = ()

    def line(self, number: int) -> str:
        data, start, left = self.data, 0, number - 1
        while left > 0 and start < len(data):
            chunk = np.frombuffer(data, np.uint8, min(_CHUNK, len(data) - start), start)
            ends = np.flatnonzero(chunk == ord("\n"))
            start += int(ends[left - 1]) + 1 if len(ends) >= left else len(chunk)
            left -= len(ends)
        return data[start : start + 1000].partition(b"\n")[0].decode("utf-8", "replace")

    @property
    def last_line(self) -> int:
        return self.data.count(b"\n") + (not self.data.endswith(b"\n"))

    @contextmanager
    def locating_faults(self) -> Iterator[None]:
        try:
            yield
        except LineError as error:
            shown = printable(self.line(error.line).strip()) if self.is_text and error.line else ""
            place = f"{self.name}:{max(error.line, 1)}"
            quotation = f"\n    {shown}" if shown else ""
            raise InputError(f"{place}: {printable(error.cause, 500)}{quotation}") from None

    def unpack(self, progress: Progress) -> None:
        opener = next((opener for magic, opener in _UNPACKERS.items() if self.data.startswith(magic)), None)
        if opener is None:
            return
        allowed = unpacked_size_allowed(len(self.data))
        packed, unpacked = io.BytesIO(self.data), io.BytesIO()
        try:
            with opener(packed) as stream:
                while chunk := stream.read1(_CHUNK):
                    unpacked.write(chunk)
                    if unpacked.tell() > allowed:
                        raise LineError(
                            1, f"it unpacks to more than {allowed >> 20:,} MB, the limit for its size"
                        )
                    progress("Unpacking", packed.tell() / len(self.data))
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            fault = "cut off" if isinstance(error, EOFError) else "damaged"
            raise LineError(unpacked.getvalue().count(b"\n") + 1, f"the compressed file is {fault}") from None
        data = unpacked.getvalue()
        # Its blocks may be compressed too, and the two ratios would multiply.
        if is_pbf(data) and len(data) > max(limits.PBF_UNPACK_RATIO * len(self.data), _CHUNK):
            raise LineError(1, "this PBF file unpacks to far more than real ones do; unpack it first")
        self.data = data

    def decode(self) -> None:
        data, guessed = _as_utf8(self.data)
        if guessed and _UNLIKE_WESTERN_TEXT.search(data.decode()):
            self.warnings = ("Read as Windows-1252, but some names look wrong: save the file as UTF-8.",)
        if _find(data, b"\r") >= 0:
            self.newline = b"\r\n" if b"\r\n" in data else b"\n"
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self.data, self.is_text = data.removesuffix(b"\x1a"), True  # DOS ended files with this byte
        if not data or data.isspace():
            raise LineError(1, "the file is empty")


def is_pbf(data: bytes) -> bool:
    """Whether it starts with a PBF block's header. That is below 64 kB, and has its fields in any order."""
    return data.startswith(b"\0\0") and b"OSMHeader" in data[: 4 + (64 << 10)]


@contextmanager
def naming_failures(location: str) -> Iterator[None]:
    try:
        if b"\0" in os.fsencode(location):
            raise InputError(f"{location!r} is not a file name")
    except UnicodeError:
        raise InputError(f"{location!r} is not a file name") from None
    try:
        yield
    except OSError as error:
        raise InputError(f"{error.filename or location}: cannot read: {error.strerror}") from None


def read_source(name: str, stream: BinaryIO) -> Source:
    too_large = InputError(
        f"{name}:1: the file is larger than {limits.UNPACKED_BYTES >> 30} GB, which is the limit"
    )
    if os.path.isfile(name) and os.path.getsize(name) > limits.UNPACKED_BYTES:
        raise too_large
    contents = io.BytesIO()
    while chunk := stream.read(1 << 24):
        if contents.write(chunk) and contents.tell() > limits.UNPACKED_BYTES:
            raise too_large
    return Source(name, contents.getvalue())


def read_text(path: str) -> Source:
    """Returns a file, unpacked and decoded. Raises InputError."""
    with naming_failures(path), open(path, "rb") as stream:
        file = read_source(path, stream)
    with file.locating_faults():
        file.unpack(silent)
        file.decode()
    return file


def opening_of(stream: BinaryIO, size: int) -> bytes:
    """A file's first bytes, unpacked, and as UTF-8 if it is wide text. Empty if they are damaged."""
    data = stream.read(size)
    for magic, opener in _UNPACKERS.items():
        if data.startswith(magic):
            stream.seek(0)
            try:
                data = opener(stream).read(size)
            except (EOFError, OSError, zlib.error, lzma.LZMAError):
                return b""
            break
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    return data.decode(encoding, "replace").encode() if encoding else data


def unpacked_size_allowed(packed_size: int) -> int:
    return min(max(limits.UNPACK_RATIO * packed_size, limits.UNPACK_GRACE_BYTES), limits.UNPACKED_BYTES)


def _find(data: bytes, byte: bytes) -> int:
    positions = (data.find(byte, start, start + _CHUNK) for start in range(0, len(data), _CHUNK))
    return next((at for at in positions if at >= 0), -1)


def _wide_encoding(data: bytes) -> str | None:
    """The encoding of UTF-16 without a byte order mark, told by a zero in every other byte; else None."""
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > 0.7 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.7 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None


def _as_utf8(data: bytes) -> tuple[bytes, bool]:
    """The text as UTF-8, and whether its code page had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    if encoding:
        data = _recode(data, encoding, f"the file begins as {encoding.removesuffix('-sig').upper()}, but")
    if (zero := _find(data, b"\0")) >= 0:
        line = data.count(b"\n", 0, zero) + 1 if zero > 1000 else 1
        raise LineError(line, "this is a binary file, not a graph in a format that we read")
    if encoding or np.frombuffer(data, np.uint8).max(initial=0) < 128:
        return data, False
    declared = _DECLARED_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _recode(data, declared[1].decode(), f"the file declares {declared[1].decode()}, but"), False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK], start + _CHUNK >= len(data))
    except UnicodeDecodeError:
        if re.search(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]", data):
            return _recode(data, "utf-8", "the file mixes UTF-8 with another encoding, or is cut off:"), False
        return _recode(data, "cp1252", "the file is binary, or neither UTF-8 nor Windows-1252:"), True
    return data, False


def _recode(data: bytes, encoding: str, context: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise LineError(line, f"{context} this line cannot be decoded; save the file as UTF-8") from None
    except (LookupError, UnicodeError):
        raise LineError(1, f"the encoding {encoding} is unknown; save the file as UTF-8") from None


def occurrences(data: bytes, wanted: bytes) -> int:
    """Counts `wanted`, by chunks since counting holds the GIL. Chunks without its first byte are skipped."""
    starts = (
        start for start in range(0, len(data), _CHUNK) if data.find(wanted[0], start, start + _CHUNK) >= 0
    )
    return sum(data.count(wanted, start, start + _CHUNK + len(wanted) - 1) for start in starts)


def line_chunks(data: bytes, stage: str, progress: Progress) -> Iterator[bytes]:
    """Whole lines, each with its line end, a few megabytes at a time."""
    start = lines_checked = 0
    while start < len(data):
        end = data.find(b"\n", start + _CHUNK) + 1 or len(data)
        while end - lines_checked > limits.LINE_BYTES:
            newline = data.rfind(b"\n", lines_checked, lines_checked + limits.LINE_BYTES + 1)
            if newline < 0:
                cause = f"the line is longer than {limits.LINE_BYTES:,} bytes, which is the limit"
                raise LineError(data.count(b"\n", 0, lines_checked) + 1, cause)
            lines_checked = newline + 1
        chunk = data[start:end]
        yield chunk if chunk.endswith(b"\n") else chunk + b"\n"
        start = end
        progress(stage, start / len(data))


class Names:
    """Numbers the distinct names; 0 is no name."""

    def __init__(self) -> None:
        self._numbers = {"": 0}

    def number(self, name: str) -> int:
        return self._numbers.setdefault(name, len(self._numbers))

    def all(self) -> tuple[str, ...]:
        return tuple(map(one_line, self._numbers))
