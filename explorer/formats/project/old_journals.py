"""The journals of unsaved edits that releases 1.0 and 1.1 wrote, as projects.

Version 1 has the U-turn policy, and the bans added and removed, each a list of [edge id, tail id, head id].
Version 2 has the edits as commands, the ends of the edges that they name, and the edits that were waiting
for another profile. In both, an edit binds all vehicles.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from explorer.formats.project.edits import KINDS, read_edit, stored_edit
from explorer.formats.project.entries import Entry, as_entry
from explorer.formats.project.project import Project, read_profile
from explorer.formats.project.roads import Road
from explorer.formats.samples import PREFIX
from explorer.graph import commands
from explorer.graph.commands import Command, edges_named
from explorer.graph.edits.edit_list import PRICED
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit

_CLASSES = {kind.__name__: kind for kind in KINDS.values()}


def journal_project(journal: Entry, name: str) -> Project:
    """Returns the project without its edits, which need the source. Raises LineError."""
    version = journal.take("version", int)
    if version not in (1, 2):
        raise journal.fault("a newer version of GPR Explorer recorded these edits")
    location = journal.take("location", str)
    profile = read_profile(journal if version == 1 else journal.take("profile", dict))
    if not location:  # a new or generated graph, which was written beside the journal
        location, profile = str(Path(name).with_suffix(".gpr")), read_profile(Entry())
    paths = (location,) if location.startswith(PREFIX) else (location, str(Path(name).parent / location))
    view = as_entry({"profile": profile.settings()})
    return Project(name, paths, 1, "", replace(profile, vehicle="car", at=None), (), view)


def with_journal_edits(project: Project, journal: Entry, graph: Graph) -> Project:
    """`graph` is the source, read with the journal's profile. Raises LineError."""
    read = _version_1 if journal["version"] == 1 else _version_2
    try:
        stored = list(read(journal, graph))
    except (ValueError, LookupError, TypeError, OverflowError, StopIteration):
        raise journal.fault("the record of unsaved edits is damaged") from None
    return replace(project, edits=tuple(read_edit(as_entry(entry)) for entry in stored))


def _version_1(journal: Entry, graph: Graph) -> Iterator[Mapping[str, Any]]:
    from explorer.formats.osm.released import released_runs  # slow to import

    in_extract = released_runs(graph) if graph.mapped else None  # release 1.0 gave its edges other ids
    for kind, key in ((commands.Ban, "added"), (commands.Allow, "removed")):
        for run in journal[key]:
            roads = [Road(None if in_extract else edge, (tail, head)) for edge, tail, head in run]
            if in_extract and (edges := in_extract(run)):
                roads = [Road(edge, ()) for edge in edges]
            yield stored_edit(Edit(kind(())), roads)
    if journal["uturns"] != graph.uturns:
        yield stored_edit(Edit(commands.SetUturns(journal["uturns"])), [])


def _version_2(journal: Entry, graph: Graph) -> Iterator[Mapping[str, Any]]:
    ends = {edge: (tail, head) for edge, tail, head in journal["edges"]}
    for entry, unit in [*((each, graph.unit) for each in journal["edits"]), *journal["waiting"]]:
        command = _command(entry)
        if isinstance(command, commands.AddEdge):
            ends[command.edge] = (command.tail, command.head)
        roads = [Road(edge, ends.get(edge, ())) for edge in edges_named(command)]
        yield stored_edit(Edit(command, unit=unit if isinstance(command, PRICED) else ""), roads)


def _command(entry: Mapping[str, Any]) -> Command:
    fields = {name: tuple(value) if name == "run" else value for name, value in dict(entry).items()}
    return _CLASSES[fields.pop("edit")](**fields)
