"""What directions are made of. Types and modifiers are OSRM's words, and an angle is positive to the left."""

import math
from typing import Any, NamedTuple

STRAIGHT_DEGREES = 25
SHARP_DEGREES = 140
UTURN_DEGREES = 150  # beyond this, a run through a median or round a roundabout turns back
_MODIFIERS = (
    (STRAIGHT_DEGREES, "straight"),
    (55, "slight {}"),
    (SHARP_DEGREES, "{}"),
    (math.inf, "sharp {}"),
)
_STEP_FIELDS = ("type", "modifier", "exit", "name", "ref", "length", "cost", "text", "location")


def side_of(angle: float) -> str:
    return "left" if angle > 0 else "right"


def modifier_of(angle: float) -> str:
    """Returns a turn's name, such as "slight left"."""
    return next(words for limit, words in _MODIFIERS if abs(angle) < limit).format(side_of(angle))


class Part(NamedTuple):
    """An edge, as far as one leg drives it."""

    edge: int
    start: float  # a fraction of the edge
    end: float
    length: float
    cost: float  # with `turn_cost`
    turn_cost: float  # paid on entering it


class Cue(NamedTuple):
    """What a driver is told, by positions in a leg's list of roads."""

    first: int  # it happens on entering this road
    onto: int  # and is over on entering this one
    type: str
    modifier: str | None = None
    exit: int | None = None
    clockwise: bool = False  # of a U-turn or a roundabout


class Manoeuvre(NamedTuple):
    """A cue in words, with the stretch that is driven from there to the next."""

    type: str
    modifier: str | None
    exit: int | None
    name: str
    ref: str
    length: float | None
    cost: float  # with `turn_cost`
    text: str
    location: list[float] | None  # in the file's coordinates
    turn_cost: float
    clockwise: bool
    edges: tuple[int, ...]  # of the stretch
    run: tuple[int, ...]  # the turn itself, from the approach to the exit; none away from a node
    spot: tuple[int, float] | None  # `location` as an edge and a fraction of it; none without edges

    def as_step(self) -> dict[str, Any]:
        return {field: getattr(self, field) for field in _STEP_FIELDS}
