"""Making a document of a file, a project or a journal. All of it runs in a worker."""

import os
from collections.abc import Callable
from dataclasses import replace

from explorer.formats.files import is_osm, project_at, read_graph
from explorer.formats.project.entries import Entry
from explorer.formats.project.project import Project, digest_of, read_profile
from explorer.formats.samples import PREFIX
from explorer.formats.source import Source
from explorer.graph.edit_list import needless_edits, unedited
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.model.document.document import Document, document_of
from explorer.model.document.stamps import stamp_of
from explorer.model.document.stored_setup import read_contestants, read_setup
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
        document = document_of(read_source(location, profile, progress), progress)
    document.stamp = stamp
    return document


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
