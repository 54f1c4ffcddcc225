"""The open graph: where it came from, its edits, and its variants for the panes' profiles."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from explorer.formats.files import file_type, stem
from explorer.formats.samples import PREFIX
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.model.document.engines import Engines
from explorer.model.document.history import History
from explorer.model.document.stamps import Stamp
from explorer.model.document.variants import Variant, Version
from explorer.model.geometry.atlas import Atlas
from explorer.support.progress import Progress

_SPARE_VARIANTS = 3  # besides those in the panes, so that switching back is instant
_SPARE_UP_TO_EDGES = 2_000_000


class Stored(NamedTuple):
    """A graph, and how to read it again."""

    location: str  # empty if it can be read from nowhere
    profile: Profile
    graph: Graph


class Document:
    """`graph` and `atlas` are those of the active pane's profile."""

    def __init__(self, stored: Stored, atlas: Atlas) -> None:
        self.location = stored.location
        self.stamp: Stamp = None  # of the file, as it was read or last saved
        self.history = History()
        self.profile = stored.profile
        self.version = Version(stored.profile, stored.graph, stored.graph)
        self.saved_version = self.version
        self.variants = {
            self.profile: Variant(self.version, atlas, Engines(stored.graph))
        }  # latest shown last
        self._origin = stored.location
        self._written: Version | None = None

    @property
    def variant(self) -> Variant:
        return self.variants[self.profile]

    @property
    def graph(self) -> Graph:
        return self.variant.graph

    @property
    def atlas(self) -> Atlas:
        return self.variant.atlas

    @property
    def original(self) -> Graph:
        """As it was first read, whatever has been saved since."""
        return self.variant.version.original

    @property
    def stored(self) -> Stored:
        """What the unsaved edits are edits of."""
        if self._written and self._written.profile == self.profile:
            return Stored(self.location, Profile(), self._written.graph)
        return Stored(self._origin, self.profile, self.original)

    @property
    def saved(self) -> Graph:
        return self.stored.graph

    @property
    def file_profile(self) -> Profile:
        """For reading `location` again. A file that we wrote has its costs fixed."""
        return Profile() if self._written else self.profile

    @property
    def has_profiles(self) -> bool:
        return self.graph.mapped is not None

    @property
    def title(self) -> str:
        return self.graph.name or stem(self.location) or "Untitled"

    @property
    def modified(self) -> bool:
        return self.version is not self.saved_version

    @property
    def path(self) -> str:
        """Of the user's file, if it came from one."""
        return "" if self.location.startswith(PREFIX) else self.location

    @property
    def save_path(self) -> str:
        """Only the user's GPR file is saved over unasked, and never with another vehicle's graph."""
        is_same_graph = self._written is None or self._written.profile == self.profile
        return self.path if file_type(self.path) == ".gpr" and is_same_graph else ""

    def mark_saved(self, version: Version, written: Version) -> None:
        """`written` is `version` under the profile that went into the file."""
        self.saved_version = version
        self._written = written

    def edited(self, graph: Graph) -> Version:
        return replace(self.variant.version, graph=graph)

    def go_to(self, version: Version, shown: Collection[Profile]) -> None:
        self.variants = {profile: self.variants[profile].at(version) for profile in shown}
        self.version = version

    def show(self, active: Profile, shown: Collection[Profile]) -> None:
        spare = [profile for profile in self.variants if profile not in shown]
        kept = spare[-_SPARE_VARIANTS:] if self.graph.edge_count <= _SPARE_UP_TO_EDGES else []
        self.variants = {profile: self.variants[profile] for profile in (*kept, *shown)}
        self.profile = active


def document_of(graph: Graph, location: str, progress: Progress, profile: Profile | None = None) -> Document:
    """`profile` is the one that the graph was read with."""
    profile = profile or Profile()
    if graph.mapped:
        profile = replace(profile, cost=profile.cost or "time")
    return Document(Stored(location, profile, graph), Atlas(graph, progress))
