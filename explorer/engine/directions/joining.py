"""Making one cue of several that a driver takes as one, and dropping those that would only distract."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from explorer.engine.directions.manoeuvre import UTURN_DEGREES, Cue, modifier_of
from explorer.engine.directions.roads import TRUNK, Road, turning_along
from explorer.graph.space.geometry import degrees_turned

# These are metres.
_WIDEST_MEDIAN = 60
_NARROW_MEDIAN = 25  # the carriageways on its two sides may have different names
_ONE_JUNCTION = 25
_STAGGER = 10  # two side streets that are so nearly opposite make a crossroads
_LONGEST_SLIP_ROAD = 120
_BRIEF_NAME = 150
_BEYOND_THE_FLARE = 60  # roads bend on their way into and out of a roundabout

_MOST_CHAINED = 6
_CHOICES = ("turn", "fork")


class Course(NamedTuple):
    """A leg's roads in order."""

    roads: Sequence[Road]
    starts: Sequence[float]  # the metres driven before each road, and last those of the whole leg

    def metres(self, first: int, last: int) -> float:
        """Returns the metres from entering one road to entering a later one."""
        return self.starts[last] - self.starts[first]

    def turning(self, first: int, onto: int) -> float:
        """Returns the degrees turned in all, from the road before `first` to the start of `onto`."""
        return turning_along(self.roads[first - 1 : onto + 1])

    def turning_from_afar(self, first: int, onto: int) -> float:
        """Returns the angle between the route's last stretch before `first`, and its first from `onto`."""
        behind = _chained(road.points[::-1] for road in self.roads[first - 1 :: -1])
        ahead = _chained(road.points for road in self.roads[onto:])
        return degrees_turned([behind[::-1], ahead], _BEYOND_THE_FLARE)

    def beyond_links(self, at: int) -> int:
        """Returns the first road from this one on that is no link; or the last."""
        last = len(self.roads) - 1
        return next((each for each in range(at, last) if not self.roads[each].is_link), last)


def _chained(lines: Iterable[list[list[float]]]) -> np.ndarray:
    """Returns the first few lines as one, each moved to where the last ended."""
    spans = [np.diff(line, axis=0) for line in islice(lines, _MOST_CHAINED)]
    return np.cumsum(np.concatenate([np.zeros((1, 2)), *spans]), axis=0)


def joined(course: Course, cues: Iterable[Cue]) -> list[Cue]:
    cues = _with_uturns(course, (_with_way_out(course, cue) for cue in cues))
    cues = _with_ramps(course, _one_a_junction(course, cues))
    return list(_without_needless_names(course, list(cues)))


def _with_way_out(course: Course, cue: Cue) -> Cue:
    """Gives a roundabout or a new name the direction in which the route goes on, however gradually."""
    if not (cue.exit or cue.type == "new name"):
        return cue
    angle = course.turning_from_afar(cue.first, cue.onto)
    turns_back = (cue.exit or 0) > 1 and abs(angle) > UTURN_DEGREES
    return cue._replace(modifier="uturn" if turns_back else modifier_of(angle))


def _with_uturns(course: Course, cues: Iterable[Cue]) -> Iterator[Cue]:
    """Makes one U-turn of a hairpin, or of the turns through a median."""
    done = 0
    for cue in cues:
        if cue.first <= done:
            continue
        if cue.type in (*_CHOICES, "off ramp") and cue.modifier != "uturn":
            cue = _uturn_from(course, cue.first) or cue
        done = cue.onto
        yield cue


def _uturn_from(course: Course, first: int) -> Cue | None:
    approach = course.roads[first - 1]
    for onto in range(first, len(course.roads)):
        road, across = course.roads[onto], course.metres(first, onto)
        if across > _WIDEST_MEDIAN or road.is_roundabout or road.is_ferry:
            break
        angle = course.turning(first, onto)
        is_same_street = road.shares_name(approach) or not (road.is_named or approach.is_named)
        is_gap = across < _NARROW_MEDIAN or all(each.is_link for each in course.roads[first:onto])
        is_opposite = is_same_street or (onto > first and is_gap and road.rank == approach.rank)
        turns_back = UTURN_DEGREES < abs(angle) < 360 - UTURN_DEGREES
        if turns_back and is_opposite and approach.is_one_way and road.is_one_way:
            return Cue(first, onto, "turn", "uturn", clockwise=angle < 0)
    return None


def _one_a_junction(course: Course, cues: Iterable[Cue]) -> list[Cue]:
    kept: list[Cue] = []
    for cue in cues:
        if kept and (both := _as_one(course, kept[-1], cue)):
            kept[-1] = both
        else:
            kept.append(cue)
    return kept


def _as_one(course: Course, cue: Cue, following: Cue) -> Cue | None:
    """Returns the one cue that says both, if they are so close that there is one."""
    gap = course.metres(cue.onto, following.first)
    between = course.roads[cue.onto : following.first]
    is_slip_road = gap < _LONGEST_SLIP_ROAD and all(road.is_link for road in between)
    if cue.type == "ferry" or course.roads[following.first - 1].is_ferry:
        return None
    if following.type == "new name":
        is_brief = gap < (_ONE_JUNCTION if between[0].is_named else _BRIEF_NAME)
        return cue._replace(onto=following.onto) if is_brief or is_slip_road else None
    if cue.type not in _CHOICES or following.type not in _CHOICES:
        return None
    if "uturn" in (cue.modifier, following.modifier):
        return None
    angle = course.turning(cue.first, following.onto)
    sides = {str(each.modifier).split()[-1] for each in (cue, following)}
    is_to_one_side = len(sides) == 1 or (following.modifier == "straight" and following.type == "turn")
    is_close = gap < _STAGGER or (is_to_one_side and (gap < _ONE_JUNCTION or is_slip_road))
    if not is_close or abs(angle) > UTURN_DEGREES:
        return None
    if cue.type == following.type == "fork" and is_to_one_side:
        return cue._replace(onto=following.onto)
    if is_to_one_side and modifier_of(angle) == "straight":
        return cue._replace(onto=following.onto)
    return Cue(cue.first, following.onto, "turn", modifier_of(angle))


def _with_ramps(course: Course, cues: Iterable[Cue]) -> Iterator[Cue]:
    """Calls a turn an on ramp where it leaves the ordinary roads for a link to a motorway or trunk road."""
    for cue in cues:
        approach, road = course.roads[cue.first - 1], course.roads[cue.onto]
        is_entrance = road.is_link and road.rank <= TRUNK < approach.rank
        is_ramp = is_entrance and course.roads[course.beyond_links(cue.onto)].rank <= TRUNK
        is_choice = cue.type in _CHOICES and cue.modifier != "uturn"
        yield cue._replace(type="on ramp") if is_ramp and is_choice else cue


def _without_needless_names(course: Course, cues: Sequence[Cue]) -> Iterator[Cue]:
    """Drops a new name that is soon over, as across a square, or that the driver was last told."""
    told = course.roads[0]
    for cue, following in zip_longest(cues, cues[1:]):
        road = course.roads[cue.onto]
        is_brief = following and course.metres(cue.first, following.first) < _BRIEF_NAME
        if cue.type == "new name" and (is_brief or road.shares_name(told)):
            continue
        told = road
        yield cue
