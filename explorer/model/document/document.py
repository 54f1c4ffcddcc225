"""A graph that the user works on: where it came from, its edits, its trip, and its variants."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from explorer.engine.trip import Trip
from explorer.formats.files import stem
from explorer.formats.output import file_type
from explorer.formats.samples import PREFIX
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.model.document.engines import Engines
from explorer.model.document.history import History
from explorer.model.document.setup import Setup
from explorer.model.document.stamps import Stamp
from explorer.model.document.variants import Variant, Version
from explorer.model.geometry.atlas import Atlas
from explorer.support.progress import Progress

_SPARE_VARIANTS = 3  # besides the contestants', so that switching back is instant
_SPARE_UP_TO_EDGES = 2_000_000


class Stored(NamedTuple):
    """A graph, and how to read it again."""

    location: str  # empty if it can be read from nowhere
    profile: Profile
    graph: Graph


class Document:
    def __init__(self, stored: Stored, atlas: Atlas) -> None:
        self.location = stored.location
        self.stamp: Stamp = None  # of the file, as it was read or last saved
        self.setup = Setup()
        self.trip = Trip()
        self.history = History()
        self.version = Version(stored.profile, stored.graph, stored.graph)
        self.saved_version = self.version
        # The version under each profile in use; the one that was used longest ago comes first.
        self.variants = {stored.profile: Variant(self.version, atlas, Engines(stored.graph))}
        self._origin = stored.location
        self._written: Version | None = None

    @property
    def has_profiles(self) -> bool:
        return self.version.graph.mapped is not None

    @property
    def title(self) -> str:
        return self.version.graph.name or stem(self.location) or "Untitled"

    @property
    def modified(self) -> bool:
        return self.version is not self.saved_version

    @property
    def path(self) -> str:
        """The user's file, or nothing for a sample or a new graph."""
        return "" if self.location.startswith(PREFIX) else self.location

    def stored(self, profile: Profile) -> Stored:
        """Returns the graph that the unsaved edits change, under this profile."""
        if self._written and self._written.profile == profile:
            return Stored(self.location, Profile(), self._written.graph)
        return Stored(self._origin, profile, self.variants[profile].version.original)

    def file_profile(self, profile: Profile) -> Profile:
        """Returns the profile to read `location` with again. A file that we wrote has its costs fixed."""
        return Profile() if self._written else profile

    def save_path(self, profile: Profile) -> str:
        """Returns the file that Save may overwrite unasked: the user's GPR, if it holds this profile."""
        is_same_graph = self._written is None or self._written.profile == profile
        return self.path if file_type(self.path) == ".gpr" and is_same_graph else ""

    def mark_saved(self, version: Version, written: Version) -> None:
        """`written` is `version` under the profile that went into the file."""
        self.saved_version = version
        self._written = written

    def go_to(self, version: Version, in_use: Collection[Profile]) -> None:
        self.variants = {profile: self.variants[profile].at(version) for profile in in_use}
        self.version = version

    def keep_variants(self, in_use: Collection[Profile]) -> None:
        """Drops the other profiles' variants, but for the latest few of a small graph."""
        spare = [profile for profile in self.variants if profile not in in_use]
        kept = spare[-_SPARE_VARIANTS:] if self.version.graph.edge_count <= _SPARE_UP_TO_EDGES else []
        self.variants = {profile: self.variants[profile] for profile in (*kept, *in_use)}


def document_of(graph: Graph, location: str, progress: Progress, profile: Profile | None = None) -> Document:
    """`profile` is the one that the graph was read with."""
    profile = profile or Profile()
    if graph.mapped:
        profile = replace(profile, cost=profile.cost or "time")
    return Document(Stored(location, profile, graph), Atlas(graph, progress))
