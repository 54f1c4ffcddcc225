"""What the user works on: a graph with its edits, trip and caption, and the file that keeps them."""

from collections.abc import Collection
from dataclasses import replace

from explorer.engine.trip import Trip
from explorer.formats.files import stem
from explorer.formats.output import file_type
from explorer.formats.project.project import status_of
from explorer.formats.samples import PREFIX, path_of
from explorer.graph.edits.edit_list import unedited, work_of
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.graph.source.work import SourceFile
from explorer.model.document.engines import Engines
from explorer.model.document.history import History, Snapshot
from explorer.model.document.setup import Setup
from explorer.model.document.stamps import Stamp
from explorer.model.document.variants import Variant, Version
from explorer.model.geometry.atlas import Atlas
from explorer.support.progress import Progress

_SPARE_VARIANTS = 3  # besides the contestants', so that switching back is instant
_SPARE_UP_TO_EDGES = 2_000_000


class Document:
    def __init__(self, version: Version, atlas: Atlas) -> None:
        self.location = version.source.location  # of the project, or else of the source; empty if it has none
        self.is_project = False
        self.stamp: Stamp = None  # of that file, as it was read or last saved
        self.has_newer_source = False  # than the project was saved with
        self.setup = Setup()
        self.trip = Trip()
        self.caption = ""
        self.history = History()
        self.version = version
        self.saved_version: Version | None = version
        self.saved_caption = ""
        # The version under each profile in use; the one that was used longest ago comes first.
        self.variants = {version.profile: Variant(version, atlas, Engines(version.graph))}
        self._read_last = version.source
        self._rewritten: Graph | None = None  # what has since taken the place of that source

    @property
    def has_profiles(self) -> bool:
        return self.version.graph.mapped is not None

    @property
    def title(self) -> str:
        name = "" if self.is_project else self.version.graph.name
        return name or stem(self.location) or "Untitled"

    @property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.version, self.trip, self.caption)

    @property
    def modified(self) -> bool:
        return self.version is not self.saved_version or self.needs_project or self.has_new_caption

    @property
    def has_new_caption(self) -> bool:
        return self.caption != self.saved_caption

    @property
    def needs_project(self) -> bool:
        """Whether it is no project, and has unsaved work that a GPR file cannot hold."""
        return not self.is_project and (self.has_new_caption or bool(self.version.work.misfits))

    @property
    def path(self) -> str:
        """The user's file, or nothing for a sample or a new graph."""
        return "" if self.location.startswith(PREFIX) else self.location

    @property
    def is_imported(self) -> bool:
        """Whether its file is a source that Save must leave untouched."""
        is_foreign = bool(self.location) and file_type(path_of(self.location)) != ".gpr"
        return not self.is_project and (self.has_profiles or is_foreign)

    @property
    def saves_as_gpr(self) -> bool:
        """Otherwise, writing GPR is an export."""
        return not (self.is_project or self.is_imported)

    @property
    def save_path(self) -> str:
        """The file that Save may overwrite unasked."""
        return "" if self.is_imported else self.path

    def to_store(self, version: Version) -> Graph:
        """Returns the version's graph, with its work counted from the source as that is on disk now."""
        graph, work = version.graph, version.work
        if self._rewritten and version.source is self._read_last:
            return replace(graph, work=replace(work_of(self._rewritten), misfits=work.misfits))
        was_replaced = version.source is not self._read_last and not graph.mapped
        if was_replaced and version.source.status != status_of(version.source.location):
            return replace(graph, work=replace(work, source=SourceFile()))  # after undoing a reload
        return graph

    def mark_saved(self, saved: Snapshot, as_gpr: bool) -> None:
        self.saved_version = saved.version
        self.is_project = not as_gpr
        if as_gpr:
            self._read_last = saved.version.source
            source = SourceFile(self.location, status=status_of(self.location))
            self._rewritten = unedited(saved.version.graph, source)
        else:
            self.saved_caption = saved.caption

    def mark_reloaded(self, fresh: "Document") -> None:
        """Takes over all that describes the file. Going to the fresh version is up to the editor."""
        self.stamp = fresh.stamp
        self.has_newer_source = fresh.has_newer_source
        self.saved_version = fresh.saved_version
        self.saved_caption = fresh.saved_caption if self.is_project else self.saved_caption
        self.variants = fresh.variants
        self._read_last = fresh.version.source
        self._rewritten = None

    def forget_source(self) -> None:
        """From now on, the graph counts as being in no file."""
        self.location = ""
        self._rewritten = unedited(self.version.original)

    def go_to(self, version: Version, in_use: Collection[Profile]) -> None:
        self.variants = {profile: self.variants[profile].at(version) for profile in in_use}
        self.version = version

    def keep_variants(self, in_use: Collection[Profile]) -> None:
        """Drops the other profiles' variants, but for the latest few of a small graph."""
        spare = [profile for profile in self.variants if profile not in in_use]
        kept = spare[-_SPARE_VARIANTS:] if self.version.graph.edge_count <= _SPARE_UP_TO_EDGES else []
        self.variants = {profile: self.variants[profile] for profile in (*kept, *in_use)}


def document_of(graph: Graph, progress: Progress) -> Document:
    graph = graph if graph.work else unedited(graph)
    profile = graph.profile if graph.mapped and graph.profile else work_of(graph).source.profile
    return Document(Version(profile, graph), Atlas(graph, progress))
