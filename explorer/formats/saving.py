"""Saving. A file's name decides how it is written."""

import os
import warnings
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from explorer.formats.files import first_bytes, stem
from explorer.formats.gpr.patcher import patched_text
from explorer.formats.gpr.writer import write_gpr
from explorer.formats.graphml.writer import foreign_attributes, write_graphml
from explorer.formats.networks import reading as networks
from explorer.formats.networks.writing import write_network
from explorer.formats.output import Location, file_type, write_pieces
from explorer.formats.project import project as project_files
from explorer.formats.samples import path_of
from explorer.graph.edits.edit_list import work_of
from explorer.graph.graph import Graph
from explorer.graph.source.work import SourceFile, Work
from explorer.support.atomic import check_output
from explorer.support.errors import InputError, printable
from explorer.support.memo import memo
from explorer.support.progress import Progress, silent


def save(graph: Graph, path: Location, *, osmnx: bool = False) -> None:
    """Write GPR; or by the name, GraphML, CSV, GeoJSON, a project or an osmChange.

    With `osmnx`, the GraphML is in the form that OSMnx's `load_graphml` expects. The old file stays whole
    until the new one is.
    """
    if loss := loss_in_replacing(path):
        warnings.warn(loss, stacklevel=2)
    write_graph(graph, path, silent, osmnx)
    for note in notes_on_change(graph) if file_type(path) == ".osc" else ():
        warnings.warn(f"{os.fspath(path)}: {note}", stacklevel=2)


def notes_on_change(graph: Graph) -> list[str]:
    """Returns what the osmChange of an extract's edits leaves out, or does beyond what was asked."""
    from explorer.formats.osm.edits.change import change_for  # slow to import

    change = change_for(graph)
    left_out = [f"left out ({edit.command}): {change.outcomes[edit].remark}" for edit in change.left_out]
    beyond = [f"{edit.command}: {each.remark}" for edit, each in change.outcomes.items() if each.kept_u_turn]
    misfits = [f"left out ({each.title}): {each.reason}" for each in work_of(graph).misfits]
    return [*left_out, *misfits, *beyond]


def write_graph(graph: Graph, path: Location, progress: Progress, osmnx: bool = False) -> None:
    if file_type(path) == ".graphml" or (osmnx and path == "-"):
        write_pieces(path, write_graphml(graph, progress, osmnx=osmnx), must_load=True)
    elif osmnx:
        raise InputError(
            f"{os.fspath(path)}: the form for OSMnx is GraphML, so the name must end in .graphml"
        )
    elif file_type(path) == project_files.ENDING:
        write_project(graph, path, progress)
    elif file_type(path) in (*networks.TABLE_ENDINGS, ".geojson"):
        write_network(graph, path, progress)
    elif file_type(path) == ".osc":
        from explorer.formats.osm.edits.change_files import write_osm_change  # slow to import

        write_osm_change(graph, path)
    else:
        pieces = [patched_text(graph, progress)] if graph.source_text else write_gpr(graph, progress)
        write_pieces(path, pieces, must_load=True)


def write_project(
    graph: Graph, path: Location, progress: Progress, view: Mapping[str, Any] | None = None
) -> None:
    """With no view, the project keeps the one that it was read with, or else notes the graph's profile."""
    work = work_of(graph)
    if view is None:
        view = work.view or ({"profile": graph.profile.settings()} if graph.mapped and graph.profile else {})
    check_output(path, [path_of(work.source.location)] if work.source.location else [])
    source = work.source if work.source.location else _written_beside(work, os.path.abspath(path), progress)
    write_pieces(path, [project_files.project_text(graph, source, view, os.fspath(path))], must_load=True)


@memo
def _copies(source: SourceFile) -> dict[str, SourceFile]:
    """Returns the files that a graph without one was written to, by the project that each is for."""
    return {}


def _written_beside(work: Work[Graph], project: str, progress: Progress) -> SourceFile:
    """Returns a GPR file beside the project, as the source for a graph that is in no file."""
    copy = _copies(work.source).get(project)
    if copy is None or copy.status != project_files.status_of(copy.location):
        path = free_name(Path(project), f"{stem(project)}-source", ".gpr")
        write_graph(work.original, path, progress)
        copy = _copies(work.source)[project] = SourceFile(
            str(path), status=project_files.status_of(str(path))
        )
    return copy


def free_name(beside: Path, name: str, ending: str) -> Path:
    """Returns a path in the same folder that no file has, numbered if need be."""
    paths = (beside.with_name(f"{name}{f'-{number}' if number > 1 else ''}{ending}") for number in count(1))
    return next(path for path in paths if not path.exists())


def loss_in_replacing(path: Location) -> str:
    """Returns a warning if this is another program's GraphML, with attributes that ours does not have."""
    if dropped := foreign_attributes(first_bytes(path)) if file_type(path) == ".graphml" else []:
        return f"{os.fspath(path)}: saving over it drops its attributes {printable(', '.join(dropped), 600)}"
    return ""
