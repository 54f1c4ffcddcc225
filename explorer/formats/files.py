"""Loading. What a file holds decides how it is read."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from explorer.formats import foreign, packing
from explorer.formats.dimacs import coordinate_file, read_dimacs
from explorer.formats.gpr.headers import profile_text
from explorer.formats.gpr.patcher import text_worth_keeping
from explorer.formats.gpr.reader import read_gpr
from explorer.formats.graphml.reader import read_graphml
from explorer.formats.networks import reading as networks
from explorer.formats.networks.gis import is_gis
from explorer.formats.osm.forms.sniff import is_pbf, osm_form
from explorer.formats.output import Location, file_type
from explorer.formats.project import project as project_files
from explorer.formats.samples import PREFIX, path_of
from explorer.formats.source import Source, naming_failures, opening_of, read_source, read_text
from explorer.graph.draft import Draft, build_graph
from explorer.graph.edits.edit_list import unedited
from explorer.graph.graph import Graph
from explorer.graph.names import one_line
from explorer.graph.source.profile import COSTS, Profile, TableChoices
from explorer.graph.source.work import SourceFile
from explorer.support import store
from explorer.support.errors import InputError, require_choice
from explorer.support.progress import Progress, silent

_CACHED_FROM_BYTES = 500_000
_OPENING_BYTES = 1 << 16
_ENDINGS = re.compile(
    r"(\.(gpr|osm|osh|pbf|o5m|opl|json|xml|graphml|gprproj|gr|csv|tsv|geojson|gpkg|shp|net|gz|bz2|xz))+$",
    re.IGNORECASE,
)
_DIMACS_LINE = re.compile(rb"(?i)[cpa](\s|\xc2\xa0)")
_DIMACS_PROBLEM = re.compile(rb"(?im)^\s*p\W+sp\b")
_ARROW = re.compile(".*(->|--|→)".encode())


def load(
    path: Location,
    *,
    cost: str | None = None,
    vehicle: str | None = None,
    at: str | datetime | None = None,
    bbox: str | Sequence[float] | None = None,
    left_hand: bool = False,
    turns: Location | None = None,
    nodes: Location | None = None,
    columns: Mapping[str, str] | None = None,
    crs: object = None,
) -> Graph:
    """Read a graph in any supported format, or a project: its source with its edits.

    `cost` is "time" or "length" for OSM and GraphML, or "drive" for OSM. The rest is for OSM alone:
    `vehicle` is "car", "truck", "bus" or "bicycle"; `at` is a local time such as "2026-03-02 08:00";
    `bbox` is (west, south, east, north); and `left_hand` says that traffic keeps left.

    For a table of edges, `turns` and `nodes` are the files of those tables, `cost` is any column, `columns`
    is such as {"source": "start"}, and `crs` is the coordinate system, such as "EPSG:32633".
    """
    graph = read_graph(
        path, Profile.of(cost, vehicle, at, left_hand, bbox, turns, nodes, columns, crs), silent
    )
    # Checked here, because a Profile cannot tell "car" from no choice.
    if vehicle and graph.profile and graph.profile.vehicle != vehicle:
        raise _fixed_settings(os.fspath(path), graph.profile)
    graph.report.warn(f"{os.fspath(path)}: ")
    return graph


def stem(location: Location) -> str:
    return one_line(_ENDINGS.sub("", Path(os.fspath(location).removeprefix(PREFIX)).name))


def is_osm(location: Location) -> bool:
    """Whether this is OpenStreetMap data, by its first bytes. False for what cannot be read twice."""
    return osm_form(first_bytes(location)) is not None


def first_bytes(location: Location) -> bytes:
    """Returns a file's first bytes, unpacked; none for what cannot be read twice."""
    try:
        path = path_of(os.fspath(location))
        if not path.is_file():
            return b""
        with open(path, "rb") as stream:
            return opening_of(stream, _OPENING_BYTES)
    except (OSError, ValueError):
        return b""


def project_at(location: Location) -> project_files.Project | None:
    """Returns the project in this file; nothing if it holds anything else. Raises InputError."""
    name = os.fspath(location)
    if not (file_type(name) == project_files.ENDING or project_files.is_project(first_bytes(name))):
        return None
    return project_files.read_project(read_text(name))


def read_graph(
    location: Location, profile: Profile | str | None, progress: Progress, use_cache: bool = True
) -> Graph:
    """`load` with progress. `profile` may be just the name of a cost."""
    profile = profile if isinstance(profile, Profile) else Profile.of(profile)
    if project := project_at(location):
        source_graph = _read_source(project.find_source(), project.profile_for(profile), progress, use_cache)
        return project_files.with_report(project.applied_to(source_graph))
    return _read_source(networks.links_in(os.fspath(location)), profile, progress, use_cache)


def _read_source(name: str, profile: Profile, progress: Progress, use_cache: bool) -> Graph:
    """Returns the graph as the start of work on its file."""
    home = name if name.startswith(PREFIX) else os.path.abspath(name) if os.path.isfile(name) else ""
    status = project_files.status_of(home) if home else None  # before reading, so that no change is missed
    graph = _read_file(name, profile, progress, use_cache)
    if graph.mapped:
        shared = Profile(left_hand=profile.left_hand, bbox=profile.bbox)
    else:
        shared = Profile() if graph.profile else profile
    return unedited(graph, SourceFile("" if name == "-" else home, shared, status))


def _read_file(name: str, profile: Profile, progress: Progress, use_cache: bool) -> Graph:
    progress("Reading", None)
    if name == "-":
        return _graph_in(read_source("<stdin>", sys.stdin.buffer), None, name, profile, progress, use_cache)
    with naming_failures(name):
        path = path_of(name)
        with open(path, "rb") as stream:
            if stream.seekable() and is_gis(stream.peek(32)):
                return _named(networks.read_network(Source(name, b""), "gis", profile, progress), name)
            if stream.seekable() and is_pbf(stream.peek(32)):
                _refuse_table_choices(name, profile)
                from explorer.formats.osm.loading import read_osm_pbf  # slow to import

                with Source(name, b"").locating_faults():
                    return read_osm_pbf(stream, stem(name), profile, progress, use_cache)
            source = read_source(str(path) if name.startswith(PREFIX) else name, stream)
        coordinates = None
        if beside := coordinate_file(path):
            with open(beside, "rb") as stream:
                coordinates = read_source(str(beside), stream)
    return _graph_in(source, coordinates, name, profile, progress, use_cache)


def _graph_in(
    source: Source,
    coordinates: Source | None,
    location: str,
    profile: Profile,
    progress: Progress,
    use_cache: bool,
) -> Graph:
    key = None
    is_large = len(source.data) >= _CACHED_FROM_BYTES
    if (
        use_cache
        and is_large
        and file_type(source.name) not in networks.TABLE_ENDINGS
        and not osm_form(source.data)
    ):
        code = store.code_key("formats", "graph")
        key = store.content_key(code, str(profile), source.data, coordinates.data if coordinates else b"")
    if key and (arrays := store.fetch(key)):
        graph = packing.unpack(arrays, Graph)
    else:
        with source.locating_faults():
            _unpack_and_decode(source, progress)
            opening = source.data[:_OPENING_BYTES]
            if not osm_form(opening) and (kind := networks.network_format(source.name, opening)):
                # It is not cached, since it is quick and depends on other files.
                return _named(networks.read_network(source, kind, profile, progress), location)
            _refuse_table_choices(source.name, profile)
            if osm_form(source.data):  # it has a cache of its own, which serves every profile
                return _from_osm(source, stem(location), profile, progress, use_cache)
            graph = _parse(source, coordinates, profile, progress)
        if key:
            store.keep(key, packing.pack(graph))
    return _named(graph, location)


def _named(graph: Graph, location: str) -> Graph:
    """A text that is kept for saving must load the same under any file name."""
    return graph if graph.name or graph.source_text else replace(graph, name=stem(location))


def _refuse_table_choices(name: str, profile: Profile) -> None:
    if profile.cost:
        require_choice("cost", profile.cost, COSTS)
    if profile.tables != TableChoices():
        raise InputError(
            f"{name}: turns, nodes, columns and a coordinate system go only with a table of edges"
        )


def _from_osm(source: Source, name: str, profile: Profile, progress: Progress, use_cache: bool) -> Graph:
    from explorer.formats.osm.loading import read_osm  # slow to import

    graph = read_osm(source, name, profile, progress, use_cache)
    return replace(graph, report=graph.report._replace(warnings=(*graph.report.warnings, *source.warnings)))


def _unpack_and_decode(source: Source, progress: Progress) -> None:
    source.unpack(progress)
    if osm_form(source.data) not in ("pbf", "o5m"):
        foreign.refuse_foreign_binary(source.data)
        source.decode()


def _parse(source: Source, coordinates: Source | None, profile: Profile, progress: Progress) -> Graph:
    opening = source.data[:_OPENING_BYTES].lstrip()
    root = foreign.xml_root(opening)
    text = b""
    if root == "graphml" or (not root and opening.startswith(b"<") and file_type(source.name) == ".graphml"):
        draft = read_graphml(source, profile.cost, progress)
        if not draft.profile and profile.cost != "drive":
            profile = replace(profile, cost=None)  # the reader has chosen its column by it
    elif _is_dimacs(opening) or file_type(source.name) == ".gr":
        draft = read_dimacs(source, coordinates, progress)
    else:
        foreign.refuse_foreign_text(opening)
        draft = read_gpr(source, progress)
        text = text_worth_keeping(source)
    _check_settings(source.name, draft, profile)
    draft.warnings += source.warnings
    progress("Building the graph", None)
    return replace(build_graph(draft), source_text=text)


def _is_dimacs(opening: bytes) -> bool:
    """Whether the text is DIMACS. `A -> B` also starts like an arc, but is a first try at GPR."""
    return bool(
        _DIMACS_LINE.match(opening) and (_DIMACS_PROBLEM.search(opening) or not _ARROW.match(opening))
    )


def _check_settings(name: str, draft: Draft, asked: Profile) -> None:
    """Refuse a profile for a file that is no extract. A converted file accepts the one it was made with."""
    if draft.profile:
        recorded = {"cost": "time", **draft.profile.settings()}
        if any(recorded.get(key) != value for key, value in asked.settings().items()):
            raise _fixed_settings(name, draft.profile)
    elif asked.needs_osm:
        raise InputError(
            f"{name}: only OpenStreetMap data offers driving time, vehicles, a clock time or a box"
        )
    elif asked.cost:
        raise InputError(f"{name}: its costs are fixed; only OSM and GraphML offer time or length")


def _fixed_settings(name: str, profile: Profile) -> InputError:
    return InputError(
        f"{name}: its costs are fixed, as it was converted with '{profile_text(profile)}'; "
        "open the OpenStreetMap extract to choose otherwise"
    )
