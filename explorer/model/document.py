"""The open graph, where it came from, and its history."""

from dataclasses import dataclass, field

from explorer.formats.files import file_type, stem
from explorer.formats.samples import PREFIX
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.history import History
from explorer.model.stamps import Stamp
from explorer.support.progress import Progress


@dataclass(eq=False)
class Document:
    graph: Graph
    atlas: Atlas
    location: str  # where `saved` can be loaded from; empty if nowhere
    saved: Graph
    cost: str | None = None
    stamp: Stamp = None  # of the file, as it was read or last saved
    history: History = field(default_factory=History)

    @property
    def title(self) -> str:
        return self.graph.name or stem(self.location) or "Untitled"

    @property
    def modified(self) -> bool:
        return self.graph is not self.saved

    @property
    def path(self) -> str:
        """Of the user's file, if it came from one."""
        return "" if self.location.startswith(PREFIX) else self.location

    @property
    def save_path(self) -> str:
        """Only a GPR file of the user's is saved over without asking."""
        return self.path if file_type(self.path) == ".gpr" else ""


def document_of(graph: Graph, location: str, progress: Progress, cost: str | None = None) -> Document:
    return Document(graph, Atlas(graph, progress), location, graph, cost)
