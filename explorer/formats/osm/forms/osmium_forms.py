"""OPL and o5m, which osmium rewrites as PBF. Damaged input can crash it, so it has a process of its own."""

import io
import re
import shutil
import tempfile
from pathlib import Path
from typing import BinaryIO

from explorer.formats.osm.forms.pbf import PbfFile
from explorer.support.child import run_child
from explorer.support.errors import LineError
from explorer.support.progress import Progress

_END_OF_O5M = b"\xfe"
_PROGRAM = Path(__file__).with_name("osmium_process.py")


def read_with_osmium(stream: BinaryIO, form: str, progress: Progress) -> PbfFile:
    stream.seek(-1, io.SEEK_END)
    if form == "o5m" and stream.read(1) != _END_OF_O5M:
        raise LineError(1, "the o5m file is cut off")
    stream.seek(0)
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, f"source.{form}"), Path(folder, "target.pbf")
        with open(source, "wb") as copy:
            shutil.copyfileobj(stream, copy)
        if fault := _rewrite(source, target, progress):
            cause = re.sub(r" on line \d+ column \d+", "", fault)
            line = _line_of(fault, source) if form == "opl" else 1
            raise LineError(line, f"the OSM file is damaged: {cause}")
        return PbfFile(io.BytesIO(target.read_bytes()))


def _rewrite(source: Path, target: Path, progress: Progress) -> str:
    """Write the target. Returns what is wrong with the source, or nothing."""
    fault = run_child(_PROGRAM, [source, target], progress)
    return "osmium crashed on it" if fault is None else fault.decode(errors="replace")


def _line_of(message: str, path: Path) -> int:
    """The line of an error: the one that osmium names, counting from 0, else the first with its quote."""
    if line := re.search(r"on line (\d+)", message):
        return int(line[1]) + 1
    if quoted := re.search(r"'(.+)'", message):
        with open(path, encoding="utf-8", errors="replace") as lines:
            return next((number for number, text in enumerate(lines, 1) if quoted[1] in text), 1)
    return 1
