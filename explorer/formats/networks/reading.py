"""Telling a network's format, and finding the tables that go with it."""

import os
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from explorer.formats import foreign
from explorer.formats.networks import gmns
from explorer.formats.networks.columns import EDGE_COLUMNS, EDGE_HEADINGS, NODE_HEADINGS, TURN_HEADINGS
from explorer.formats.networks.geojson import is_geojson, read_geojson
from explorer.formats.networks.gis import read_gis
from explorer.formats.networks.importer import Tables, graph_from
from explorer.formats.networks.sumo import read_sumo
from explorer.formats.networks.turns import Turns
from explorer.formats.output import file_type
from explorer.formats.source import Source, read_text
from explorer.formats.tables.delimited import known_header, read_table
from explorer.formats.tables.table import Table
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

TABLE_ENDINGS = (".csv", ".tsv")
_LIKE_GPR = re.compile(rb"(?im)^\s*(// GPR graph|e-?\d+\b[^\n]*:\s*n-?\d+\s*->|n-?\d+\s*@)")
_LIKE_A_TABLE = re.compile(rb'"?\w[\w ]*"?([,;\t] ?"?\w[\w ]*"?)+\n')
_ENDINGS = re.compile(r"(?i)(\.(csv|tsv|txt|geojson|json|gpkg|shp))?(\.(gz|bz2|xz))?$")


def network_format(name: str, opening: bytes) -> str:
    """Returns "table", "geojson" or "sumo"; nothing for any other text."""
    if root := foreign.xml_root(opening):
        return "sumo" if root == "net" else ""
    if is_geojson(opening):
        return "geojson"
    if _LIKE_GPR.search(opening):  # earlier releases wrote it under any name
        return ""
    header = known_header(opening, EDGE_HEADINGS)
    has_ends = header and header.has(EDGE_COLUMNS["source"]) and header.has(EDGE_COLUMNS["target"])
    return "table" if has_ends or file_type(name) in TABLE_ENDINGS or _LIKE_A_TABLE.match(opening) else ""


def links_in(location: str) -> str:
    """Returns the table of links if the location is a GMNS folder; otherwise the location."""
    return (_file_beside(Path(location, "_"), "link.csv") if os.path.isdir(location) else "") or location


def path_beside(edges: str | os.PathLike, kind: str) -> Path:
    """Returns where we write the "turns" or the "nodes" that go with a file of edges."""
    path = Path(edges)
    return path.with_name(f"{_ENDINGS.sub('', path.name)}.{kind}.csv")


def likely_beside(edges: str, kind: str) -> str:
    """Returns a file that looks like the network's "turns" or "nodes" by its name, but is not surely so."""
    path = Path(edges)
    name = _ENDINGS.sub("", path.name)
    words = {"turns": ("turns", "restrictions"), "nodes": ("nodes", "vertices")}[kind]
    names = (each for word in words for each in (re.sub("(?i)edges|links|roads|ways", word, name), word))
    return next(filter(None, (_file_beside(path, f"{each}.csv") for each in names if each != name)), "")


def own_beside(edges: str, kind: str) -> str:
    """Returns the file of "turns" or "nodes" that has the edges' name, if there is one."""
    name = _ENDINGS.sub("", Path(edges).name)
    return next(filter(None, (_file_beside(Path(edges), f"{name}{mark}{kind}.csv") for mark in "._-")), "")


def _file_beside(path: Path, name: str) -> str:
    """Returns its path, in any letter case; nothing if there is none."""
    try:
        return next(
            (str(each) for each in sorted(path.parent.iterdir()) if each.name.lower() == name.lower()), ""
        )
    except OSError:
        return ""


def read_network(source: Source, kind: str, profile: Profile, progress: Progress) -> Graph:
    """`kind` is that of `network_format`, for a decoded source; or "gis". Raises InputError."""
    name, choices = source.name, profile.tables
    if profile.at or profile.bbox or profile.left_hand or profile.cost == "drive":
        raise InputError(f"{name}: only OpenStreetMap data offers driving time, a clock time or a box")
    if kind == "sumo":
        return _sumo_graph(source, profile, progress)
    if kind == "table":
        chosen = {heading.casefold() for _, heading in choices.columns}
        edges = read_table(source, {*EDGE_HEADINGS, *chosen})
        if gmns.is_gmns(edges):
            return _gmns_graph(edges, profile, progress)
        tables = Tables(edges)
    else:
        tables = read_gis(name, progress) if kind == "gis" else read_geojson(source)
    if profile.vehicle != "car":
        raise InputError(f"{name}: only OpenStreetMap, SUMO and GMNS offer vehicles")
    is_file = os.path.isfile(name)
    if turns := choices.turns if choices.turns is not None else is_file and own_beside(name, "turns"):
        tables.turns = Turns(_table_at(turns, TURN_HEADINGS))
    elif not tables.turns and choices.turns is None and is_file and (likely := likely_beside(name, "turns")):
        tables.warnings.append(
            f"No turns were read. If {printable(Path(likely).name)} has them, give it as the turns."
        )
    if nodes := choices.nodes if choices.nodes is not None else is_file and own_beside(name, "nodes"):
        tables.nodes = _table_at(nodes, NODE_HEADINGS)
    tables.warnings += source.warnings
    return graph_from(tables, profile, progress)


def _table_at(path: str, known: Collection[str]) -> Table:
    return read_table(read_text(path), known)


def _sumo_graph(source: Source, profile: Profile, progress: Progress) -> Graph:
    if profile.cost not in (None, "time", "length") or profile.tables.turns or profile.tables.nodes:
        raise InputError(
            f"{source.name}: SUMO offers the costs time and length, and has its own turns and nodes"
        )
    return graph_from(read_sumo(source, profile, progress), replace(profile, cost=None), progress)


def _gmns_graph(links: Table, profile: Profile, progress: Progress) -> Graph:
    def beside(kind: str) -> Table | None:
        chosen = {"movement": profile.tables.turns, "node": profile.tables.nodes}.get(kind)
        path = chosen or _file_beside(Path(links.name), f"{kind}.csv")
        return _table_at(path, gmns.HEADINGS) if path else None

    tables, metres = gmns.read_gmns(links, beside, profile)
    tables.name = tables.name or Path(links.name).absolute().parent.name
    graph = graph_from(tables, replace(profile, cost=None), progress)
    if metres is not None and (doubt := gmns.doubt_about_lengths(graph, links, metres)):
        return replace(graph, report=graph.report._replace(warnings=(*graph.report.warnings, doubt)))
    return graph
