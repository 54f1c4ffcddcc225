"""Unsaved work, kept on disk so that it can be offered back after a crash.

A journal is a project with two more fields: its `title`, and `copy_of` if it stands in for a project file.
Those that end in .json are of earlier releases.
"""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from explorer.formats.project.entries import Entry, parse
from explorer.formats.project.old_journals import journal_project, with_journal_edits
from explorer.formats.project.project import ENDING, project_in
from explorer.formats.saving import write_project
from explorer.formats.source import Source
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.model.document.document import Document
from explorer.model.document.stamps import stamp_of
from explorer.model.workspace.reading import project_document
from explorer.support.errors import LineError
from explorer.support.folders import state_folder
from explorer.support.progress import Progress


def _folder() -> Path:
    return state_folder() / "recovery"


def journals() -> list[Path]:
    return sorted([*_folder().glob("*.json"), *_folder().glob(f"*{ENDING}")])


def new_journal() -> Path:
    return _folder() / f"{secrets.token_hex(8)}{ENDING}"


def title_of(journal: Path) -> str:
    with suppress(OSError, LineError):
        return _parsed(journal).take("title", str)
    return "a graph"


def _parsed(journal: Path) -> Entry:
    return parse(journal.read_bytes().decode(errors="replace"))


def discard(journal: Path) -> None:
    """With it goes the copy of a graph that is in no other file."""
    for path in (journal, journal.with_suffix(".gpr"), *journal.parent.glob(f"{journal.stem}-source*.gpr")):
        with suppress(OSError):
            path.unlink()


def about(document: Document) -> dict[str, Any]:
    """Returns the fields that a journal has beyond a project's."""
    copy_of = {"copy_of": {"path": document.path, "stamp": document.stamp}} if document.is_project else {}
    return {"title": document.title, **copy_of}


def record(journal: Path, graph: Graph, view: Mapping[str, Any], progress: Progress) -> None:
    journal.parent.mkdir(parents=True, exist_ok=True)
    write_project(graph, journal, progress, view)


def recover(journal: Path, progress: Progress, located: str = "") -> Document:
    """Returns the document as it was, with all its work unsaved."""
    with Source(str(journal), b"").locating_faults():
        top = _parsed(journal)
        is_old = journal.suffix != ENDING
        project = journal_project(top, str(journal)) if is_old else project_in(top, str(journal))
        copy_of = top.take("copy_of", dict, Entry())
        project_path, project_stamp = copy_of.take("path", str, ""), copy_of.take("stamp", str, "")
    completed = partial(with_journal_edits, project, top) if is_old else None
    document = project_document(project, Profile(), progress, located, completed)
    if Path(document.location).parent == journal.parent.absolute():  # a copy, which goes with the journal
        document.forget_source()
    document.saved_version = None
    document.is_project = bool(project_path)
    document.location = project_path or document.location
    document.stamp = project_stamp or stamp_of(document.path)
    return document
