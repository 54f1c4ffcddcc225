"""The project file (docs/projects.md). A later release must read every version of it."""

import hashlib
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from explorer.formats.project.edits import StoredEdit, fitted, read_edit, stored_edits
from explorer.formats.project.entries import Entry, as_entry, parse, readable
from explorer.formats.samples import PREFIX, path_of
from explorer.formats.source import Source
from explorer.graph.edits.edit_list import edits_of, needless_edits, with_edits, work_of
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile, TableChoices
from explorer.graph.source.report import Report, Skipped
from explorer.graph.source.work import SourceFile
from explorer.support.errors import InputError, printable
from explorer.support.memo import memo
from explorer.support.text import plural

ENDING = ".gprproj"
_FORMAT = "GPR Explorer project"
_VERSION = 1
_MARK = re.compile(rb'(?s)\W*\{.*"format"\s*:\s*"%s"' % _FORMAT.encode())
_EDITS_NAMED = 3
_OWN_FIELDS = ("format", "version", "source", "edits")  # all others are the view


class MissingSource(InputError):
    def __init__(self, project: "Project") -> None:
        self.wanted = project.source_paths[0]
        super().__init__(
            f"{project.name}:{project.source_line}: its source {printable(self.wanted, 500)} is missing; "
            "put that file beside the project, or correct the path"
        )


@dataclass(frozen=True)
class Project:
    name: str  # of its file
    source_paths: tuple[str, ...]  # where the source may be, the likeliest first
    source_line: int
    source_digest: str
    source_profile: Profile
    edits: tuple[StoredEdit, ...]
    view: Entry

    def find_source(self) -> str:
        for path in self.source_paths:
            if path.startswith(PREFIX) or os.path.isfile(path):
                return path
        raise MissingSource(self)

    def profile_for(self, asked: Profile) -> Profile:
        """Returns the profile that was asked for, with the project's box and the like."""
        own = self.source_profile
        return replace(
            asked,
            cost=asked.cost or own.cost,
            vehicle=own.vehicle if asked.vehicle == "car" else asked.vehicle,
            bbox=asked.bbox or own.bbox,
            left_hand=asked.left_hand or own.left_hand,
            tables=own.tables if asked.tables == TableChoices() else asked.tables,
        )

    def applied_to(self, source_graph: Graph) -> Graph:
        """Returns the graph with the project's view and edits; its work keeps those that do not fit."""
        work = work_of(source_graph)
        edits, misfits = fitted(work.original, self.edits)
        return with_edits(replace(work, misfits=tuple(misfits), view=self.view), edits)


def is_project(opening: bytes) -> bool:
    return bool(_MARK.match(opening))


def read_project(file: Source) -> Project:
    """The file must be decoded."""
    with file.locating_faults():
        return project_in(parse(file.data.decode()), file.name)


def project_in(top: Entry, name: str) -> Project:
    """Raises LineError."""
    if top.get("format") != _FORMAT:
        raise top.fault(f"this is no project: its 'format' must be \"{_FORMAT}\"")
    if top.take("version", int) > _VERSION:
        raise top.fault("a newer version of GPR Explorer wrote this project; update to open it")
    source = top.take("source", dict)
    path, absolute = source.take("path", str), source.take("absolute", str, "")
    folder = Path(os.path.realpath(name)).parent
    paths = [folder / path, absolute, folder / Path(path).name]
    return Project(
        name,
        (path,) if path.startswith(PREFIX) else tuple(os.path.abspath(each) for each in paths if each),
        source.line,
        source.take("sha256", str, ""),
        read_profile(source.take("profile", dict, Entry()), folder),
        tuple(map(read_edit, top.take_list("edits", dict))),
        as_entry({key: value for key, value in top.items() if key not in _OWN_FIELDS}),
    )


def read_profile(entry: Entry, folder: Path = Path()) -> Profile:
    """The paths of tables start from this folder."""
    turns, nodes = (entry.take(kind, str, None) for kind in ("turns", "nodes"))
    with entry.blamed():
        return Profile.of(
            entry.take("cost", str, None),
            entry.take("vehicle", str, None),
            entry.take("at", str, None),
            entry.take("left_hand", bool, False),
            entry.take_list("bbox", float) or None,
            turns and folder / turns,
            nodes and folder / nodes,
            entry.take("columns", dict, None),
            entry.take("crs", str, None),
        )


def project_fields(
    source: Mapping[str, Any], edits: list[Mapping[str, Any]], view: Mapping[str, Any]
) -> dict[str, Any]:
    return {"format": _FORMAT, "version": _VERSION, "source": source, **view, "edits": edits}


def stored_source(source: SourceFile, folder: str | None = None) -> dict[str, Any]:
    """Returns where the source is; from this folder, if one is given, and then with its hash."""
    stored: dict[str, Any] = {"path": source.location}
    stored["profile"] = profile = source.profile.settings()
    if folder is not None and not source.location.startswith(PREFIX):
        stored["path"] = _relative(source.location, folder)
        stored |= {"absolute": source.location, "sha256": digest_of(source)}
        profile |= {
            kind: _relative(profile[kind], folder) for kind in ("turns", "nodes") if profile.get(kind)
        }
    return {name: value for name, value in stored.items() if value}


def _relative(path: str, folder: str) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # Windows has no path from one drive to another
        return path


def stored_work(graph: Graph) -> list[Mapping[str, Any]]:
    work = work_of(graph)
    return [*stored_edits(work.original, edits_of(graph)), *(misfit.stored for misfit in work.misfits)]


def project_text(graph: Graph, source: SourceFile, view: Mapping[str, Any], path: str) -> bytes:
    """Returns the project to be written to this path."""
    folder = os.path.dirname(os.path.realpath(path))
    text = readable(project_fields(stored_source(source, folder), stored_work(graph), view))
    return f"{text}\n".encode(errors="backslashreplace")  # which is JSON's escape for half a character


def refitted(graph: Graph, source_graph: Graph) -> Graph:
    """Returns the unedited graph of a newer source with the edits of this one."""
    stored = tuple(read_edit(as_entry(entry)) for entry in stored_work(graph))
    return Project("", (), 1, "", Profile(), stored, as_entry(work_of(graph).view)).applied_to(source_graph)


def with_report(graph: Graph) -> Graph:
    """Returns the graph with its misfits and needless edits in its report, for programs and the commands."""
    misfits, needless = (
        work_of(graph).misfits,
        [edit for edit in edits_of(graph) if edit in needless_edits(graph)],
    )
    entries = [
        Skipped(f"edit ({each.title})", f"no longer fits: {each.reason}", each.position) for each in misfits
    ]
    entries += [Skipped(f"edit ({each.command})", "the source now contains it") for each in needless]
    if not entries:
        return graph
    listed = "; ".join(f"{entry.what}: {entry.reason}" for entry in entries[:_EDITS_NAMED])
    more = "; `info` lists all" if len(entries) > _EDITS_NAMED else ""
    warning = f"{summary_of_fit(len(misfits), len(needless))} See {listed}{more}."
    report = graph.report
    return replace(graph, report=Report((*entries, *report.skipped), (warning, *report.warnings)))


def summary_of_fit(misfits: int, needless: int) -> str:
    """Returns up to two sentences, given how many edits no longer fit and how many change nothing."""
    sentences = []
    if misfits:
        verbs = "fits the source, and is" if misfits == 1 else "fit the source, and are"
        sentences.append(f"{plural(misfits, 'edit')} no longer {verbs} kept without effect.")
    if needless:
        sentences.append(f"The source now contains {plural(needless, 'edit')}.")
    return " ".join(sentences)


def status_of(location: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path_of(location))
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns


@memo
def digest_of(source: SourceFile) -> str:
    """Returns the hash of the file as it was read; nothing if it has changed since. Few runs need it."""
    with suppress(OSError), open(path_of(source.location), "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
        return digest if status_of(source.location) == source.status else ""
    return ""
