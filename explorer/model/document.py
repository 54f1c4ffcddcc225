"""The open graph with its history of edits."""

from dataclasses import dataclass, field

from explorer.formats.files import file_type, stem
from explorer.formats.samples import PREFIX
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas


@dataclass(eq=False)
class Document:
    graph: Graph
    atlas: Atlas
    location: str  # where `saved` can be loaded from; empty if nowhere
    saved: Graph
    cost: str | None = None
    undone: list[tuple[Graph, str]] = field(default_factory=list)
    done: list[tuple[Graph, str]] = field(default_factory=list)  # the graph before each edit, and its title

    @property
    def title(self) -> str:
        return self.graph.name or stem(self.location) or "Untitled"

    @property
    def modified(self) -> bool:
        return self.graph is not self.saved

    @property
    def save_path(self) -> str:
        """Only a GPR file of the user's is saved over without asking."""
        return (
            self.location
            if file_type(self.location) == ".gpr" and not self.location.startswith(PREFIX)
            else ""
        )

    def apply(self, graph: Graph, title: str) -> bool:
        if graph is self.graph:
            return False
        self.done.append((self.graph, title))
        self.graph, self.undone = graph, []
        return True

    def travel(self, back: bool) -> bool:
        """Undo or redo."""
        source, other = (self.done, self.undone) if back else (self.undone, self.done)
        if not source:
            return False
        graph, title = source.pop()
        other.append((self.graph, title))
        self.graph = graph
        return True
