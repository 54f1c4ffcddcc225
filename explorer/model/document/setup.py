"""How a graph is first shown: for a command line, a sample, a reload or a restart."""

from dataclasses import dataclass

from explorer.engine.catalogue import Options
from explorer.engine.locating import locate
from explorer.engine.trip import Place, Trip, place_named
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.support.errors import InputError


@dataclass(frozen=True)
class Setup:
    """Places may be given by name. With no panes, those on screen stay."""

    sources: tuple[Place | str, ...] = ()
    targets: tuple[Place | str, ...] = ()
    panes: tuple[Options, ...] = ()
    stops: tuple[Place | str, ...] = ()
    profiles: tuple[Profile, ...] = ()  # of the panes, if they are not all the file's
    working: tuple[int, ...] = ()  # the panes that show their working graph

    def trip_on(self, graph: Graph) -> tuple[Trip, list[str]]:
        """The places that the graph has, and what is wrong with each of the others."""
        faults: list[str] = []

        def found(wanted: tuple[Place | str, ...]) -> tuple[Place, ...]:
            places = []
            for each in wanted:
                try:
                    place = place_named(graph, each) if isinstance(each, str) else each
                    locate(graph, place)
                    places.append(place)
                except InputError as error:
                    faults.append(str(error))
            return tuple(places)

        return Trip(found(self.sources), found(self.targets), found(self.stops)), faults
