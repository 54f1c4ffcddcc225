"""What to tell a driver at each junction, if anything."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from explorer.engine.directions.manoeuvre import (
    SHARP_DEGREES,
    STRAIGHT_DEGREES,
    UTURN_DEGREES,
    Cue,
    modifier_of,
    side_of,
)
from explorer.engine.directions.roads import RESIDENTIAL, SERVICE, Junction, Road
from explorer.graph.space.geometry import turn_between

_AHEAD_DEGREES = 45  # two exits within this angle of straight on are a fork
_CLEARLY_DEGREES = 25  # by so much less must an exit turn, to be plainly the straighter one
_SOMEWHAT_DEGREES = 15  # or by so much, if it is the main road as well
_BEND_DEGREES = 65  # up to this angle, a main road may be said to bend at a junction with a lesser one
_FAR_LESSER = 2  # classes


def cues_on_a_map(junctions: Sequence[Junction], keeps_left: bool) -> Iterator[Cue]:
    """Yields the cues of a leg. Junction `i` leads onto its road `i + 1`."""
    at = 0
    while at < len(junctions):
        junction = junctions[at]
        at += 1
        if junction.is_reversal:
            yield Cue(at, at, "turn", "uturn", clockwise=keeps_left)
        elif junction.approach.is_roundabout or junction.taken.is_roundabout:
            cue = _roundabout(junctions, at, keeps_left)
            at = cue.onto
            yield cue
        elif told := _by_ferry(junction) or _by_choice(junction) or _without_choice(junction):
            yield Cue(at, at, *told)


def cues_in_a_diagram(junctions: Sequence[Junction], has_angles: bool) -> Iterator[Cue]:
    """Yields a cue at every node with another exit, since a diagram has no main roads to follow."""
    for at, junction in enumerate(junctions, 1):
        approach, taken = junction.approach, junction.taken
        modifier = modifier_of(junction.angle) if has_angles else None
        if junction.is_reversal:
            yield Cue(at, at, "turn", "uturn")
        elif taken.is_ferry and not approach.is_ferry:
            yield Cue(at, at, "ferry", modifier)
        elif junction.others or junction.barred:
            yield Cue(at, at, "turn", modifier)
        elif (approach.name, approach.ref) != (taken.name, taken.ref):
            yield Cue(at, at, "new name", modifier)


def _roundabout(junctions: Sequence[Junction], first: int, keeps_left: bool) -> Cue:
    """Returns the cue from road `first` to the exit. It has no exit if the leg ends before that."""
    passed = 0
    ring: list[Road] = []
    for onto, junction in enumerate(junctions[first - 1 :], first):
        if not junction.taken.is_roundabout:
            return Cue(first, onto, "roundabout", None, passed + 1, _runs_clockwise(ring, keeps_left))
        ring.append(junction.taken)
        passed += _passes_an_exit(junction)
    return Cue(first, len(junctions), "roundabout", clockwise=_runs_clockwise(ring, keeps_left))


def _passes_an_exit(junction: Junction) -> bool:
    """As in OSRM, a service road counts only at the entry, unless the ring is one itself."""
    exits = [road for road in junction.others if not road.is_roundabout]
    if junction.approach.is_roundabout:
        return any(road.rank != SERVICE or junction.taken.rank == SERVICE for road in exits)
    return any(abs(junction.approach.turn_onto(road)) < SHARP_DEGREES for road in exits)


def _runs_clockwise(ring: Sequence[Road], keeps_left: bool) -> bool:
    turned = sum(turn_between(road.first_heading, road.last_heading) for road in ring)
    turned += sum(road.turn_onto(following) for road, following in pairwise(ring))
    return turned < 0 if abs(turned) > _AHEAD_DEGREES else keeps_left


def _by_ferry(junction: Junction) -> tuple[str, str] | None:
    approach, taken = junction.approach, junction.taken
    if taken.is_ferry and not (approach.is_ferry and (taken.shares_name(approach) or not taken.is_named)):
        return "ferry", modifier_of(junction.angle)
    if approach.is_ferry and not taken.is_ferry:
        return "turn", modifier_of(junction.angle)
    return None


def _by_choice(junction: Junction) -> tuple[str, str] | None:
    """Returns the type and modifier, unless a driver who is told nothing would go the right way."""
    approach, taken = junction.approach, junction.taken
    others = [road for road in junction.others if not _is_negligible(road, junction)]
    if not others or taken.is_ferry:
        return None
    angle = junction.angle
    rivals = [road for road in others if not _is_plainly_not_the_way(road, junction)]
    if not rivals and abs(angle) < (_BEND_DEGREES if _goes_on(approach, taken) else _AHEAD_DEGREES):
        return None
    beside = [turn for road in rivals if abs(turn := approach.turn_onto(road)) < _AHEAD_DEGREES]
    is_fork = bool(beside) and abs(angle) < _AHEAD_DEGREES
    modifier = _branch(angle, beside) if is_fork else modifier_of(angle)
    if taken.is_link and approach.is_expressway and abs(angle) < _BEND_DEGREES:
        return "off ramp", modifier
    return "fork" if is_fork else "turn", modifier


def _branch(angle: float, beside: Sequence[float]) -> str:
    """Returns which branch of a fork this is. A branch may be the left one although it bends to the right."""
    if min(beside) < angle < max(beside):
        return "straight"
    return f"slight {side_of(angle - sum(beside) / len(beside))}"


def _goes_on(approach: Road, road: Road) -> bool:
    """Returns whether this is the approach's own road."""
    if road.is_link != approach.is_link:
        return False
    if approach.is_named and road.is_named:
        return road.shares_name(approach)
    return road.rank == approach.rank and (approach.is_named == road.is_named or road.is_link)


def _is_negligible(road: Road, junction: Junction) -> bool:
    """Returns whether it is a drive or a private road, which nobody on a public street strays into."""
    return _is_minor(road) and not (_is_minor(junction.taken) or _goes_on(junction.approach, road))


def _is_minor(road: Road) -> bool:
    return road.rank >= SERVICE or road.is_destination_only


def _is_plainly_not_the_way(other: Road, junction: Junction) -> bool:
    """Returns whether a driver who follows the road would pass this exit. The lesser it is, the sooner."""
    approach, taken = junction.approach, junction.taken
    turn, other_turn = abs(junction.angle), abs(approach.turn_onto(other))
    straighter_by = other_turn - turn
    if _leaves_the_main_road(junction, other):
        return other_turn > SHARP_DEGREES and turn < STRAIGHT_DEGREES
    stays = _goes_on(approach, taken)
    if other.rank >= taken.rank + _FAR_LESSER or taken.rank < RESIDENTIAL <= other.rank:
        return stays or straighter_by > 0
    if other.is_link and not taken.is_link:
        return straighter_by > -_CLEARLY_DEGREES
    if other.rank > taken.rank or (stays and not _goes_on(approach, other)):
        return straighter_by > _SOMEWHAT_DEGREES
    return straighter_by > _CLEARLY_DEGREES and (turn < STRAIGHT_DEGREES or other_turn > _BEND_DEGREES)


def _leaves_the_main_road(junction: Junction, other: Road) -> bool:
    """Returns whether the other exit carries on the approach's road, by name or else by class."""
    approach, taken = junction.approach, junction.taken
    if _goes_on(approach, taken):
        return False
    if _goes_on(approach, other):
        return other.rank <= taken.rank
    keeps_class = other.rank <= approach.rank and not other.is_link
    return keeps_class and (taken.rank > approach.rank or (taken.is_link and not approach.is_link))


def _without_choice(junction: Junction) -> tuple[str, str] | None:
    """Returns what is worth telling although the way is plain: a merge, a forced turn or a new name."""
    approach, taken = junction.approach, junction.taken
    if taken.is_ferry:
        return None
    angle = junction.angle
    main = next((road for road in junction.joining if road.is_expressway), None)
    if main and approach.is_link and taken.is_expressway and abs(angle) < _BEND_DEGREES:
        return "merge", f"slight {side_of(turn_between(main.last_heading, approach.last_heading))}"
    arms = [road for road in (*junction.barred, *junction.joining) if not _is_minor(road)]
    is_turn = abs(angle) > (_BEND_DEGREES if _goes_on(approach, taken) else _AHEAD_DEGREES)
    is_junction = arms or (junction.others and not _goes_on(approach, taken))
    is_hairpin = abs(angle) > UTURN_DEGREES and approach.is_one_way and taken.is_one_way
    if is_hairpin or (is_turn and is_junction):
        return "turn", modifier_of(angle)
    if taken.is_named and not taken.shares_name(approach):
        return "new name", modifier_of(angle)
    return None
