"""GeoPackage and Shapefile as tables, through pyogrio, which is the extra `gis`."""

import os
import pickle
import re
from importlib.util import find_spec
from pathlib import Path

from explorer.formats.networks.importer import Tables
from explorer.formats.networks.turns import Turns
from explorer.formats.tables.table import Table, table_of
from explorer.support.child import run_child
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

_MARKS = (b"SQLite format 3\0", b"\0\0\x27\x0a")
_PROGRAM = Path(__file__).with_name("gis_process.py")


def is_gis(opening: bytes) -> bool:
    return opening.startswith(_MARKS)


def read_gis(path: str, progress: Progress) -> Tables:
    """The edges are the layer of lines; turns and nodes are layers that are named so. Raises InputError."""
    if not find_spec("pyogrio"):
        advice = "install GPR Explorer with the extra `gis`, as in: pip install '.[gis]'"
        raise InputError(f"{path}:1: reading a GeoPackage or a Shapefile needs pyogrio; {advice}")
    output = run_child(_PROGRAM, [os.path.abspath(path)], progress)
    layers = "GDAL crashed on it" if output is None else pickle.loads(output)  # our own program wrote that
    if isinstance(layers, str):
        raise InputError(f"{path}:1: the file cannot be read: {printable(layers, 400)}")

    def layer(words: str, kind: str = "") -> Table | None:
        for name, own_kind, crs, columns in layers:
            if re.search(words, name, re.IGNORECASE) and kind in own_kind:
                table = table_of(columns, f"{path}, layer {printable(name)}" if len(layers) > 1 else path)
                table.crs = crs
                return table
        return None

    edges = (
        layer("edge|link|road|ways", "Line")
        or layer("^(?!.*(turn|restriction))", "Line")
        or layer("edge|link")
    )
    if edges is None:
        raise InputError(f"{path}:1: it has no layer of lines")
    turns = layer("turn|restriction")
    return Tables(edges, Turns(turns) if turns else None, layer("node|vertices", "Point"))
