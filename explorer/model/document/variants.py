"""A graph varies in two ways: edits make versions of it, and an OSM extract has a graph for each profile."""

from dataclasses import dataclass

import numpy as np

from explorer.graph.edits.edit_list import edits_of, with_edits, work_of
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.graph.source.work import SourceFile, Work
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.support.progress import Progress, silent

_DRAWN_ARRAYS = ("head", "tail", "position", "node_ids", "edge_ids", "shape_first", "shape_points")


@dataclass(frozen=True, eq=False)
class Version:
    """The edits so far, as they look under one profile."""

    profile: Profile
    graph: Graph

    @property
    def work(self) -> Work[Graph]:
        return work_of(self.graph)

    @property
    def source(self) -> SourceFile:
        return self.work.source

    @property
    def original(self) -> Graph:
        """The graph with no edits."""
        return self.work.original

    def under(self, profile: Profile, original: Graph) -> "Version":
        """Returns the same edits on another profile's graph."""
        if original is self.original:
            return self
        return Version(profile, with_edits(self.work, edits_of(self.graph), original))

    def for_profile(self, profile: Profile, progress: Progress) -> "Version":
        """As `under`, but builds that graph first."""
        mapped = self.original.mapped
        if mapped is None or profile == self.profile:
            return self
        return self.under(profile, mapped.graph_for(profile, progress))


@dataclass(frozen=True, eq=False)
class Variant:
    """A version with all that a pane needs to draw it and to route on it."""

    version: Version
    atlas: Atlas
    engines: Engines

    @property
    def graph(self) -> Graph:
        return self.version.graph

    def at(self, version: Version) -> "Variant":
        """Returns this profile's variant of another version."""
        if version.source is not self.version.source:  # one from before or after a reload
            version = version.for_profile(self.version.profile, silent)
            return Variant(version, Atlas(version.graph, silent), Engines(version.graph))
        version = version.under(self.version.profile, self.version.original)
        return self if version.graph is self.graph else self._successor(version, silent)

    def under(self, profile: Profile, progress: Progress) -> "Variant":
        """Returns the same edits under another profile of the extract."""
        return self._successor(self.version.for_profile(profile, progress), progress)

    def _successor(self, version: Version, progress: Progress) -> "Variant":
        """Returns the variant of any version, with all of this one that still serves."""
        return Variant(
            version, self._atlas_for(version.graph, progress), Engines(version.graph, self.engines)
        )

    def _atlas_for(self, graph: Graph, progress: Progress) -> Atlas:
        """Returns this atlas if the graph has the same roads, otherwise a new one in the same plane."""
        pairs = ((getattr(self.graph.network, name), getattr(graph.network, name)) for name in _DRAWN_ARRAYS)
        if all(ours is theirs or np.array_equal(ours, theirs) for ours, theirs in pairs):
            return self.atlas
        return Atlas(graph, progress, like=self.atlas)
