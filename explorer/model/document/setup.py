"""How a graph is first shown: for a command line, a project, a lesson or a restart."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from explorer.engine.catalogue import Options
from explorer.engine.locating import locate
from explorer.engine.trip import Place, Trip, place_named
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.support.errors import InputError

MOST_PANES = 6


class Workspace(StrEnum):
    ROUTE = auto()
    COMPARE = auto()
    TURNS = auto()


class Pace(StrEnum):
    """How the panes keep up with one another in a replay."""

    AUTOMATIC = auto()  # by step, with a slow start where that is needed
    BY_STEP = auto()
    SLOW_START = auto()  # by step, at the pace that suits the next search to finish
    BY_COST = auto()


class Contestant(NamedTuple):
    """A method with its speed-ups, and the profile that it routes for."""

    options: Options = Options()
    profile: Profile = Profile()
    has_pane: bool = True
    shows_working_graph: bool = False

    @property
    def query(self) -> tuple[Options, Profile]:
        """Contestants with the same query share one search."""
        return self.options, self.profile


@dataclass(frozen=True)
class Setup:
    """Places may be given by name. With no contestants, the present ones and their workspace stay."""

    sources: tuple[Place | str, ...] = ()
    targets: tuple[Place | str, ...] = ()
    stops: tuple[Place | str, ...] = ()
    contestants: tuple[Contestant, ...] = ()  # one whose profile has no cost gets the file's profile
    active_row: int = 0
    workspace: Workspace = Workspace.ROUTE
    caption: str = ""
    is_paused: bool = False  # the replay waits before its first step
    camera: tuple[float, ...] = ()  # left, bottom, right and top, in the graph's coordinates
    uses_thesis_setting: bool = False
    pace: Pace = Pace.AUTOMATIC
    turn_at_stops: bool | None = None  # unless it is chosen, only on a real map

    def trip_on(self, graph: Graph) -> tuple[Trip, list[str]]:
        """Returns the places that the graph has, and what is wrong with each of the others."""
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

        turn_at_stops = graph.lonlat if self.turn_at_stops is None else self.turn_at_stops
        return Trip(found(self.sources), found(self.targets), found(self.stops), turn_at_stops), faults
