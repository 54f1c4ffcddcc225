"""The forms that osmium reads for us: OPL, o5m, and PBF packed with LZ4."""

import re
import shutil
import tempfile
from pathlib import Path
from typing import Any, BinaryIO

import osmium

from explorer.formats.osm.forms.listed import NO_PLACE, Element, ListedFile, Place
from explorer.formats.osm.objects import NODE, WAY
from explorer.support.errors import LineError
from explorer.support.progress import Progress

_TYPE_LETTERS = "nwr"
_END_OF_O5M = b"\xfe"


def read_with_osmium(stream: BinaryIO, form: str, progress: Progress) -> ListedFile:
    file = ListedFile()
    stream.seek(-1, 2)
    if form == "o5m" and stream.read(1) != _END_OF_O5M:
        raise LineError(1, "the o5m file is cut off")
    stream.seek(0)
    with tempfile.TemporaryDirectory() as folder:
        # From memory, osmium's time grows with the square of the size.
        copy = Path(folder, f"copy.{form}")
        with open(copy, "wb") as target:
            shutil.copyfileobj(stream, target)
        try:
            _read(copy, file, progress)
        except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
            cause = re.sub(r" on line \d+ column \d+", "", str(error))
            line = _line_of(str(error), copy) if form == "opl" else 1
            raise LineError(line, f"the OSM file is damaged: {cause}") from None
    return file


def _line_of(message: str, path: Path) -> int:
    """The line of an error: the one that osmium names, counting from 0, else the first with its quote."""
    if line := re.search(r"on line (\d+)", message):
        return int(line[1]) + 1
    if quoted := re.search(r"'(.+)'", message):
        with open(path, encoding="utf-8", errors="replace") as lines:
            return next((number for number, text in enumerate(lines, 1) if quoted[1] in text), 1)
    return 1


def _read(path: Path, file: ListedFile, progress: Progress) -> None:
    with osmium.io.Reader(path, osmium.osm.OBJECT) as reader:
        for count, found in enumerate(osmium.OsmFileIterator(reader)):
            file.add(_element(found))
            if count % 2000 == 0:
                progress("Reading", None)


def _element(found: Any) -> Element:
    element = Element(_TYPE_LETTERS.index(found.type_str()), found.id, found.version, not found.visible)
    if len(found.tags):
        element.tags = {tag.k: tag.v for tag in found.tags}
    if element.type == NODE:
        element.place = _place(found.location)
    elif element.type == WAY:
        element.nodes = [(node.ref, _place(node.location)) for node in found.nodes]
    else:
        element.members = [(_TYPE_LETTERS.index(m.type), m.ref, m.role) for m in found.members]
    return element


def _place(location: Any) -> Place:
    return (location.x, location.y) if location.valid() else NO_PLACE
