"""Making a document of a file, a project or a journal. All of it runs in a worker."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from explorer.formats.files import is_osm, project_at, read_graph
from explorer.formats.networks.reading import TABLE_ENDINGS, likely_beside, own_beside
from explorer.formats.output import file_type
from explorer.formats.project.entries import Entry
from explorer.formats.project.project import Project, digest_of, read_profile
from explorer.formats.samples import PREFIX
from explorer.formats.source import Source
from explorer.graph.edits.edit_list import needless_edits, unedited, work_of
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.model.document.document import Document, document_of
from explorer.model.document.stamps import stamp_of
from explorer.model.document.stored_setup import read_contestants, read_setup
from explorer.support.errors import InputError
from explorer.support.progress import Progress


def read_document(location: str, profile: Profile, progress: Progress, located: str = "") -> Document:
    """`located` is where the user found a project's missing source."""
    is_file = location != "-" and not location.startswith(PREFIX)
    stamp = stamp_of(location) if is_file else None  # before reading, so that no later change is missed
    if project := project_at(location):
        document = project_document(project, profile, progress, located)
        document.location = os.path.abspath(location)
        document.is_project = True
    else:
        document = document_of(_with_likely_tables(location, profile, progress), progress)
    document.stamp = stamp
    return document


def _with_likely_tables(location: str, profile: Profile, progress: Progress) -> Graph:
    """A table of edges takes turns.csv and nodes.csv beside it, and says so. Programs have to name them."""
    is_table = file_type(location) in TABLE_ENDINGS
    unchosen = [kind for kind in ("turns", "nodes") if is_table and getattr(profile.tables, kind) is None]
    files = {
        kind: likely_beside(os.path.abspath(location), kind)
        for kind in unchosen
        if not own_beside(location, kind)
    }
    if files := {kind: path for kind, path in files.items() if path}:
        with suppress(InputError):  # they may be something else
            graph = read_source(location, replace(profile, tables=profile.tables._replace(**files)), progress)  # type: ignore[arg-type]
            told = " ".join(
                f"The {kind} are those of {os.path.basename(path)}." for kind, path in files.items()
            )
            return unedited(
                replace(graph, report=graph.report._replace(warnings=(told, *graph.report.warnings))),
                work_of(graph).source,
            )
    return read_source(location, profile, progress)


def read_source(location: str, profile: Profile, progress: Progress) -> Graph:
    """Unless told otherwise, the window shows an OSM file with driving times."""
    driving = replace(profile, cost=profile.cost or "drive")
    graph = read_graph(location, driving if is_osm(location) else profile, progress)
    if graph.mapped and graph.profile and graph.profile.cost != driving.cost:  # a pipe hides what it holds
        return unedited(graph.mapped.graph_for(driving, progress))
    return graph


def project_document(
    project: Project,
    profile: Profile,
    progress: Progress,
    located: str = "",
    completed: Callable[[Graph], Project] | None = None,
) -> Document:
    """Returns the source with the project's edits and setup. `completed` adds those of an old journal."""
    faults = Source(project.name, b"").locating_faults
    with faults():
        profile = first_profile(project.view) if profile == Profile() else profile
    source = read_source(located or project.find_source(), project.profile_for(profile), progress)
    with faults():
        graph = (completed(source) if completed else project).applied_to(source)
        setup = read_setup(project.view, graph)
    needless_edits(graph)  # here, so that the window need not wait for it
    document = document_of(graph, progress)
    document.setup = setup
    document.caption = document.saved_caption = setup.caption
    document.has_newer_source = bool(project.source_digest) and project.source_digest != digest_of(
        document.version.source
    )
    if located:
        document.saved_version = None
    return document


def first_profile(view: Entry) -> Profile:
    """Returns the one that a program saved the project with, or else that of a contestant."""
    profiles = [each.profile for each in read_contestants(view) if each.has_pane]
    return read_profile(view.take("profile", dict)) if "profile" in view else next(iter(profiles), Profile())
