"""Making one move of several that a driver takes as one, and dropping those that would only distract."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from explorer.engine.directions.manoeuvre import UTURN_DEGREES, Move, modifier_of
from explorer.engine.directions.roads import TRUNK, Road, turning_along
from explorer.graph.geometry import degrees_turned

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


def joined(course: Course, moves: Iterable[Move]) -> list[Move]:
    moves = _with_uturns(course, (_with_way_out(course, move) for move in moves))
    moves = _with_ramps(course, _one_a_junction(course, moves))
    return list(_without_needless_names(course, list(moves)))


def _with_way_out(course: Course, move: Move) -> Move:
    """Gives a roundabout or a new name the direction in which the route goes on, however gradually."""
    if not (move.exit or move.type == "new name"):
        return move
    angle = course.turning_from_afar(move.first, move.onto)
    turns_back = (move.exit or 0) > 1 and abs(angle) > UTURN_DEGREES
    return move._replace(modifier="uturn" if turns_back else modifier_of(angle))


def _with_uturns(course: Course, moves: Iterable[Move]) -> Iterator[Move]:
    """Makes one U-turn of a hairpin, or of the turns through a median."""
    done = 0
    for move in moves:
        if move.first <= done:
            continue
        if move.type in (*_CHOICES, "off ramp") and move.modifier != "uturn":
            move = _uturn_from(course, move.first) or move
        done = move.onto
        yield move


def _uturn_from(course: Course, first: int) -> Move | None:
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
            return Move(first, onto, "turn", "uturn", clockwise=angle < 0)
    return None


def _one_a_junction(course: Course, moves: Iterable[Move]) -> list[Move]:
    kept: list[Move] = []
    for move in moves:
        if kept and (both := _as_one(course, kept[-1], move)):
            kept[-1] = both
        else:
            kept.append(move)
    return kept


def _as_one(course: Course, move: Move, following: Move) -> Move | None:
    """Returns the one move that says both, if they are so close that there is one."""
    gap = course.metres(move.onto, following.first)
    between = course.roads[move.onto : following.first]
    is_slip_road = gap < _LONGEST_SLIP_ROAD and all(road.is_link for road in between)
    if move.type == "ferry" or course.roads[following.first - 1].is_ferry:
        return None
    if following.type == "new name":
        is_brief = gap < (_ONE_JUNCTION if between[0].is_named else _BRIEF_NAME)
        return move._replace(onto=following.onto) if is_brief or is_slip_road else None
    if move.type not in _CHOICES or following.type not in _CHOICES:
        return None
    if "uturn" in (move.modifier, following.modifier):
        return None
    angle = course.turning(move.first, following.onto)
    sides = {str(each.modifier).split()[-1] for each in (move, following)}
    is_to_one_side = len(sides) == 1 or (following.modifier == "straight" and following.type == "turn")
    is_close = gap < _STAGGER or (is_to_one_side and (gap < _ONE_JUNCTION or is_slip_road))
    if not is_close or abs(angle) > UTURN_DEGREES:
        return None
    if move.type == following.type == "fork" and is_to_one_side:
        return move._replace(onto=following.onto)
    if is_to_one_side and modifier_of(angle) == "straight":
        return move._replace(onto=following.onto)
    return Move(move.first, following.onto, "turn", modifier_of(angle))


def _with_ramps(course: Course, moves: Iterable[Move]) -> Iterator[Move]:
    """Calls a turn an on ramp where it leaves the ordinary roads for a link to a motorway or trunk road."""
    for move in moves:
        approach, road = course.roads[move.first - 1], course.roads[move.onto]
        is_entrance = road.is_link and road.rank <= TRUNK < approach.rank
        is_ramp = is_entrance and course.roads[course.beyond_links(move.onto)].rank <= TRUNK
        is_choice = move.type in _CHOICES and move.modifier != "uturn"
        yield move._replace(type="on ramp") if is_ramp and is_choice else move


def _without_needless_names(course: Course, moves: Sequence[Move]) -> Iterator[Move]:
    """Drops a new name that is soon over, as across a square, or that the driver was last told."""
    told = course.roads[0]
    for move, following in zip_longest(moves, moves[1:]):
        road = course.roads[move.onto]
        is_brief = following and course.metres(move.first, following.first) < _BRIEF_NAME
        if move.type == "new name" and (is_brief or road.shares_name(told)):
            continue
        told = road
        yield move
