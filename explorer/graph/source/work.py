"""A user's work on a file: the edits, whom they bind, and the file that they leave untouched."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from explorer.graph.commands import Command
from explorer.graph.source.profile import VEHICLES, Profile

GraphType = TypeVar("GraphType")  # always `Graph`, which holds a `Work`

OTHERS = "others"  # motorcycles, taxis and all else that we do not route for
EVERYBODY = frozenset({*VEHICLES, OTHERS})
PLURALS = {"car": "cars", "truck": "trucks", "bus": "buses", "bicycle": "bicycles", OTHERS: "other vehicles"}


class Scope(NamedTuple):
    """Whom an edit of an extract binds, and when."""

    vehicles: frozenset[str] = EVERYBODY
    hours: str = ""  # in OpenStreetMap's syntax for opening hours; empty for always

    @classmethod
    def made_as(cls, vehicle: str) -> "Scope":
        """A car's edit binds everybody, as a plain sign does. Another vehicle's binds it alone."""
        return cls() if vehicle == "car" else cls(frozenset({vehicle}))

    @property
    def is_general(self) -> bool:
        """Whether it binds all but its exceptions, rather than only the vehicles that it names."""
        return OTHERS in self.vehicles

    @property
    def bound(self) -> list[str]:
        return [vehicle for vehicle in VEHICLES if vehicle in self.vehicles]

    @property
    def excepted(self) -> list[str]:
        return [vehicle for vehicle in VEHICLES if vehicle not in self.vehicles]

    def covers(self, other: "Scope") -> bool:
        return self.vehicles >= other.vehicles and self.hours in ("", other.hours)

    def __str__(self) -> str:
        """Such as "all vehicles except buses, Mo-Fr 07:00-09:00"."""
        named = " and ".join(PLURALS[each] for each in (self.excepted if self.is_general else self.bound))
        who = f"all vehicles{named and ' except '}{named}" if self.is_general else named
        return f"{who}, {self.hours}" if self.hours else who


class Edit(NamedTuple):
    """A command as it holds for every profile. It has no effect where its roads or its unit are lacking."""

    command: Command
    scope: Scope = Scope()
    unit: str = ""  # of any cost in it


class Misfit(NamedTuple):
    """A stored edit whose roads the source no longer has. It is stored again until the user drops it."""

    stored: Mapping[str, Any]
    title: str
    reason: str
    position: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class SourceFile:
    """The file that a graph was read from, as it was then."""

    location: str = ""  # an absolute path or a sample; empty for a graph that is in no file
    profile: Profile = field(
        default_factory=Profile
    )  # the choices that all its graphs share, such as the box
    status: tuple[int, int] | None = None  # its size and the time of its last change


@dataclass(frozen=True, eq=False)
class Work(Generic[GraphType]):
    """`graph.work`. Edits made since are the difference from `edited`, which `edits_of` adds to `edits`."""

    source: SourceFile
    original: GraphType  # as the source gives it for this profile
    edited: GraphType  # with `edits`
    edits: tuple[Edit, ...] = ()
    misfits: tuple[Misfit, ...] = ()
    view: Mapping[str, Any] = field(default_factory=dict)  # a project's trip, panes and caption, as stored
