"""How a graph is first shown: for a command line, a sample, a reload or a restart."""

from dataclasses import dataclass

from explorer.engine.catalogue import Options
from explorer.graph.graph import Graph
from explorer.model.runs import Pins
from explorer.support.errors import InputError


@dataclass(frozen=True)
class Setup:
    """Pins go by name, so that they outlast a change of the file. With no panes, those on screen stay."""

    sources: tuple[str, ...] = ()
    targets: tuple[str, ...] = ()
    panes: tuple[Options, ...] = ()

    def pins_on(self, graph: Graph) -> tuple[Pins, list[str]]:
        """The pins that the graph has a place for, and what is wrong with each of the others."""
        faults: list[str] = []

        def found(names: tuple[str, ...]) -> tuple[int, ...]:
            nodes = []
            for name in names:
                try:
                    nodes.append(graph.node_index(name))
                except InputError as error:
                    faults.append(str(error))
            return tuple(nodes)

        return Pins(found(self.sources), found(self.targets)), faults
