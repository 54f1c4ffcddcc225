"""A restart brings back the file, the pins, the workspace, the contestants and the camera.

They stand in the settings as a project without edits. Its source is the file that was open, which may be a
project itself, and it has the switches of the map's layers in `layers`.
"""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from explorer.formats.project.entries import Entry, parse
from explorer.formats.project.project import Project, project_fields, project_in, stored_source
from explorer.formats.samples import PREFIX
from explorer.graph.source.work import SourceFile
from explorer.model.document.document import Document
from explorer.model.document.stored_setup import read_setup
from explorer.model.workspace.display import SWITCHES
from explorer.model.workspace.reading import first_profile, read_document
from explorer.support.errors import LineError
from explorer.support.progress import Progress
from explorer.ui.host.host import Host

FIRST_SAMPLE = f"{PREFIX}helsinki"


def remember(host: Host) -> None:
    if host.is_open() and (document := host.document.current).location:
        view = host.storage.present_view() | {
            "layers": {name: getattr(host.display, name) for name in SWITCHES}
        }
        view["caption"] = document.saved_caption
        source = SourceFile(document.location, document.version.source.profile)
        host.settings.store("last", json.dumps(project_fields(stored_source(source), [], view)))


def resume(host: Host) -> None:
    """The first start, or one whose last file has gone, shows the first sample."""
    storage = host.storage
    if (last := _last_project(host.settings.text("last"))) is None:
        storage.open(FIRST_SAMPLE)
        return

    def read(progress: Progress, located: str) -> Document:
        profile = last.profile_for(first_profile(last.view))
        document = read_document(last.source_paths[0], profile, progress, located)
        setup = read_setup(last.view, document.version.graph)
        if not document.is_project:
            document.caption = document.saved_caption = setup.caption
        document.setup = replace(setup, is_paused=False)
        return document

    def failed(error: str) -> None:
        text = f"The graph from last time does not open. {error}"
        storage.open(FIRST_SAMPLE, then=lambda: host.messages.tell(text.strip()))

    for name, is_on in last.view.take("layers", dict, Entry()).items():
        if name in SWITCHES:
            setattr(host.display, name, bool(is_on))
    storage.load(read, lambda: host.camera.restore(last.view.take_list("centre_and_scale", float)), failed)


def _last_project(text: str) -> Project | None:
    """Returns nothing if the text is damaged in any way."""
    with suppress(LineError, LookupError, TypeError, AttributeError):
        last = parse(text)
        project = project_in(last if "format" in last else parse(json.dumps(_migrated(last))), "")
        read_setup(project.view)
        project.view.take("layers", dict, Entry())
        project.view.take_list("centre_and_scale", float)
        return project
    return None


def _migrated(last: dict[str, Any]) -> dict[str, Any]:
    """Returns the `last` of versions 2 and 3 as a project."""
    contestants = [
        {
            **pane["options"],
            "profile": pane["profile"],
            "pane": pane.get("ticked"),
            "working_graph": pane.get("working"),
        }
        for pane in last["panes"]
    ]
    view = {
        "trip": {role: last[role] for role in ("sources", "targets", "stops")},
        "workspace": last.get("workspace", "compare" if len(contestants) > 1 else "route"),
        "profile": last["profile"],
        "contestants": contestants,
        "active": last.get("active"),
        "centre_and_scale": last["camera"],
        "layers": last["layers"],
    }
    return project_fields({"path": last["location"]}, [], view)
